"""One year as a list of steps, and the numbers per recruit that it leaves unchanged.

At a fixed effort every step is linear in the numbers. So the fish that start the year at age a, n[a], end it as
T[a] n[a] + e[a], where T holds survival and movement and e is what is left of that year's recruits. Then

    n[a + 1] = T[a] n[a] + e[a],   and in a plus group   n[A] = (I − T[A])⁻¹ (T[A − 1] n[A − 1] + e[A − 1] + e[A])

Fishing is in one or more parts, each with its own effort. `efforts` has the shape (parts, draws), and what a unit
of effort does has the shape (parts, ages, components, draws).
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from riskproj.arrays import Floats, sum_product
from riskproj.population.biomass import mean_survival

_DOUBLINGS = 20  # sums a plus group over a million years


@dataclass(frozen=True)
class Fishing:
    """What a unit of effort kills and yields in one step."""

    deaths: Floats
    """F over a period, or the share that a pulse takes."""
    grams: Floats
    """`deaths` times the weight that counts as yield. Further rows may give what shares of the catch count."""

    def at(self, efforts: Floats) -> Floats:
        return _weighted_sum(self.deaths, efforts)


@dataclass(frozen=True)
class Period:
    """Time passes: N' = N exp(−Z), and the yield is Σ N F w (1 − exp(−Z)) / Z. M and F are the period's totals."""

    mortality: Floats
    fishing: Fishing | None = None

    @cached_property
    def may_round_badly(self) -> bool:
        """Whether Z can be so small that 1 − exp(−Z) needs the slower, careful form."""
        return bool(self.mortality.min() < 1e-4)


@dataclass(frozen=True)
class Pulse:
    """N' = N (1 − h), and the yield is Σ N h w."""

    fishing: Fishing


@dataclass(frozen=True)
class Survival:
    """N' = N × factor."""

    factor: Floats


@dataclass(frozen=True)
class Movement:
    shares: Floats
    """The share of each origin's fish that ends in each component, of shape (origins, ages, components, draws)."""


@dataclass(frozen=True)
class Entry:
    numbers: Floats
    """The fish that enter, for each recruit of the year class."""


@dataclass(frozen=True)
class Count:
    """S = Σ N × per_fish × exp(−Z), or with (1 − exp(−Z)) / Z for a mean. Z is the deaths that it looks ahead to."""

    per_fish: Floats
    mortality: Floats = field(default_factory=lambda: np.zeros((1, 1, 1)))
    fishing: Fishing | None = None
    is_mean: bool = False

    def weights(self, efforts: Floats) -> Floats:
        if self.fishing is None and not self.mortality.any():
            return self.per_fish
        z = self.mortality if self.fishing is None else self.mortality + self.fishing.at(efforts)
        return self.per_fish * (mean_survival(z) if self.is_mean else np.exp(-z))


Step = Period | Pulse | Survival | Movement | Entry | Count


@dataclass(frozen=True)
class Year:
    """The steps from just after ages advance until they next do."""

    steps: Sequence[Step]
    plus_group: bool


@dataclass(frozen=True)
class PerRecruit:
    counts: Floats
    """A row for each Count, in order."""
    exploitable: Floats
    """For each row of `Fishing.grams`, the year's total divided by the effort."""


@dataclass(frozen=True)
class _Deaths:
    """A Period, Pulse or Survival at a given effort."""

    survival: Floats
    grams: Floats | None = None
    exposed: Floats | None = None
    """The share of the fish that is there to be caught, if not all."""


_Fixed = _Deaths | Movement | Entry | Count


def per_recruit(year: Year, efforts: Floats) -> PerRecruit:
    """Follow the equilibrium numbers through the year."""
    steps = [_fixed(step, efforts) for step in year.steps]
    numbers = _at_start(steps, year.plus_group)
    counts, exploitable = [], np.zeros((1, 1))
    for step in steps:
        if isinstance(step, Count):
            counts.append(_total(numbers, step.weights(efforts)))
        elif isinstance(step, _Deaths) and step.grams is not None:
            exposed = numbers if step.exposed is None else numbers * step.exposed
            exploitable = exploitable + np.array([_total(exposed, grams) for grams in step.grams])
        if step is not steps[-1]:
            numbers = _after(step, numbers)
    return PerRecruit(np.array(np.broadcast_arrays(*counts)), exploitable)


def _fixed(step: Step, efforts: Floats) -> _Fixed:
    match step:
        case Period(mortality, Fishing() as fishing):
            minus_z = fishing.at(-efforts)
            minus_z -= mortality
            survival = np.exp(minus_z)
            if step.may_round_badly:
                return _Deaths(survival, fishing.grams, mean_survival(-minus_z))
            return _Deaths(survival, fishing.grams, np.divide(survival - 1, minus_z, out=minus_z))
        case Period(mortality):
            return _Deaths(np.exp(-mortality))
        case Pulse(fishing):
            return _Deaths(1 - fishing.at(efforts), fishing.grams)
        case Survival(factor):
            return _Deaths(factor)
    return step


def _after(step: _Fixed, numbers: Floats, ages: slice = slice(None)) -> Floats:
    """`numbers` holds the given ages, and may have a further axis in front."""
    match step:
        case _Deaths(survival):
            return numbers * survival[ages]
        case Movement(shares):
            return _weighted_sum(shares[:, ages], np.moveaxis(numbers, -2, 0)[..., None, :])
        case Entry(entering):
            return numbers + entering[ages]
    return numbers


def _at_start(steps: Sequence[_Fixed], plus_group: bool) -> Floats:
    """n of the equations above. Without movement T is one survival for each component, and not a matrix."""
    entering = [step.numbers for step in steps if isinstance(step, Entry)]
    ages, components, _ = entering[0].shape
    entry_ages = 1 + max(np.flatnonzero(each.any(axis=(1, 2))).max(initial=0) for each in entering)
    young = np.zeros((entry_ages, components, 1))
    for step in steps:
        young = _after(step, young, slice(entry_ages))

    changes = [step for step in steps if isinstance(step, _Deaths | Movement)]
    moves = any(isinstance(step, Movement) for step in changes)
    first, *later = [_Deaths(np.eye(components)[:, None, :, None]), *changes] if moves else changes
    assert isinstance(first, _Deaths)
    through = first.survival
    for step in later:
        through = _after(step, through)

    numbers = np.empty((ages, components, max(through.shape[-1], young.shape[-1])))
    numbers[0] = 0
    for age in range(ages - 1):
        if moves:
            numbers[age + 1] = _weighted_sum(through[:, age], numbers[age])
        else:
            np.multiply(through[age], numbers[age], out=numbers[age + 1])
        if age < entry_ages:
            numbers[age + 1] += young[age]
    if plus_group:
        numbers[-1] = _piled_up(through[..., -1, :, :], numbers[-1] + (young[-1] if entry_ages == ages else 0))
    return numbers


def _piled_up(through: Floats, arriving: Floats) -> Floats:
    """(I − T)⁻¹ n = (I + T) (I + T²) (I + T⁴) ... n. It is NaN where the oldest fish never die out."""
    if through.ndim == arriving.ndim:
        return arriving / np.where(through < 1, 1 - through, np.nan)
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(_DOUBLINGS):
            arriving = arriving + _weighted_sum(through, arriving)
            through = np.array([_weighted_sum(through, origin) for origin in through])
    return np.where(through.max(axis=(0, 1)) < 1e-12, arriving, np.nan)


def _weighted_sum(rows: Floats, weights: Floats) -> Floats:
    total = rows[0] * weights[0]
    for row, weight in zip(rows[1:], weights[1:], strict=True):
        total += row * weight
    return total


def _total(numbers: Floats, per_fish: Floats) -> Floats:
    return sum_product(numbers.reshape(-1, numbers.shape[-1]), per_fish.reshape(-1, per_fish.shape[-1]))
