"""Whether MCMC chains agree on one quantity: rank-normalised split R-hat and bulk effective sample size.

Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), Bayesian Analysis 16(2). A test holds these close to
ArviZ's, which takes too long to import for every run.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from riskproj.arrays import Floats
from riskproj.risk.autocorrelation import autocovariance, geyer_time

_MOST_DRAWS = 40_000


@dataclass(frozen=True)
class Convergence:
    r_hat: float
    ess_bulk: float


def convergence(chains: Floats) -> Convergence | None:
    """Diagnose an array of shape (chains, draws), or return None if it is too short or constant.

    Very long chains are thinned first, which can only understate the effective sample size.
    """
    chains = chains[:, :: -(-chains.size // _MOST_DRAWS)]
    half = chains.shape[1] // 2
    if half < 4 or chains.min() == chains.max():
        return None
    split = np.concatenate([chains[:, :half], chains[:, -half:]])
    scores = _normal_scores(split)
    within, total = _variances(scores)
    if within == 0:
        return Convergence(np.inf, float(len(chains)))
    folded_within, folded_total = _variances(_normal_scores(np.abs(split - np.median(split))))
    r_hat = np.sqrt(max(total / within, folded_total / folded_within if folded_within else 0))

    covariance = autocovariance(scores - scores.mean(axis=1, keepdims=True)).mean(axis=0)
    correlations = 1 - (within - covariance) / total
    correlations[0] = 1
    return Convergence(float(r_hat), split.size / max(geyer_time(correlations), 1 / np.log10(split.size)))


def _variances(chains: Floats) -> tuple[float, float]:
    """The variance within chains, and the estimate of the whole variance that adds that between them."""
    n = chains.shape[1]
    within = float(chains.var(axis=1, ddof=1).mean())
    return within, within * (n - 1) / n + float(chains.mean(axis=1).var(ddof=1))


def _normal_scores(values: Floats) -> Floats:
    _, group, sizes = np.unique(values.ravel(), return_inverse=True, return_counts=True)
    ranks = np.cumsum(sizes) - (sizes - 1) / 2
    quantile = NormalDist().inv_cdf
    scores = np.array([quantile(p) for p in (ranks - 3 / 8) / (values.size + 1 / 4)])
    return scores[group].reshape(values.shape)
