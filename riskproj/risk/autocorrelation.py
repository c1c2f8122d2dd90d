"""How much the likeness of neighbouring MCMC draws inflates the variance of a mean."""

import numpy as np

from riskproj.arrays import Floats

_FEW_LAGS = 100


def autocovariance(series: Floats) -> Floats:
    """Σ_t x[t] x[t + lag] / n for every lag, along the last axis of a centred series."""
    n = series.shape[-1]
    size = 1 << (2 * n - 1).bit_length()
    return np.fft.irfft(np.abs(np.fft.rfft(series, size)) ** 2, size)[..., :n] / n


def geyer_time(correlations: Floats) -> float:
    """τ = 1 + 2 Σ ρ, summed in pairs of lags while those stay positive and falling (Geyer 1992)."""
    pairs = correlations[: len(correlations) // 2 * 2].reshape(-1, 2).sum(axis=1)
    stop = np.flatnonzero(pairs <= 0)
    return float(2 * np.minimum.accumulate(pairs[: stop[0] if stop.size else None]).sum() - 1)


def inflation(series: Floats) -> float:
    """The autocorrelation time of a centred series, and at least 1."""
    variance = float(np.einsum("i,i", series, series))
    if variance == 0 or len(series) < 4:
        return 1.0
    # A well-thinned chain ends within a few lags, which are quicker to add up than to transform.
    products = [variance]
    for lag in range(1, min(_FEW_LAGS, len(series))):
        products.append(float(np.einsum("i,i", series[:-lag], series[lag:])))
        if lag % 2 and products[-2] + products[-1] <= 0:
            return max(geyer_time(np.array(products) / variance), 1.0)
    return max(geyer_time(autocovariance(series) * len(series) / variance), 1.0)
