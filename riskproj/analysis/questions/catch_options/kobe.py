"""The Kobe II matrix: for each constant catch and year, the chances of F ≤ F_MSY, of B ≥ B_MSY, and of both."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from riskproj.analysis.questions.catch_options.marks import Mark, msy_table
from riskproj.analysis.questions.catch_options.series import Course, Future
from riskproj.analysis.questions.catch_options.year import median
from riskproj.analysis.questions.reference import among
from riskproj.arrays import Floats
from riskproj.risk.weights import Weights

_USUAL_STEPS = 6


@dataclass(frozen=True)
class KobeCell:
    """B is the spawners as they are counted in that year. Without a B_MSY its fields are None."""

    catch_t: float
    year: int
    chance_f: float
    chance_b: float | None
    chance_both: float | None
    f_ratio: float | None
    """The median of F / F_MSY."""
    b_ratio: float | None
    shortfall_weight: float


@dataclass(frozen=True, eq=False)
class Status:
    """B / B_MSY and F / F_MSY of each trajectory in the last year before the catches differ."""

    year: int
    weights: Weights
    b_ratios: Floats
    f_ratios: Floats


@dataclass(frozen=True, eq=False)
class Kobe:
    cells: tuple[KobeCell, ...]
    status: Status | None


def usual_catches(highest_t: float) -> list[float]:
    """Round numbers from 0 to about the highest."""
    power = 10.0 ** math.floor(math.log10(highest_t / _USUAL_STEPS))
    step = min((power * each for each in (1, 2, 2.5, 5, 10)), key=lambda each: abs(highest_t / each - _USUAL_STEPS))
    return [float(f"{step * at:.6g}") for at in range(math.ceil(highest_t / step) + 1)]


def kobe(future: Future, marks: Mapping[str, Mark], catches: Sequence[float]) -> Kobe:
    """Each trajectory is set against its own draw's points, unless the file supplies them.

    Draws that lack a point are left out, as they are from the summaries of the reference points.
    """
    ahead, given = future.ahead, future.ahead.study.model.supplied
    f_msy, b_msy = ahead.values(given.f_msy)[1] if given.f_msy else msy_table(ahead)[1][0], None
    if "b_msy" in marks:
        b_msy = ahead.values(given.b_msy)[1] if given.b_msy else msy_table(ahead)[1][1]
    known = np.isfinite(f_msy if b_msy is None else f_msy + np.abs(b_msy))
    if not (known & (ahead.weights.values > 0)).any():
        return Kobe((), None)
    weights, last = among(ahead.weights, known), ahead.year - 1
    cells, status = [], None
    for catch_t, course in zip(catches, future.courses([[each] for each in catches]), strict=True):
        cells += [_cell(replace(course, weights=weights), catch_t, year, f_msy, b_msy) for year in future.years]
        if b_msy is not None and last in course.f and last in course.spawners:
            status = Status(last, weights, _ratio(course.spawners[last], b_msy), _ratio(course.f[last], f_msy))
    return Kobe(tuple(cells), status)


def _cell(course: Course, catch_t: float, year: int, f_msy: Floats, b_msy: Floats | None) -> KobeCell:
    weights, f, spawners = course.weights, course.f[year], course.spawners.get(year)
    is_f_low, f_ratio, short = f <= f_msy, known_median(weights, _ratio(f, f_msy)), weights.mean(course.short[year])
    if b_msy is None or spawners is None:
        return KobeCell(catch_t, year, weights.mean(is_f_low), None, None, f_ratio, None, short)
    is_b_high, b_ratio = spawners >= b_msy, known_median(weights, _ratio(spawners, b_msy))
    chances = weights.mean(is_f_low), weights.mean(is_b_high), weights.mean(is_f_low & is_b_high)
    return KobeCell(catch_t, year, *chances, f_ratio, b_ratio, short)


def known_median(weights: Weights, values: Floats) -> float | None:
    known = np.isfinite(values) & (weights.values > 0)
    return median(among(weights, known), np.where(known, values, 0)) if known.any() else None


def _ratio(values: Floats, points: Floats) -> Floats:
    """NaN where a draw has no such point."""
    return values / np.where(np.isfinite(points) & (points > 0), points, np.nan)
