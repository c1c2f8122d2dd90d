"""Reference points and the yield curve, summarised over the weighted draws."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from riskproj.analysis.model.reference import Reference
from riskproj.analysis.questions.estimate import Summary, summary
from riskproj.analysis.spec.reference import ASPECTS, Aspect, Point
from riskproj.analysis.study.probes import ByDraw
from riskproj.analysis.study.study import Study
from riskproj.analysis.study.subsample import subsample
from riskproj.arrays import Bools, Floats
from riskproj.risk.weights import Weights

CURVE_PERCENTILES = (5, 25, 50, 75, 95)
_CURVE_STEPS = 60
_MOST_ON_CURVE = 4000


@dataclass(frozen=True, eq=False)
class Found:
    """One reference point. Its summaries are over the draws that have it."""

    point: Point
    values: dict[Aspect, Floats]
    """For each trajectory, with NaN where it has none."""
    summaries: dict[Aspect, Summary | None]
    beyond_weight: float
    """The share of the draws in which it is not reached by the highest F."""
    no_equilibrium_weight: float
    collapse_weight: float
    """The share in which its F leaves no fish."""

    @property
    def label(self) -> str:
        return self.point.label


@dataclass(frozen=True, eq=False)
class YieldCurve:
    f: Floats
    yields: Floats
    """A row for each F, at the CURVE_PERCENTILES: tonnes, or else grams per recruit."""
    spawners: Floats
    """The same: in their unit, or else per recruit as a percentage of those without fishing."""
    per_recruit: bool

    def records(self) -> list[dict[str, Any]]:
        names = ("yield_per_recruit_g", "spr_percent") if self.per_recruit else ("yield_t", "spawners")
        return [
            {"f": f}
            | {f"{name}_p{p}": each for name, row in zip(names, rows, strict=True) for p, each in _by_percentile(row)}
            for f, *rows in zip(self.f, self.yields, self.spawners, strict=True)
        ]


def reference_points(study: Study, reference: Reference) -> tuple[Weights, Floats, list[Found]]:
    """The weights after any surveys, each trajectory's unfished spawners, and the points that the file asks for."""
    points = [point for point in reference.spec.points if point.kind != "msy" or reference.recruits.has_curve]
    makers = reference.unfished, lambda inputs: reference.table(inputs, tuple(points))
    probes = [ByDraw(make, reference.variables) for make in makers]
    weights, (unfished, table) = study.answer_one(study.case(), probes, update=True)
    return weights, unfished, [found_point(weights, *each) for each in zip(points, table, strict=True)]


def known_summary(weights: Weights, values: Floats) -> Summary | None:
    known = np.isfinite(values) & (weights.values > 0)
    if not known.any():
        return None
    if known.all():
        return summary(weights, values)
    return summary(among(weights, known), np.where(known, values, values[known][0]))


def yield_curve(study: Study, reference: Reference, highest_f: float) -> YieldCurve | None:
    """From F = 0 for as long as nearly all draws can be fished so hard, on a sample of them if they are many."""
    study, grid = subsample(study, _MOST_ON_CURVE), np.linspace(0, highest_f, _CURVE_STEPS + 1)
    probe = ByDraw(lambda inputs: reference.curve(inputs, grid), reference.variables)
    weights, (curves,) = study.answer_one(study.case(), [probe], update=True)
    known = np.isfinite(curves).all(axis=1)
    shares = np.array([weights.mean(each) for each in known])
    kept = np.flatnonzero((shares > 0) & (shares >= 0.95 * shares[0]))
    if len(kept) < 2:
        return None
    levels = np.array(CURVE_PERCENTILES) / 100
    bands = np.array([[among(weights, known[at]).quantiles(row, levels) for row in curves[at]] for at in kept])
    return YieldCurve(grid[kept], bands[:, 0], bands[:, 1], per_recruit=not reference.recruits.is_known)


def found_point(weights: Weights, point: Point, rows: Floats) -> Found:
    values = {aspect: np.where(np.isfinite(row), row, np.nan) for aspect, row in zip(ASPECTS, rows, strict=True)}
    summaries = {aspect: known_summary(weights, row) for aspect, row in values.items()}
    f, spawners, *_ = rows
    return Found(point, values, summaries, *map(weights.mean, (np.isinf(f), np.isnan(f), spawners == 0)))


def among(weights: Weights, chosen: Bools) -> Weights:
    values = weights.values * chosen
    return Weights(values / values.max(), weights.layout)


def _by_percentile(row: Floats) -> list[tuple[int, float]]:
    return list(zip(CURVE_PERCENTILES, row.tolist(), strict=True))
