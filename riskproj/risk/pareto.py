"""The Pareto k diagnostic of importance weights, and Pareto smoothing.

Vehtari, Simpson, Gelman, Yao and Gabry (2024), Pareto smoothed importance sampling, JMLR 25(72). ArviZ has
the same calculation, and a test holds the two equal, but it takes seconds to import.
"""

import math

import numpy as np

from riskproj.arrays import Floats, Ints


def pareto_k(weights: Floats) -> float | None:
    """The shape of the largest weights' tail, or None if it has under five distinct values to fit."""
    tail, cutoff = _tail(weights)
    return _fit(weights[tail] - cutoff)[0] if _can_fit(weights[tail] - cutoff) else None


def reliable_k(count: int) -> float:
    """The largest k at which `count` weighted draws can be trusted: min(1 − 1 / log10(count), 0.7)."""
    return min(1 - 1 / math.log10(max(count, 2)), 0.7)


def smoothed(weights: Floats) -> Floats:
    """Replace the largest weights by quantiles of the fitted tail, none above the largest raw weight."""
    tail, cutoff = _tail(weights)
    if not _can_fit(weights[tail] - cutoff):
        return weights
    k, scale = _fit(weights[tail] - cutoff)
    log_survival = np.log1p(-(np.arange(len(tail)) + 0.5) / len(tail))
    quantiles = scale * (np.expm1(-k * log_survival) / k if k else -log_survival)
    # Tied weights share their mean quantile, so that the order of the draws changes nothing.
    _, group, sizes = np.unique(weights[tail], return_inverse=True, return_counts=True)
    result = weights.copy()
    result[tail] = (np.bincount(group, np.minimum(cutoff + quantiles, weights.max())) / sizes)[group]
    return result


def _tail(weights: Floats) -> tuple[Ints, float]:
    """The positions of the largest min(n / 5, 3 √n) weights in rising order, and the weight just below."""
    size = min(math.ceil(min(len(weights) / 5, 3 * math.sqrt(len(weights)))), len(weights) - 1)
    cutoff = float(np.partition(weights, -size - 1)[-size - 1])
    tail = np.flatnonzero(weights > cutoff)
    return tail[np.argsort(weights[tail])], cutoff


def _can_fit(excess: Floats) -> bool:
    return len(np.unique(excess)) >= 5


def _fit(excess: Floats) -> tuple[float, float]:
    """Zhang and Stephens's (2009) estimate of a generalised Pareto's shape and scale, from sorted values."""
    n = len(excess)
    points = 30 + int(math.sqrt(n))
    quartile = max(excess[int(n / 4 + 0.5) - 1], 1e-290)
    theta = 1 / excess[-1] + (1 - np.sqrt(points / (np.arange(points) + 0.5))) / (3 * quartile)
    theta = theta[theta != 0]
    shapes = np.log1p(-theta[:, None] * excess).mean(axis=1)
    profile = n * (np.log(-theta / shapes) - shapes - 1)
    best = np.average(theta, weights=np.exp(profile - profile.max()))
    k = float(np.log1p(-best * excess).mean())
    return (n * k + 10 * 0.5) / (n + 10), -k / best  # a weak prior pulls k toward 0.5
