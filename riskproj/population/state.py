"""The stock at one instant, and what the passing of time does to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from riskproj.arrays import Floats, Ints, take


@dataclass(frozen=True)
class State:
    """Numbers at age of each component. No array is ever changed in place, so old states stay valid."""

    month: float
    numbers: tuple[Floats, ...]
    fishing: tuple[Floats | None, ...]
    """For each component, the yearly rate of fishing mortality at age while a continuous catch runs."""
    parents: tuple[Floats, ...] | None = None
    """The numbers before fish of age 0 entered, if some have at this very instant."""

    def advanced(self, month: float, mortality: Sequence[Floats]) -> Self:
        """N(t + Δ) = N(t) exp(−(M + F) Δ), with Δ in years."""
        years = (month - self.month) / 12
        numbers = tuple(
            alive * np.exp((natural if fishing is None else natural + fishing) * -years)
            for alive, natural, fishing in zip(self.numbers, mortality, self.fishing, strict=True)
        )
        return type(self)(month, numbers, self.fishing)

    def with_numbers(self, component: int, numbers: Floats) -> Self:
        return replace(self, numbers=(*self.numbers[:component], numbers, *self.numbers[component + 1 :]))

    def with_fishing(self, component: int, rate: Floats | None) -> Self:
        return replace(self, fishing=(*self.fishing[:component], rate, *self.fishing[component + 1 :]))

    def of(self, chosen: Ints) -> Self:
        """The state of the chosen trajectories alone."""
        return replace(
            self,
            numbers=tuple(np.take(numbers, chosen, axis=-1) for numbers in self.numbers),
            fishing=tuple(None if rate is None else take(rate, chosen) for rate in self.fishing),
            parents=self.parents and tuple(np.take(numbers, chosen, axis=-1) for numbers in self.parents),
        )
