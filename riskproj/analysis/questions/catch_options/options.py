"""The catch options. Each is one value of the limit's variable for all draws, at which the medians meet its basis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.model.fishing import CATCH, LANDINGS, SHORTFALL
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.catch_options.bases import NO_CATCH, Basis
from riskproj.analysis.questions.catch_options.marks import Mark
from riskproj.analysis.questions.catch_options.year import AdviceYear, median
from riskproj.analysis.questions.estimate import chance
from riskproj.analysis.questions.limits import Limit, Target, curves
from riskproj.analysis.study.probes import Amount, Fails, Threshold
from riskproj.analysis.study.study import Question
from riskproj.analysis.study.subsample import subsample
from riskproj.arrays import Floats, Ints
from riskproj.risk.roots import critical_values
from riskproj.risk.weights import Weights

Status = Literal["met", "unreachable", "unbounded", "unknown"]
_PILOT_TRAJECTORIES = 400
_CLOSE_ENOUGH = 1e-9  # of the goal


@dataclass(frozen=True)
class Scenario:
    """One row. Amounts are medians, changes are in percent, and all are None unless the basis is met."""

    basis: str
    status: Status
    """`unreachable` if no catch is already too much, `unbounded` if no catch is enough, `unknown` if the goal is."""
    note: str = ""
    catch_t: float | None = None
    landings_t: float | None = None
    discards_t: float | None = None
    fishing_mortality: float | None = None
    spawners_before: float | None = None
    """A year before `spawners_after`. Where fish spawn during the fishing, it too depends on the catch."""
    spawners_after: float | None = None
    interval_spawners_after: tuple[float, float] | None = None
    """The 5% and 95% points."""
    spawners_change: float | None = None
    catch_change: float | None = None
    """From the last TAC, or without one from the last catch."""
    advice_change: float | None = None
    risk: float | None = None
    risk_se: float | None = None
    risk_below_blim: float | None = None
    shortfall_weight: float | None = None
    value: float | None = None
    """That of the limit's variable."""
    is_limit: bool = False


def scenarios(
    ahead: AdviceYear, marks: Mapping[str, Mark], bases: Sequence[Basis]
) -> tuple[list[Scenario], list[Limit]]:
    """A row for each basis, and the limits among them."""
    aimed = [each for each in bases if each.goal is not None and each.aim != "risk"]
    values = dict(zip(aimed, _solved(ahead, marks, aimed).tolist(), strict=True))
    limits = _limits(ahead, [each for each in bases if each.aim == "risk"])
    for basis, limit in limits.items():
        values[basis] = {"unreachable": -np.inf, "unbounded": np.inf}.get(limit.status, limit.value or 0.0)
    met = list(dict.fromkeys(each for each in values.values() if np.isfinite(each)))
    rows = dict(zip(met, _rows(ahead, marks, met), strict=True))

    def row(basis: Basis) -> Scenario:
        if basis.goal is None:
            return Scenario(basis.label, "unknown", basis.note)
        found = rows.get(values[basis]) or _unmet(basis, values[basis] < 0, limits.get(basis))
        beside = " but the others" if basis.label == NO_CATCH and found.catch_t else ""
        return replace(found, basis=basis.label + beside, is_limit=basis in limits)

    return [row(each) for each in bases], list(limits.values())


def _limits(ahead: AdviceYear, bases: Sequence[Basis]) -> dict[Basis, Limit]:
    found = list(curves(ahead.study, ahead.control, [{}], ahead.update)) if bases else []
    return {each: found[0].limit(Target(each.goal or 0.0, each.added)) for each in bases}


def _solved(ahead: AdviceYear, marks: Mapping[str, Mark], bases: Sequence[Basis]) -> Floats:
    """All the bases are solved side by side. A few trajectories give the first guesses for all of them."""
    guesses = np.full(len(bases), 0.1)
    if ahead.control.is_catch:
        guesses[:] = max(0.1 * ahead.median(Seen(ahead.after)), 1.0) if ahead.spawners.unit == "t" else 1000.0
    if ahead.study.engine.trajectories > 4 * _PILOT_TRAJECTORIES and not ahead.study.spec.members:
        pilot = _solved(replace(ahead, study=subsample(ahead.study, _PILOT_TRAJECTORIES)), marks, bases)
        guesses = np.where((pilot > 0) & np.isfinite(pilot), pilot, guesses)
    settled: dict[int, float] = {}

    def margins(values: Floats, chosen: Ints) -> Floats:
        """A basis that has come close enough needs no more projections to close its bracket."""
        tried = dict(zip(chosen.tolist(), values.tolist(), strict=True))
        open_ = [index for index in tried if index not in settled]
        asked = [Question(ahead.case(tried[index]), _probes(ahead, bases[index]), ahead.update) for index in open_]
        found = {index: np.sign(value - tried[index]) for index, value in settled.items() if index in tried}
        for index, (weights, arrays) in zip(open_, ahead.study.answer(asked), strict=True):
            found[index], goal = _margin(ahead, marks, bases[index], weights, arrays)
            if abs(found[index]) <= _CLOSE_ENOUGH * goal or (tried[index] == 0 and goal == 0):
                settled[index], found[index] = tried[index], 0.0
        return np.array([found[index] for index in tried])

    roots = critical_values(margins, guesses, _largest(ahead))
    return np.array([settled.get(index, root) for index, root in enumerate(roots)])


def _largest(ahead: AdviceYear) -> float:
    """The variable may multiply another F."""
    if ahead.orders[0].is_catch:
        return ahead.control.largest
    _, amounts = ahead.study.answer_one(
        ahead.case(1.0), [Amount(each.quantity) for each in ahead.orders if each.quantity]
    )
    return ahead.control.largest / (max(float(each.max()) for each in amounts) or 1.0)


def _probes(ahead: AdviceYear, basis: Basis) -> list[Probe]:
    aimed: Probe = Seen(ahead.after) if basis.aim == "spawners" else ahead.fished(ahead.year)
    return [aimed, Seen(ahead.before)] if ahead.before and (basis.of_before or basis.trigger) else [aimed]


def _margin(
    ahead: AdviceYear, marks: Mapping[str, Mark], basis: Basis, weights: Weights, arrays: Sequence[Floats]
) -> tuple[float, float]:
    """How far fishing still is from its goal, which falls as it rises; and that goal."""
    goal = basis.goal or 0.0
    if basis.of_before or basis.trigger:
        before = median(weights, arrays[1]) if ahead.before else marks["unchanged"].value
        goal *= before if basis.of_before else min(1.0, before / basis.trigger)
    if basis.aim == "spawners":
        return median(weights, arrays[0]) - goal, goal
    row = {"f": ahead.f_row, "landings_t": LANDINGS if ahead.has_discards else CATCH}.get(basis.aim, CATCH)
    return goal - median(weights, arrays[0][row]), goal


def _rows(ahead: AdviceYear, marks: Mapping[str, Mark], values: Sequence[float]) -> list[Scenario]:
    blim, last = ahead.study.model.supplied.blim, {name: each.value for name, each in marks.items()}
    probes: list[Probe] = [ahead.fished(ahead.year), Fails(ahead.control.outcome), Seen(ahead.after)]
    probes += [Seen(ahead.before or ahead.after), *([Threshold(blim)] if blim else [])]
    answers = ahead.study.answer([Question(ahead.case(each), probes, ahead.update) for each in values])
    rows = []
    for value, (weights, (fishing, failing, after, before, *level)) in zip(values, answers, strict=True):
        catch_t, landed = median(weights, fishing[CATCH]), fishing[LANDINGS if ahead.has_discards else CATCH]
        landings_t, (risk, risk_se) = median(weights, landed), chance(weights, failing)
        low, left, high = weights.quantiles(after, [0.05, 0.5, 0.95]).tolist()
        start = median(weights, before) if ahead.before else last.get("unchanged")
        quota = landings_t if ahead.counts_landings else catch_t
        compared = (quota, last["last_tac"]) if "last_tac" in last else (catch_t, last.get("last_catch"))
        row = Scenario(
            basis="",
            status="met",
            catch_t=catch_t,
            landings_t=landings_t,
            discards_t=catch_t - landings_t,
            fishing_mortality=median(weights, fishing[ahead.f_row]),
            spawners_before=start,
            spawners_after=left,
            interval_spawners_after=(low, high),
            spawners_change=_change(left, start),
            catch_change=_change(*compared),
            advice_change=_change(quota, last.get("last_advice")),
            risk=risk,
            risk_se=risk_se,
            risk_below_blim=weights.mean(after < level[0]) if level else None,
            shortfall_weight=weights.mean(fishing[SHORTFALL] > 0),
            value=value,
        )
        rows.append(row)
    return rows


def _change(new: float, old: float | None) -> float | None:
    return 100 * (new / old - 1) if old else None


def _unmet(basis: Basis, is_too_much: bool, limit: Limit | None) -> Scenario:
    if is_too_much:
        why = "the spawners fall below it even with no catch" if basis.aim == "spawners" else "other catches exceed it"
        return Scenario("", "unreachable", f"the risk is {limit.risk:.1%} even with no catch" if limit else why)
    why = "the hardest fishing leaves more spawners" if basis.aim == "spawners" else "the hardest fishing falls short"
    return Scenario("", "unbounded", f"the hardest fishing gives a risk of only {limit.risk:.1%}" if limit else why)
