"""Ricker's curve: recruits peak at a when the spawning biomass is b, and fall beyond it."""

import numpy as np

from riskproj.arrays import Bools, Floats

_REACH = 1000.0


def recruits(spawners: Floats, a: Floats, b: Floats) -> Floats:
    """R = a (S / b) exp(1 − S / b). The usual α S exp(−β S) has α = e a / b and β = 1 / b."""
    ratio = spawners / b
    return a * ratio * np.exp(1 - ratio)


def locate(spawners: Floats, observed: Floats) -> tuple[Floats, Bools]:
    """Return b from the regression of ln(R / S) on S, whose slope is −1 / b, and whether it is at its bound.

    A series with no sign of a peak gets b = 1000 max S, which is all but a straight line.
    """
    centred = spawners - spawners.mean(axis=0)
    spread = (centred**2).sum(axis=0)
    varies = spawners.max(axis=0) > spawners.min(axis=0)
    covariance = (centred * np.log(observed / spawners)).sum(axis=0)
    beta = np.divide(-covariance, spread, out=np.zeros_like(spread), where=varies)
    least = 1 / (_REACH * spawners.max(axis=0))
    return 1 / np.maximum(beta, least), beta <= least


def from_steepness(h: Floats, r0: Floats, b0: Floats) -> tuple[Floats, Floats]:
    """R = R₀ (S / B₀) exp(β (1 − S / B₀)) with β = ln(5 h) / 0.8, so a = R₀ exp(β − 1) / β and b = B₀ / β."""
    beta = np.log(5 * h) / 0.8
    return r0 * np.exp(beta - 1) / beta, b0 / beta
