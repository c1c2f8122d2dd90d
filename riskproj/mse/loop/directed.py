"""The directed fishery on the stock, with one TAC or several against one component or several.

            one component                          several
one TAC     it is taken from the stock             each gives h B / Σ h B of it, h from one past year
several     the survey is split; TACs are added    each has its own survey and its own TAC
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.catch import spread
from riskproj.analysis.model.fishing import fleet
from riskproj.analysis.model.history import history
from riskproj.analysis.model.model import Model
from riskproj.analysis.model.quantity import not_negative
from riskproj.arrays import Floats
from riskproj.mse.loop.bycatch import Bycatch
from riskproj.mse.loop.fishery import Fishery, ask
from riskproj.mse.procedure import WHOLE, Procedure
from riskproj.mse.spec import ModelSpec
from riskproj.recruitment.variation import resampled
from riskproj.rules.pelagic import sardine
from riskproj.rules.pelagic.sardine import SardineJanuary, SardineParameters

TOP_UP_MONTHS = 9
"""What June adds to the TAC is caught this long after the November survey, on 1 August."""


class Directed(Fishery):
    """Records `initial_tac_t`, `tac_t` and `exceptional`, and the two TACs for each area as `NAME.AREA`."""

    def __init__(self, model: Model, spec: ModelSpec, years: int, place: str) -> None:
        super().__init__(model, spec, years, spec.season or (spec.survey.on, spec.survey.on + 11), place)
        scope, (first, last) = self.scope, self.season
        self.fished = [scope.components[c] for c in self.survey.components]
        gears = [fleet(model.stock, spec.fleet, c, f"{place}.fleet") for c in self.survey.components]
        self._season = {
            (year, name): [
                (self.haul("catch_t", year, gear, start + 12 * year, end + 12 * year), part)
                for start, end, part in spread(first, last, spec.timing, None)
            ]
            for year in self.years
            for name, gear in zip(self.fished, gears, strict=True)
        }
        self._top_up = {
            (year, name): self.haul("catch_t", year, gear, spec.survey.on + TOP_UP_MONTHS + 12 * year)
            for year in (self.years if self.recruit_survey else ())
            for name, gear in zip(self.fished, gears, strict=True)
        }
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
        self.bycatch = Bycatch(self, spec.bycatch, spec.fleet, f"{place}.bycatch") if spec.bycatch else None
        self.finish()

    def decisions(self, procedure: Procedure) -> Iterator[Step]:
        january: dict[str, SardineJanuary] = {}
        for year in self.years:
            yield Step(self.season[0] + 12 * year, Phase.DECISION, partial(self._january, procedure, january, year))
            if self.recruit_survey:
                june = partial(self._june, procedure, january, year)
                yield Step(self.recruit_survey.months[year], Phase.DECISION, june)

    def _january(self, procedure: Procedure, january: dict[str, SardineJanuary], year: int, run: Run) -> None:
        tacs, records = {}, run.records
        for name, area in procedure.areas.items():
            survey_t = records[_of("survey_t", name), year]
            previous_t = records[_of("tac_t", name), year - 1] if year else area.share * self.previous_tac_t
            if isinstance(area.rule, SardineParameters):
                january[name] = sardine.january(survey_t, previous_t, area.rule)
                tacs[name] = january[name].tac_t
            else:  # copies, since a user's function may write to its arguments
                tac_t = area.rule(survey_t.copy(), np.broadcast_to(previous_t, survey_t.shape).copy())
                tacs[name] = np.broadcast_to(tac_t, survey_t.shape)
        if january:
            records["exceptional", year] = np.any([each.exceptional for each in january.values()], axis=0) * 1.0
        _record(run, "initial_tac_t", year, tacs)
        _record(run, "tac_t", year, tacs)
        for name, tonnes in self._by_component(tacs, run, year).items():
            for haul, part in self._season[year, name]:
                ask(run, haul, tonnes * part)

    def _june(self, procedure: Procedure, january: dict[str, SardineJanuary], year: int, run: Run) -> None:
        tacs = {
            name: sardine.june(january[name], run.records[_of("recruits_bn", name), year], area.rule)
            for name, area in procedure.areas.items()
            if isinstance(area.rule, SardineParameters)
        }
        if tacs:
            _record(run, "tac_t", year, tacs)
            more = {name: tac_t - january[name].tac_t for name, tac_t in tacs.items()}
            for name, tonnes in self._by_component(more, run, year).items():
                ask(run, self._top_up[year, name], tonnes)

    def _by_component(self, tacs: dict[str, Floats], run: Run, year: int) -> dict[str, Floats]:
        """What the fleet tries to take from each component."""
        effort = self.effort(run, year)
        if len(self.fished) == 1:
            return {self.fished[0]: effort * sum(tacs.values(), np.zeros(1))}
        if WHOLE not in tacs:
            return {name: effort * tac_t for name, tac_t in tacs.items()}
        return dict(zip(self.fished, effort * tacs[WHOLE] * self._shares(run, year), strict=True))

    def _shares(self, run: Run, year: int) -> Floats:
        """h B / Σ h B, with B the true surveyed biomass. Without past rates, h is the same everywhere."""
        pull = biomass = run.records["surveyed biomass", year]
        if self._rates:
            uniform = run.inputs.uniform("closed loop", "harvest rates", year)
            pull = biomass * [resampled(self._rates[name].of(run.inputs), uniform) for name in self.fished]
            pull = np.where(pull.any(axis=0), pull, biomass)
        pull = np.where(pull.any(axis=0), pull, 1.0)
        return pull / sum(pull)


def _of(name: str, area: str) -> str:
    return name if area == WHOLE else f"{name}.{area}"


def _record(run: Run, name: str, year: int, by_area: dict[str, Floats]) -> None:
    run.records.update({(_of(name, area), year): each for area, each in by_area.items()})
    run.records[name, year] = sum(by_area.values(), np.zeros(1))
