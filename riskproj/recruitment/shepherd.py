"""Shepherd's curve: Beverton and Holt's at c = 1, with a peak where c is above 1 and no bound where it is below."""

import numpy as np

from riskproj.arrays import Floats


def recruits(spawners: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
    """R = a (S / b) / (1 + (S / b)^c). The usual α S / (1 + (S / k)^c) has α = a / b and k = b."""
    ratio = spawners / b
    with np.errstate(over="ignore"):
        return a * ratio / (1 + ratio**c)


def from_steepness(h: Floats, r0: Floats, b0: Floats, c: Floats) -> tuple[Floats, Floats]:
    """With q = (5 h − 1) / (1 − 5 h 0.2^c), b = B₀ / q^(1/c) and a = R₀ (1 + q) / q^(1/c). It needs 5 h 0.2^c < 1."""
    room = 1 - 5 * h * 0.2**c
    q = (5 * h - 1) / np.where(room > 0, room, np.nan)
    return r0 * (1 + q) / q ** (1 / c), b0 / q ** (1 / c)
