"""Resolve the tables, components, ages and dates that an analysis file names, and collect its problems."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any, TypeVar

from riskproj.analysis import dates
from riskproj.analysis.spec.document import AnalysisSpec
from riskproj.analysis.spec.values import AgeRange
from riskproj.errors import suggest

T = TypeVar("T")


@dataclass(eq=False)
class Frame:
    """After a problem each method still returns something usable, so that all problems are found at once."""

    spec: AnalysisSpec
    origin: str
    problems: list[str] = field(default_factory=list, init=False)
    cautions: list[str] = field(default_factory=list, init=False)
    """Warnings about what is allowed, but may not be meant. Each names the key that ends it."""
    _made: dict[Hashable, Any] = field(default_factory=dict, init=False)

    def caution(self, place: str, cause: str) -> None:
        if (line := f"{place}: {cause}") not in self.cautions:
            self.cautions.append(line)

    def doubt(self, place: str, line: str) -> Iterator[str]:
        """A warning that no other key can end, unless the file lists its place under `meant`."""
        if place not in self.spec.meant:
            stop = "" if line.endswith("?") else "."
            yield f'{line}{stop} If it is meant, add meant = ["{place}"] at the top of the file'

    def complain(self, place: str, cause: str) -> None:
        if (line := f"{self.origin}, {place}: {cause}") not in self.problems:
            self.problems.append(line)

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Build a thing the first time that it is named, so that all its users share it."""
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]

    def made_as(self, key: Hashable) -> Any:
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

    @cached_property
    def seasons(self) -> list[range]:
        """The months of each season, counted from the start of the stock's year."""
        ends = list(accumulate(self.spec.stock.seasons))
        return [range(end - length, end) for end, length in zip(ends, self.spec.stock.seasons, strict=True)]

    def when(self, month: float) -> tuple[int, int]:
        """The stock's year, and its season counted from 0."""
        into = int((month - self.spec.stock.start) % 12)
        return self.year_of(month), next(index for index, months in enumerate(self.seasons) if into in months)

    def repeats(self, on: int, until: int | None, place: str) -> list[int]:
        """The dates of an event that happens on the first of a month."""
        first = self.on_timeline(on, f"{place}.on")
        return [first + shift for shift in self.shifts(first, until, place)]

    def shifts(self, last: int, until: int | None, place: str) -> range:
        """The months by which an event that ends in `last` is moved for each of its yearly repeats."""
        if until is None:
            return range(1)
        if until < last:
            self.complain(f"{place}.every_year_until", f"must not come before {dates.iso(last)}")
        return range(0, max(self.on_timeline(until, f"{place}.every_year_until") - last, 0) + 1, 12)
