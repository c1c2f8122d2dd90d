"""Sardine bycatch, and the three allowances (TABs) that hold it down.

    ratio in the catch   r_c = min(availability × J_sardine / J_anchovy × error, 1), J the true biomass of age 0
    ratio in the survey  r_s = the same two biomasses, as the May survey sees them
    juveniles caught     r_c × each anchovy haul, as far as the TAB of the time allows

A spent TAB does not close the anchovy fishery: the fleet is taken to avoid sardine from then on.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing import fleet
from riskproj.analysis.model.quantity import not_negative
from riskproj.arrays import Floats
from riskproj.mse.loop.anchovy import HAUL_MONTHS, Anchovy
from riskproj.mse.loop.fishery import Fishery, ask, noise, recruit_weight_g
from riskproj.mse.loop.surveys import CV
from riskproj.mse.spec import BycatchSpec
from riskproj.rules.pelagic import bycatch
from riskproj.rules.pelagic.bycatch import BycatchParameters

_HIGHEST_RATIO = 1.0  # OMP-08 counts only landings that are at least half anchovy
_FEWEST_KT = 1e-6  # keeps the ratios finite once anchovy are gone


class Bycatch:
    """Records `initial_tab_t`, `revised_tab_t`, `tab_t`, `ratio_catch` and `ratio_survey` in the sardine's run."""

    def __init__(self, sardine: Fishery, spec: BycatchSpec, adult_fleet: str | None, place: str) -> None:
        scope, stock = sardine.scope, sardine.model.stock
        self._sardine, self.spec = sardine, spec
        self._component = scope.component(spec.component, f"{place}.component")
        self._gear = fleet(stock, spec.fleet, self._component, f"{place}.fleet")
        self._availability = scope.quantity(spec.availability, f"{place}.availability", not_negative("a ratio"))
        self._cv = scope.quantity(spec.cv, f"{place}.cv", CV)
        if 0 not in self._gear.ages:
            scope.complain(f"{place}.fleet", "must be a fleet that catches age 0")
        if self._component not in sardine.survey.components:
            scope.complain(f"{place}.component", "must be one that the survey covers")
        adults = fleet(stock, adult_fleet, self._component, f"{sardine.place}.fleet")
        for year in sardine.years:
            november = sardine.spec.survey.on + 12 * year
            for months in HAUL_MONTHS:
                sardine.haul("bycatch_t", year, self._gear, november + months)
            sardine.haul("bycatch_t", year, adults, november + HAUL_MONTHS[0])

    def decisions(self, p: BycatchParameters, anchovy: Anchovy, theirs: Run) -> Iterator[Step]:
        """`theirs` is the finished run of anchovy in the same trajectories."""
        assert self._sardine.recruit_survey is not None
        for year, may in enumerate(self._sardine.recruit_survey.months):
            landed_t = [anchovy.landed_t(theirs, [haul]) for haul in anchovy.hauls["catch_t", year]]
            early = self._sardine.hauls["bycatch_t", year][0]
            yield Step(early.start, Phase.DECISION, partial(self._early, p, theirs, landed_t, year))
            yield Step(may, Phase.DECISION, partial(self._later, p, theirs, landed_t, year))

    def _early(self, p: BycatchParameters, theirs: Run, anchovy_t: list[Floats], year: int, run: Run) -> None:
        gamma = bycatch.expected_ratio(run.records["survey_t", year])
        tab1 = run.records["initial_tab_t", year] = bycatch.january(gamma, theirs.records["initial_tac_t", year], p)
        in_sea = self._ratio(run.state.numbers[self._component][0], theirs.records["juveniles in the sea", year], run)
        ratio = in_sea * self._availability.of(run.inputs) * noise(self._cv, run, "bycatch", year)
        ratio = run.records["ratio_catch", year] = np.minimum(ratio, _HIGHEST_RATIO)

        early, _, _, adults = self._sardine.hauls["bycatch_t", year]
        ask(run, early, np.minimum(ratio * anchovy_t[0], tab1 - p.tab_round_herring_t))
        ask(run, adults, np.array([min(self.spec.round_herring_t, p.tab_round_herring_t)]))

    def _later(self, p: BycatchParameters, theirs: Run, anchovy_t: list[Floats], year: int, run: Run) -> None:
        records, row = run.records, self._sardine.survey.components.index(self._component)
        seen = self._ratio(records["recruits by component", year][row], theirs.records["juveniles seen", year], run)
        gamma, ratio = bycatch.expected_ratio(records["survey_t", year]), records["ratio_catch", year]
        tac1, tac2, tac3 = (theirs.records[name, year] for name in ("initial_tac_t", "revised_tac_t", "tac_t"))
        tab2 = bycatch.june(gamma, bycatch.observed_ratio(seen, ratio), tac1, tac2, p)
        tab3 = bycatch.september(gamma, tab2, tac2, tac3, p)
        records["ratio_survey", year], records["revised_tab_t", year], records["tab_t", year] = seen, tab2, tab3

        early, normal, additional, _ = self._sardine.hauls["bycatch_t", year]
        left_t = np.maximum(tab2 - p.tab_round_herring_t - self._sardine.landed_t(run, [early]), 0)
        ask(run, normal, np.minimum(ratio * anchovy_t[1], left_t))
        ask(run, additional, np.minimum(ratio * anchovy_t[2], tab3 - tab2))

    def _ratio(self, sardine_bn: Floats, anchovy_kt: Floats, run: Run) -> Floats:
        return sardine_bn * recruit_weight_g(self._gear, run) / np.maximum(anchovy_kt, _FEWEST_KT)
