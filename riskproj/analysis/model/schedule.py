"""A quantity by age, which may change from year to year and carry process error."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative, variables_of
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.stock import AtAgeSpec
from riskproj.analysis.spec.values import RawAtAge
from riskproj.arrays import Floats
from riskproj.recruitment.variation import log_sd

_ZERO = Quantity(0.0)


@dataclass(frozen=True, eq=False)
class Row:
    """One quantity for each of the stock's ages."""

    quantities: tuple[Quantity, ...]

    @cached_property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.quantities)

    @cached_property
    def _constant(self) -> Floats | None:
        return None if any(each.terms for each in self.quantities) else np.array([[q.factor] for q in self.quantities])

    def of(self, inputs: Inputs) -> Floats:
        if self._constant is not None:
            return self._constant
        values = [quantity.of(inputs) for quantity in self.quantities]
        result = np.empty((len(values), max(map(len, values))))
        for index, each in enumerate(values):
            result[index] = each
        return result


@dataclass(frozen=True)
class ProcessError:
    """Multiplies each mean by exp(σ z − σ² / 2), with σ² = ln(1 + CV²) and z standard normal."""

    stream: tuple[str, ...]
    cv: Row
    yearly: bool
    highest: float | None

    def apply(self, mean: Floats, inputs: Inputs, year: int) -> Floats:
        sigma = log_sd(self.cv.of(inputs))
        median = mean * np.exp(-(sigma**2) / 2)

        def draw(generator: np.random.Generator, part: slice) -> Floats:
            middle, spread = (each if each.shape[1] == 1 else each[:, part] for each in (median, sigma))
            values = generator.standard_normal((len(mean), part.stop - part.start))
            values *= spread
            np.exp(values, out=values)
            values *= middle
            if self.highest is not None and values.max() > self.highest:
                _redraw_above(self.highest, values, middle, spread, generator)
            return values

        return inputs.random((*self.stream, year if self.yearly else "all years"), draw)


def _redraw_above(
    highest: float, values: Floats, median: Floats, sigma: Floats, generator: np.random.Generator
) -> None:
    """No mean exceeds the bound, so each round accepts at least half of the values that are left."""
    over, flat = np.flatnonzero(values > highest), values.ravel()
    age = over // values.shape[1]
    median, sigma = (each.ravel()[age if each.shape[1] == 1 else over] for each in (median, sigma))
    while over.size:
        flat[over] = again = median * np.exp(sigma * generator.standard_normal(over.size))
        still = np.flatnonzero(again > highest)
        over, median, sigma = over[still], median[still], sigma[still]


@dataclass(frozen=True, eq=False)
class Schedule:
    rows: dict[int, Row]
    """The means from each year on."""
    error: ProcessError | None = None
    scale_to_one: bool = False

    @cached_property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.rows.values(), self.error and self.error.cv)

    def version(self, year: int) -> int:
        """The same number for all the years that have the same values."""
        return year if self.error and self.error.yearly else self._since(year)

    def at(self, inputs: Inputs, year: int) -> Floats:
        """The values in a year, of shape (ages, trajectories or 1)."""

        def make(whole: Inputs) -> Floats:
            values = self.rows[self._since(year)].of(whole)
            if self.error:
                values = self.error.apply(values, whole, year)
            return values / np.maximum(values.max(axis=0), 1e-300) if self.scale_to_one else values

        return inputs.cached((self, self.version(year)), tuple(self.variables), make)

    def _since(self, year: int) -> int:
        return max((first for first in self.rows if first <= year), default=min(self.rows))


def schedule(
    scope: Scope,
    given: RawAtAge | dict[str, RawAtAge],
    place: str,
    bounds: Bounds,
    component: int,
    ages: range | None = None,
) -> Schedule:
    """Build one component's values. Only the columns of `ages` are needed, and callers use no other rows."""
    raw, place = scope.entry(given, component, place, 0.0)
    if not (isinstance(raw, str) and raw in scope.spec.at_age):
        return Schedule({0: _row(scope, raw, place, bounds, component, ages or scope.all_ages)})
    spec = scope.spec.at_age[raw]
    named = scope.once(("at_age", raw, component), lambda: _named(scope, raw, spec, component))
    scope.quantities += [replace(each, bounds=bounds) for row in named.rows.values() for each in row.quantities]
    if named.error and not spec.scale_to_one and (spec.max or np.inf) > bounds.high:
        scope.complain(f"at_age.{raw}", f"{bounds.rule}, so its process error needs max = {bounds.high:g}")
    return named


def only_ages(scope: Scope, ages: range) -> Floats:
    """A column of ones at some ages and zeros at the others."""
    return np.array([[float(age in ages)] for age in scope.all_ages])


def _named(scope: Scope, name: str, spec: AtAgeSpec, component: int) -> Schedule:
    place, first_year = f"at_age.{name}", scope.year_of(scope.spec.stock.start)
    bounds = not_negative(name)
    if spec.max is not None:
        bounds = Bounds(f"a mean must lie between 0 and its max, {spec.max:g}", high=spec.max)
    if spec.by_year and min(spec.by_year) > first_year:
        scope.complain(f"{place}.by_year", f"must start with the first year, {first_year}")
    given = {year: (raw, f"{place}.by_year.{year}") for year, raw in (spec.by_year or {}).items()}
    if spec.values is not None:
        given = {0: (spec.values, f"{place}.values")}
    rows = {year: _row(scope, *each, bounds, component, scope.all_ages) for year, each in given.items()}
    error = None
    if spec.cv is not None:
        cv = _row(scope, spec.cv, f"{place}.cv", not_negative("a CV"), component, scope.all_ages)
        error = ProcessError(("at_age", name, scope.components[component]), cv, spec.redraw == "year", spec.max)
    return Schedule(rows, error, spec.scale_to_one)


def _row(scope: Scope, raw: RawAtAge, place: str, bounds: Bounds, component: int, ages: range) -> Row:
    name = scope.components[component]
    if not isinstance(raw, tuple):
        by_age = [[f".{name}.{age}" for age in ages], [f".{age}" for age in ages]]
        found = scope.quantities_by(raw, place, bounds, [*by_age, [f".{name}"] * len(ages), [""] * len(ages)])
    else:
        if len(raw) == len(scope.all_ages):
            ages = scope.all_ages
        elif len(raw) != len(ages):
            scope.complain(place, f"has {len(raw)} values, but ages {ages[0]} to {ages[-1]} need {len(ages)}")
        found = [scope.quantity(each, f"{place}[{i + 1}]", bounds, (f".{name}", "")) for i, each in enumerate(raw)]
    by_age_found = dict(zip(ages, found, strict=False))
    return Row(tuple(by_age_found.get(age, _ZERO) for age in scope.all_ages))
