"""Draws from a multivariate normal distribution, for fits that give estimates and a covariance but no chain."""

from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.sample import counted
from riskproj.errors import InputError

MOST_QUANTITIES = 3000
ASYMMETRY = 1e-4
"""How far a correlation may be from its mirror image, as by rounding."""
_ROUNDING = 1e-12
"""An eigenvalue this small beside the largest is zero."""


@dataclass(frozen=True, eq=False)
class NormalDraws:
    values: Floats
    """Shape (draws, quantities)."""
    negative_eigenvalues: int
    largest_change: float
    """The most that any correlation moved when those were set to zero."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What had to be mended, to be passed on to the user."""
        note = (
            f"the covariance had {counted(self.negative_eigenvalues, 'negative eigenvalue')}, set to zero; "
            f"the standard deviations are kept, and no correlation moves by more than {self.largest_change:.2g}"
        )
        return (note,) if self.negative_eigenvalues else ()


def generator(seed: int) -> np.random.Generator:
    """Random numbers that are independent of those of a projection with the same seed."""
    return np.random.default_rng([seed, *b"normal draws"])


def normal_draws(mean: Floats, covariance: Floats, count: int, rng: np.random.Generator, source: object) -> NormalDraws:
    """x = mean + sd · (z R^½), where z is standard normal and R is the matrix of correlations.

    R may be singular, and a quantity with no variance keeps its mean. Working on R makes the result free of units.
    Its symmetric root is unique, so the draws do not depend on the signs that a library gives to eigenvectors.
    `source` names the origin of the covariance in an error.
    """
    if len(mean) > MOST_QUANTITIES:
        raise InputError(f"{source}: has {len(mean):,} quantities, past the limit of {MOST_QUANTITIES:,}")
    if not (np.isfinite(mean).all() and np.isfinite(covariance).all() and (np.diag(covariance) >= 0).all()):
        raise InputError(f"{source}: has a negative variance, or a mean or covariance that is missing or infinite")
    sd = np.sqrt(np.diag(covariance))
    scale = np.where(sd > 0, sd, 1.0)
    correlation = covariance / scale / scale[:, None]
    if not np.allclose(correlation, correlation.T, rtol=0, atol=ASYMMETRY):
        raise InputError(f"{source}: the covariance is not symmetric")
    np.fill_diagonal(correlation, 1.0)

    eigenvalues, vectors = np.linalg.eigh((correlation + correlation.T) / 2)
    least = _ROUNDING * eigenvalues.max(initial=0)
    root = (vectors * np.sqrt(np.where(eigenvalues > least, eigenvalues, 0))) @ vectors.T
    root /= np.linalg.norm(root, axis=0)  # back to variances of 1, which dropping an eigenvalue raises
    values = rng.standard_normal((count, len(mean))) @ (root * sd)
    values += mean
    change = np.abs(root.T @ root - correlation).max(initial=0)
    return NormalDraws(values, int((eigenvalues < -least).sum()), float(change))
