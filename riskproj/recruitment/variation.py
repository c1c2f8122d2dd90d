"""Year-to-year variation in recruitment. The random numbers come from the caller."""

import numpy as np

from riskproj.arrays import Floats


def next_deviation(previous: Floats, sigma: Floats, autocorrelation: Floats, normal: Floats) -> Floats:
    """ε[y] = ρ ε[y − 1] + σ sqrt(1 − ρ²) z, so that σ is the standard deviation of ε in the long run."""
    return autocorrelation * previous + sigma * np.sqrt(1 - autocorrelation**2) * normal


def log_sd(cv: Floats) -> Floats:
    """σ = sqrt(ln(1 + CV²)), the standard deviation of the logarithm of a lognormal with this CV."""
    return np.sqrt(np.log1p(cv**2))


def lognormal_factor(deviation: Floats, sigma: Floats, bias_correction: bool) -> Floats:
    """exp(ε − σ² / 2), whose mean is 1, or without the correction exp(ε), whose median is 1."""
    return np.exp(deviation - sigma**2 / 2 if bias_correction else deviation)


def truncated_normal(mean: Floats, sd: Floats, least: Floats, uniform: Floats) -> Floats:
    """A normal value, given that it is at least `least`: mean − sd Φ⁻¹((1 − U) Φ((mean − least) / sd))."""
    from scipy.special import log_ndtr, ndtri_exp

    with np.errstate(all="ignore"):
        values = mean - sd * ndtri_exp(np.log1p(-uniform) + log_ndtr((mean - least) / sd))
    return np.maximum(np.where(np.isfinite(values), values, mean), least)


def resampled(history: Floats, uniform: Floats) -> Floats:
    """Pick one year of a history of shape (years, trajectories or 1), each with the same chance."""
    return _pick(history, (uniform * len(history)).astype(np.int64))


def interpolated(history: Floats, uniform: Floats) -> Floats:
    """R = r[k] + (x − k) (r[k + 1] − r[k]), with r sorted, x = (n − 1) U and k = floor(x)."""
    ordered = np.sort(history, axis=0)
    x = (len(history) - 1) * uniform
    k = x.astype(np.int64)
    lower = _pick(ordered, k)
    return lower + (x - k) * (_pick(ordered, k + 1) - lower)


def _pick(history: Floats, rows: np.ndarray) -> Floats:
    columns = np.arange(len(rows)) if history.shape[-1] > 1 else 0
    return history[np.minimum(rows, len(history) - 1), columns]
