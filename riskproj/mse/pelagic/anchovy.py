"""The anchovy fishery of OMP-08 and OMP-04: three decisions and three hauls a year.

1 April     `early_share` of TAC1
mid-July    the rest of TAC2, the normal season's total
1 October   TAC3 − TAC2, the additional season
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing import fleet
from riskproj.arrays import Floats
from riskproj.mse.loop.fishery import Fishery, ask
from riskproj.mse.loop.history import WHOLE, History
from riskproj.mse.pelagic.recruits import PelagicYear, RecruitSurvey, recruit_weight_g
from riskproj.mse.pelagic.spec import AnchovySpec
from riskproj.rules.pelagic import anchovy
from riskproj.rules.pelagic.anchovy import AnchovyJanuary, AnchovyParameters
from riskproj.rules.pelagic.published import PELAGIC_RULES
from riskproj.rules.pelagic.recruits import MaySurvey, MeanWeights

HAUL_MONTHS = (5, 8.5, 11)
"""After the November survey."""


class AnchovyYear(PelagicYear):
    january: AnchovyJanuary
    before_early_haul_bn: Floats
    juveniles_in_sea_kt: Floats
    juveniles_seen_kt: Floats
    recruit_catch_bn: Floats
    age1_catch_bn: Floats
    revised_tac_t: Floats


class Anchovy(Fishery):
    spec: AnchovySpec
    YEAR = AnchovyYear
    LOGGED = "survey_t", "recruits_bn", "recruit_catch_bn", "age1_catch_bn", "initial_tac_t", "revised_tac_t", "tac_t"

    def set_up(self) -> None:
        if len(self.scope.components) > 1 or len(self.scope.all_ages) < 2 or self.spec.survey.split:
            self.scope.complain(self.place, "must be a single stock in a single area, with at least the ages 0 and 1")
        self.may = RecruitSurvey(self, self.spec.recruit_survey)
        self._gear = fleet(self.model.stock, self.spec.fleet, 0, f"{self.place}.fleet")
        for hauls, november in zip(self.catches, self.survey.months, strict=True):
            for months in HAUL_MONTHS:
                self.haul(hauls, self._gear, november + months)

    def settle(self, changes: Mapping[str, float]) -> AnchovyParameters:
        assert self.rule is not None
        both = PELAGIC_RULES[self.rule.spec.kind].changed(self.rule.parameters(changes)[0], self.rule.source_of(WHOLE))
        return AnchovyParameters.model_construct(
            **{name: getattr(both, name) for name in AnchovyParameters.model_fields}
        )

    def observations(self, years: Sequence[AnchovyYear]) -> Iterator[Step]:
        yield from super().observations(years)
        yield from self.may.steps(years)
        for year, (early, *_), may in zip(years, self.catches, self.may.months, strict=True):
            yield Step(early.start, Phase.MEASURE, partial(self._before_early_haul, year))
            yield Step(early.start, Phase.PULSE, partial(self._after_early_haul, year))
            yield Step(may, Phase.MEASURE, partial(self._weigh_survey, year))

    def decisions(self, p: AnchovyParameters, years: Sequence[AnchovyYear], followed: History | None) -> Iterator[Step]:
        for number, year in enumerate(years):
            yield Step(self.season[0] + 12 * number, Phase.DECISION, partial(self._january, p, years, number))
            yield Step(self.may.months[number], Phase.DECISION, partial(self._june_and_september, p, year, number))

    def series(self, history: History) -> Iterator[tuple[str, Floats]]:
        yield from super().series(history)
        yield from history.noted("exceptional")

    def tonnages(self) -> dict[str, float]:
        return {}  # the rule is shared with the sardine, which checks it

    def _january(self, p: AnchovyParameters, years: Sequence[AnchovyYear], number: int, run: Run) -> None:
        year, previous_t = years[number], years[number - 1].revised_tac_t if number else self.previous_tac_t
        year.january = anchovy.january(year.survey_t[WHOLE], previous_t, p)
        year.initial_tac_t = {WHOLE: year.january.tac_t}
        ask(run, self.catches[number][0], self.spec.early_share * self.effort(run, number) * year.january.tac_t)

    def _june_and_september(self, p: AnchovyParameters, year: AnchovyYear, number: int, run: Run) -> None:
        """September's decision uses nothing that June did not know."""
        spec, initial = self.spec, year.january
        lag = spec.recruit_survey.months_after_1_may
        may = MaySurvey(year.recruits_bn[WHOLE], year.recruit_catch_bn, lag, year.age1_catch_bn)
        weights = MeanWeights(spec.catch_weight_g, spec.age1_weight_g, spec.age2_weight_g)
        revised = anchovy.june(initial, may, weights, p)
        final = anchovy.september(initial, revised, may, weights, p)
        year.revised_tac_t, year.tac_t = revised.tac_t, {WHOLE: final.tac_t}
        year.exceptional = initial.exceptional | revised.exceptional | final.exceptional

        early, normal, additional = self.catches[number]
        effort = self.effort(run, number)
        ask(run, normal, np.maximum(effort * revised.tac_t - self.landed_t(run, [early]), 0))
        ask(run, additional, effort * (final.tac_t - revised.tac_t))

    def _before_early_haul(self, year: AnchovyYear, run: Run) -> None:
        year.before_early_haul_bn = run.state.numbers[0][:2]
        year.juveniles_in_sea_kt = run.state.numbers[0][0] * recruit_weight_g(self._gear, run)

    def _after_early_haul(self, year: AnchovyYear, run: Run) -> None:
        year.recruit_catch_bn, year.age1_catch_bn = year.before_early_haul_bn - run.state.numbers[0][:2]

    def _weigh_survey(self, year: AnchovyYear, run: Run) -> None:
        year.juveniles_seen_kt = year.recruits_bn[WHOLE] * recruit_weight_g(self._gear, run)
