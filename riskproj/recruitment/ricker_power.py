"""The Ricker-power curve, which is flat above the unfished spawners. It is given only by its steepness."""

import numpy as np

from riskproj.arrays import Floats


def recruits(spawners: Floats, r0: Floats, b0: Floats, c: Floats, h: Floats) -> Floats:
    """R = R₀ x exp(ln(5 h) ((1 − x) / 0.8)^c), with x = min(S / B₀, 1)."""
    x = np.minimum(spawners / b0, 1.0)
    return r0 * x * np.exp(np.log(5 * h) * ((1 - x) / 0.8) ** c)


def from_steepness(h: Floats, r0: Floats, b0: Floats, c: Floats) -> tuple[Floats, Floats, Floats]:
    """The steepness stays a parameter of its own."""
    return r0, b0, h
