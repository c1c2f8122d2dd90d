"""Find reference points on the curves per recruit, for all draws at once.

With φ the spawners per recruit and R(φ) the recruits at equilibrium, spawners are R φ and the yield is R × the
yield per recruit. Each search scans the nodes, and then halves the interval around the right one. Halving needs no
smoothness, so it finds the corner of a hockey stick as surely as the top of a dome.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.arrays import Floats, Ints
from riskproj.population.equilibrium.tabled import LEAST, Curve, Tabled

_FIRST_HALVINGS, _LAST_HALVINGS = 10, 18
_NOTHING = 1e-150  # a curve that is 0 is read as a little more, since it is read by its logarithm
_NUDGE = 1e-6  # half of the step, in nodes, over which a slope is taken

Formula = Callable[..., Floats]
"""A function of the values of some curves."""


@dataclass(frozen=True)
class Equilibrium:
    """Its searches return a position on the curves: infinite if it lies beyond the last node, and NaN if nowhere."""

    spawners_per_recruit: Tabled
    parents_per_recruit: Tabled
    """The spawners that the stock-recruit curve sees."""
    yield_per_recruit: Tabled
    fishing_mortality: Tabled
    recruits: Callable[[Floats], Floats]
    """R(φ), with φ from `parents_per_recruit`."""

    @cached_property
    def unfished_spawners(self) -> Floats:
        spawners = self.spawners(np.zeros(1))
        return np.where(spawners > 0, spawners, np.nan)

    def spawners(self, position: Floats) -> Floats:
        return self.recruits(self.parents_per_recruit.at(position)) * self.spawners_per_recruit.at(position)

    def yield_kt(self, position: Floats) -> Floats:
        return self.recruits(self.parents_per_recruit.at(position)) * self.yield_per_recruit.at(position)

    def msy(self) -> Floats:
        """Where the yield is highest."""
        return highest(self._times_recruits, self.parents_per_recruit, self.yield_per_recruit)

    def f_max(self) -> Floats:
        """Where the yield per recruit is highest."""
        return highest(lambda grams: grams, self.yield_per_recruit)

    def f_0_1(self) -> Floats:
        """Where the slope of the yield per recruit against F is a tenth of that at 0: the top of Y − 0.1 Y'(0) F."""
        slope = self.yield_per_recruit.at_nodes[0] / np.maximum(self.fishing_mortality.at_nodes[0], LEAST)
        return highest(lambda grams, f: grams - 0.1 * slope * f, self.yield_per_recruit, self.fishing_mortality)

    def spr(self, ratio: float) -> Floats:
        """Where the spawners per recruit are `ratio` times those without fishing."""
        wanted = ratio * self.spawners_per_recruit.at_nodes[0]
        return first_zero(lambda spawners: spawners - wanted, self.spawners_per_recruit)

    def unfished_share(self, share: float) -> Floats:
        """Where the spawners are `share` times those without fishing. A stock that collapses past it has none."""
        wanted = share * self.unfished_spawners
        tables = self.parents_per_recruit, self.spawners_per_recruit
        position = first_zero(lambda *values: self._times_recruits(*values) - wanted, *tables)
        return np.where(np.abs(self.spawners(position) - wanted) > 1e-4 * wanted, np.nan, position)

    def at_f(self, fishing_mortality: float) -> Floats:
        return first_zero(lambda f: fishing_mortality - f, self.fishing_mortality)

    def _times_recruits(self, parents: Floats, per_recruit: Floats) -> Floats:
        return self.recruits(parents) * per_recruit


def highest(formula: Formula, *tables: Tabled) -> Floats:
    """The position of a formula's highest value, which must be above 0."""
    at_nodes = formula(*(table.at_nodes for table in tables))
    node, last = at_nodes.argmax(axis=0), len(at_nodes) - 1
    curve = _near(node, formula, tables)
    low, high = np.maximum(node - 1, 0), np.minimum(node + 1, last)
    position = _halve(lambda at: curve(at + _NUDGE) - curve(at - _NUDGE), low, high)
    return np.select([~(curve(position) > _NOTHING), position > last - _NUDGE], [np.nan, np.inf], position)


def first_zero(formula: Formula, *tables: Tabled) -> Floats:
    """The first position at which a formula, positive without fishing, falls to 0."""
    at_nodes = formula(*(table.at_nodes for table in tables))
    fallen = at_nodes <= 0
    node = fallen.argmax(axis=0)
    position = _halve(_near(node, formula, tables), np.maximum(node - 1, 0), node)
    return np.select([~(at_nodes[0] > 0), ~fallen.any(axis=0)], [np.nan, np.inf], position)


def _near(node: Ints, formula: Formula, tables: tuple[Tabled, ...]) -> Curve:
    curves = [table.near(node) for table in tables]
    return lambda position: formula(*(curve(position) for curve in curves))


def _halve(curve: Curve, low: Ints, high: Ints) -> Floats:
    """Where a curve stops being above 0. Once it is straight within the interval, the line gives the answer."""

    def halved(position: Floats, width: Floats, times: int) -> tuple[Floats, Floats]:
        for _ in range(times):
            width = width / 2
            position = position + width * (curve(position + width) > 0)
        return position, width

    position, width = halved(low.astype(np.float64), (high - low).astype(np.float64), _FIRST_HALVINGS)
    end = position + width
    left, middle, right = curve(position), curve(position + width / 2), curve(end)
    crosses = (left > 0) & (right <= 0)
    straight = crosses & (np.abs(left + right - 2 * middle) < 0.002 * (left - right))
    on_line = position + width * left / np.where(straight, left - right, 1)
    if not (straight | (right > 0) | np.isnan(right)).all():
        position, _ = halved(position, width, _LAST_HALVINGS)
    return np.select([straight, right > 0], [on_line, end], position)
