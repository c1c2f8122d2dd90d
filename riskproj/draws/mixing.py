"""Whether MCMC chains agree: rank-normalised split R-hat and effective sample sizes, of every draw.

Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), Bayesian Analysis 16(2). A test holds these equal to ArviZ's,
which takes longer to import than most runs take. Arrays have the shape (..., chains, draws), and results (...).
"""

from functools import lru_cache
from statistics import NormalDist

import numpy as np

from riskproj.arrays import Floats

FEWEST_DRAWS = 8
"""In each chain."""


def r_hat_and_bulk_ess(chains: Floats) -> tuple[Floats, Floats]:
    """R-hat is the larger of that of the ranks and that of the ranks of the distance from the median."""
    split = halves(chains)
    scores = _normal_scores(split)
    folded = _normal_scores(np.abs(split - np.median(split, axis=(-2, -1), keepdims=True)))
    return np.fmax(_r_hat(scores), _r_hat(folded)), _ess(scores)


def tail_ess(chains: Floats) -> Floats:
    """The smaller effective sample size of the 5% and 95% points."""
    ends = np.quantile(chains, [0.05, 0.95], axis=(-2, -1), keepdims=True, method="lower")
    return np.minimum(*(_ess(halves(chains <= end).astype(np.float64)) for end in ends))


def error_of_mean(chains: Floats) -> Floats:
    return chains.std(axis=(-2, -1), ddof=1) / np.sqrt(_ess(halves(chains)))


def halves(chains: np.ndarray) -> np.ndarray:
    """Make two chains of each, without its middle draw if it has one."""
    half = chains.shape[-1] // 2
    return np.concatenate([chains[..., :half], chains[..., -half:]], axis=-2)


def _variances(chains: Floats) -> tuple[Floats, Floats]:
    """W, the variance within chains, and var⁺ = W (n − 1) / n + the variance of the chains' means."""
    n = chains.shape[-1]
    within = chains.var(axis=-1, ddof=1).mean(axis=-1)
    return within, within * (n - 1) / n + chains.mean(axis=-1).var(axis=-1, ddof=1)


def _r_hat(chains: Floats) -> Floats:
    within, total = _variances(chains)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.sqrt(total / within)


def _ess(chains: Floats) -> Floats:
    """S / τ, where τ = −1 + 2 Σ ρ is summed in pairs of lags while those stay positive and falling (Geyer 1992)."""
    count, n = chains.shape[-2:]
    within, total = (each[..., None] for each in _variances(chains))
    size = min(factor << ((2 * n - 1) // factor).bit_length() for factor in (1, 3, 5))
    spectrum = np.fft.rfft(chains - chains.mean(axis=-1, keepdims=True), size)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=-2)
    covariance = np.fft.irfft(power, size)[..., : (n - 1) // 2 * 2] / n
    correlation = 1 - (within - covariance) / np.where(total > 0, total, 1)
    correlation[..., 0] = 1

    pairs = correlation[..., ::2] + correlation[..., 1::2]
    counted = np.logical_and.accumulate(pairs[..., :-1] > 0, axis=-1)
    time = 2 * np.sum(np.minimum.accumulate(pairs[..., :-1], axis=-1), axis=-1, where=counted) - 1
    # The even lag of the pair that ends the sum counts once.
    last = counted.sum(axis=-1, keepdims=True)
    even, pair = np.take_along_axis(correlation, 2 * last, -1), np.take_along_axis(pairs, last, -1)
    time += np.where((even > 0) | (pair >= 0), even, 0)[..., 0]
    return count * n / np.where(total[..., 0] > 0, np.maximum(time, 1 / np.log10(count * n)), 1)


def _normal_scores(chains: Floats) -> Floats:
    """Φ⁻¹((rank − 3/8) / (S + 1/4)) among all S draws. Equal values share their mean rank."""
    size = chains.shape[-2] * chains.shape[-1]
    scores, table = np.empty((chains.size // size, size)), _scores_by_half_rank(size)
    for values, row in zip(chains.reshape(-1, size), scores, strict=True):
        order = np.argsort(values)
        ordered = values[order]
        starts = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
        row[order] = np.repeat(table[starts[:-1] + starts[1:] - 1], starts[1:] - starts[:-1])
    return scores.reshape(chains.shape)


@lru_cache(1)
def _scores_by_half_rank(size: int) -> Floats:
    """The scores of the ranks 1, 1.5, 2, ..., size. The upper half mirrors the lower."""
    shares = (1 + np.arange(size) / 2 - 3 / 8) / (size + 1 / 4)
    lower = np.fromiter(map(NormalDist().inv_cdf, shares.tolist()), np.float64, size)
    return np.concatenate([lower, -lower[-2::-1]])
