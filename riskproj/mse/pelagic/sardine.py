"""The directed sardine fishery: January's TAC, and under exceptional circumstances June's top-up."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.arrays import Floats
from riskproj.mse.loop.directed import Area, Directed, Procedure
from riskproj.mse.loop.fishery import ask
from riskproj.mse.loop.history import WHOLE, History, with_total
from riskproj.mse.pelagic.bycatch import Bycatch, SardineYear
from riskproj.mse.pelagic.recruits import RecruitSurvey
from riskproj.mse.pelagic.spec import SardineSpec
from riskproj.rules.pelagic import sardine
from riskproj.rules.pelagic.areas import for_area
from riskproj.rules.pelagic.published import PELAGIC_RULES, PelagicParameters
from riskproj.rules.pelagic.sardine import SardineParameters

TOP_UP_MONTHS = 9
"""What June adds to the TAC is caught this long after the November survey, on 1 August."""


@dataclass(frozen=True)
class Omp(Procedure):
    whole: PelagicParameters
    by_area: Mapping[str, SardineParameters]


class Sardine(Directed):
    spec: SardineSpec
    YEAR = SardineYear
    LOGGED = (
        "survey_t", "recruits_bn", "ratio_survey", "ratio_catch",
        "initial_tac_t", "tac_t", "initial_tab_t", "revised_tab_t", "tab_t",
    )  # fmt: skip
    CAUGHT = ("catch_t", "bycatch_t")

    def set_up(self) -> None:
        spec = self.spec
        self.may = RecruitSurvey(self, spec.recruit_survey) if spec.recruit_survey else None
        super().set_up()
        self._top_up = [
            [self.haul(self.catches[year], gear, november + TOP_UP_MONTHS) for gear in self.gears]
            for year, november in enumerate(self.survey.months if self.may else ())
        ]
        self.bycatch = Bycatch(self, spec.bycatch, self.may) if spec.bycatch and self.may else None

    def settle(self, changes: Mapping[str, float]) -> Procedure:
        assert self.rule is not None
        if self.rule.spec.kind not in PELAGIC_RULES:
            return super().settle(changes)
        common, own = self.rule.parameters(changes)
        whole = PELAGIC_RULES[self.rule.spec.kind].changed(common, self.rule.source_of(WHOLE))
        by_area: dict[str, SardineParameters] = {} if own else {WHOLE: whole}
        for name, parameters in own.items():
            source = self.rule.source_of(name)
            by_area[name] = for_area(whole, self.rule.share(name), source).changed(parameters, source)
        areas = {name: Area(self.rule.share(name), partial(_january_t, p)) for name, p in by_area.items()}
        return Omp(areas, whole, by_area)

    def observations(self, years: Sequence[SardineYear]) -> Iterator[Step]:
        yield from super().observations(years)
        yield from self.may.steps(years) if self.may else ()

    def decisions(self, procedure: Procedure, years: Sequence[SardineYear], followed: History | None) -> Iterator[Step]:
        yield from super().decisions(procedure, years, followed)
        if not isinstance(procedure, Omp):
            return
        for number, year in enumerate(years):
            yield Step(self.season[0] + 12 * number, Phase.DECISION, partial(_note_exceptional, procedure, year))
            if self.may:
                yield Step(self.may.months[number], Phase.DECISION, partial(self._june, procedure, year, number))
        if self.bycatch and followed:
            yield from self.bycatch.decisions(procedure.whole, years, followed)

    def series(self, history: History) -> Iterator[tuple[str, Floats]]:
        yield from super().series(history)
        if self.bycatch:
            yield "tab_t", history.table(getattr(year, "tab_t", 0) for year in history.years)
            yield "bycatch_t", history.table(self.landed_t(history.run, hauls) for hauls in self.bycatch.hauls)
        yield from history.noted("exceptional")

    @property
    def yields(self) -> list[str]:
        return super().yields + ["bycatch_t"] * bool(self.bycatch)

    def tonnages(self) -> dict[str, float]:
        return {place: value for place, value in super().tonnages().items() if not place.startswith("tab_")}

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.rule and self.rule.spec.kind == "omp08" and not self.may:
            yield "it has no recruit_survey, so OMP-08's June top-up is never given"

    def _june(self, procedure: Omp, year: SardineYear, number: int, run: Run) -> None:
        tacs = {
            name: sardine.june(year.initial_tac_t[name], year.survey_t[name], year.recruits_bn[name], p)
            for name, p in procedure.by_area.items()
        }
        year.tac_t = with_total(tacs)
        more = {name: tac_t - year.initial_tac_t[name] for name, tac_t in tacs.items()}
        for haul, tonnes in zip(self._top_up[number], self.by_component(more, year, number, run), strict=True):
            ask(run, haul, tonnes)


def _january_t(p: SardineParameters, survey_t: Floats, previous_tac_t: Floats) -> Floats:
    return sardine.january(survey_t, previous_tac_t, p).tac_t


def _note_exceptional(procedure: Omp, year: SardineYear, run: Run) -> None:
    low = [year.survey_t[name] < p.sardine_exceptional_t for name, p in procedure.by_area.items()]
    year.exceptional = np.any(low, axis=0)
