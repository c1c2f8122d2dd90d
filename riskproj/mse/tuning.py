"""The value of a rule's parameter that just meets a risk."""

from dataclasses import dataclass, replace

import numpy as np

from riskproj.errors import InputError
from riskproj.mse.experiment import Experiment
from riskproj.mse.procedure import Candidate
from riskproj.mse.running import MEAN_CATCH, risk_key, scores
from riskproj.mse.search import Line, Scorer, check_direction, last_met
from riskproj.mse.spec import TuneSpec
from riskproj.mse.statistics import Estimate
from riskproj.risk.limit import Z_90, Status

HALVINGS = 10


@dataclass(frozen=True)
class Tuning:
    model: str
    rule: str
    parameter: str
    follow: dict[str, float]
    """Other parameters, and the multiple of it at which each was kept."""
    stock: str
    risk_name: str
    accepted_risk: float
    risk_at_zero: float
    """With no catch at all."""
    risk_at_lowest: float
    """At the lowest value searched. A rule's minimum TAC can keep it far above `risk_at_zero`."""
    status: Status
    """`unreachable` if the lowest value fails, and `unbounded` if the highest still meets the risk."""
    value: float | None = None
    interval: tuple[float | None, float | None] | None = None
    """Where the risk is within its 90% Monte Carlo error of the accepted one. None is beyond the values searched."""
    risk: float | None = None
    risk_se: float | None = None
    fresh_risk: float | None = None
    """The risk at `value` with the same draws and other random numbers."""
    fresh_risk_se: float | None = None
    mean_catch_t: float | None = None
    added: "Tuning | None" = None
    """If the risk is unreachable, the tuning to the risk with no catch plus the model's `added_risk`."""


def tune(scorer: Scorer, spec: TuneSpec, fresh: Experiment, place: str) -> Tuning:
    """`fresh` is the same experiment with another seed."""
    loop = scorer.experiment.spec
    (model, rule), stock = loop.subject(spec), spec.stock or loop.stock
    fishery = loop.fishery(model, stock)
    key = stock, risk_key(name := spec.risk or fishery.risk)
    line = Line(lambda value: Candidate(model, rule, tuple(spec.changes(value).items())), spec.values)
    no_catch, *scan = (score[key] for score in scorer([Candidate(model, None), *map(line.at, line.values)]))
    check_direction(scorer, line, key, place)

    def to(accepted: float) -> Tuning:
        subject = model, rule, spec.parameter, spec.follow, stock, name
        found = Tuning(*subject, accepted, no_catch.value, scan[0].value, "unreachable")
        (value,) = last_met(scorer, [line], lambda score: score[key].value <= accepted, HALVINGS)
        if value is None or value == line.values[-1]:
            return found if value is None else replace(found, status="unbounded")
        score, (again,) = scorer.known(line.at(value)), scores(fresh, [line.at(value)])
        return replace(
            found,
            status="met",
            value=value,
            interval=_interval(line, scan, value, score[key]),
            risk=score[key].value,
            risk_se=score[key].se,
            fresh_risk=again[key].value,
            fresh_risk_se=again[key].se,
            mean_catch_t=score[stock, MEAN_CATCH].value,
        )

    accepted = fishery.accepted_risk if spec.accepted_risk is None else spec.accepted_risk
    assert accepted is not None
    if scan[0].value > accepted and any(each.value + Z_90 * each.se < accepted for each in scan):
        raise InputError(
            f"{scorer.experiment.recipe.path}, {place}.between: the risk must rise with {spec.parameter}, but "
            f"{line.values[0]:g} fails it and a higher value meets it; start the search higher"
        )
    result = to(accepted)
    if result.status == "unreachable" and (added := no_catch.value + fishery.added_risk) > accepted:
        return replace(result, added=to(min(added, 1.0)))
    return result


def _interval(line: Line, scan: list[Estimate], value: float, risk: Estimate) -> tuple[float | None, float | None]:
    tried = [*zip(line.values, (each.value for each in scan), strict=True), (value, risk.value)]
    values, risks = np.array(sorted(tried)).T
    risks = np.maximum.accumulate(risks)

    def crossing(level: float) -> float | None:
        above = int(np.searchsorted(risks, level, side="right"))
        pair = slice(above - 1, above + 1)
        return float(np.interp(level, risks[pair], values[pair])) if 0 < above < len(risks) else None

    return crossing(risk.value - Z_90 * risk.se), crossing(risk.value + Z_90 * risk.se)
