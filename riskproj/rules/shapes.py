"""The few shapes that every rule is built from."""

import numpy as np

from riskproj.arrays import Floats

Values = Floats | float
"""One number, or one for each trajectory. The arguments of a rule broadcast against each other."""


def clip(value: Values, floor: Values, ceiling: Values) -> Floats:
    """min(max(value, floor), ceiling), so the ceiling wins where the two cross."""
    return np.minimum(np.maximum(value, floor), ceiling)


def position(value: Values, start: Values, end: Values) -> Floats:
    """0 up to `start`, 1 from `end`, and linear between. Where the two coincide it is a step."""
    width = np.subtract(end, start)
    slope = clip((value - start) / np.where(width > 0, width, 1.0), 0.0, 1.0)
    return np.where(width > 0, slope, np.greater_equal(value, end))


def blend(first: Values, second: Values, weight: Values) -> Floats:
    """(1 - weight) first + weight second."""
    return np.add((1 - weight) * first, weight * second)


def cut(value: Values, threshold: float, zero_share: float) -> Floats:
    """The share of a TAC that exceptional circumstances leave (OMP-08, A.17 and A.19).

    cut = (max(value / threshold - x, 0) / (1 - x))², with x = `zero_share`, and 1 from the threshold up.
    """
    return position(value, zero_share * threshold, threshold) ** 2
