"""Reweight draws, by the least change in the sense of Kullback and Leibler, until they give stated risks."""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from riskproj.arrays import Bools, Floats, Ints
from riskproj.errors import InputError, listing
from riskproj.risk.autocorrelation import inflation

_TOLERANCE = 1e-5


def tilted_weights(indicators: Bools, targets: Floats, log_weight: Floats | None = None) -> Floats:
    """W_i ∝ w_i exp(λ · I_i), where λ minimises the convex ln Σ w_i exp(λ · (I_i − target)).

    `indicators` is (cell, draw). The gradient is Σ W_i I_i − target, so at the minimum every cell is met.
    """
    start = np.zeros(indicators.shape[1]) if log_weight is None else log_weight
    excess = indicators - targets[:, None]

    def cost_and_gradient(tilt: Floats) -> tuple[float, Floats]:
        exponent = start + tilt @ excess
        return logsumexp(exponent), excess @ softmax(exponent)

    bounds = [(-50, 50)] * len(targets)
    options = {"gtol": 1e-10, "ftol": 0.0}
    found = minimize(cost_and_gradient, 0 * targets, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    weights = softmax(start + found.x @ excess)
    if np.abs(excess @ weights).max() > _TOLERANCE:
        before = listing((f"{risk:.3f}" for risk in indicators @ softmax(start)), 12)
        raise InputError(
            f"no weights on these draws give the matched risks {listing(targets, 12)} together "
            f"(the draws give {before}); use more draws, or match fewer cells"
        )
    return weights


def effective_draws(weights: Floats, quantities: Iterable[Floats | Bools], in_chain_order: bool) -> float:
    """1 / (τ Σ W²), where τ is the longest autocorrelation time of W (x − mean) among `quantities`."""
    times = (inflation(weights * (x - weights @ x)) for x in quantities if x.min() < x.max())
    return 1 / (max(times, default=1.0) if in_chain_order else 1.0) / float(weights @ weights)


def resample(weights: Floats, indicators: Bools, count: int, rng: np.random.Generator) -> Ints:
    """Pick `count` draws of equal weight by systematic resampling, and return their places in rising order.

    Draws with the same indicators are lined up together first, so each such group gets its share to within
    one draw, and resampling all but keeps the matched risks.
    """
    line = np.lexsort(indicators)
    running = np.cumsum(weights[line])
    points = (rng.random() + np.arange(count)) / count * running[-1]
    return np.sort(line[np.searchsorted(running, points, side="left")])
