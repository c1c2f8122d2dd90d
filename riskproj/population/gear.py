"""What a fleet's effort does to the fish of each age: which it catches, lands, throws back and kills."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from riskproj.arrays import Floats

Counts = Literal["dead", "landings"]


@dataclass(frozen=True, eq=False)
class Gear:
    """Of the fish caught, a share r is landed, and a share m of the rest dies. All results are per unit of effort."""

    selectivity: Floats
    weight: Floats
    """Grams of a landed fish."""
    retention: Floats | None = None
    """None where all fish are landed."""
    discard_mortality: Floats | float = 1.0
    discard_weight: Floats | float = 0.0
    catch_weight: Floats | None = None
    """The mean grams of all the fish killed, where that is known in place of the discards' weight."""

    @cached_property
    def landed(self) -> Floats:
        """S r."""
        return self.selectivity if self.retention is None else self.selectivity * self.retention

    @cached_property
    def discarded(self) -> Floats:
        """S (1 − r), dead or alive."""
        return self.selectivity - self.landed

    @cached_property
    def killed(self) -> Floats:
        """S (r + (1 − r) m): the fishing mortality at age."""
        return self.selectivity if self.retention is None else self.landed + self.discarded * self.discard_mortality

    @property
    def released_g(self) -> Floats:
        """S (1 − r) (1 − m) w_discard: the weight that goes back alive."""
        return self.discarded * (1 - self.discard_mortality) * self.discard_weight

    def counted(self, counts: Counts, in_numbers: bool = False) -> Floats:
        """What a fish of each age adds to the dead catch or to the landings, in grams or else in fish."""
        if in_numbers:
            return self.killed if counts == "dead" else self.landed
        if counts == "dead" and self.catch_weight is not None:
            return self.killed * self.catch_weight
        landed_g = self.landed * self.weight
        if counts == "landings" or self.retention is None:
            return landed_g
        return landed_g + self.discarded * self.discard_mortality * self.discard_weight


def with_pooled_discards(gears: Sequence[Gear], efforts: Sequence[Floats]) -> list[Gear]:
    """Give every fleet the retention of the whole fishery: r[a] = Σ_f F_f S_f[a] r_f[a] / Σ_f F_f S_f[a]."""
    landed = sum(gear.landed * effort for gear, effort in zip(gears, efforts, strict=True))
    caught = sum(gear.selectivity * effort for gear, effort in zip(gears, efforts, strict=True))
    retention = np.where(caught > 0, landed / np.maximum(caught, 1e-300), 1.0)
    return [replace(gear, retention=retention) for gear in gears]
