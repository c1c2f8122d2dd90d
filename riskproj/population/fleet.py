"""What a fleet asks of the stock, and what it gets."""

from dataclasses import dataclass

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
