"""A biomass to compare with: the breakpoint, fixed tonnes, columns of the draws, or another date's biomass."""

from dataclasses import dataclass, replace

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Inputs, Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.fits import Fitted, fitted
from riskproj.analysis.model.measure import Measure, Reading
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative, positive, variables_of
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.recruitment import LevelSpec
from riskproj.analysis.spec.values import RawValue
from riskproj.arrays import TONNES_PER_KT, Floats


@dataclass(frozen=True, eq=False)
class Level:
    """`times` the mean of `parts`, or `times` a reading, in kt."""

    what: str
    parts: tuple[Quantity, ...] = ()
    times: Quantity | None = None
    reading: Reading | None = None
    tonnes: Quantity | None = None
    unit: str = "t"

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.parts, self.times, self.tonnes)

    def of(self, run: Run) -> Floats:
        return self._scaled(run[self.reading], run.inputs) if self.reading else self.known(run.inputs)

    def known(self, inputs: Inputs) -> Floats:
        """A level that is not a reading needs no projection."""
        if self.tonnes:
            return self._scaled(self.tonnes.of(inputs) / TONNES_PER_KT, inputs)
        return self._scaled(sum((part.of(inputs) for part in self.parts), np.zeros(1)) / len(self.parts), inputs)

    def _scaled(self, value: Floats, inputs: Inputs) -> Floats:
        return value if self.times is None else value * self.times.of(inputs)

    def words(self, variables: Variables) -> str:
        what = self.what
        if self.tonnes:
            what = self.tonnes.words(variables) + ("" if self.tonnes.derived else f" {self.unit}")
        return what if self.times is None else f"{self.times.words(variables)} times {what}"


def level(
    scope: Scope,
    given: RawValue | LevelSpec,
    place: str,
    measure: Measure | None = None,
    above_zero: bool = False,
    unit: str = "t",
) -> Level:
    """Build a level. `measure` is the biomass that a date refers to, and its unit is then the level's."""
    unit = measure.unit if measure else unit
    if given == "breakpoint":
        if unit != "t":
            scope.complain(place, f"the breakpoint is a mass, but is set against {unit}")
        return scope.once("breakpoint", lambda: _breakpoint(scope, place))
    rule = positive if above_zero else not_negative
    if not isinstance(given, LevelSpec):
        return Level("", tonnes=scope.quantity(given, place, rule("a biomass", tonnes=unit == "t")), unit=unit)
    times = None if given.times == 1 else scope.quantity(given.times, f"{place}.times", rule("a multiple"))
    if given.tonnes is not None:
        return replace(level(scope, given.tonnes, f"{place}.tonnes", None, above_zero, unit), times=times)
    if given.column is not None:
        of_columns = _of_columns(scope, given.column, given.years, f"{place}.column", rule("a biomass"), unit)
        return replace(of_columns, times=times)
    if measure is None or given.on is None:
        scope.complain(f"{place}.on", "a date has no meaning here; give tonnes or a column")
        return Level("", (Quantity(1.0),))
    return Level(f"its level on {dates.first_of(given.on)}", (), times, measure.on(given.on, f"{place}.on"))


def breakpoint_fit(scope: Scope) -> Fitted | None:
    spec = scope.spec.breakpoint
    return fitted(scope, "hockey_stick", spec.fit, "breakpoint.fit") if spec and spec.fit else None


def _breakpoint(scope: Scope, place: str) -> Level:
    spec = scope.spec.breakpoint
    if fit := breakpoint_fit(scope):
        return Level("the breakpoint", (fit.quantity("b"),))
    if spec and spec.column is not None:
        column = scope.biomass_kt(spec.column, "breakpoint.column", positive("a breakpoint"))
        return Level(f"the breakpoint ({spec.column})", (column,))
    if spec and spec.tonnes is not None:
        return Level("", tonnes=scope.quantity(spec.tonnes, "breakpoint.tonnes", positive("a breakpoint", True)))
    scope.complain(place, "names the breakpoint, but the file has no [breakpoint] table")
    return Level("", (Quantity(1.0),))


def _of_columns(scope: Scope, stem: str, years: tuple[int, int] | None, place: str, bounds: Bounds, unit: str) -> Level:
    label = scope.spec.labels.get(stem, stem)
    if years is None:
        return Level(label, (scope.biomass_kt(stem, place, bounds, unit),), unit=unit)
    parts = tuple(scope.biomass_kt(f"{stem}.{year}", place, bounds, unit) for year in range(years[0], years[1] + 1))
    return Level(f"the mean of {label} over {years[0]} to {years[1]}", parts, unit=unit)
