"""What both species have: the May survey of age 0, catches that follow from it, and notes of each year."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.fishing.pattern import Pattern
from riskproj.arrays import TONNES_PER_KT, Bools, Floats
from riskproj.errors import InputError
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.loop.history import History, Tables, by_area
from riskproj.mse.loop.rules import WHOLE, GivenRule
from riskproj.mse.loop.surveys import Observer
from riskproj.mse.pelagic.spec import RecruitSurveySpec
from riskproj.rules.general import Rule
from riskproj.rules.pelagic.published import PELAGIC_RULES, PelagicParameters

APRIL, MID_JULY, AUGUST, OCTOBER = (4, 5), (8, 8), (8, 9), (10, 11)
"""Periods in months after the November survey. Their midpoints are 1 April, mid-July, 1 August and 1 October."""


class Year:
    """What was seen and decided in one year. An attribute exists once it has happened, so no rule sees ahead."""

    recruits_by_component_bn: list[Floats]
    recruits_bn: dict[str, Floats]
    exceptional: Bools


class RecruitSurvey:
    def __init__(self, fishery: Fishery, spec: RecruitSurveySpec) -> None:
        self._november, place = fishery.survey, f"{fishery.place}.recruit_survey"
        self._observers = {c: Observer(fishery.model.stock, spec, c, place) for c in fishery.survey.components}
        self.months = [month + 6 + spec.months_after_1_may for month in fishery.survey.months]
        if fishery.scope.all_ages[0] != 0:
            fishery.scope.complain(place, "counts fish of age 0, which the stock does not have")
        if len(fishery.scope.seasons) > 1 or any(each.until > fishery.survey.months[0] for each in fishery.own_targets):
            fishery.scope.complain(
                place, "has its own dates for catches, so it cannot go with stock.seasons or targets"
            )

    def steps(self, years: Sequence[Year]) -> list[Step]:
        return [Step(month, Phase.MEASURE, partial(self._survey, years[n], n)) for n, month in enumerate(self.months)]

    def seen(self, history: History) -> Tables:
        areas = self._november.areas
        return by_area("recruits_bn", {a: history.table(year.recruits_bn[a] for year in history.notes) for a in areas})

    def _survey(self, year: Year, number: int, run: Run) -> None:
        seen = [observer.sees(run.state.numbers[c][0], run, number) for c, observer in self._observers.items()]
        areas = dict(zip(self._november.areas, self._november.split(seen, number, run), strict=True))
        year.recruits_by_component_bn, year.recruits_bn = seen, {WHOLE: np.sum(list(areas.values()), axis=0), **areas}


def pulse(fishery: Fishery, period: tuple[int, int], components: list[int] | None, /, **keys: object) -> Pattern:
    november = fishery.spec.survey.on
    fishery.end = max(fishery.end, fishery.survey.months[-1] + period[1])
    return fishery.pattern((november + period[0], november + period[1]), "tonnes", components, **keys)


def order(
    fishery: Fishery, number: int, period: tuple[int, int], pattern: Pattern, tonnes: Callable[[Run], Floats]
) -> Order:
    first, counts = fishery.survey.months[number] + period[0], fishery.spec.counts or "dead"
    return Order(
        fishery.model.stock,
        fishery.place,
        first,
        pattern,
        "tonnes",
        lambda run: tonnes(run) / TONNES_PER_KT,
        frozenset(),
        counts,
    )


def as_function(rule: GivenRule, january: Rule) -> GivenRule:
    """The rule with its parameters already in the function that gives January's TAC."""
    if rule.spec.every > 1:
        raise InputError(
            f"{rule.origin}, rules.{rule.name}.every: cannot go with {rule.spec.kind}, which revises each TAC"
        )
    areas = {name: area.model_copy(update={"parameters": {}}) for name, area in rule.spec.areas.items()}
    spec = rule.spec.model_copy(update={"parameters": {}, "areas": areas})
    return replace(rule, spec=spec, own=january, changes={})


def parameters(rule: GivenRule) -> PelagicParameters:
    return PELAGIC_RULES[rule.spec.kind].changed(rule.parameters(), rule.source())


def tonnages(rule: GivenRule, species: str) -> dict[str, float]:
    return {
        name: value for name, value in rule.parameters().items() if name.startswith(species) and name.endswith("_t")
    }


def noted(history: History, *fields: str) -> Tables:
    """Some attributes of every year, but for those that never happened."""
    return {
        f: history.table(getattr(year, f) for year in history.notes) for f in fields if hasattr(history.notes[0], f)
    }


def recruit_weight_g(pattern: Pattern, run: Run) -> Floats:
    """What a fish of age 0 weighs in a fleet's catch now."""
    return pattern.gears[0].gear(run.inputs, run.state.month).weight[0]
