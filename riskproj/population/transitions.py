"""Changes that take no time: ageing, recruitment and movement."""

import numpy as np

from riskproj.arrays import Floats


def aged(numbers: Floats, plus_group: bool) -> Floats:
    """N'[a] = N[a − 1]. A plus group also keeps its own fish; without one, the oldest fish die."""
    older = np.empty_like(numbers)
    older[0] = 0
    older[1:] = numbers[:-1]
    if plus_group:
        older[-1] += numbers[-1]
    return older


def recruited(numbers: Floats, recruits: Floats, row: int = 0) -> Floats:
    """Add recruits to the youngest age, or to that `row` places above it."""
    result = numbers.copy()
    result[row] += recruits
    return result


def moved(origin: Floats, destination: Floats, leaving: Floats) -> tuple[Floats, Floats]:
    """Move numbers at age from one component to another, and return both. Rounding leaves none negative."""
    return np.maximum(origin - leaving, 0), destination + leaving
