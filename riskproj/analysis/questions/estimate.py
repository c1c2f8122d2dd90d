"""What every weighted result says about itself."""

from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Bools, Floats
from riskproj.risk.pareto import reliable_k
from riskproj.risk.weights import Weights

FEWEST_EFFECTIVE_DRAWS = 100
PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)


@dataclass(frozen=True)
class Support:
    """How well the weighted draws can carry a result."""

    effective_draws: float
    pareto_k: float | None
    """None where the weights are equal, or too few differ to have a tail."""
    reliable: bool


def support(weights: Weights) -> Support:
    """Weights are poor if their tail is too heavy, or they leave few draws and under a quarter of all."""
    draws, k = weights.layout.draws, weights.pareto_k
    too_few = weights.effective_draws < fewest_effective(draws)
    return Support(weights.effective_draws, k, not too_few and (k is None or k <= highest_k(draws)))


def fewest_effective(draws: int) -> float:
    return min(FEWEST_EFFECTIVE_DRAWS, draws / 4)


def highest_k(draws: int) -> float:
    return max(reliable_k(draws), 0.5)


def chance(weights: Weights, failing: Bools) -> tuple[float, float]:
    """The risk in the worst of some rows, and its Monte Carlo error."""
    worst = failing[0] if len(failing) == 1 else max(failing, key=weights.mean)
    return weights.mean(worst), weights.standard_error(worst)


@dataclass(frozen=True)
class Summary:
    """A quantity's distribution over the weighted trajectories."""

    mean: float
    mean_se: float
    sd: float
    median: float
    percentiles: dict[int, float]


def summary(weights: Weights, values: Floats) -> Summary:
    percentiles = dict(zip(PERCENTILES, weights.quantiles(values, np.array(PERCENTILES) / 100).tolist(), strict=True))
    if values.min() == values.max():
        return Summary(float(values[0]), 0.0, 0.0, float(values[0]), percentiles)
    mean = weights.mean(values)
    sd = float(np.sqrt(weights.mean((values - mean) ** 2)))
    return Summary(mean, weights.standard_error(values), sd, percentiles[50], percentiles)
