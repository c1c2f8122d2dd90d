"""The anchovy fishery of OMP-08 and OMP-04: three decisions and three hauls a year.

1 April     `early_share` of TAC1
mid-July    the rest of TAC2, the normal season's total
1 October   TAC3 − TAC2, the additional season
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing import fleet
from riskproj.analysis.model.model import Model
from riskproj.mse.loop.fishery import Fishery, ask, recruit_weight_g
from riskproj.mse.spec import AnchovySpec
from riskproj.rules.pelagic import anchovy
from riskproj.rules.pelagic.anchovy import AnchovyJanuary, AnchovyParameters
from riskproj.rules.pelagic.recruits import MaySurvey, MeanWeights

HAUL_MONTHS = (5, 8.5, 11)
"""After the November survey."""


class Anchovy(Fishery):
    """Records `initial_tac_t`, `revised_tac_t`, `tac_t`, `exceptional`, `recruit_catch_bn` and `age1_catch_bn`."""

    spec: AnchovySpec

    def __init__(self, model: Model, spec: AnchovySpec, years: int, place: str) -> None:
        super().__init__(model, spec, years, (spec.survey.on, spec.survey.on + 11), place)
        assert self.recruit_survey is not None
        if len(self.scope.components) > 1 or len(self.scope.all_ages) < 2 or spec.survey.split:
            self.scope.complain(place, "must be a single stock in a single area, with at least the ages 0 and 1")
        self._gear = fleet(model.stock, spec.fleet, 0, f"{place}.fleet")
        self._may = self.recruit_survey.months
        for year in self.years:
            early, *_ = (self.haul("catch_t", year, self._gear, spec.survey.on + 12 * year + m) for m in HAUL_MONTHS)
            self.watches += [
                Step(early.start, Phase.MEASURE, partial(self._before_early_haul, year)),
                Step(early.start, Phase.PULSE, partial(self._after_early_haul, year)),
                Step(self._may[year], Phase.MEASURE, partial(self._weigh_survey, year)),
            ]
        self.finish()

    def decisions(self, p: AnchovyParameters) -> Iterator[Step]:
        january: dict[int, AnchovyJanuary] = {}
        for year in self.years:
            yield Step(self.season[0] + 12 * year, Phase.DECISION, partial(self._january, p, january, year))
            yield Step(self._may[year], Phase.DECISION, partial(self._june_and_september, p, january, year))

    def _january(self, p: AnchovyParameters, january: dict[int, AnchovyJanuary], year: int, run: Run) -> None:
        previous_t = run.records["revised_tac_t", year - 1] if year else self.previous_tac_t
        initial = january[year] = anchovy.january(run.records["survey_t", year], previous_t, p)
        run.records["initial_tac_t", year] = initial.tac_t
        ask(run, self.hauls["catch_t", year][0], self.spec.early_share * self.effort(run, year) * initial.tac_t)

    def _june_and_september(
        self, p: AnchovyParameters, january: dict[int, AnchovyJanuary], year: int, run: Run
    ) -> None:
        """September's decision uses nothing that June did not know."""
        spec, records, initial = self.spec, run.records, january.pop(year)
        may = MaySurvey(
            records["recruits_bn", year],
            records["recruit_catch_bn", year],
            spec.recruit_survey.months_after_1_may,
            records["age1_catch_bn", year],
        )
        weights = MeanWeights(spec.catch_weight_g, spec.age1_weight_g, spec.age2_weight_g)
        revised = anchovy.june(initial, may, weights, p)
        final = anchovy.september(initial, revised, may, weights, p)
        records["revised_tac_t", year], records["tac_t", year] = revised.tac_t, final.tac_t
        records["exceptional", year] = (initial.exceptional | revised.exceptional | final.exceptional).astype(float)

        early, normal, additional = self.hauls["catch_t", year]
        effort = self.effort(run, year)
        ask(run, normal, np.maximum(effort * revised.tac_t - self.landed_t(run, [early]), 0))
        ask(run, additional, effort * (final.tac_t - revised.tac_t))

    def _before_early_haul(self, year: int, run: Run) -> None:
        numbers = run.records["before the early haul"] = run.state.numbers[0]
        run.records["juveniles in the sea", year] = numbers[0] * recruit_weight_g(self._gear, run)

    def _after_early_haul(self, year: int, run: Run) -> None:
        caught = run.records["before the early haul"][:2] - run.state.numbers[0][:2]
        run.records["recruit_catch_bn", year], run.records["age1_catch_bn", year] = caught

    def _weigh_survey(self, year: int, run: Run) -> None:
        run.records["juveniles seen", year] = run.records["recruits_bn", year] * recruit_weight_g(self._gear, run)
