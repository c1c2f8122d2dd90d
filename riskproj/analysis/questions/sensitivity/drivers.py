"""Which inputs go with the risk, ranked.

Posterior inputs are correlated with one another, so this shows association and not cause.
"""

from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.model.fits import Fitted
from riskproj.analysis.questions.control import Control
from riskproj.analysis.study.study import Study
from riskproj.arrays import Floats

_MOST_TRAJECTORIES = 20_000


@dataclass(frozen=True)
class Driver:
    name: str
    correlation: float
    """Weighted rank correlation with the margin of safety: positive where more of it is safer."""
    risk_if_low: float | None
    """The risk in the third of the weight where this input is lowest."""
    risk_if_high: float | None


def drivers(study: Study, control: Control, at: float, update: bool) -> tuple[Driver, ...]:
    """Rank the inputs, with the solved variable set to `at`."""
    case = study.case({control.name: at})
    weights, (margins,) = study.answer_one(case, [control.outcome], update)
    margin = max(margins, key=lambda row: weights.mean(row < 0))
    kept = np.arange(0, len(margin), -(-len(margin) // _MOST_TRAJECTORIES))
    if not weights.values[kept].any():
        kept = np.flatnonzero(weights.values)[:_MOST_TRAJECTORIES]
    share, margin = weights.values[kept] / weights.values[kept].sum(), margin[kept]
    scenario, trajectory = np.divmod(kept, study.engine.trajectories)

    inputs = {name: values[trajectory // study.engine.repeats] for name, values in _columns(study).items()}
    for name in _idle_catches(study, control, case.scenarios[0]):
        inputs.pop(name, None)
    for name in (name for name in case.scenarios[0] if name not in case.variables):
        inputs[name] = np.array([each[name] for each in case.scenarios])[scenario]
    safety, found = _ranks(margin, share) - 0.5, []
    for name, values in inputs.items():
        rank = _ranks(values, share)
        if (spread := np.sqrt((share @ (rank - 0.5) ** 2) * (share @ safety**2))) > 1e-12:
            low, high = (_risk(margin[third], share[third]) for third in (rank <= 1 / 3, rank >= 2 / 3))
            found.append(Driver(name, float(share @ ((rank - 0.5) * safety) / spread), low, high))
    return tuple(sorted(found, key=lambda driver: -abs(driver.correlation)))


def _columns(study: Study) -> dict[str, Floats]:
    """The columns that the model uses, with each fit's parameters standing in for its history."""
    columns, point = dict(study.draws.columns), study.spec.breakpoint
    columns.pop(point.compare_with or "" if point else "", None)
    for fit in study.model.scope.made(Fitted):
        for name in (*fit.spawner_columns, *fit.recruit_columns):
            columns.pop(name, None)
        result = fit.result(study.engine.columns)
        if fit == study.model.breakpoint:
            columns["the breakpoint"] = result.b
        for name in (
            name for name, each in study.spec.recruitment.items() if (each.kind, each.fit) == (fit.kind, fit.series)
        ):
            columns |= {f"recruitment.{name}.a": result.a, f"recruitment.{name}.sigma": result.sigma}
            if fit != study.model.breakpoint:
                columns[f"recruitment.{name}.b"] = result.b
    return columns


def _idle_catches(study: Study, control: Control, variables: Variables) -> set[str]:
    """The columns that only give catches which are replaced, or which come after the risk."""
    orders = study.model.orders
    active = [each.quantity for each in orders if each.is_on(variables) and each.first < control.outcome.until]
    idle = {each.quantity for each in orders if each.quantity and each.quantity not in active}
    used = {name for each in study.model.scope.quantities if each not in idle for name in each.columns}
    return {name for each in idle for name in each.columns} - used


def _ranks(values: Floats, share: Floats) -> Floats:
    """The share of the weight below each value, counting half of the weight that equals it."""
    _, group = np.unique(values, return_inverse=True)
    each = np.bincount(group, share)
    return (np.cumsum(each) - each / 2)[group]


def _risk(margin: Floats, share: Floats) -> float | None:
    return float(share @ (margin < 0) / share.sum()) if share.any() else None
