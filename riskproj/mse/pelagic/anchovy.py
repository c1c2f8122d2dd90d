"""The anchovy fishery of OMP-08 and OMP-04: three decisions and three hauls a year.

1 April     `early_share` of TAC1
mid-July    the rest of TAC2, the normal season's total
1 October   TAC3 − TAC2, the additional season
"""

from collections.abc import Hashable
from functools import partial

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.management import Claim, Decision
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.loop.history import History, Tables
from riskproj.mse.loop.rules import WHOLE, GivenRule
from riskproj.mse.pelagic.common import (
    APRIL,
    MID_JULY,
    OCTOBER,
    RecruitSurvey,
    Year,
    as_function,
    noted,
    order,
    parameters,
    pulse,
    recruit_weight_g,
    tonnages,
)
from riskproj.mse.pelagic.spec import AnchovySpec
from riskproj.rules.pelagic import anchovy
from riskproj.rules.pelagic.anchovy import AnchovyParameters
from riskproj.rules.pelagic.recruits import MaySurvey, MeanWeights


class AnchovyYear(Year):
    before_early_haul_bn: Floats
    juveniles_in_sea_kt: Floats
    juveniles_seen_kt: Floats
    recruit_catch_bn: Floats
    age1_catch_bn: Floats
    initial_tac_t: Floats
    revised_tac_t: Floats
    tac_t: Floats


class Anchovy(Fishery):
    spec: AnchovySpec

    def set_up(self) -> None:
        if len(self.scope.components) > 1 or len(self.scope.all_ages) < 2 or self.spec.survey.split:
            self.scope.complain(self.place, "must be a single stock in a single area, with at least the ages 0 and 1")
        self.may = RecruitSurvey(self, self.spec.recruit_survey)
        self.patterns = [pulse(self, period, [0]) for period in (APRIL, MID_JULY, OCTOBER)]

    def alike(self, rule: GivenRule | None) -> Hashable:
        return rule and tuple(getattr(parameters(rule), name) for name in AnchovyParameters.model_fields)

    def watch(self, history: History) -> None:
        history.notes = [AnchovyYear() for _ in self.years]
        history.steps += self.may.steps(history.notes)
        for year, november, may in zip(history.notes, self.survey.months, self.may.months, strict=True):
            history.steps += [
                Step(november + APRIL[1], Phase.MEASURE, partial(self._before_early_haul, year)),
                Step(november + APRIL[1], Phase.PULSE, partial(self._after_early_haul, year)),
                Step(may, Phase.MEASURE, partial(self._weigh_survey, year)),
            ]

    def manage(self, history: History, rule: GivenRule) -> None:
        p, (early, normal, additional) = parameters(rule), self.patterns
        january = self.harvest_rule(as_function(rule, partial(_january_t, p)), WHOLE)
        claims = [
            Claim(
                rule.name,
                self.place,
                november + APRIL[0],
                early,
                self.spec.early_share,
                self.spec.counts,
                partial(self.effort, n),
            )
            for n, november in enumerate(self.survey.months)
        ]
        self.decide(history, january, WHOLE, claims)
        for number, (year, decision) in enumerate(zip(history.notes, history.decisions[WHOLE], strict=True)):
            decision.revised = partial(_normal_season_t, year)
            june = partial(self._june_and_september, p, decision, year, number)
            history.steps.append(Step(self.may.months[number], Phase.DECISION, june))
            history.catches[number] += [
                order(self, number, MID_JULY, normal, partial(self._rest_t, decision, number)),
                order(self, number, OCTOBER, additional, partial(self._additional_t, year, number)),
            ]

    def tonnages(self, rule: GivenRule, inputs: Inputs) -> dict[str, float]:
        return tonnages(rule, "anchovy")

    def seen(self, history: History) -> Tables:
        return super().seen(history) | self.may.seen(history) | noted(history, "recruit_catch_bn", "age1_catch_bn")

    def decided(self, history: History) -> Tables:
        return noted(history, "initial_tac_t", "revised_tac_t", "tac_t")

    def series(self, history: History) -> Tables:
        return super().series(history) | noted(history, "exceptional")

    def _june_and_september(
        self, p: AnchovyParameters, january: Decision, year: AnchovyYear, number: int, run: Run
    ) -> None:
        """September's decision uses nothing that June did not know."""
        spec = self.spec
        initial = anchovy.january(self.survey.seen(WHOLE, number, run), january.previous_t(run), p)
        lag = spec.recruit_survey.months_after_1_may
        may = MaySurvey(year.recruits_bn[WHOLE], year.recruit_catch_bn, lag, year.age1_catch_bn)
        weights = MeanWeights(spec.catch_weight_g, spec.age1_weight_g, spec.age2_weight_g)
        revised = anchovy.june(initial, may, weights, p)
        final = anchovy.september(initial, revised, may, weights, p)
        year.initial_tac_t, year.revised_tac_t, year.tac_t = initial.tac_t, revised.tac_t, final.tac_t
        year.exceptional = initial.exceptional | revised.exceptional | final.exceptional

    def _rest_t(self, january: Decision, number: int, run: Run) -> Floats:
        early_t = january.orders[0].taken(run) * TONNES_PER_KT
        return np.maximum(self.effort(number, run) * january.tac_t(run) - early_t, 0)

    def _additional_t(self, year: AnchovyYear, number: int, run: Run) -> Floats:
        return self.effort(number, run) * (year.tac_t - year.revised_tac_t)

    def _before_early_haul(self, year: AnchovyYear, run: Run) -> None:
        year.before_early_haul_bn = run.state.numbers[0][:2]
        year.juveniles_in_sea_kt = run.state.numbers[0][0] * recruit_weight_g(self.patterns[0], run)

    def _after_early_haul(self, year: AnchovyYear, run: Run) -> None:
        year.recruit_catch_bn, year.age1_catch_bn = year.before_early_haul_bn - run.state.numbers[0][:2]

    def _weigh_survey(self, year: AnchovyYear, run: Run) -> None:
        year.juveniles_seen_kt = year.recruits_bn[WHOLE] * recruit_weight_g(self.patterns[0], run)


def _january_t(p: AnchovyParameters, survey_t: Floats, previous_tac_t: Floats) -> Floats:
    return anchovy.january(survey_t, previous_tac_t, p).tac_t


def _normal_season_t(year: AnchovyYear, run: Run) -> Floats:
    """Next year's limit on change starts from this."""
    return year.revised_tac_t
