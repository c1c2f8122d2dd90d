"""Biomass or spawning output of some components and ages, read on a date."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model import words
from riskproj.analysis.model.at_age import schedule
from riskproj.analysis.model.quantity import Bounds, not_negative, share, variables_of
from riskproj.analysis.model.schedule import Schedule
from riskproj.analysis.model.stock import WEIGHT, Stock
from riskproj.analysis.spec.stock import BiomassSpec
from riskproj.arrays import Floats, sum_product
from riskproj.population.biomass import mean_survival, weight_within_year

_GRAMS_PER_UNIT = 1e6  # billions of fish times this give thousands of any unit, as grams give thousands of tonnes


@dataclass(frozen=True)
class Part:
    """What a measure counts in one component."""

    component: int
    weight: Schedule
    """Grams, or the output of one fish."""
    shares: tuple[Schedule, ...]
    fishing_before: Schedule | None
    natural_before: Schedule | None


class Measure:
    """B = Σ_components Σ_ages N w maturity female_share, in kt or in thousands of its own unit."""

    def __init__(self, stock: Stock, spec: BiomassSpec, place: str, name: str | None) -> None:
        scope = stock.scope
        self.stock, self.spec, self.place, self.name, self.unit = stock, spec, place, name, spec.unit
        self.ages = scope.ages(spec.ages, f"{place}.ages")
        names = dict.fromkeys(spec.component or scope.components)
        self.components = [scope.component(each, f"{place}.component") for each in names]
        self.parts = [_part(self, component) for component in self.components]
        self.variables = variables_of(
            *(each for p in self.parts for each in (p.weight, *p.shares, p.fishing_before, p.natural_before))
        )

    def now(self, run: Run, look_ahead: bool = True) -> Floats:
        """The biomass in the run's present state. Without `look_ahead`, none of the coming deaths count."""
        state, rows, total = run.state, self.stock.scope.rows(self.ages), np.zeros(run.inputs.size)
        for part, per_fish in zip(self.parts, self.per_fish(run.inputs, state.month), strict=True):
            alive = state.numbers[part.component]
            if state.parents and rows.start == 0 and state.month in self.spawnings:
                alive = np.concatenate([state.parents[part.component][:1], alive[1:]])
            if look_ahead and self.spec.looks_ahead:
                alive = alive * self._survival(run, part)
            total += sum_product(alive[rows], per_fish[rows])
        return total

    def per_fish(self, inputs: Inputs, month: float) -> list[Floats]:
        """The grams that each fish adds, by age, for each component counted."""
        when, fraction, result = self.stock.scope.when(month), self.stock.fraction(month), []
        for part in self.parts:
            grams = part.weight.at(inputs, *when)
            if self.spec.per_fish is not None:
                grams = grams * _GRAMS_PER_UNIT
            elif self.spec.weight is None and fraction:
                grams = weight_within_year(grams, fraction)
            for each in part.shares:
                grams = grams * each.at(inputs, *when)
            result.append(grams)
        return result

    def _survival(self, run: Run, part: Part) -> Floats:
        """exp(−p_F F − p_M M), or for the year's mean (1 − exp(−Z)) / Z."""
        when = self.stock.scope.when(run.state.month)
        natural, fishing = self.stock.mortality[part.component].at(run.inputs, *when), run.state.fishing[part.component]
        if self.spec.year_mean:
            return mean_survival(natural if fishing is None else natural + fishing)
        deaths = np.zeros((1, 1))
        if part.natural_before is not None:
            deaths = natural * part.natural_before.at(run.inputs, *when)
        if fishing is not None and part.fishing_before is not None:
            deaths = deaths + fishing * part.fishing_before.at(run.inputs, *when)
        return np.exp(-deaths)

    @cached_property
    def spawnings(self) -> set[float]:
        """A year class is not among its own parents, so on these dates a count of spawners leaves it out."""
        mine, is_mature = _fish_counted(self.spec, self), self.spec.maturity is not None or self.unit != "t"
        by_date = self.stock.spawnings.items()
        return {month for month, read in by_date if is_mature or any(_fish_counted(r, self) == mine for r in read)}

    def month_in(self, year: int) -> int:
        """The date on which it is counted in one of the stock's years."""
        start = self.stock.scope.year_start(year)
        return start if self.spec.month is None else start + (self.spec.month - 1 - start) % 12

    def season_from(self, month: int) -> tuple[int, int]:
        """The months whose rates a count on this date looks ahead at: the rest of its season, or its whole year."""
        scope = self.stock.scope
        year, season = scope.when(month)
        return month, scope.year_start(year) + (12 if self.spec.year_mean else scope.seasons[season].stop)

    def on(self, month: int, place: str) -> "Reading":
        scope = self.stock.scope
        month = scope.on_timeline(month, place)
        is_off = month != self.month_in(scope.year_of(month)) or self.season_from(month)[1] > self.stock.spec.end
        if self.spec.looks_ahead and is_off:
            date = "be in its month, in" if self.spec.month else "start"
            scope.complain(
                place,
                f"{self.place} counts part of a year's deaths, so its date must {date} a year that lies wholly "
                f"within the timeline; {dates.iso(month)} does not",
            )
        return scope.once(("reading", self, month), lambda: Reading(self, month))

    def words(self, look_ahead: bool = True) -> str:
        return words.of_biomass(self.stock.scope, self.spec, self.components, self.ages, look_ahead, self.name)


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
        year = self.measure.stock.scope.year_start(self.measure.stock.scope.year_of(self.month))
        when = f"in {dates.period(year, year + 11)}" if self.looks_ahead else f"on {dates.first_of(self.month)}"
        return f"{self.measure.words(self.look_ahead)} {when}"


def measure(stock: Stock, of: str | BiomassSpec, place: str) -> Measure:
    """The measure that a key `of` names or spells out."""
    if not isinstance(of, str):
        return Measure(stock, of, place, None)
    spec = stock.scope.named("biomass", of, place) or BiomassSpec.model_validate({"weight": 1})
    return stock.scope.once(("biomass", of), lambda: Measure(stock, spec, f"biomass.{of}", of))


def _part(whole: Measure, component: int) -> Part:
    def optional(key: str, bounds: Bounds | None = None) -> Schedule | None:
        if (given := getattr(whole.spec, key)) is None:
            return None
        return schedule(whole.stock.scope, given, f"{whole.place}.{key}", bounds or share(key), component, whole.ages)

    weight = (
        optional("per_fish", not_negative("an output")) or optional("weight", WEIGHT) or whole.stock.weight(component)
    )
    shares = tuple(filter(None, (optional("maturity"), optional("female_share"))))
    is_seasonal = whole.stock.mortality[component].is_seasonal
    if whole.spec.year_mean and is_seasonal:
        whole.stock.scope.complain(
            f"{whole.place}.year_mean", "cannot go with a stock.mortality that differs by season"
        )
    fishing = optional("fishing_before", _at_one_rate(whole, "fishing_before", True))
    natural = optional("natural_before", _at_one_rate(whole, "natural_before", is_seasonal))
    return Part(component, weight, shares, fishing, natural)


def _at_one_rate(whole: Measure, key: str, is_seasonal: bool) -> Bounds:
    """A count looks ahead at the rates of its month, so no further than those hold."""
    scope = whole.stock.scope
    month, end = whole.season_from(whole.month_in(0))
    months = (end if is_seasonal else scope.year_start(1)) - month
    if months == 12:
        return share(key)
    cause = f"{key} must lie between 0 and {months} / 12, after which the rates change; give a later month"
    return Bounds(cause, high=months / 12 + 1e-3)


def _fish_counted(spec: BiomassSpec, beside: Measure) -> tuple[object, ...]:
    """Equal for two tables that count the same fish, however they are spelt."""
    scope = beside.stock.scope
    ages = spec.ages.first or scope.all_ages[0], scope.all_ages[-1] if spec.ages.last is None else spec.ages.last
    return set(spec.component or scope.components), ages, spec.weight, spec.maturity, spec.female_share
