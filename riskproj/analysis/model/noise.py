"""Random error in a quantity by age."""

from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.row import Row
from riskproj.arrays import Floats
from riskproj.recruitment.variation import log_sd

WHOLE_STOCK = "stock"
"""Stands for the component in the name of random numbers that all components share."""


@dataclass(frozen=True)
class ProcessError:
    """Multiplies each mean by exp(σ z − σ² / 2), with σ² = ln(1 + CV²) and z standard normal.

    With a correlation ρ, z = √ρ z_shared + √(1 − ρ) z_own, where all ages and components have one z_shared.
    """

    name: str
    component: str
    cv: Row
    yearly: bool
    highest: float | None
    correlation: float = 0.0

    def apply(self, mean: Floats, inputs: Inputs, year: int) -> Floats:
        sigma, when = log_sd(self.cv.of(inputs)), year if self.yearly else "all years"
        median = mean * np.exp(-(sigma**2) / 2)
        if self.correlation:
            median = median * np.exp(sigma * np.sqrt(self.correlation) * inputs.normal("at_age", self.name, when))
            sigma = sigma * np.sqrt(1 - self.correlation)

        def draw(generator: np.random.Generator, part: slice) -> Floats:
            middle, spread = (each if each.shape[1] == 1 else each[:, part] for each in (median, sigma))
            values = generator.standard_normal((len(mean), part.stop - part.start))
            values *= spread
            np.exp(values, out=values)
            values *= middle
            if self.highest is not None and values.max() > self.highest:
                _redraw_above(self.highest, values, middle, spread, generator)
            return values

        return inputs.random(("at_age", self.name, self.component, when), draw)


def _redraw_above(
    highest: float, values: Floats, median: Floats, sigma: Floats, generator: np.random.Generator
) -> None:
    """No mean exceeds the bound, so each round accepts at least half of the values that are left."""
    over, flat = np.flatnonzero(values > highest), values.ravel()
    age = over // values.shape[1]
    median, sigma = (each.ravel()[age if each.shape[1] == 1 else over] for each in (median, sigma))
    while over.size:
        flat[over] = again = median * np.exp(sigma * generator.standard_normal(over.size))
        still = np.flatnonzero(again > highest)
        over, median, sigma = over[still], median[still], sigma[still]


@dataclass(frozen=True, eq=False)
class RandomWalk:
    """ln x[y] = ln x[y − 1] + sd L z[y], where L Lᵀ is the covariance of the steps. All components take the same."""

    name: str
    first_year: int
    root: Floats
    """L, of shape (ages, independent steps)."""
    sd: Row

    def factor(self, inputs: Inputs, year: int) -> Floats:
        walked = np.zeros((1, 1))
        for each in range(self.first_year + 1, year + 1):
            walked = self._walked(inputs, each, walked)
        return np.exp(walked * self.sd.of(inputs))

    def _walked(self, inputs: Inputs, year: int, before: Floats) -> Floats:
        def step(generator: np.random.Generator, part: slice) -> Floats:
            return self.root @ generator.standard_normal((self.root.shape[1], part.stop - part.start))

        stream = "random walk", self.name, year
        return inputs.cached(stream, (), lambda whole: before + whole.random(stream, step))


def normal_by_age(inputs: Inputs, ages: int, *stream: object) -> Floats:
    """An independent standard normal number for each age and trajectory."""

    def draw(generator: np.random.Generator, part: slice) -> Floats:
        return generator.standard_normal((ages, part.stop - part.start))

    return inputs.cached(stream, (), lambda whole: whole.random(stream, draw))
