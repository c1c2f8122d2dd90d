"""The recruits R that replace themselves: R = curve(φ R), with φ the spawners per recruit. They may be 0."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from riskproj.arrays import Floats

_LOG_FEWEST, _LOG_MOST = -60.0, 100.0  # spawners beyond these are none, or without end
_HALVINGS = 56


def beverton_holt(phi: Floats, a: Floats, b: Floats) -> Floats:
    """R = a S / (b + S) gives R = a − b / φ."""
    return np.maximum(a * phi - b, 0) / phi


def ricker(phi: Floats, a: Floats, b: Floats) -> Floats:
    """R = a (S / b) exp(1 − S / b) gives S = b (1 + ln(a φ / b))."""
    return b * (1 + np.log(np.maximum(a * phi / b, np.exp(-1)))) / phi


def hockey_stick(phi: Floats, a: Floats, b: Floats) -> Floats:
    """R = a while a φ reaches the breakpoint b. Below it each generation is smaller than the last."""
    return a * (a * phi >= b)


def shepherd(phi: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
    """R = a (S / b) / (1 + (S / b)^c) gives S = b (a φ / b − 1)^(1 / c)."""
    return b * np.maximum(a * phi / b - 1, 0) ** (1 / c) / phi


SOLVED: dict[str, Callable[..., Floats]] = {
    "beverton_holt": beverton_holt,
    "ricker": ricker,
    "hockey_stick": hockey_stick,
    "shepherd": shepherd,
}


def of_any_curve(phi: Floats, curve: Callable[[Floats], Floats]) -> Floats:
    """Halve an interval of ln S, for a curve whose recruits per spawner never rise. NaN if the stock grows for ever."""
    step = _LOG_MOST - _LOG_FEWEST
    log_spawners = np.array([_LOG_FEWEST])
    for _ in range(_HALVINGS):
        step /= 2
        spawners = np.exp(log_spawners + step)
        log_spawners = log_spawners + step * (phi * curve(spawners) >= spawners)
    recruits = np.exp(log_spawners) / phi * (log_spawners > _LOG_FEWEST)
    return np.where(log_spawners < _LOG_MOST - 1, recruits, np.nan)


def of_stages(phi: Floats, each: Sequence[Floats], thresholds: Sequence[Floats]) -> Floats:
    """Given each stage's own equilibrium, the highest whose spawners lie in that stage, or 0 if none does."""
    recruits, edges = np.zeros(1), [np.zeros(1), *thresholds, np.full(1, np.inf)]
    for own, (low, high) in zip(each, pairwise(edges), strict=True):
        spawners = np.where(np.isnan(own), np.inf, phi * own)
        recruits = np.where((spawners > low) & (spawners <= high), own, recruits)
    return recruits
