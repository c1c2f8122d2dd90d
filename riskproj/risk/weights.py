"""Weighted trajectories: probabilities, quantiles and Monte Carlo error."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from riskproj.arrays import Bools, Floats, Ints
from riskproj.risk import pareto
from riskproj.risk.autocorrelation import inflation

FEW_DRAWS = 100


@dataclass(frozen=True, eq=False)
class Layout:
    """How a flat array of trajectories maps onto draws: it has the shape (scenarios, draws, repeats)."""

    draws: int
    repeats: int = 1
    order: Ints | None = None
    """The draws sorted by chain and then by position in it, where those are known."""
    clusters: Ints | None = None
    """In an ensemble, draws in the same row of their members share their random numbers, and so a cluster.

    Clusters are numbered along the chains of the longest member.
    """

    def sum_by_draw(self, values: Floats) -> Floats:
        if values.size == self.draws:
            return values
        return values.reshape(-1, self.draws, self.repeats).sum(axis=(0, 2))

    def by_cluster(self, by_draw: Floats) -> Floats:
        if self.clusters is None:
            return by_draw
        sums = np.zeros((self.clusters.max() + 1, *by_draw.shape[1:]))
        np.add.at(sums, self.clusters, by_draw)
        return sums

    def spread(self, by_draw: Floats, size: int) -> Floats:
        """Give each of `size` trajectories the value of its draw."""
        return np.tile(np.repeat(by_draw, self.repeats), size // (self.draws * self.repeats))


@dataclass(frozen=True, eq=False)
class Weights:
    """One weight for each trajectory. The largest is 1, so that equal weights add up without rounding."""

    values: Floats
    layout: Layout

    @classmethod
    def from_logs(cls, log_weights: Floats, layout: Layout, smooth: bool = False) -> "Weights":
        """At least one of the log weights must be finite."""
        raw = cls(np.exp(log_weights - log_weights.max()), layout)
        return _Smoothed.of(raw) if smooth else raw

    @cached_property
    def total(self) -> float:
        return float(self.values.sum())

    @cached_property
    def effective_draws(self) -> float:
        """1 / Σ W², where W is the share of the weight that a draw's trajectories hold together."""
        return self.total**2 / float((self.layout.sum_by_draw(self.values) ** 2).sum())

    @cached_property
    def pareto_k(self) -> float | None:
        return pareto.pareto_k(self.layout.sum_by_draw(self.values))

    def mean(self, values: Floats | Bools) -> float:
        """Σ W x. For true-or-false values, that is a probability."""
        return float((self.values * values).sum()) / self.total

    def standard_error(self, values: Floats | Bools) -> float:
        """The Monte Carlo error of `mean`: sqrt(τ Σ z²), with z = Σ W (x − mean) over a draw's trajectories.

        Trajectories of one draw are added first because they are not independent. τ is the autocorrelation
        time of z along the chains, or 1 if their order is unknown. A few draws show the error poorly, and one
        not at all, so there it is at least what the spread among each draw's own trajectories gives.
        """
        each = self.values * (values - self.mean(values))
        layout = self.layout
        influence = layout.by_cluster(layout.sum_by_draw(each))
        variance = (influence**2).sum()
        if layout.order is not None:
            variance *= inflation(influence[layout.order] if layout.clusters is None else influence)
        if layout.repeats > 1 and len(influence) < FEW_DRAWS:
            futures = each.reshape(-1, layout.draws, layout.repeats).sum(axis=0)  # scenarios share their random numbers
            variance = max(variance, layout.repeats * layout.by_cluster(futures).var(axis=1, ddof=1).sum())
        return float(np.sqrt(variance)) / self.total

    def quantiles(self, values: Floats, levels: ArrayLike) -> Floats:
        """Interpolate between the sorted values, each placed at the middle of its own weight."""
        if self.total == len(values):
            return np.interp(np.asarray(levels) * len(values) - 0.5, np.arange(len(values)), np.sort(values))
        order = np.argsort(values)
        order = order[self.values[order] > 0]
        weights = self.values[order]
        return np.interp(np.asarray(levels), (np.cumsum(weights) - weights / 2) / self.total, values[order])


@dataclass(frozen=True, eq=False)
class _Smoothed(Weights):
    """Pareto-smoothed weights. They keep the raw weights' k, which smoothing would hide."""

    raw: Weights

    @classmethod
    def of(cls, raw: Weights) -> Weights:
        by_draw = raw.layout.sum_by_draw(raw.values)
        factor = np.divide(pareto.smoothed(by_draw), by_draw, out=np.zeros_like(by_draw), where=by_draw > 0)
        values = raw.values * raw.layout.spread(factor, raw.values.size)
        return cls(values / values.max(), raw.layout, raw)

    @cached_property
    def pareto_k(self) -> float | None:
        return self.raw.pareto_k


def survey_log_likelihood(observed: Floats, predicted: Floats, log_sd: Floats) -> Floats:
    """−(ln I − ln Î)² / (2 σ²) − ln σ. A prediction of zero is impossible, and gets minus infinity.

    The last term matters only where σ differs between draws.
    """
    with np.errstate(divide="ignore"):
        return -0.5 * ((np.log(observed) - np.log(predicted)) / log_sd) ** 2 - np.log(log_sd)
