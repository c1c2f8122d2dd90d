"""A smooth curve of the fishing intensity for each draw, known at some nodes and read between them.

The intensity x is close to the year's F at the age that is fished hardest. Nodes are evenly spaced in
ln(1 + x / M), in which curves per recruit bend gently. Between them a curve's logarithm is the polynomial through
the nine nearest nodes. A position counts nodes from 0, and need not be whole.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from riskproj.arrays import Floats, Ints, sum_product

LEAST = 1e-300
_NEAR = np.arange(-4, 5)
_COEFFICIENTS = np.linalg.inv(np.vander(_NEAR))
_UNFISHED = 1e-30  # too small to kill a fish, yet a yield can be divided by it

Curve = Callable[[Floats], Floats]
"""Gives each draw's value at its position."""


@dataclass(frozen=True)
class Nodes:
    count: int
    knee: Floats
    spacing: Floats

    @classmethod
    def up_to(cls, most_f: float, mortality: Floats) -> Self:
        """24 nodes up to an F of 5, and more beyond."""
        count, knee = 24 + max(0, int(np.ceil(7 * np.log(most_f / 5)))), np.clip(mortality, 0.02, 1)
        return cls(count, knee, np.log1p(most_f / knee) / (count - 1))

    @cached_property
    def intensities(self) -> Floats:
        return self.intensity(np.arange(float(self.count))[:, None])

    def intensity(self, position: Floats) -> Floats:
        return self.knee * np.expm1(position * self.spacing) + _UNFISHED


@dataclass(frozen=True)
class Tabled:
    at_nodes: Floats
    """Of shape (nodes, draws), and not negative."""
    rising_from_zero: Nodes | None = None
    """For what is 0 without fishing, which is read as a multiple of x."""

    @cached_property
    def _logs(self) -> Floats:
        nodes = self.rising_from_zero
        return np.log(np.maximum(self.at_nodes / nodes.intensities if nodes else self.at_nodes, LEAST))

    def near(self, node: Ints) -> Curve:
        """The curve from one node below each draw's `node` to one above."""
        count, draws = self._logs.shape
        centre = np.clip(node, _NEAR[-1], count - 1 - _NEAR[-1])
        around = self._logs.take((centre + _NEAR[:, None]) * draws + np.arange(draws))
        highest, *lower, constant = (sum_product(around, row[:, None]) for row in _COEFFICIENTS)

        def curve(position: Floats) -> Floats:
            offset = position - centre
            logs = highest * offset
            for coefficient in lower:
                logs += coefficient
                logs *= offset
            values = np.exp(logs + constant)
            return values * self.rising_from_zero.intensity(position) if self.rising_from_zero else values

        return curve

    def at(self, position: Floats) -> Floats:
        """Each draw's value at its position, or NaN where that is not finite."""
        found = np.isfinite(position)
        position = np.where(found, position, 0.0)
        return np.where(found, self.near(np.rint(position).astype(np.int64))(position), np.nan)
