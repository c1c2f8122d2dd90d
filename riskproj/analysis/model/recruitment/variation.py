"""How a year's recruits vary about those expected. A year is that in which its class has the youngest age."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.quantity import Quantity, variables_of
from riskproj.arrays import Floats
from riskproj.recruitment import variation

Stream = tuple[str, ...]
"""The name of a model's random numbers. Components that share it share their good and bad years."""


@dataclass(frozen=True, eq=False)
class Lognormal:
    stream: Stream
    sigma: Quantity
    autocorrelation: Quantity
    last_residual: Quantity | None
    first_year: int
    gap: int
    """The years from the last residual to the first year."""
    known: Mapping[int, Quantity]
    """The deviations that the draws give."""
    is_mean: bool
    """Whether the expected recruits are the mean, and not the median."""
    fitted_sigma: Quantity | None
    """Of a curve fitted on logs. Such a curve is the median, and exp(σ² / 2) times it is the mean."""

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(self.sigma, self.autocorrelation, self.last_residual)

    def factor(self, inputs: Inputs, year: int) -> Floats:
        for earlier in range(self.first_year, year):  # in order, so that no recursion runs deep
            self._deviation(inputs, earlier)
        factor = variation.lognormal_factor(self._deviation(inputs, year), self.sigma.of(inputs), self.is_mean)
        return self.raised(factor, inputs)

    def raised(self, values: Floats, inputs: Inputs) -> Floats:
        return values * np.exp(self.fitted_sigma.of(inputs) ** 2 / 2) if self.fitted_sigma else values

    def _deviation(self, inputs: Inputs, year: int) -> Floats:
        def make(whole: Inputs) -> Floats:
            if year in self.known:
                return self.known[year].of(whole)
            correlation = self.autocorrelation.of(whole)
            if year > self.first_year:
                previous = self._deviation(whole, year - 1)
            elif self.last_residual is None:
                previous, correlation = np.zeros(1), np.zeros(1)  # start from the long-run distribution
            else:
                previous, correlation = self.last_residual.of(whole), correlation**self.gap
            normal = whole.normal(*self.stream, year)
            return variation.next_deviation(previous, self.sigma.of(whole), correlation, normal)

        return inputs.cached((self, year), tuple(self.variables), make)


@dataclass(frozen=True, eq=False)
class Resampled:
    """One of some past values, or with `interpolate` a value between two of them."""

    stream: Stream
    past: Callable[[Inputs], Floats]
    """Of shape (years, trajectories or 1)."""
    interpolate: bool
    variables: frozenset[str] = frozenset()

    def factor(self, inputs: Inputs, year: int) -> Floats:
        pick = variation.interpolated if self.interpolate else variation.resampled
        return pick(self.past(inputs), inputs.uniform(*self.stream, year))


@dataclass(frozen=True, eq=False)
class Normal:
    """A normal error in the curve's height a, cut off where it would leave fewer than `least` billions."""

    stream: Stream
    sigma: Quantity
    least: Quantity

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(self.sigma, self.least)

    def about(self, expected: Floats, per_height: Floats, inputs: Inputs, year: int) -> Floats:
        sd, uniform = self.sigma.of(inputs) * per_height, inputs.uniform(*self.stream, year)
        return variation.truncated_normal(expected, sd, self.least.of(inputs), uniform)
