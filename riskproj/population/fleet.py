"""What a fleet asks of the stock, and what it gets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats, Ints, take

# Less than this counts as no fish at all, since dividing a catch by it could overflow.
NO_FISH_KT = 1e-100


@dataclass(frozen=True)
class Demand:
    """One fleet's fishing in one period: either a catch to take or an effort to apply."""

    selectivity: Floats
    weight: Floats
    amount: Floats
    """The catch in kt, or else the effort: F at a selectivity of 1."""
    is_catch: bool = True

    def of(self, chosen: Ints) -> "Demand":
        """The demand in the chosen trajectories alone."""
        selectivity, weight, amount = (take(each, chosen) for each in (self.selectivity, self.weight, self.amount))
        return Demand(selectivity, weight, amount, self.is_catch)


@dataclass(frozen=True)
class Landing:
    """One fleet's result. For a catch, `catch_kt + shortfall_kt` is the amount asked."""

    catch_kt: Floats
    shortfall_kt: Floats
    effort: Floats | None = None
    """In a pulse, the effort that met each age. Ages differ only where the cap closed some."""


def fishing_at_age(demands: Sequence[Demand], efforts: Sequence[Floats]) -> Floats:
    """Σ_f S_f[a] F_f."""
    if not demands:
        return np.zeros((1, 1))
    total = demands[0].selectivity * efforts[0]
    for demand, effort in zip(demands[1:], efforts[1:], strict=True):
        part = demand.selectivity * effort
        total = np.add(total, part, out=total if total.shape == part.shape else None)
    return total
