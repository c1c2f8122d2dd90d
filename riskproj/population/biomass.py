"""Weight within the year, and the share of fish that a biomass counts."""

import numpy as np

from riskproj.arrays import Floats

# Keeps (1 − exp(−Z)) / Z defined where nothing dies, and is far too small to alter a result.
LEAST_MORTALITY = 1e-14


def weight_within_year(weight: Floats, fraction: float | Floats) -> Floats:
    """w[a](τ) = (1 − τ) w[a] + τ w[a + 1], a fraction τ through the year. The oldest age keeps its weight."""
    next_weight = np.concatenate([weight[1:], weight[-1:]])
    return (1 - fraction) * weight + fraction * next_weight


def mean_survival(total_mortality: Floats) -> Floats:
    """(1 − exp(−Z)) / Z: the share alive on average through a period with total mortality Z."""
    minus_z = np.maximum(total_mortality, LEAST_MORTALITY)
    minus_z *= -1
    alive = np.expm1(minus_z)
    alive /= minus_z
    return alive
