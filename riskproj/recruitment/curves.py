"""The list of curves, and the fit that they share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np

from riskproj.arrays import Bools, Floats
from riskproj.recruitment import beverton_holt, hockey_stick, ricker

_BLOCK = 1000


@dataclass(frozen=True)
class Curve:
    label: str
    recruits: Callable[[Floats, Floats, Floats], Floats]
    locate: Callable[[Floats, Floats], tuple[Floats, Bools]]
    rises: bool = True
    """Whether more spawners never give fewer recruits."""


CURVES = {
    "hockey_stick": Curve("hockey-stick", hockey_stick.recruits, hockey_stick.locate),
    "beverton_holt": Curve("Beverton-Holt", beverton_holt.recruits, beverton_holt.locate),
    "ricker": Curve("Ricker", ricker.recruits, ricker.locate, rises=False),
}


@dataclass(frozen=True)
class Fit:
    """A curve fitted to each draw's own series. Every field has one entry for each draw."""

    a: Floats
    b: Floats
    sigma: Floats
    """sqrt(SS / n) of the log residuals, without bias correction."""
    autocorrelation: Floats
    """Σ e[y] e[y − 1] / Σ e[y]² of the log residuals e."""
    last_residual: Floats
    at_edge: Floats
    """1 where b lies at a bound, so that the data do not locate it, and 0 elsewhere."""


def fit(curve: Curve, spawners: Sequence[Floats] | Floats, recruits: Sequence[Floats] | Floats) -> Fit:
    """Fit every draw, a block at a time. The series hold one array of positive values for each year."""
    count = len(spawners[0])
    result = np.empty((len(fields(Fit)), count))
    for start in range(0, count, _BLOCK):
        block = slice(start, start + _BLOCK)
        s, r = np.array([year[block] for year in spawners]), np.array([year[block] for year in recruits])
        b, at_edge = curve.locate(s, r)
        residuals = np.log(r / curve.recruits(s, np.ones(1), b))
        log_a = residuals.mean(axis=0)
        residuals -= log_a
        squares = (residuals**2).sum(axis=0)
        lagged = (residuals[1:] * residuals[:-1]).sum(axis=0) / np.maximum(squares, 1e-300)
        result[:, block] = np.exp(log_a), b, np.sqrt(squares / len(s)), lagged, residuals[-1], at_edge
    return Fit(*result)
