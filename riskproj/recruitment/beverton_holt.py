"""Beverton and Holt's curve: recruits approach a, and reach half of it at a spawning biomass b."""

import numpy as np

from riskproj.arrays import Bools, Floats

_REACH = 1000.0
_GRID = 41


def recruits(spawners: Floats, a: Floats, b: Floats) -> Floats:
    """R = a S / (b + S)."""
    return a * spawners / (b + spawners)


def locate(spawners: Floats, observed: Floats) -> tuple[Floats, Bools]:
    """Return the least-squares b, and whether it is unlocated: at min S / 1000 or 1000 max S, or S never varies.

    With ln a at its optimum, the residuals are e = ln(R / S) + ln(b + S) less their mean. A grid over ln b
    finds the best valley, and bisection on the slope of Σ e² finds its floor.
    """
    per_spawner = np.log(observed / spawners)

    def residuals(b: Floats) -> Floats:
        raw = per_spawner + np.log(b + spawners)
        return raw - raw.mean(axis=0)

    least, most = np.log(spawners.min(axis=0) / _REACH), np.log(spawners.max(axis=0) * _REACH)
    spacing = (most - least) / (_GRID - 1)
    best = np.argmin([(residuals(np.exp(least + i * spacing)) ** 2).sum(axis=0) for i in range(_GRID)], axis=0)
    low, high = least + np.maximum(best - 1, 0) * spacing, least + np.minimum(best + 1, _GRID - 1) * spacing
    for _ in range(36):
        middle = (low + high) / 2
        b = np.exp(middle)
        rising = (residuals(b) / (b + spawners)).sum(axis=0) > 0
        low, high = np.where(rising, low, middle), np.where(rising, middle, high)
    constant = spawners.min(axis=0) == spawners.max(axis=0)
    return np.exp((low + high) / 2), constant | (low < least + 1e-6) | (high > most - 1e-6)


def from_steepness(h: Floats, r0: Floats, b0: Floats) -> tuple[Floats, Floats]:
    """a = 4 h R₀ / (5 h − 1) and b = B₀ (1 − h) / (5 h − 1). At h = 1, b stays just above 0."""
    return 4 * h * r0 / (5 * h - 1), np.maximum(b0 * (1 - h) / (5 * h - 1), 1e-100)
