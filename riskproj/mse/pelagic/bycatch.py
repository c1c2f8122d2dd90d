"""Sardine bycatch, and the three allowances (TABs) that hold it down.

    ratio in the catch   r_c = min(availability × J_sardine / J_anchovy × error, 1), J the true biomass of age 0
    ratio in the survey  r_s = the same two biomasses, as the May survey sees them
    juveniles caught     r_c × each anchovy haul, as far as the TAB of the time allows

A spent TAB does not close the anchovy fishery: the fleet is taken to avoid sardine from then on.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing import Haul, fleet
from riskproj.analysis.model.quantity import not_negative
from riskproj.arrays import Floats
from riskproj.mse.loop.fishery import Fishery, ask, noise
from riskproj.mse.loop.history import WHOLE, History
from riskproj.mse.loop.surveys import CV
from riskproj.mse.pelagic.anchovy import HAUL_MONTHS, AnchovyYear
from riskproj.mse.pelagic.recruits import PelagicYear, RecruitSurvey, recruit_weight_g
from riskproj.mse.pelagic.spec import BycatchSpec
from riskproj.rules.pelagic import bycatch
from riskproj.rules.pelagic.bycatch import BycatchParameters

_HIGHEST_RATIO = 1.0  # OMP-08 counts only landings that are at least half anchovy
_FEWEST_KT = 1e-6  # keeps the ratios finite once anchovy are gone


class SardineYear(PelagicYear):
    ratio_catch: Floats
    ratio_survey: Floats
    initial_tab_t: Floats
    revised_tab_t: Floats
    tab_t: Floats


class Bycatch:
    def __init__(self, sardine: Fishery, spec: BycatchSpec, may: RecruitSurvey) -> None:
        scope, stock, place = sardine.scope, sardine.model.stock, f"{sardine.place}.bycatch"
        self._sardine, self.spec, self._may = sardine, spec, may
        self._component = scope.component(spec.component, f"{place}.component")
        self._gear = fleet(stock, spec.fleet, self._component, f"{place}.fleet")
        self._availability = scope.quantity(spec.availability, f"{place}.availability", not_negative("a ratio"))
        self._cv = scope.quantity(spec.cv, f"{place}.cv", CV)
        if 0 not in self._gear.ages:
            scope.complain(f"{place}.fleet", "must be a fleet that catches age 0")
        if self._component not in sardine.survey.components:
            scope.complain(f"{place}.component", "must be one that the survey covers")
        adults = fleet(stock, sardine.spec.fleet, self._component, f"{sardine.place}.fleet")
        self.hauls: list[list[Haul]] = [[] for _ in sardine.years]
        for hauls, november in zip(self.hauls, sardine.survey.months, strict=True):
            for months in HAUL_MONTHS:
                sardine.haul(hauls, self._gear, november + months)
            sardine.haul(hauls, adults, november + HAUL_MONTHS[0])

    def decisions(self, p: BycatchParameters, years: Sequence[SardineYear], anchovy: History) -> Iterator[Step]:
        """`anchovy` is the finished run of the same trajectories."""
        for number, (year, theirs) in enumerate(zip(years, anchovy.years, strict=True)):
            landed_t = [anchovy.fishery.landed_t(anchovy.run, [haul]) for haul in anchovy.fishery.catches[number]]
            known = p, year, theirs, landed_t, number
            yield Step(self.hauls[number][0].start, Phase.DECISION, partial(self._early, *known))
            yield Step(self._may.months[number], Phase.DECISION, partial(self._later, *known))

    def _early(
        self,
        p: BycatchParameters,
        year: SardineYear,
        theirs: AnchovyYear,
        anchovy_t: list[Floats],
        number: int,
        run: Run,
    ) -> None:
        gamma = bycatch.expected_ratio(year.survey_t[WHOLE])
        year.initial_tab_t = bycatch.january(gamma, theirs.initial_tac_t[WHOLE], p)
        in_sea = self._ratio(run.state.numbers[self._component][0], theirs.juveniles_in_sea_kt, run)
        ratio = in_sea * self._availability.of(run.inputs) * noise(self._cv, run, "bycatch", number)
        year.ratio_catch = np.minimum(ratio, _HIGHEST_RATIO)

        early, _, _, adults = self.hauls[number]
        ask(run, early, np.minimum(year.ratio_catch * anchovy_t[0], year.initial_tab_t - p.tab_round_herring_t))
        ask(run, adults, np.array([min(self.spec.round_herring_t, p.tab_round_herring_t)]))

    def _later(
        self,
        p: BycatchParameters,
        year: SardineYear,
        theirs: AnchovyYear,
        anchovy_t: list[Floats],
        number: int,
        run: Run,
    ) -> None:
        seen_bn = year.recruits_by_component_bn[self._sardine.survey.components.index(self._component)]
        year.ratio_survey = self._ratio(seen_bn, theirs.juveniles_seen_kt, run)
        gamma, ratio = bycatch.expected_ratio(year.survey_t[WHOLE]), year.ratio_catch
        tac1, tac2, tac3 = theirs.initial_tac_t[WHOLE], theirs.revised_tac_t, theirs.tac_t[WHOLE]
        year.revised_tab_t = bycatch.june(gamma, bycatch.observed_ratio(year.ratio_survey, ratio), tac1, tac2, p)
        year.tab_t = bycatch.september(gamma, year.revised_tab_t, tac2, tac3, p)

        early, normal, additional, _ = self.hauls[number]
        left_t = np.maximum(year.revised_tab_t - p.tab_round_herring_t - self._sardine.landed_t(run, [early]), 0)
        ask(run, normal, np.minimum(ratio * anchovy_t[1], left_t))
        ask(run, additional, np.minimum(ratio * anchovy_t[2], year.tab_t - year.revised_tab_t))

    def _ratio(self, sardine_bn: Floats, anchovy_kt: Floats, run: Run) -> Floats:
        return sardine_bn * recruit_weight_g(self._gear, run) / np.maximum(anchovy_kt, _FEWEST_KT)
