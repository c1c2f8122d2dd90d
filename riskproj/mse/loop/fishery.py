"""What every stock in the loop has: an operating model, surveys, hauls that a rule fills, and risks."""

import math
from collections.abc import Hashable, Iterable
from functools import cached_property, partial

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step, Timeline
from riskproj.analysis.model import conflicts
from riskproj.analysis.model.fishing import CATCH, SHORTFALL, Fleet, Haul, fishing_steps
from riskproj.analysis.model.level import level
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.model import Model
from riskproj.analysis.model.outcome import LowBiomass, outcome
from riskproj.analysis.model.quantity import Quantity, not_negative
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.errors import suggest
from riskproj.mse.loop.surveys import CV, BiomassSurvey, RecruitSurvey
from riskproj.mse.spec import FisherySpec
from riskproj.recruitment.variation import log_sd, lognormal_factor

NOTHING = np.zeros(1)
_END = "the end of the loop"


class Fishery:
    """Build it before the draws are read. As with a Model, `scope.problems` lists whatever is wrong."""

    def __init__(self, model: Model, spec: FisherySpec, years: int, season: tuple[int, int], place: str) -> None:
        scope = self.scope = model.scope
        self.model, self.spec, self.place, self.season, self.years = model, spec, place, season, range(years)
        self.survey = BiomassSurvey(model.stock, spec.survey, years, f"{place}.survey")
        self.recruit_survey = None
        if spec.recruit_survey:
            where = f"{place}.recruit_survey"
            self.recruit_survey = RecruitSurvey(model.stock, spec.recruit_survey, self.survey, where)
        self._bias = scope.quantity(spec.implementation_bias, f"{place}.implementation_bias", not_negative("a bias"))
        self._cv = scope.quantity(spec.implementation_cv, f"{place}.implementation_cv", CV)
        self.hauls: dict[tuple[str, int], list[Haul]] = {}
        """By the series that they add to, such as `catch_t`, and by year."""
        self.watches: list[Step] = []
        """Further steps that only take notes."""

    def haul(self, series: str, year: int, gear: Fleet, start: float, end: float | None = None) -> Haul:
        """Add a haul that takes what `ask` gives it, and otherwise nothing."""

        def amount_kt(run: Run) -> Floats:
            return run.records.get(("asked", made), NOTHING) / TONNES_PER_KT

        made = Haul(gear, start, start if end is None else end, amount_kt, place=self.place)
        self.hauls.setdefault((series, year), []).append(made)
        return made

    def finish(self) -> None:
        """Once all hauls are there, set up the risks and check the whole."""
        scope, model, spec = self.scope, self.model, self.spec
        own = [haul for group in self.hauls.values() for haul in group]
        self._hauls = [*model.hauls, *own]
        risks = sorted(scope.spec.risks.items(), key=lambda item: item[0] != spec.risk)
        self.risks = {name: outcome(model.stock, risk, f"risks.{name}", self._hauls) for name, risk in risks}
        low = self.low_biomass = {name: risk for name, risk in self.risks.items() if isinstance(risk, LowBiomass)}
        if spec.risk not in low:
            cause = f"{scope.origin} has no risk of low biomass called '{spec.risk}'{suggest(spec.risk, low)}"
            scope.complain(f"{self.place}.risk", cause)
        self.capacity = None if spec.capacity is None else level(scope, spec.capacity, f"{self.place}.capacity")
        self.end = max(self.season[1] + 1 + 12 * self.years[-1], *(math.ceil(haul.end) for haul in own))
        if self.end > model.stock.spec.end:
            cause = f"{len(self.years)} years run to {dates.first_of(self.end)}, but {scope.origin} ends"
            scope.complain(self.place, f"{cause} on {dates.first_of(model.stock.spec.end)} (stock.end)")
            return
        self.biomass = {name: self._readings(risk) for name, risk in self.low_biomass.items()}
        conflicts.check(scope, model.events, self._hauls)
        for survey in model.surveys:
            if survey.spec.on + 12 * survey.predicted.reading.looks_ahead > self.season[0]:
                cause = f"fishes before {survey.place} of {scope.origin} is complete"
                scope.complain(self.place, f"{cause}, so the draws' weights would depend on the rule; start later")

    def start(self, inputs: Inputs, decisions: Iterable[Step]) -> Run:
        """Run a block of trajectories through all years. Without decisions the loop catches nothing."""
        run = Run(Timeline([*self._steps, *decisions], self._wanted), self.model.stock.mortality_from, inputs)
        run[_END]
        return run

    def effort(self, run: Run, year: int) -> Floats:
        """The multiple of a TAC that the fleet tries to catch: lognormal, with the mean `implementation_bias`."""
        return self._bias.of(run.inputs) * noise(self._cv, run, "implementation", year)

    def landed_t(self, run: Run, hauls: Iterable[Haul], row: int = CATCH) -> Floats:
        return sum((run.records[haul][row] for haul in hauls), NOTHING) * TONNES_PER_KT

    def series(self, run: Run, name: str) -> Floats:
        """A record or a sum of hauls in every year, of shape (years, trajectories). What never happened is 0."""
        stem, _, component = name.partition(".")
        values = np.empty((len(self.years), run.inputs.size))
        for year in self.years:
            if hauls := self.hauls.get(("catch_t" if stem == "shortfall_t" else stem, year)):
                mine = [h for h in hauls if component in ("", self.scope.components[h.fleet.component])]
                values[year] = self.landed_t(run, mine, SHORTFALL if stem == "shortfall_t" else CATCH)
            else:
                values[year] = run.records.get((name, year), NOTHING)
        return values

    @property
    def previous_tac_t(self) -> Floats:
        return np.array([np.nan if self.spec.previous_tac_t is None else self.spec.previous_tac_t])

    @property
    def tac_years(self) -> list[int]:
        """A TAC is known by the calendar year in which its season ends."""
        return [self.season[1] // 12 + year for year in self.years]

    @cached_property
    def _steps(self) -> list[Step]:
        model, may = self.model, self.recruit_survey.steps if self.recruit_survey else []
        events = [step for event in model.events for step in event.steps]
        fishing = fishing_steps(model.stock, self._hauls)
        end = Step(self.end, Phase.PULSE, partial(_note, _END), gives=(_END,))
        return [*model.stock.steps(), *events, *self.survey.steps, *may, *fishing, *self.watches, end]

    @cached_property
    def _wanted(self) -> list[Reading]:
        keys = [key for risk in self.risks.values() for key in risk.keys if isinstance(key, Reading)]
        return keys + [reading for readings in self.biomass.values() for reading in readings]

    def _readings(self, risk: LowBiomass) -> list[Reading]:
        """One count of its biomass for each TAC, led by that of the start if it comes before the first season."""
        first = self.scope.year_of(self.season[0])
        has_start = risk.measure.month_in(first) + risk.measure.spec.looks_ahead <= self.season[0]
        months = [risk.measure.month_in(first + year) for year in range(len(self.years) + has_start)]
        return [risk.measure.on(month, f"{self.place}.risk") for month in months]


def ask(run: Run, haul: Haul, tonnes: Floats) -> None:
    """Tell a haul what to catch."""
    run.records["asked", haul] = tonnes


def noise(cv: Quantity, run: Run, stream: str, year: int) -> Floats:
    """A lognormal factor with a mean of 1."""
    sigma = log_sd(cv.of(run.inputs))
    if not sigma.any():
        return np.ones(1)
    return lognormal_factor(sigma * run.inputs.normal("closed loop", stream, year), sigma, bias_correction=True)


def recruit_weight_g(gear: Fleet, run: Run) -> Floats:
    """What a fish of age 0 weighs in a fleet's catch now."""
    return gear.demand(run, run.state.month, NOTHING, True).weight[0]


def _note(key: Hashable, run: Run) -> None:
    run.records[key] = NOTHING
