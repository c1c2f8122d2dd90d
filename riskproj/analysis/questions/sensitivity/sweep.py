"""The limit and the risk as one or two variables change, or are left uncertain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from riskproj.analysis.questions.control import Control
from riskproj.analysis.questions.estimate import chance
from riskproj.analysis.questions.limits import Limit, Target, curves
from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.study.probes import Fails
from riskproj.analysis.study.study import Question, Study, combinations


@dataclass(frozen=True)
class Point:
    variables: dict[str, float]
    risk: float
    """With the solved variable at its own value, or at this point's if it is swept."""
    risk_se: float
    limits: tuple[Limit, ...]
    """One for each target."""
    OWN: ClassVar[tuple[str, str]] = ("risk_at_set_value", "risk_at_set_value_se")

    def records(self) -> list[dict[str, Any]]:
        own = dict(zip(self.OWN, (self.risk, self.risk_se), strict=True))
        return [{**self.variables, **limit.to_dict(), **own} for limit in self.limits]


def sweep(
    study: Study, control: Control, grid: Mapping[str, Sequence[float]], targets: Sequence[Target], update: bool
) -> tuple[Point, ...]:
    points = combinations(grid)
    risks = study.answer([Question(study.case(each, "the sweep"), [Fails(control.outcome)], update) for each in points])
    others = [{name: value for name, value in each.items() if name != control.name} for each in points]
    return tuple(
        Point(point, *chance(weights, failing), tuple(map(curve.limit, targets)))
        for point, (weights, (failing,)), curve in zip(
            points, risks, curves(study, control, others, update), strict=True
        )
    )


@dataclass(frozen=True)
class Scenario:
    variable: str
    value: float
    weight_before: float
    weight_after: float
    """After the surveys."""


@dataclass(frozen=True)
class Mixture:
    """One limit that allows for not knowing some variables."""

    scenarios: tuple[Scenario, ...]
    limits: tuple[Limit, ...]


def mixture(
    study: Study, control: Control, uncertain: Mapping[str, UncertainSpec], targets: Sequence[Target], update: bool
) -> Mixture:
    [curve] = curves(study, control, [uncertain], update, "sensitivity.uncertain")
    case, weights = study.case({**uncertain, control.name: 0.0}), curve.steps.weights
    after = weights.values.reshape(len(case.scenarios), -1).sum(axis=1) / weights.total
    scenarios = []
    for name in uncertain:
        values = np.array([each[name] for each in case.scenarios])
        scenarios += [
            Scenario(name, value, float(case.chances[values == value].sum()), float(after[values == value].sum()))
            for value in np.unique(values).tolist()
        ]
    return Mixture(tuple(scenarios), tuple(map(curve.limit, targets)))
