"""Biomass of some components and ages, read on a date."""

from dataclasses import dataclass

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.quantity import Bounds, share, variables_of
from riskproj.analysis.model.schedule import Schedule, schedule
from riskproj.analysis.model.stock import WEIGHT, Stock
from riskproj.analysis.spec.stock import BiomassSpec
from riskproj.arrays import Floats, sum_product
from riskproj.population.biomass import mean_survival, weight_within_year


@dataclass(frozen=True)
class _Part:
    component: int
    weight: Schedule
    shares: tuple[Schedule, ...]
    fishing_before: Schedule | None
    natural_before: Schedule | None


class Measure:
    """B = Σ_components Σ_ages N w maturity female_share, in kt."""

    def __init__(self, stock: Stock, spec: BiomassSpec, place: str, name: str | None) -> None:
        scope = stock.scope
        self.stock, self.spec, self.place, self.name = stock, spec, place, name
        self.ages = scope.ages(spec.ages, f"{place}.ages")
        names = dict.fromkeys(spec.component or scope.components)
        self.components = [scope.component(each, f"{place}.component") for each in names]
        self._parts = [self._part(component) for component in self.components]
        self.variables = variables_of(
            *(each for p in self._parts for each in (p.weight, *p.shares, p.fishing_before, p.natural_before))
        )

    def now(self, run: Run, look_ahead: bool = True) -> Floats:
        """The biomass in the run's present state. Without `look_ahead`, none of the coming year's deaths count."""
        rows, total = self.stock.scope.rows(self.ages), np.zeros(run.inputs.size)
        for part, per_fish in zip(self._parts, self.per_fish(run, run.state.month), strict=True):
            alive = run.state.numbers[part.component]
            if look_ahead and self.spec.looks_ahead:
                alive = alive * self._survival(run, part)
            total += sum_product(alive[rows], per_fish[rows])
        return total

    def per_fish(self, run: Run, month: float) -> list[Floats]:
        """The grams that each fish adds, by age, for each component counted."""
        year, fraction, result = self.stock.scope.year_of(month), self.stock.fraction(month), []
        for part in self._parts:
            grams = part.weight.at(run.inputs, year)
            if self.spec.weight is None and fraction:
                grams = weight_within_year(grams, fraction)
            for each in part.shares:
                grams = grams * each.at(run.inputs, year)
            result.append(grams)
        return result

    def month_in(self, year: int) -> int:
        """The date on which it is counted in one of the stock's years."""
        start = self.stock.scope.year_start(year)
        return start if self.spec.month is None else start + (self.spec.month - 1 - start) % 12

    def on(self, month: int, place: str) -> "Reading":
        scope = self.stock.scope
        month = scope.on_timeline(month, place)
        if self.spec.looks_ahead and (self.stock.fraction(month) or month + 12 > self.stock.spec.end):
            scope.complain(
                place,
                f"{self.place} counts part of a year's deaths, so its date must start a year that lies wholly "
                f"within the timeline; {dates.iso(month)} does not",
            )
        return scope.once(("reading", self, month), lambda: Reading(self, month))

    def words(self, look_ahead: bool = True) -> str:
        """Such as 'west biomass of ages 2+'."""
        scope, spec = self.stock.scope, self.spec
        where = " + ".join(scope.components[c] for c in self.components) + " " if len(scope.components) > 1 else ""
        kind = "mature " * (spec.maturity is not None) + "female " * (spec.female_share is not None)
        details = [f"by {spec.weight}"] if isinstance(spec.weight, str) and not kind else []
        if look_ahead and spec.looks_ahead:
            details.append("mean over the year" if spec.year_mean else "after the deaths before spawning")
        return f"{where}{kind}biomass of {scope.ages_words(self.ages)}" + (
            f" ({', '.join(details)})" if details else ""
        )

    def _survival(self, run: Run, part: _Part) -> Floats:
        """exp(−p_F F − p_M M), or for the year's mean (1 − exp(−Z)) / Z."""
        year = self.stock.scope.year_of(run.state.month)
        natural, fishing = (
            self.stock.mortality[part.component].at(run.inputs, year),
            run.state.fishing[part.component],
        )
        if self.spec.year_mean:
            return mean_survival(natural if fishing is None else natural + fishing)
        deaths = np.zeros((1, 1)) if part.natural_before is None else natural * part.natural_before.at(run.inputs, year)
        if fishing is not None and part.fishing_before is not None:
            deaths = deaths + fishing * part.fishing_before.at(run.inputs, year)
        return np.exp(-deaths)

    def _part(self, component: int) -> _Part:
        def optional(key: str, bounds: Bounds | None = None) -> Schedule | None:
            if (given := getattr(self.spec, key)) is None:
                return None
            place = f"{self.place}.{key}"
            return schedule(self.stock.scope, given, place, bounds or share(key), component, self.ages)

        weight = optional("weight", WEIGHT) or self.stock.weight(component)
        shares = tuple(filter(None, (optional("maturity"), optional("female_share"))))
        return _Part(component, weight, shares, optional("fishing_before"), optional("natural_before"))


@dataclass(frozen=True)
class Reading:
    """The record of a measure on the first of a month."""

    measure: Measure
    month: int
    look_ahead: bool = True

    @property
    def looks_ahead(self) -> bool:
        return self.look_ahead and self.measure.spec.looks_ahead

    def step(self) -> Step:
        def apply(run: Run) -> None:
            run.records[self] = self.measure.now(run, self.look_ahead)

        phase = Phase.LOOK_AHEAD if self.looks_ahead else Phase.MEASURE
        return Step(self.month, phase, apply, self.measure.variables, (self,))

    def words(self) -> str:
        when = (
            f"in {dates.period(self.month, self.month + 11)}"
            if self.looks_ahead
            else f"on {dates.first_of(self.month)}"
        )
        return f"{self.measure.words(self.look_ahead)} {when}"


def measure(stock: Stock, of: str | BiomassSpec, place: str) -> Measure:
    """The measure that a key `of` names or spells out."""
    if not isinstance(of, str):
        return Measure(stock, of, place, None)
    spec = stock.scope.named("biomass", of, place) or BiomassSpec.model_validate({"weight": 1})
    return stock.scope.once(("biomass", of), lambda: Measure(stock, spec, f"biomass.{of}", of))
