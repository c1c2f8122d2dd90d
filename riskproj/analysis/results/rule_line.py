"""The TAC of the [advice] rule against the last survey's result, as points that a page can join with lines."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.questions.advice import rule_inputs
from riskproj.analysis.study.study import Setting, Study
from riskproj.errors import InputError

_PRECISION = 1e-5
_STEPS = 10 ** np.linspace(-2, 2, 81)

Point = tuple[float, float]


@dataclass(frozen=True)
class RuleLine:
    results_t: tuple[float, ...]
    """Rising. Empty if the rule does not see the survey, and there is then one TAC."""
    tacs_t: tuple[float, ...]
    """NaN where the rule does not cover its inputs."""


def rule_lines(study: Study, scenarios: list[Mapping[str, Setting]]) -> list[RuleLine]:
    """Scenarios that give the rule the same inputs share one line."""
    behind = sorted(variables_of(*itertools.chain(*study.model.advice_inputs.values())))
    settings = [study.case(each).variables for each in scenarios]
    keys = [tuple(each.get(name) for name in behind) for each in settings]
    lines = {key: _line(study, each, behind) for key, each in dict(zip(keys, settings, strict=True)).items()}
    return [lines[key] for key in keys]


def _line(study: Study, variables: Mapping[str, float | str], behind: list[str]) -> RuleLine:
    """From a hundredth of the file's result to a hundred times it."""
    observed = study.model.last_survey.observed if study.updates_limit else None
    if observed is None or observed.variables.isdisjoint(behind):
        return RuleLine((), (_tac(study, variables),))
    name, own = min(observed.variables), observed.number(variables)
    if own is None or not observed.is_one_term:  # a typed result would not tell the rule's inputs
        return RuleLine((), (math.nan,))

    def point(result: float) -> Point:
        return result, _tac(study, {**variables, name: result})

    coarse = [point(each) for each in (own * _STEPS).tolist()]
    points = [coarse[0], *(each for pair in itertools.pairwise(coarse) for each in _refined(point, *pair))]
    return RuleLine(*zip(*points, strict=True))


def _refined(point: Callable[[float], Point], left: Point, right: Point) -> Iterator[Point]:
    """Halve a step until the rule is straight along it, or a jump is pinned down; yield all but its left end."""
    middle = point((left[0] + right[0]) / 2)
    on_line = (left[1] + right[1]) / 2
    is_straight = abs(middle[1] - on_line) <= max(_PRECISION * on_line, 0.25)
    if is_straight or all(math.isnan(tac) for _, tac in (left, middle, right)) or right[0] - left[0] < 1e-9 * left[0]:
        yield right
    else:
        yield from _refined(point, left, middle)
        yield from _refined(point, middle, right)


def _tac(study: Study, variables: Mapping[str, float | str]) -> float:
    from riskproj.rules.calculator import calculate

    assert study.spec.advice is not None
    try:
        worked = calculate(study.spec.advice.rule, rule_inputs(study, variables))
    except InputError:
        return math.nan
    return worked.outputs.get(study.spec.advice.tac, math.nan)
