"""Ricker's curve with a power: recruits peak at a when the spawning biomass is b, and fall faster as c grows."""

import numpy as np

from riskproj.arrays import Floats


def recruits(spawners: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
    """R = a (S / b) exp((1 − (S / b)^c) / c), which is Ricker's at c = 1."""
    ratio = spawners / b
    with np.errstate(over="ignore"):
        return a * ratio * np.exp((1 - ratio**c) / c)


def from_steepness(h: Floats, r0: Floats, b0: Floats, c: Floats) -> tuple[Floats, Floats]:
    """R = R₀ x exp(k (1 − x^c)), with x = S / B₀ and k = ln(5 h) / (1 − 0.2^c). It peaks at x = (k c)^(−1/c)."""
    k = np.log(5 * h) / (1 - 0.2**c)
    peak = (k * c) ** (-1 / c)
    return r0 * peak * np.exp(k - 1 / c), b0 * peak
