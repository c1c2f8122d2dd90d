"""The columns of the draws, in the engine's units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.importers.ices.units import Units
from riskproj.importers.iscam.fit import Estimates, Fit, Projection
from riskproj.importers.parts import AtAge
from riskproj.population.transitions import aged, recruited
from riskproj.recruitment.curves import CURVES

_YEARS_TO_SETTLE = 500


@dataclass(frozen=True, eq=False)
class Columns:
    fit: Fit
    asked: Projection
    units: Units

    @cached_property
    def gears(self) -> dict[str, int]:
        """The names and places of those that fish in the last year or later."""
        used = np.flatnonzero(self.asked.allocation + self.fit.effort[:, -1])
        return {f"gear{gear + 1}": int(gear) for gear in used}

    @cached_property
    def mortality(self) -> AtAge:
        if not np.ptp(self.fit.mortality):
            return AtAge("M", expression="mean_mortality")
        by_year = {year: f"mortality_{year}" for year in range(self.asked.averaged[0], self.fit.years.stop)}
        return AtAge("M by year", by_year=by_year, average=self.asked.averaged)

    def of(self, estimates: Estimates) -> dict[str, Floats]:
        fit, last, kt = self.fit, self.fit.years[-1], self.units.tonnes / TONNES_PER_KT
        numbers = estimates.numbers * self.units.numbers.in_billions
        numbers[0] = 0  # the curve gives them
        unfished = _unfished_per_recruit(len(fit.ages), self.asked.mean(fit, estimates.mortality))
        per_recruit = (self.asked.mean(fit, fit.weight) * fit.maturity) @ unfished
        columns = {f"numbers.stock.{age}": values for age, values in zip(fit.ages, numbers, strict=True)}
        for name, gear in self.gears.items():
            by_age = zip(fit.ages, estimates.selectivity[gear], strict=True)
            columns |= {f"{name}_selectivity.{age}": values for age, values in by_age}
            columns[f"{name}_f"] = estimates.effort[gear]
        for year, name in (self.mortality.by_year or {}).items():
            columns[name] = estimates.mortality[year - fit.years.start]
        for year in range(last - fit.ages.start, last + 1):
            columns[f"spawners.{year}"] = estimates.spawners[year - fit.years.start] * kt
        b0 = estimates.r0 * per_recruit
        for year, recruits in ((last, estimates.recruits[-1]), (last + 1, estimates.mean_recruits)):
            columns[f"fitted.{year}"] = self._deviation(estimates, b0, year, recruits)
        return columns | {
            "mean_mortality": estimates.mortality.mean(axis=0),
            "steepness": estimates.steepness,
            "r0": estimates.r0 * self.units.numbers.in_billions,
            "tau": estimates.sigma,
            "curve_b0": b0 * kt,
            "sbo": estimates.unfished * kt,
        }

    def _deviation(self, estimates: Estimates, b0: Floats, year: int, recruits: Floats) -> Floats:
        """The ε for which the projection's curve × exp(ε − τ² / 2) is `recruits`."""
        parents = estimates.spawners[year - self.fit.ages.start - self.fit.years.start]
        curve = CURVES[self.fit.curve]
        assert curve.from_steepness
        expected = curve.recruits(parents, *curve.from_steepness(estimates.steepness, estimates.r0, b0))
        return np.log(recruits / expected) + estimates.sigma**2 / 2


def _unfished_per_recruit(ages: int, mortality: Floats) -> Floats:
    numbers, survival = np.zeros((ages, len(mortality))), np.exp(-mortality)
    for _ in range(_YEARS_TO_SETTLE):
        numbers = recruited(aged(numbers * survival, plus_group=True), np.ones(1))
    return numbers
