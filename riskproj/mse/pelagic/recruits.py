"""The May survey of age 0, which both species have."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing import Fleet
from riskproj.arrays import Bools, Floats
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.loop.history import ByArea, Year
from riskproj.mse.loop.surveys import Observer
from riskproj.mse.pelagic.spec import RecruitSurveySpec


class PelagicYear(Year):
    recruits_bn: ByArea
    recruits_by_component_bn: list[Floats]
    exceptional: Bools


class RecruitSurvey:
    def __init__(self, fishery: Fishery, spec: RecruitSurveySpec) -> None:
        self._november, place = fishery.survey, f"{fishery.place}.recruit_survey"
        self._observers = {c: Observer(fishery.model.stock, spec, c, place) for c in fishery.survey.components}
        self.months = [month + 6 + spec.months_after_1_may for month in fishery.survey.months]
        if fishery.scope.all_ages[0] != 0:
            fishery.scope.complain(place, "counts fish of age 0, which the stock does not have")

    def steps(self, years: Sequence[PelagicYear]) -> Iterator[Step]:
        for number, month in enumerate(self.months):
            yield Step(month, Phase.MEASURE, partial(self._survey, years[number], number))

    def _survey(self, year: PelagicYear, number: int, run: Run) -> None:
        seen = [observer.sees(run.state.numbers[c][0], run, number) for c, observer in self._observers.items()]
        year.recruits_by_component_bn, year.recruits_bn = seen, self._november.by_area(seen, run, number)


def recruit_weight_g(gear: Fleet, run: Run) -> Floats:
    """What a fish of age 0 weighs in a fleet's catch now."""
    return gear.demand(run, run.state.month, np.zeros(1), True).weight[0]
