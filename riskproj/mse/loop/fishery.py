"""What every stock in the loop has: an operating model, surveys, hauls that a rule fills, and risks."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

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
from riskproj.mse.loop.history import History, Year
from riskproj.mse.loop.rules import GivenRule
from riskproj.mse.loop.surveys import CV, BiomassSurvey
from riskproj.mse.spec import FisherySpec
from riskproj.recruitment.variation import log_sd, lognormal_factor

NOTHING = np.zeros(1)
_END = "the end of the loop"


@dataclass(frozen=True)
class _Asked:
    haul: Haul


class Fishery:
    """One stock under one rule, or under none. A kind of fishery adds its hauls, observations and decisions.

    Build it before the draws are read. As with a Model, `scope.problems` lists whatever is wrong.
    """

    YEAR: type[Year] = Year
    LOGGED: tuple[str, ...] = ("survey_t", "initial_tac_t", "tac_t")
    CAUGHT: tuple[str, ...] = ("catch_t",)

    def __init__(self, model: Model, spec: FisherySpec, years: int, place: str, rule: GivenRule | None) -> None:
        scope = self.scope = model.scope
        self.model, self.spec, self.place, self.rule, self.years = model, spec, place, rule, range(years)
        self.season = spec.survey.on, spec.survey.on + 11
        self.survey = BiomassSurvey(model.stock, spec.survey, years, f"{place}.survey")
        self._bias = scope.quantity(spec.implementation_bias, f"{place}.implementation_bias", not_negative("a bias"))
        self._cv = scope.quantity(spec.implementation_cv, f"{place}.implementation_cv", CV)
        self.catches: list[list[Haul]] = [[] for _ in self.years]
        """The hauls that take each year's TAC."""
        self._own: list[Haul] = []
        self.set_up()
        self._finish()

    def set_up(self) -> None:
        raise NotImplementedError

    def settle(self, changes: Mapping[str, float]) -> Any:
        """The rule with some parameters changed and all of them checked, as `decisions` takes it."""
        raise NotImplementedError

    def observations(self, years: Sequence[Any]) -> Iterator[Step]:
        yield from self.survey.steps(years)

    def decisions(self, procedure: Any, years: Sequence[Any], followed: History | None) -> Iterator[Step]:
        raise NotImplementedError

    def play(self, inputs: Inputs, procedure: Any, followed: History | None = None) -> History:
        """Run a block of trajectories through all years. Without a procedure the loop catches nothing."""
        years = [self.YEAR() for _ in self.years]
        decisions = self.decisions(procedure, years, followed) if procedure else ()
        timeline = Timeline([*self._steps, *self.observations(years), *decisions], self._wanted)
        run = Run(timeline, self.model.stock.mortality_from, inputs)
        run[_END]
        return History(self, run, years)

    def series(self, history: History) -> Iterator[tuple[str, Floats]]:
        run, tacs = history.run, dict(history.noted("tac_t"))
        yield "tac_t", tacs.pop("tac_t", history.table(0 for _ in self.years))
        yield "catch_t", history.table(self.landed_t(run, hauls) for hauls in self.catches)
        for component in self._components:
            mine = ([haul for haul in hauls if haul.fleet.component == component] for hauls in self.catches)
            yield f"catch_t.{self.scope.components[component]}", history.table(self.landed_t(run, h) for h in mine)
        yield "shortfall_t", history.table(self.landed_t(run, hauls, SHORTFALL) for hauls in self.catches)
        yield from tacs.items()

    @property
    def yields(self) -> list[str]:
        """The series that a trade-off can be between."""
        return ["catch_t", *(f"catch_t.{self.scope.components[c]}" for c in self._components)]

    def tonnages(self) -> dict[str, float]:
        """The rule's parameters that should be of the stock's own size, by place."""
        given = self.rule.spec.parameters.items() if self.rule else ()
        place = self.rule and self.rule.place
        return {f"{k} of {place}": v for k, v in given if k.endswith("_t") and not isinstance(v, str)}

    def warnings(self) -> Iterator[str]:
        yield from ()

    def haul(self, into: list[Haul], gear: Fleet, start: float, end: float | None = None) -> Haul:
        """Add a haul that takes what `ask` gives it, and otherwise nothing."""

        def amount_kt(run: Run) -> Floats:
            return run.records.get(_Asked(made), NOTHING) / TONNES_PER_KT

        made = Haul(gear, start, start if end is None else end, amount_kt, place=self.place)
        into.append(made)
        self._own.append(made)
        return made

    @property
    def _components(self) -> list[int]:
        return self.survey.components if len(self.survey.components) > 1 else []

    def _finish(self) -> None:
        """Once all hauls are there, set up the risks and check the whole."""
        scope, model, spec, own = self.scope, self.model, self.spec, self._own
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

    def effort(self, run: Run, year: int) -> Floats:
        """The multiple of a TAC that the fleet tries to catch: lognormal, with the mean `implementation_bias`."""
        return self._bias.of(run.inputs) * noise(self._cv, run, "implementation", year)

    def landed_t(self, run: Run, hauls: Iterable[Haul], row: int = CATCH) -> Floats:
        return sum((run.records[haul][row] for haul in hauls), NOTHING) * TONNES_PER_KT

    @property
    def previous_tac_t(self) -> Floats:
        return np.array([np.nan if self.spec.previous_tac_t is None else self.spec.previous_tac_t])

    @property
    def tac_years(self) -> list[int]:
        """A TAC is known by the calendar year in which its season ends."""
        return [self.season[1] // 12 + year for year in self.years]

    @cached_property
    def _steps(self) -> list[Step]:
        events = [step for event in self.model.events for step in event.steps]
        end = Step(self.end, Phase.PULSE, lambda run: run.records.update({_END: NOTHING}), gives=(_END,))
        return [*self.model.stock.steps(), *events, *fishing_steps(self.model.stock, self._hauls), end]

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
    run.records[_Asked(haul)] = tonnes


def noise(cv: Quantity, run: Run, stream: str, year: int) -> Floats:
    """A lognormal factor with a mean of 1."""
    sigma = log_sd(cv.of(run.inputs))
    if not sigma.any():
        return np.ones(1)
    return lognormal_factor(sigma * run.inputs.normal("closed loop", stream, year), sigma, bias_correction=True)
