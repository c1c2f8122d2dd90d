"""A number in an analysis file, which may come from variables and from the draws."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.inputs import Inputs, Variables
from riskproj.analysis.spec.values import LARGEST
from riskproj.arrays import TONNES_PER_KT, Bools, Floats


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
        is_ordinary = abs(value) <= LARGEST and not 0 < value <= 1 / LARGEST
        return self.rule if is_ordinary else "it must be a finite number of ordinary size"


def not_negative(what: str, tonnes: bool = False) -> Bounds:
    return Bounds(f"{what} cannot be negative", tonnes=tonnes)


def positive(what: str, tonnes: bool = False) -> Bounds:
    return Bounds(f"{what} must be above 0", open=True, tonnes=tonnes)


def share(what: str) -> Bounds:
    return Bounds(f"{what} must lie between 0 and 1", high=1.0)


ANY = Bounds("", low=-math.inf)


@dataclass(frozen=True)
class Term:
    name: str
    is_variable: bool = False
    divides: bool = False


@dataclass(frozen=True, eq=False)
class Quantity:
    """A constant factor times some variables and columns."""

    factor: float
    terms: tuple[Term, ...] = ()
    bounds: Bounds = ANY
    place: str = ""
    text: str = ""

    @property
    def variables(self) -> frozenset[str]:
        return frozenset(term.name for term in self.terms if term.is_variable)

    @property
    def is_one_term(self) -> bool:
        """Whether it is a single variable or column as it stands."""
        return self.factor == 1 and len(self.terms) == 1 and not self.terms[0].divides

    def of(self, inputs: Inputs) -> Floats:
        """The value in each trajectory of a block, or one value for all of them."""
        return self.evaluate(lambda term: (inputs.variable if term.is_variable else inputs.column)(term.name))

    def number(self, variables: Variables) -> float | None:
        """The value, if the variables fix it. None if it differs between draws or scenarios."""
        if not all(term.is_variable and isinstance(variables.get(term.name), float) for term in self.terms):
            return None
        return float(self.evaluate(lambda term: np.array([variables[term.name]], dtype=float))[0])

    def words(self, variables: Variables) -> str:
        """A number where there is one, and otherwise the name that stands for it."""
        if (value := self.number(variables)) is None:
            return str(variables.get(self.text, self.text))
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"

    def evaluate(self, look_up: Callable[[Term], Floats]) -> Floats:
        if self.is_one_term:
            return look_up(self.terms[0])
        value = np.array([self.factor])
        for term in self.terms:
            value = value / look_up(term) if term.divides else value * look_up(term)
        return value


def holds_tonnes(column: str) -> bool:
    """A column of biomass is in kt, unless the first part of its name ends in `_t`."""
    return column.partition(".")[0].lower().endswith("_t")


def kt_per_unit(column: str) -> float:
    return 1 / TONNES_PER_KT if holds_tonnes(column) else 1.0


def variables_of(*parts: object) -> frozenset[str]:
    """Join the variables of quantities, schedules and the like, passing over any that is None."""
    return frozenset().union(*(getattr(part, "variables", ()) for part in parts))
