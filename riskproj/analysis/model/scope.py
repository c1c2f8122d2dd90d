"""Resolve the names, ages and dates of an analysis file, and collect its problems."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.model.quantity import Bounds, Quantity, Term, holds_tonnes, kt_per_unit
from riskproj.analysis.spec.document import AnalysisSpec
from riskproj.analysis.spec.values import AgeRange, RawValue
from riskproj.draws.load import OpenDraws
from riskproj.errors import suggest

T = TypeVar("T")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


@dataclass(eq=False)
class Scope:
    """After a problem each method still returns something usable, so that all problems are found at once."""

    spec: AnalysisSpec
    origin: str
    draws: OpenDraws | None
    """None if they could not be opened. Every column is then taken on trust."""
    problems: list[str] = field(default_factory=list)
    quantities: list[Quantity] = field(default_factory=list)
    defaults_used: dict[str, float] = field(default_factory=dict)
    _made: dict[Hashable, Any] = field(default_factory=dict)

    def complain(self, place: str, cause: str) -> None:
        if (line := f"{self.origin}, {place}: {cause}") not in self.problems:
            self.problems.append(line)

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Build a thing the first time that it is named, so that all its users share it."""
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]

    def made(self, kind: type[T]) -> list[T]:
        return [each for each in self._made.values() if isinstance(each, kind)]

    def named(self, table: str, name: str, place: str) -> Any:
        """The entry `name` of a top-level table such as `fleets`, or None."""
        entries = getattr(self.spec, table)
        if name not in entries:
            kind = f"no variable '{name}'" if table == "variables" else f"no table [{table}.{name}]"
            self.complain(place, f"there is {kind}{suggest(name, entries)}")
        return entries.get(name)

    # Components, ages and dates

    @property
    def components(self) -> tuple[str, ...]:
        return self.spec.stock.components

    @property
    def all_ages(self) -> range:
        return range(self.spec.stock.ages[0], self.spec.stock.ages[1] + 1)

    def component(self, name: str | None, place: str) -> int:
        if name in self.components:
            return self.components.index(name)
        if name is not None:
            self.complain(place, f"unknown component '{name}'{suggest(name, self.components)}")
        elif len(self.components) > 1:
            self.complain(place, f"the stock has several components, so name one{suggest('', self.components)}")
        return 0

    def by_component(self, given: Any, place: str) -> Iterator[tuple[int, Any, str]]:
        """Yield each component that an amount names, with its entry and place."""
        if isinstance(given, Mapping):
            for name, entry in given.items():
                yield self.component(name, place), entry, f"{place}.{name}"
            return
        if len(self.components) > 1:
            self.complain(place, f"the stock has several components, so write {{ {self.components[0]} = ... }}")
        yield 0, given, place

    def entry(self, given: Any, component: int, place: str, missing: float) -> tuple[Any, str]:
        """One component's entry of a property, where a single entry holds for all."""
        if not isinstance(given, Mapping):
            return given, place
        for name in given:
            self.component(name, place)
        if (name := self.components[component]) not in given:
            self.complain(place, f"has no entry for '{name}'")
        return given.get(name, missing), f"{place}.{name}"

    def ages(self, wanted: AgeRange, place: str) -> range:
        every = self.all_ages
        first = every[0] if wanted.first is None else wanted.first
        last = every[-1] if wanted.last is None else wanted.last
        if not every[0] <= first <= last <= every[-1]:
            self.complain(place, f"must lie within the stock's ages, {every[0]} to {every[-1]}, youngest first")
            return every
        return range(first, last + 1)

    def ages_words(self, ages: range) -> str:
        if ages == self.all_ages:
            return "all ages"
        if ages[-1] == self.all_ages[-1] and self.spec.stock.plus_group:
            return f"ages {ages[0]}+"
        return f"age {ages[0]}" if len(ages) == 1 else f"ages {ages[0]} to {ages[-1]}"

    def rows(self, ages: range) -> slice:
        """Where some ages lie in an array by age."""
        return slice(ages.start - self.all_ages.start, ages.stop - self.all_ages.start)

    def on_timeline(self, month: int, place: str) -> int:
        start, end = self.spec.stock.start, self.spec.stock.end
        if not start <= month <= end:
            span = f"{dates.first_of(start)} to {dates.first_of(end)} (stock.start and stock.end)"
            self.complain(place, f"{dates.iso(month)} is outside the timeline, {span}")
        return min(max(month, start), end)

    def year_of(self, month: float) -> int:
        """The stock's year is known by the calendar year in which it starts."""
        return int((month - self.spec.stock.start % 12) // 12)

    def year_start(self, year: int) -> int:
        return 12 * year + self.spec.stock.start % 12

    def shifts(self, last: int, until: int | None, place: str) -> range:
        """The months by which an event that ends in `last` is moved for each of its yearly repeats."""
        if until is None:
            return range(1)
        if until < last:
            self.complain(f"{place}.every_year_until", f"must not come before {dates.iso(last)}")
        return range(0, max(self.on_timeline(until, f"{place}.every_year_until") - last, 0) + 1, 12)

    # Numbers

    def has(self, column: str) -> bool:
        return self.draws is None or self.draws.has(column)

    def quantity(self, raw: RawValue, place: str, bounds: Bounds, endings: Sequence[str] = ("",)) -> Quantity:
        """Parse a product such as "0.5 * catch_2017". A column's name may take the first ending that exists."""
        return self.quantities_by(raw, place, bounds, [[ending] for ending in endings])[0]

    def quantities_by(
        self, raw: RawValue, place: str, bounds: Bounds, endings: Sequence[Sequence[str]]
    ) -> list[Quantity]:
        """The same for a family, such as one quantity for each age. Each row of `endings` names a whole family."""
        factor, terms = 1.0, []
        words = re.split(r"\s*([*/])\s*", f"1 * {raw}")
        for sign, word in zip(words[1::2], words[2::2], strict=True):
            if _NUMBER.fullmatch(word):
                number = np.float64(word)
                with np.errstate(all="ignore"):
                    factor = float(factor / number if sign == "/" else factor * number)
            elif word in self.spec.variables:
                terms.append([Term(word, True, sign == "/")] * len(endings[0]))
            else:
                terms.append([Term(name, False, sign == "/") for name in self._columns(word, place, endings)])
                if bounds.tonnes:
                    self.require_tonnes(word, place)
        text = raw if isinstance(raw, str) else f"{raw:g}"
        family = [
            Quantity(factor, tuple(term[index] for term in terms), bounds, place, text)
            for index in range(len(endings[0]))
        ]
        self.quantities += family
        return family

    def biomass_kt(self, column: str, place: str, bounds: Bounds) -> Quantity:
        """A column of biomass, in kt whichever unit its name shows."""
        term = Term(self._columns(column, place, [[""]])[0])
        self.quantities.append(Quantity(1.0, (term,), bounds, place, column))
        return Quantity(kt_per_unit(column), (term,), text=column)

    def require_tonnes(self, column: str, place: str) -> None:
        if self.draws and self.has(column) and not holds_tonnes(column):
            cause = f"the column '{column}' stands for tonnes here, so its name must end in _t"
            self.complain(place, f'{cause}; for a threshold in kt, write {{ column = "{column}" }}')

    def _columns(self, stem: str, place: str, endings: Sequence[Sequence[str]]) -> list[str]:
        families = [[stem + ending for ending in row] for row in endings]
        names = next((row for row in families if any(map(self.has, row))), None)
        if names is None and stem in self.spec.defaults:
            self.defaults_used[stem] = self.spec.defaults[stem]
            return [stem] * len(endings[0])
        missing = [name for name in dict.fromkeys(names or families[0]) if not self.has(name)]
        if missing and self.draws is not None:
            more = f" (and {len(missing) - 1} more like it)" if len(missing) > 1 else ""
            if names is None and missing[0] == stem:
                what = f"'{stem}' is neither a variable nor a column of {self.draws.source}"
            elif names is None:
                what = f"{self.draws.source} has no column '{stem}', nor any that starts with '{stem}.'"
            else:
                what = f"{self.draws.source} has no column '{missing[0]}'{more}"
            stems = dict.fromkeys(name.partition(".")[0] for name in self.draws.names)
            known = [*self.spec.variables, *(self.draws.names if "." in stem else stems)]
            hint = suggest(stem, known) if names is None else ""
            if re.search(r"\s[-+]\s|^[\d., ]+$", stem):
                hint = "; write numbers without separators, and join names only with * and /"
            self.complain(place, what + hint)
        return names or families[0]
