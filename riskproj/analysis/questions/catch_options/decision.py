"""The decision table: series of catches against states of nature."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.model.level import Level
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.catch_options.series import Future
from riskproj.analysis.questions.catch_options.year import AdviceYear, median
from riskproj.analysis.questions.reference import among
from riskproj.analysis.spec.catch_options import CatchSeriesSpec
from riskproj.arrays import Bools, Floats
from riskproj.errors import InputError
from riskproj.risk.weights import Weights

_USUAL_MULTIPLES = (0.5, 1.0, 1.5)
_THIRDS = ("Low", "Middle", "High")


@dataclass(frozen=True)
class State:
    name: str
    weight: float
    """Its chance."""
    interval_range: tuple[float, float] | None
    """The lowest and the highest of what ranks its draws. None for a member."""


@dataclass(frozen=True)
class Outlook:
    """One series in one state and year. Amounts are medians."""

    series: str
    state: str
    year: int
    catch_t: float | None
    shortfall_weight: float | None
    spawners: float | None
    share_of_unfished: float | None
    risk_below: float | None


@dataclass(frozen=True)
class DecisionTable:
    states: tuple[State, ...]
    ranked_by: str | None
    """None where the states are an ensemble's members."""
    level: str | None
    """What `risk_below` is the chance of being below."""
    rows: tuple[Outlook, ...]
    """With those of the state ALL."""


ALL = "All states"


def usual_series(catch_t: float) -> list[CatchSeriesSpec]:
    amounts = [float(f"{catch_t * each:.3g}") for each in _USUAL_MULTIPLES]
    return [CatchSeriesSpec.model_validate({"catch_t": each}) for each in dict.fromkeys(amounts)]


def decision_table(future: Future, series: Sequence[CatchSeriesSpec]) -> DecisionTable:
    ahead, model = future.ahead, future.ahead.study.model
    titles = [_title(future, each, n) for n, each in enumerate(series, 1)]
    if len(set(titles)) < len(titles):
        raise InputError(f"{ahead.study.path}, catch_options.series: two have the same title or the same catch")
    ranked_by, states = _states(ahead)
    level = _level(ahead)
    lowest = ahead.values(level)[1] if level else None
    unfished = ahead.values(model.unfished)[1] if model.unfished and ahead.has_history_of_spawners else None
    rows = []
    for title, course in zip(titles, future.courses([each.catch_t for each in series]), strict=True):
        parts = {state.name: among(course.weights, chosen) for state, chosen in states} | {ALL: course.weights}
        for name, weights in parts.items():
            for year in sorted({*course.catch_t, *course.spawners}):
                catch_t, spawners = course.catch_t.get(year), course.spawners.get(year)
                share = None if spawners is None or unfished is None else median(weights, spawners / unfished)
                row = Outlook(
                    title,
                    name,
                    year,
                    catch_t=None if catch_t is None else median(weights, catch_t),
                    shortfall_weight=None if catch_t is None else weights.mean(course.short[year]),
                    spawners=None if spawners is None else median(weights, spawners),
                    share_of_unfished=share,
                    risk_below=None if spawners is None or lowest is None else weights.mean(spawners < lowest),
                )
                rows.append(row)
    words = level.words(ahead.case().variables) if level else None
    return DecisionTable(tuple(state for state, _ in states), ranked_by, words, tuple(rows))


def _title(future: Future, series: CatchSeriesSpec, number: int) -> str:
    if len(series.catch_t) > len(future.years):
        raise InputError(
            f"{future.ahead.study.path}, catch_options.series[{number}].catch_t: has {len(series.catch_t)} values, but "
            f"the timeline has {len(future.years)} year(s) of fishing from {future.years[0]} on"
        )
    return series.title or (f"{series.catch_t[0]:,.10g} t" if len(set(series.catch_t)) == 1 else f"Series {number}")


def _level(ahead: AdviceYear) -> Level | None:
    """Blim, or else the level of the limit's risk. One that the catch itself moves will not do."""
    held = ahead.control.outcome
    if blim := ahead.study.model.supplied.blim:
        return blim
    if not (ahead.holds_spawners and isinstance(held, LowBiomass)):
        return None
    base = held.threshold.reading
    return None if base and ahead.control.name in ahead.study.engine.variables_behind(Seen(base)) else held.threshold


def _states(ahead: AdviceYear) -> tuple[str | None, list[tuple[State, Bools]]]:
    study, given = ahead.study, ahead.study.model.supplied
    start = Reading(ahead.spawners, study.model.scope.year_start(ahead.year), look_ahead=False)
    weights, values = ahead.values(given.states_by or Seen(start))
    if study.spec.members and not given.states_by:
        draws = study.layout.spread(np.arange(study.draws.count, dtype=float), len(values))
        members = zip(study.spec.members, study.member_rows, strict=True)
        masks = {name: (rows.start <= draws) & (draws < rows.stop) for name, rows in members}
        return None, [(State(name, share, None), mask) for name, mask in masks.items() if (share := weights.mean(mask))]
    by_draw = np.repeat(values.reshape(-1, study.engine.repeats).mean(axis=1), study.engine.repeats)
    words = f"the spawners on {dates.first_of(start.month)}"
    if given.states_by:
        words = study.label(given.states_by.text)
    return words, list(_ranges(weights, by_draw, given.spec.state_shares))


def _ranges(weights: Weights, values: Floats, shares: Sequence[float]) -> Iterator[tuple[State, Bools]]:
    """A value goes to the range that holds the middle of its weight, so equal values stay together."""
    _, which = np.unique(values, return_inverse=True)
    each = np.bincount(which, weights.values) / weights.total
    places = np.searchsorted(np.cumsum(shares)[:-1] / sum(shares), np.cumsum(each) - each / 2)[which]
    filled = [mask for place in range(len(shares)) if weights.mean(mask := places == place)]
    names = {1: ("All draws",), 2: _THIRDS[::2], 3: _THIRDS}.get(len(filled), [f"State {n}" for n in range(1, 10)])
    for name, mask in zip(names, filled, strict=False):
        yield State(name, weights.mean(mask), (float(values[mask].min()), float(values[mask].max()))), mask
