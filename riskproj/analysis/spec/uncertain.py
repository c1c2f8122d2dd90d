"""A variable that is not known: weighted scenarios, or a distribution cut into equally likely ones."""

from statistics import NormalDist
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from riskproj.analysis.spec.values import Number, Whole, exactly_one, key, only_with
from riskproj.arrays import Floats
from riskproj.files.settings import Settings, problem

_PARAMETERS = {
    "uniform": ("low", "high"),
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "beta": ("mean", "sd"),
}


class UncertainSpec(Settings):
    """A variable's possible values and their chances."""

    values: tuple[Number, ...] | None = key("The scenarios.", None, min_length=1, max_length=1000)
    weights: tuple[Number, ...] | None = key("Their relative weights; equal if left out.", None)
    distribution: Literal["uniform", "normal", "lognormal", "beta"] | None = key("Or a distribution.", None)
    low: Number = key("The lower end of a uniform distribution.", 0.0)
    high: Number = key("Its upper end.", 0.0)
    mean: Number = key("The mean of any other distribution, on the variable's own scale.", 0.0)
    sd: Number = key("Its standard deviation.", 0.0)
    points: Whole = key("How many equally likely values stand for the distribution.", 25, ge=2, le=1000)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        exactly_one(self, "values", "distribution")
        only_with(self, self.values is not None, "applies only to values", "weights")
        only_with(self, self.values is None, "applies only to a distribution", "points")
        wanted = _PARAMETERS.get(self.distribution or "", ())
        for name in ("low", "high", "mean", "sd"):
            only_with(self, name in wanted, f"does not apply to {self.distribution or 'values'}", name)
            if name in wanted and name not in self.model_fields_set:
                raise problem(f"the key '{name}' is missing")
        if self.weights is not None and (len(self.weights) != len(self.values or ()) or min(self.weights) <= 0):
            raise problem("weights needs one number above 0 for each value")
        if wanted and not (self.low < self.high or self.sd > 0):
            raise problem("low must be below high" if "low" in wanted else "sd must be above 0")
        if self.distribution == "lognormal" and self.mean <= 0:
            raise problem("a lognormal's mean must be above 0")
        if self.distribution == "beta" and self.sd**2 >= self.mean * (1 - self.mean):
            raise problem("a beta needs a mean between 0 and 1, and sd^2 below mean (1 - mean)")
        return self

    def scenarios(self) -> tuple[Floats, Floats]:
        """The values and their probabilities. A distribution gives its quantiles at (i + 1/2) / points."""
        values = self._quantiles() if self.values is None else np.array(self.values)
        weights = np.ones(len(values)) if self.weights is None else np.array(self.weights)
        return values, weights / weights.sum()

    def _quantiles(self) -> Floats:
        levels = (np.arange(self.points) + 0.5) / self.points
        if self.distribution == "uniform":
            return self.low + (self.high - self.low) * levels
        if self.distribution == "beta":
            from scipy.special import betaincinv

            size = self.mean * (1 - self.mean) / self.sd**2 - 1
            return betaincinv(self.mean * size, (1 - self.mean) * size, levels)
        normal = np.array([NormalDist().inv_cdf(level) for level in levels])
        if self.distribution == "normal":
            return self.mean + self.sd * normal
        variance = np.log1p((self.sd / self.mean) ** 2)
        return self.mean * np.exp(np.sqrt(variance) * normal - variance / 2)
