"""The list of curves, and the fit that they share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np

from riskproj.arrays import Bools, Floats
from riskproj.recruitment import (
    beverton_holt,
    generalised_ricker,
    hockey_stick,
    proportional,
    ricker,
    ricker_power,
    shepherd,
)
from riskproj.threads import in_threads

_BLOCK = 1000


@dataclass(frozen=True)
class Curve:
    label: str
    recruits: Callable[..., Floats]
    """From the spawners, a, b and any `shape`."""
    locate: Callable[[Floats, Floats], tuple[Floats, Bools]] | None = None
    """None if b cannot be fitted."""
    from_steepness: Callable[..., tuple[Floats, ...]] | None = None
    """a and b from R₀, B₀, any `shape`, and first the steepness: the share of R₀ that a fifth of B₀ gives."""
    rises: bool = True
    """Whether more spawners never give fewer recruits."""
    shape: tuple[str, ...] = ()
    """The names of its further parameters."""
    needs_steepness: bool = False
    """Whether a, b and `shape` are too few to give it. `from_steepness` then returns what `recruits` takes last."""


CURVES = {
    "hockey_stick": Curve("hockey-stick", hockey_stick.recruits, hockey_stick.locate),
    "beverton_holt": Curve("Beverton-Holt", beverton_holt.recruits, beverton_holt.locate, beverton_holt.from_steepness),
    "ricker": Curve("Ricker", ricker.recruits, ricker.locate, ricker.from_steepness, rises=False),
    "shepherd": Curve("Shepherd", shepherd.recruits, None, shepherd.from_steepness, rises=False, shape=("c",)),
    "generalised_ricker": Curve(
        "generalised Ricker",
        generalised_ricker.recruits,
        None,
        generalised_ricker.from_steepness,
        rises=False,
        shape=("c",),
    ),
    "ricker_power": Curve(
        "Ricker-power",
        ricker_power.recruits,
        None,
        ricker_power.from_steepness,
        rises=False,
        shape=("c",),
        needs_steepness=True,
    ),
    "proportional": Curve("proportional", proportional.recruits),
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


def fit(
    curve: Curve,
    spawners: Sequence[Floats] | Floats,
    recruits: Sequence[Floats] | Floats,
    fixed_b: Floats | None = None,
) -> Fit:
    """Fit every draw, a block at a time. The series hold one array of positive values for each year.

    With each draw's b fixed, a is the geometric mean of R / curve(S; 1, b).
    """
    count = len(spawners[0])
    result = np.empty((len(fields(Fit)), count))

    def fit_block(start: int) -> None:
        block = slice(start, start + _BLOCK)
        s, r = np.array([year[block] for year in spawners]), np.array([year[block] for year in recruits])
        if fixed_b is None:
            assert curve.locate is not None
            b, at_edge = curve.locate(s, r)
        else:
            b, at_edge = np.broadcast_to(fixed_b, count)[block], np.zeros(s.shape[1], dtype=bool)
        residuals = np.log(r / curve.recruits(s, np.ones(1), b))
        log_a = residuals.mean(axis=0)
        residuals -= log_a
        squares = (residuals**2).sum(axis=0)
        lagged = (residuals[1:] * residuals[:-1]).sum(axis=0) / np.maximum(squares, 1e-300)
        result[:, block] = np.exp(log_a), b, np.sqrt(squares / len(s)), lagged, residuals[-1], at_edge

    list(in_threads(fit_block, range(0, count, _BLOCK)))
    return Fit(*result)
