"""Sardine bycatch, and the three allowances (TABs) that hold it down.

    ratio in the catch   r_c = min(availability × J_sardine / J_anchovy × error, 1), J the true biomass of age 0
    ratio in the survey  r_s = the same two biomasses, as the May survey sees them
    juveniles caught     r_c × each anchovy haul, as far as the TAB of the time allows

A spent TAB does not close the anchovy fishery: the fleet is taken to avoid sardine from then on.
"""

from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing.fleet import fleet_table
from riskproj.analysis.model.quantity import not_negative
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.mse.loop.directed import Directed
from riskproj.mse.loop.history import History
from riskproj.mse.loop.rules import WHOLE
from riskproj.mse.loop.surveys import CV, noise
from riskproj.mse.pelagic.anchovy import AnchovyYear
from riskproj.mse.pelagic.common import APRIL, MID_JULY, OCTOBER, RecruitSurvey, Year, order, pulse, recruit_weight_g
from riskproj.mse.pelagic.spec import BycatchSpec
from riskproj.rules.pelagic import bycatch
from riskproj.rules.pelagic.bycatch import BycatchParameters

_PERIODS = APRIL, MID_JULY, OCTOBER
_HIGHEST_RATIO = 1.0  # OMP-08 counts only landings that are at least half anchovy
_FEWEST_KT = 1e-6  # keeps the ratios finite once anchovy are gone


class SardineYear(Year):
    ratio_catch: Floats
    ratio_survey: Floats
    initial_tab_t: Floats
    revised_tab_t: Floats
    tab_t: Floats
    juveniles_t: list[Floats]
    """What is to be caught beside each anchovy haul."""


class Bycatch:
    def __init__(self, sardine: Directed, spec: BycatchSpec, may: RecruitSurvey) -> None:
        scope, place = sardine.scope, f"{sardine.place}.bycatch"
        self._sardine, self.spec, self._may = sardine, spec, may
        self._component = scope.component(spec.component, f"{place}.component")
        fleet_table(sardine.model.stock, spec.fleet, f"{place}.fleet")
        self._juveniles = [pulse(sardine, period, [self._component], fleet=spec.fleet) for period in _PERIODS]
        self._adults = pulse(sardine, APRIL, [self._component], **sardine.fleet_keys())
        self._availability = scope.quantity(spec.availability, f"{place}.availability", not_negative("a ratio"))
        self._cv = scope.quantity(spec.cv, f"{place}.cv", CV)
        if 0 not in self._juveniles[0].gears[0].ages:
            scope.complain(f"{place}.fleet", "must be a fleet that catches age 0")
        if self._component not in sardine.survey.components:
            scope.complain(f"{place}.component", "must be one that the survey covers")

    def manage(self, history: History, p: BycatchParameters) -> None:
        sardine, adults_t = self._sardine, np.array([min(self.spec.round_herring_t, p.tab_round_herring_t)])
        for number, year in enumerate(history.notes):
            for index, (period, pattern) in enumerate(zip(_PERIODS, self._juveniles, strict=True)):
                history.bycatches[number].append(
                    order(sardine, number, period, pattern, partial(_asked_t, year, index))
                )
            history.bycatches[number].append(order(sardine, number, APRIL, self._adults, lambda run: adults_t))
            history.steps += [
                Step(
                    sardine.survey.months[number] + APRIL[1], Phase.DECISION, partial(self._early, history, p, number)
                ),
                Step(self._may.months[number], Phase.DECISION, partial(self._later, history, p, number)),
            ]

    def _early(self, history: History, p: BycatchParameters, number: int, run: Run) -> None:
        year, (theirs, anchovy_t) = history.notes[number], _anchovy(history, number)
        year.initial_tab_t = bycatch.january(self._gamma(number, run), theirs.initial_tac_t, p)
        in_sea = self._ratio(run.state.numbers[self._component][0], theirs.juveniles_in_sea_kt, run)
        ratio = in_sea * self._availability.of(run.inputs) * noise(self._cv, run, "bycatch", number)
        year.ratio_catch = np.minimum(ratio, _HIGHEST_RATIO)
        year.juveniles_t = [np.minimum(year.ratio_catch * anchovy_t[0], year.initial_tab_t - p.tab_round_herring_t)]

    def _later(self, history: History, p: BycatchParameters, number: int, run: Run) -> None:
        year, (theirs, anchovy_t) = history.notes[number], _anchovy(history, number)
        seen_bn = year.recruits_by_component_bn[self._sardine.survey.components.index(self._component)]
        year.ratio_survey = self._ratio(seen_bn, theirs.juveniles_seen_kt, run)
        gamma, ratio = self._gamma(number, run), bycatch.observed_ratio(year.ratio_survey, year.ratio_catch)
        year.revised_tab_t = bycatch.june(gamma, ratio, theirs.initial_tac_t, theirs.revised_tac_t, p)
        year.tab_t = bycatch.september(gamma, year.revised_tab_t, theirs.revised_tac_t, theirs.tac_t, p)

        early_t = history.bycatches[number][0].taken(run) * TONNES_PER_KT
        left_t = np.maximum(year.revised_tab_t - p.tab_round_herring_t - early_t, 0), year.tab_t - year.revised_tab_t
        year.juveniles_t += [
            np.minimum(year.ratio_catch * t, most) for t, most in zip(anchovy_t[1:], left_t, strict=True)
        ]

    def _gamma(self, number: int, run: Run) -> Floats:
        return bycatch.expected_ratio(self._sardine.survey.seen(WHOLE, number, run))

    def _ratio(self, sardine_bn: Floats, anchovy_kt: Floats, run: Run) -> Floats:
        return sardine_bn * recruit_weight_g(self._juveniles[0], run) / np.maximum(anchovy_kt, _FEWEST_KT)


def _anchovy(history: History, number: int) -> tuple[AnchovyYear, list[Floats]]:
    """Its year, and the tonnes of its three hauls."""
    assert history.followed is not None
    anchovy = history.followed
    return anchovy.notes[number], [each.taken(anchovy.run) * TONNES_PER_KT for each in anchovy.catches[number]]


def _asked_t(year: SardineYear, index: int, run: Run) -> Floats:
    return year.juveniles_t[index]
