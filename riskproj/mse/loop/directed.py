"""The directed fishery on the stock, with one TAC or several against one component or several.

            one component                          several
one TAC     it is taken from the stock             each gives h B / Σ h B of it, h from one past year
several     the survey is split; TACs are added    each has its own survey and its own TAC
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing import fleet
from riskproj.analysis.model.fishing.pattern import spread
from riskproj.analysis.model.history import history
from riskproj.analysis.model.quantity import not_negative
from riskproj.arrays import Floats
from riskproj.mse.loop.fishery import Fishery, ask
from riskproj.mse.loop.history import WHOLE, ByArea, History, Year, with_total
from riskproj.mse.spec import ModelSpec
from riskproj.recruitment.variation import resampled
from riskproj.rules.general import Rule


@dataclass(frozen=True)
class Area:
    share: float
    rule: Rule


@dataclass(frozen=True)
class Procedure:
    areas: Mapping[str, Area]


class Directed(Fishery):
    spec: ModelSpec

    def set_up(self) -> None:
        spec, scope, place = self.spec, self.scope, self.place
        first, last = self.season = spec.season or self.season
        self.fished = [scope.components[c] for c in self.survey.components]
        self.gears = [fleet(self.model.stock, spec.fleet, c, f"{place}.fleet") for c in self.survey.components]
        self._season = [
            [
                [
                    (self.haul(self.catches[year], gear, start + 12 * year, end + 12 * year), part)
                    for start, end, part in spread(first, last, spec.timing, None)
                ]
                for gear in self.gears
            ]
            for year in self.years
        ]
        self._rates = {
            name: history(scope, past, f"{place}.harvest_rates.{name}", not_negative("a harvest rate"))
            for name, past in spec.harvest_rates.items()
        }
        lengths = {len(past.years) for past in self._rates.values()}
        spans = {past.years for past in spec.harvest_rates.values() if past.years}
        if self._rates and len(self.fished) == 1:
            scope.complain(f"{place}.harvest_rates", "share a TAC among components, but the survey covers only one")
        elif self._rates and (set(self._rates) != set(self.fished) or len(lengths) > 1 or len(spans) > 1):
            scope.complain(f"{place}.harvest_rates", f"needs the same years for each of {', '.join(self.fished)}")
        if spec.timing == "continuous" and scope.year_of(first) != scope.year_of(last):
            scope.complain(f"{place}.season", "a continuous catch cannot span the date when ages advance")
        if self.rule and self.rule.spec.areas and set(self.rule.spec.areas) != set(areas := self.survey.areas):
            how = "; give its survey a split" if len(areas) == 1 else ""
            scope.complain(f"{self.rule.place}.areas", f"must be those that {place} surveys: {', '.join(areas)}{how}")

    def settle(self, changes: Mapping[str, float]) -> Procedure:
        assert self.rule is not None
        return Procedure({a: Area(self.rule.share(a), rule) for a, rule in self.rule.functions(changes).items()})

    def decisions(self, procedure: Procedure, years: Sequence[Any], followed: History | None) -> Iterator[Step]:
        for number in self.years:
            yield Step(self.season[0] + 12 * number, Phase.DECISION, partial(self._decide, procedure, years, number))

    def _decide(self, procedure: Procedure, years: Sequence[Year], number: int, run: Run) -> None:
        year, tacs = years[number], {}
        for name, area in procedure.areas.items():
            survey_t = year.survey_t[name]
            previous_t = years[number - 1].tac_t[name] if number else area.share * self.previous_tac_t
            tac_t = area.rule(survey_t.copy(), np.broadcast_to(previous_t, survey_t.shape).copy())
            tacs[name] = np.broadcast_to(tac_t, survey_t.shape)
        year.initial_tac_t = year.tac_t = with_total(tacs)
        for hauls, tonnes in zip(self._season[number], self.by_component(tacs, year, number, run), strict=True):
            for haul, part in hauls:
                ask(run, haul, tonnes * part)

    def by_component(self, tacs: ByArea, year: Year, number: int, run: Run) -> list[Floats]:
        """What the fleet tries to take from each component."""
        effort = self.effort(run, number)
        if len(self.fished) == 1:
            return [effort * with_total(tacs)[WHOLE]]
        if WHOLE not in tacs:
            return [effort * tacs[name] for name in self.fished]
        return list(effort * tacs[WHOLE] * self._shares(year.surveyed_t, number, run))

    def _shares(self, biomass: Floats, number: int, run: Run) -> Floats:
        """h B / Σ h B, with B the true surveyed biomass. Without past rates, h is the same everywhere."""
        pull = biomass
        if self._rates:
            uniform = run.inputs.uniform("closed loop", "harvest rates", number)
            pull = biomass * [resampled(self._rates[name].of(run.inputs), uniform) for name in self.fished]
            pull = np.where(pull.any(axis=0), pull, biomass)
        pull = np.where(pull.any(axis=0), pull, 1.0)
        return pull / sum(pull)
