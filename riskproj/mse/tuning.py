"""The value of a rule's parameter that just meets a risk, or that depletes the stock as another rule does."""

from dataclasses import dataclass, replace

import numpy as np

from riskproj.errors import InputError
from riskproj.mse.experiment import Candidate, Experiment
from riskproj.mse.plan import Aim
from riskproj.mse.running import Key, lower_half_key, risk_key, samples, scores, yield_key
from riskproj.mse.search import Line, Scorer, accepted_risk, check_direction, last_met
from riskproj.mse.spec import TuneSpec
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
    accepted_risk: float | None
    """Where depletion is matched, it is the risk at `value`."""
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
    same_risk_as: str | None = None
    same_depletion_as: str | None = None
    depletion: float | None = None
    """That rule's mean of the lower half of final biomass, over the same mean with no catch."""


def tune(scorer: Scorer, aim: Aim, spec: TuneSpec, fresh: Experiment) -> Tuning:
    """`fresh` is the same experiment with another seed."""
    search = _Search(scorer, aim, fresh)
    if spec.same_depletion_as:
        return search.to_depletion(spec.same_depletion_as)
    accepted, risks = accepted_risk(scorer, aim), [score[search.risk] for score in search.scan]
    if risks[0].value > accepted and any(each.value + Z_90 * each.se < accepted for each in risks):
        raise InputError(
            f"{scorer.experiment.recipe.path}, {aim.place}.between: the risk must rise with {spec.parameter}, but "
            f"{spec.values[0]:g} fails it and a higher value meets it; start the search higher"
        )
    result = search.to_risk(accepted, spec.same_risk_as)
    if result.status == "unreachable" and (added := result.risk_at_zero + aim.fishery.added_risk) > accepted:
        return replace(result, added=search.to_risk(min(added, 1.0), None))
    return result


class _Search:
    def __init__(self, scorer: Scorer, aim: Aim, fresh: Experiment) -> None:
        self.scorer, self.aim, self.fresh, control = scorer, aim, fresh, aim.control
        self.risk, self.catch = risk_key(aim.stock, aim.risk), yield_key(aim.stock)
        self.line = Line(
            lambda value: Candidate(aim.model, aim.rule, tuple(control.changes(value).items())), control.values
        )
        self.no_catch, *self.scan = scorer([Candidate(aim.model, None), *map(self.line.at, control.values)])
        check_direction(scorer, self.line, self.risk, self.catch, aim.place)

    def to_risk(self, accepted: float, like: str | None) -> Tuning:
        return replace(self._solve(self.risk, 1, accepted, like), accepted_risk=accepted, same_risk_as=like)

    def to_depletion(self, like: str) -> Tuning:
        """Keep the mean of the lower half of final biomass as high as under another rule.

        The risk there is the one to accept, which is how OMP-08 took its limits over from OMP-04.
        """
        key = lower_half_key(self.aim.stock, self.aim.risk)
        theirs = self.scorer.known(Candidate(self.aim.model, like))[key].value
        found, unfished = self._solve(key, -1, theirs, like), self.no_catch[key].value
        depletion = theirs / unfished if unfished else None
        return replace(found, accepted_risk=found.risk, same_depletion_as=like, depletion=depletion)

    def _solve(self, key: Key, sign: int, limit: float, like: str | None) -> Tuning:
        """The highest value at which a measure times its sign stays within its limit, which may be another rule's."""
        aim, line, risk = self.aim, self.line, self.risk
        subject = aim.model, aim.rule, aim.control.parameter, aim.control.follow, aim.stock, aim.risk
        found = Tuning(*subject, None, self.no_catch[risk].value, self.scan[0][risk].value, "unreachable")
        (value,) = last_met(self.scorer, [line], lambda score: sign * score[key].value <= sign * limit, HALVINGS)
        if value is None:
            return found
        if value == line.values[-1]:
            return replace(found, status="unbounded")
        score, (again,) = self.scorer.known(line.at(value)), scores(self.fresh, [line.at(value)])
        error = score[key].se if like is None else self._paired_error(key, line.at(value), like)
        tried = {
            each: sign * got[key].value for each, got in zip([*line.values, value], [*self.scan, score], strict=True)
        }
        return replace(
            found,
            status="met",
            value=value,
            interval=_interval(tried, tried[value], error),
            risk=score[risk].value,
            risk_se=score[risk].se,
            fresh_risk=again[risk].value,
            fresh_risk_se=again[risk].se,
            mean_catch_t=score[self.catch].value,
        )

    def _paired_error(self, key: Key, candidate: Candidate, like: str) -> float:
        """Two rules share their random numbers, so it is the error of their difference that counts."""
        experiment = self.scorer.experiment
        ours, theirs = (each[key] * 1.0 for each in samples(experiment, [candidate, Candidate(candidate.model, like)]))
        return experiment.models[candidate.model][key[0]].weights.standard_error(ours - theirs)


def _interval(tried: dict[float, float], level: float, error: float) -> tuple[float | None, float | None]:
    values, levels = np.array(sorted(tried.items())).T
    levels = np.maximum.accumulate(levels)

    def crossing(at: float) -> float | None:
        above = int(np.searchsorted(levels, at, side="right"))
        pair = slice(above - 1, above + 1)
        return float(np.interp(at, levels[pair], values[pair])) if 0 < above < len(levels) else None

    return crossing(level - Z_90 * error), crossing(level + Z_90 * error)
