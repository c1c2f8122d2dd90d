"""Resolve the values of an analysis file to variables, columns of the draws and arithmetic on them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

from riskproj.analysis.model import arithmetic
from riskproj.analysis.model.at_age_file import AtAgeFile
from riskproj.analysis.model.derived import Derived
from riskproj.analysis.model.frame import Frame
from riskproj.analysis.model.quantity import Bounds, ByYear, Quantity, Term, holds_tonnes, kt_per_unit
from riskproj.analysis.spec.expression import NUMBER, Expression, Node, parse
from riskproj.analysis.spec.values import RawValue
from riskproj.errors import suggest
from riskproj.rules.general import Rule

Endings = Sequence[Sequence[str]]
"""Each row names a whole family of columns, such as one for each age. A stem takes the first row that exists."""


class Columns(Protocol):
    """The names that the draws offer."""

    @property
    def source(self) -> str: ...

    @property
    def names(self) -> tuple[str, ...]: ...

    def has(self, name: str) -> bool: ...


@dataclass(eq=False)
class Scope(Frame):
    draws: Columns | None
    """None if they could not be opened. Every column is then taken on trust."""
    at_age_files: Sequence[AtAgeFile] = ()
    """One, or one for each member of an ensemble."""
    own_rules: Mapping[str, Rule] = field(default_factory=dict)
    derived: dict[str, Callable[[str, str], Derived]] = field(default_factory=dict)
    quantities: list[Quantity] = field(default_factory=list)
    defaults_used: dict[str, float] = field(default_factory=dict)
    at_age_used: set[str] = field(default_factory=set)

    def has(self, column: str) -> bool:
        return self.draws is None or self.draws.has(column)

    def quantity(self, raw: RawValue, place: str, bounds: Bounds, endings: Sequence[str] = ("",)) -> Quantity:
        """Resolve a value such as "0.5 * catch_2017". A column's name may take the first ending that exists."""
        return self.quantities_by(raw, place, bounds, [[ending] for ending in endings])[0]

    def quantities_by(
        self, raw: RawValue, place: str, bounds: Bounds, endings: Endings, ages: Sequence[int] = ()
    ) -> list[Quantity]:
        """The same for a family. If it has one quantity for each of some `ages`, it may use the name `age`."""

        def named(name: str) -> list[Quantity]:
            if name in self.spec.variables:
                return [Quantity(1.0, (Term(name, True),))] * len(endings[0])
            if name == "age" and ages and not (self.draws and self.is_column(name, endings)):
                return [Quantity(float(age)) for age in ages]
            return [Quantity(1.0, (term,)) for term in self.term(name, place, endings)]

        try:
            family = arithmetic.family(self._parsed(raw, place, endings), named, len(endings[0]), ages)
        except ValueError as error:
            self.complain(place, str(error))
            family = [Quantity(1.0)] * len(endings[0])
        text = raw if isinstance(raw, str) else f"{raw:g}"
        family = [Quantity(each.factor, each.terms, bounds, place, text) for each in family]
        if bounds.tonnes:
            self._require_amount(family[0], place)
        self.quantities += family
        return family

    def by_year(self, given: RawValue | Mapping[int, RawValue], place: str, bounds: Bounds, first: int) -> ByYear:
        """A value for all years, or a table of them that starts by the `first` year in which it is needed."""
        if not isinstance(given, Mapping):
            return ByYear({first: self.quantity(given, place, bounds)})
        if min(given) > first:
            self.complain(place, f"must start with the first year that needs it, {first}")
        return ByYear({year: self.quantity(raw, f"{place}.{year}", bounds) for year, raw in given.items()})

    def biomass_kt(self, column: str, place: str, bounds: Bounds, unit: str = "t") -> Quantity:
        """A column of biomass, in kt whichever unit its name shows."""
        term = self.term(column, place, [[""]])[0]
        self.quantities.append(checked := Quantity(1.0, (term,), bounds, place, column))
        return replace(checked, factor=kt_per_unit("_t" if term.derived else column, unit))

    def require_tonnes(self, column: str, place: str) -> None:
        if self.draws and self.has(column) and not holds_tonnes(column):
            cause = f"the column '{column}' stands for tonnes here, so its name must end in _t"
            self.complain(place, f'{cause}; for a threshold in kt, write {{ column = "{column}" }}')

    def is_at_age(self, name: float | str) -> bool:
        return name in self.spec.at_age or any(name in file.lines for file in self.at_age_files)

    def is_column(self, stem: str, endings: Endings) -> bool:
        return stem in self.spec.defaults or any(self.has(stem + ending) for row in endings for ending in row)

    def term(self, stem: str, place: str, endings: Endings) -> list[Term]:
        """The family of columns that a stem stands for, or else a derived value."""
        make = self.derived.get(stem.partition(".")[0])
        if make and "." in stem and not (self.draws and self.is_column(stem, endings)):
            return [Term(stem, derived=self.once(("derived", stem), lambda: make(stem, place)))] * len(endings[0])
        return [Term(name) for name in self._columns(stem, place, endings)]

    def _parsed(self, raw: RawValue, place: str, endings: Endings) -> Expression:
        """A product of names that exist needs no quoting, whatever signs and brackets those names hold."""
        if not isinstance(raw, str):
            return raw
        words = re.split(r"\s*([*/])\s*", f"1 * {raw}")
        factors = [float(word) if re.fullmatch(f"[-+]?{NUMBER}", word) else word for word in words[2::2]]
        signed = zip(words[1::2], factors, strict=True)
        product = Node("*", tuple(Node("1/", (each,)) if sign == "/" else each for sign, each in signed))
        names = [each for each in factors if isinstance(each, str)]
        if all(name in self.spec.variables or (self.draws and self.is_column(name, endings)) for name in names):
            return product
        try:
            return parse(raw)
        except ValueError as error:
            if not re.search(r"[-+^()`*/]|^[\d., ]+$", raw):
                return product
            if self.draws:
                self.complain(place, f"'{raw[:80]}' is not a column, nor can it be read as arithmetic: {error}")
            return 1.0

    def _require_amount(self, quantity: Quantity, place: str) -> None:
        """Each part of a sum that stands for tonnes must not get its size from a column in another unit."""
        plain = [term for term in quantity.terms if not (term.parts or term.is_variable)]
        sums = [term for term in quantity.terms if term.parts and term.name in ("+", "min", "max")]
        if len(quantity.terms) == 1 and sums:
            for part in sums[0].parts:
                self._require_amount(part, place)
        elif not any(_is_amount(term) for term in quantity.leaves):
            for term in plain or [leaf for leaf in quantity.leaves if not quantity.variables and sums]:
                if term.derived:
                    self.complain(place, f"stands for tonnes, which {term.name} is not")
                self.require_tonnes(term.name, place)

    def _columns(self, stem: str, place: str, endings: Endings) -> list[str]:
        families = [[stem + ending for ending in row] for row in endings]
        names = next((row for row in families if any(map(self.has, row))), None)
        if names is None and stem in self.spec.defaults:
            self.defaults_used[stem] = self.spec.defaults[stem]
            return [stem] * len(endings[0])
        missing = [name for name in dict.fromkeys(names or families[0]) if not self.has(name)]
        if missing and self.draws is not None:
            more = f" (and {len(missing) - 1} more like it)" if len(missing) > 1 else ""
            if names is None and self.is_at_age(stem) and not place.startswith(f"at_age.{stem}."):
                what = f"'{stem}' is a named quantity by age, so it must stand alone, in a key by age"
                self.complain(place, f"{what}; to multiply it, set at_age.{stem}.times")
                return families[0]
            if names is None and missing[0] == stem:
                what = f"'{stem}' is neither a variable nor a column of {self.draws.source}"
            elif names is None:
                what = f"{self.draws.source} has no column '{stem}', nor any that starts with '{stem}.'"
            else:
                what = f"{self.draws.source} has no column '{missing[0]}'{more}"
            stems = dict.fromkeys(name.partition(".")[0] for name in self.draws.names)
            filed = dict.fromkeys(name for file in self.at_age_files for name in file.lines)
            known = [*self.spec.variables, *self.spec.at_age, *filed, *(self.draws.names if "." in stem else stems)]
            hint = suggest(stem, known) if names is None else ""
            self.complain(place, what + hint)
        return names or families[0]


def _is_amount(term: Term) -> bool:
    return term.derived.is_amount if term.derived else holds_tonnes(term.name) and not term.is_variable
