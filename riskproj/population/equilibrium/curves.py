"""Solve a year at rising intensities of fishing, so that every search for a reference point shares those solutions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

import numpy as np

from riskproj.arrays import Bools, Floats, sum_product
from riskproj.population.equilibrium.tabled import LEAST, Nodes, Tabled
from riskproj.population.equilibrium.year import Period, Pulse, Year, per_recruit

_CELLS_IN_CACHE = 80_000
_SHARE_ROUNDS = 1000


@dataclass(frozen=True)
class Pattern:
    """How fishing is shared and bounded."""

    catch_shares: Floats
    """Each part's share of the yield, of shape (parts, draws). Fleets with shares of effort make one part."""
    most_f: float
    most_harvest: float


@dataclass(frozen=True)
class Curves:
    counts: tuple[Tabled, ...]
    """Each of the year's Counts, per recruit."""
    grams: Tabled
    """The yield per recruit."""
    efforts: Floats
    """At each node, of shape (nodes, parts, draws)."""

    def of_efforts(self, rate: Callable[[Floats], Floats]) -> Tabled:
        """The curve of a measure of fishing, such as the mean F over some ages."""
        return replace(self.grams, at_nodes=np.array([rate(efforts) for efforts in self.efforts]))


def curves(year: Year, pattern: Pattern) -> Curves:
    """Draws are solved a few at a time, so that their arrays stay in the cache."""
    mortality = sum((step.mortality for step in year.steps if isinstance(step, Period)), np.zeros((1, 1, 1)))
    nodes = Nodes.up_to(pattern.most_f, mortality.min(axis=(0, 1)))
    arrays = _arrays((year, pattern))
    draws = max(each.shape[-1] for each in arrays)
    block = max(64, _CELLS_IN_CACHE // max(int(np.prod(each.shape[-3:-1])) for each in arrays))
    whole = year, pattern, np.broadcast_to(nodes.intensities, (nodes.count, draws))
    solved = [_solved(*_of(whole, slice(start, start + block))) for start in range(0, draws, block)]
    counts, grams, efforts = (np.concatenate(parts, axis=-1) for parts in zip(*solved, strict=True))
    return Curves(tuple(map(Tabled, counts.swapaxes(0, 1))), Tabled(grams, nodes), efforts)


def _solved(year: Year, pattern: Pattern, intensities: Floats) -> tuple[Floats, Floats, Floats]:
    """Counts, yield and efforts at each intensity.

    Parts with shares of the catch need the efforts E that give those shares. Each round sets E ∝ share / (yield / E).
    """
    fished = [step.fishing.deaths for step in year.steps if isinstance(step, Period | Pulse) and step.fishing]
    pulses = [step.fishing for step in year.steps if isinstance(step, Pulse)]
    peaks = sum(fished, np.zeros((len(pattern.catch_shares), 1, 1, 1))).max(axis=(1, 2))
    every_draw = np.ones(intensities.shape[-1])

    def scaled(mix: Floats) -> Floats:
        return mix / np.maximum(sum_product(mix, peaks), 1e-100)

    def efforts_at(intensity: Floats, mix: Floats) -> Floats:
        """The heaviest pulse takes h = cap (1 − exp(−p x / cap)), which is p x at first and never passes the cap."""
        if not pulses:
            return mix * intensity
        heaviest = np.max([pulse.at(mix).max(axis=(0, 1)) for pulse in pulses], axis=0) / pattern.most_harvest
        heaviest = np.maximum(heaviest, 1e-14)
        return mix * -np.expm1(-heaviest * intensity) / heaviest

    mix, rows = scaled(pattern.catch_shares * every_draw), []
    for intensity in intensities:
        unsettled: Bools | np.bool_ = np.False_
        for _ in range(_SHARE_ROUNDS):
            found = per_recruit(year, efforts := efforts_at(intensity, mix))
            if len(mix) > 1:
                wanted = pattern.catch_shares / np.maximum(found.exploitable[-len(mix) :], 1e-100)
                better = scaled(wanted / np.maximum(wanted.max(axis=0), LEAST))
                unsettled = (np.abs(better - mix) > 1e-10 * mix).any(axis=0)
                mix = np.where(unsettled, better, mix)
            if not unsettled.any():
                break
        known = np.where(unsettled, np.nan, every_draw)
        rows.append((found.counts * known, sum_product(found.exploitable[: len(mix)], efforts) * known, efforts))
    counts, grams, all_efforts = map(np.array, zip(*rows, strict=True))
    return counts, grams, all_efforts


def _arrays(thing: Any) -> list[Floats]:
    """Every array within some steps."""
    if is_dataclass(thing):
        thing = [getattr(thing, each.name) for each in fields(thing)]
    if isinstance(thing, Sequence):
        return [array for each in thing for array in _arrays(each)]
    return [thing] if isinstance(thing, np.ndarray) else []


def _of(thing: Any, draws: slice) -> Any:
    """The same steps for some of the draws."""
    if is_dataclass(thing) and not isinstance(thing, type):
        return replace(thing, **{each.name: _of(getattr(thing, each.name), draws) for each in fields(thing)})
    if isinstance(thing, Sequence):
        return [_of(each, draws) for each in thing]
    is_by_draw = isinstance(thing, np.ndarray) and thing.shape[-1] > 1
    return np.ascontiguousarray(thing[..., draws]) if is_by_draw else thing
