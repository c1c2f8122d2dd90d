"""A number in an analysis file, which may come from variables and from the draws."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from riskproj.analysis.engine.inputs import Inputs, Variables
from riskproj.analysis.model.derived import Derived
from riskproj.analysis.spec.values import LARGEST
from riskproj.arrays import TONNES_PER_KT, Bools, Floats
from riskproj.errors import InputError


@dataclass(frozen=True)
class Bounds:
    """The values that a quantity may take, and the rule to quote when it takes another."""

    rule: str
    low: float = 0.0
    high: float = math.inf
    open: bool = False
    """Whether the ends themselves are excluded."""
    tonnes: bool = False

    def hold(self, values: Floats) -> Bools:
        low, high = max(self.low, -LARGEST), min(self.high, LARGEST)
        if self.open and low == 0:  # it may be divided by
            low = 1 / LARGEST
        return (values > low) & (values < high) if self.open else (values >= low) & (values <= high)

    def broken_by(self, value: float) -> str:
        if math.isnan(value):
            return "its arithmetic has no answer there"
        is_ordinary = abs(value) <= LARGEST and not 0 < value <= 1 / LARGEST
        return self.rule if is_ordinary else "it must be a finite number of ordinary size"


def not_negative(what: str, tonnes: bool = False) -> Bounds:
    return Bounds(f"{what} cannot be negative", tonnes=tonnes)


def positive(what: str, tonnes: bool = False) -> Bounds:
    return Bounds(f"{what} must be above 0", open=True, tonnes=tonnes)


def share(what: str) -> Bounds:
    return Bounds(f"{what} must lie between 0 and 1", high=1.0)


ANY = Bounds("", low=-math.inf)


_OPERATIONS: dict[str, Callable[..., Floats]] = {
    "+": lambda *parts: reduce(np.add, parts),
    "^": np.power,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "min": lambda *parts: reduce(np.minimum, parts),
    "max": lambda *parts: reduce(np.maximum, parts),
    "logistic": lambda a50, a95, age: 1 / (1 + 19.0 ** ((a50 - age) / (a95 - a50))),
}


@dataclass(frozen=True)
class Term:
    """A column or a variable; or else a derived value, or the operation `name` on some `parts`."""

    name: str
    is_variable: bool = False
    divides: bool = False
    parts: tuple["Quantity", ...] = ()
    derived: Derived | None = None

    def evaluate(self, look_up: Callable[["Term"], Floats]) -> Floats:
        if not self.parts:
            return look_up(self)
        with np.errstate(all="ignore"):  # the result is checked against its bounds
            return _OPERATIONS[self.name](*(part.evaluate(look_up) for part in self.parts))


@dataclass(frozen=True, eq=False)
class Quantity:
    """A constant factor times some terms."""

    factor: float
    terms: tuple[Term, ...] = ()
    bounds: Bounds = ANY
    place: str = ""
    text: str = ""

    @cached_property
    def leaves(self) -> tuple[Term, ...]:
        """Every column, variable and derived value in it, however deep."""
        return tuple(leaf for term in self.terms for leaf in _leaves(term))

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset(term.name for term in self.leaves if term.is_variable)

    @property
    def columns(self) -> list[str]:
        return [term.name for term in self.leaves if not (term.is_variable or term.derived)]

    @cached_property
    def derived(self) -> tuple[Derived, ...]:
        return tuple(term.derived for term in self.leaves if term.derived)

    @property
    def is_one_term(self) -> bool:
        """Whether it is a single variable or column as it stands."""
        return self.factor == 1 and len(self.terms) == 1 and not (self.terms[0].divides or self.terms[0].parts)

    def of(self, inputs: Inputs) -> Floats:
        """The value in each trajectory of a block, or one value for all of them."""

        def look_up(term: Term) -> Floats:
            if term.derived:
                return term.derived.of(inputs)
            return inputs.variable(term.name) if term.is_variable else inputs.column(term.name)

        values = self.evaluate(look_up)
        if self.derived and (wrong := values[~self.bounds.hold(values)]).size:  # all others were checked on loading
            cause = f"is {wrong[0]:g}; {self.bounds.broken_by(wrong[0])}"
            for each in self.derived:
                if (lacking := (own := each.of(inputs))[~np.isfinite(own)]).size and not np.isfinite(wrong[0]):
                    cause = f"has no value: {each.why_none(lacking.max())}"
            raise InputError(f"{self.derived[0].origin}, {self.place}: in some draws, {self.text} {cause}")
        return values

    def number(self, variables: Variables) -> float | None:
        """The value, if the variables fix it. None if it differs between draws or scenarios."""
        if not all(term.is_variable and isinstance(variables.get(term.name), float) for term in self.leaves):
            return None
        return float(self.evaluate(lambda term: np.array([variables[term.name]], dtype=float))[0])

    def words(self, variables: Variables) -> str:
        """A number where there is one, and otherwise the name that stands for it."""
        if (value := self.number(variables)) is None:
            names = {term.name: term.derived.words() for term in self.leaves if term.derived}
            text = re.sub(r"[\w.]+", lambda word: names.get(word[0], word[0]), self.text)
            return text.replace(" * ", " times ") if names else str(variables.get(text, text))
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"

    def evaluate(self, look_up: Callable[[Term], Floats]) -> Floats:
        if self.is_one_term:
            return look_up(self.terms[0])
        value = np.array([self.factor])
        for term in self.terms:
            value = value / term.evaluate(look_up) if term.divides else value * term.evaluate(look_up)
        return value


def _leaves(term: Term) -> list[Term]:
    return [leaf for part in term.parts for leaf in part.leaves] if term.parts else [term]


@dataclass(frozen=True, eq=False)
class ByYear:
    """Quantities that each hold from their year on."""

    quantities: dict[int, Quantity]

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.quantities.values())

    def at(self, year: int) -> Quantity:
        return self.quantities[max((first for first in self.quantities if first <= year), default=min(self.quantities))]


def holds_tonnes(column: str) -> bool:
    """A column of biomass is in kt, unless the first part of its name ends in `_t`."""
    return column.partition(".")[0].lower().endswith("_t")


def kt_per_unit(column: str, unit: str = "t") -> float:
    """Spawning output that is not a mass stands in a column as it is, and is kept in thousands, as tonnes are."""
    return 1 / TONNES_PER_KT if holds_tonnes(column) or unit != "t" else 1.0


def variables_of(*parts: object) -> frozenset[str]:
    """Join the variables of quantities, schedules and the like, passing over any that is None."""
    return frozenset().union(*(getattr(part, "variables", ()) for part in parts))
