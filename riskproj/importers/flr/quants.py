"""Read FLQuants, whose axes are age, year, unit, season, area and iteration."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import listing
from riskproj.files.r import RValue
from riskproj.importers.assessment import plain_name
from riskproj.importers.ices.stock import MOST_YEARS, Series, aligned

AGE, YEAR, UNIT, SEASON, AREA, ITERATION = range(6)
_SEXES = {"f": "female", "m": "male", "female": "female", "male": "male", "females": "female", "males": "male"}


@dataclass(frozen=True)
class Axes:
    """Units and areas are parts of the stock; or they are fleets, if the numbers are only repeated along them."""

    ages: range
    years: range
    units: tuple[str, ...]
    areas: tuple[str, ...]
    iterations: int
    fleet_axis: int | None

    @property
    def fleets(self) -> tuple[str, ...]:
        labels = {UNIT: self.units, AREA: self.areas, None: ("fishery",)}[self.fleet_axis]
        return _distinct(labels, "fleet")

    @property
    def components(self) -> tuple[str, ...]:
        sexes = [_SEXES.get(unit.lower(), unit) for unit in self.units]
        parts = [
            labels for axis, labels in ((UNIT, sexes), (AREA, self.areas)) if labels[1:] and axis != self.fleet_axis
        ]
        return _distinct(tuple("_".join(names) or "stock" for names in product(*parts)), "part")

    def series(self, quant: RValue, fleet: int = 0) -> Series:
        if span(quant, AGE) != self.ages:
            raise quant.error(f"has other ages than the numbers, which have {self.ages[0]} to {self.ages[-1]}")
        values = self._array(quant)
        if self.fleet_axis:
            values = values.take([min(fleet, values.shape[self.fleet_axis] - 1)], self.fleet_axis)
        parts = [len(self.units), 1, len(self.areas)]
        if self.fleet_axis:
            parts[self.fleet_axis - UNIT] = 1
        values = np.broadcast_to(values, (*values.shape[:UNIT], *parts, values.shape[ITERATION]))
        by_part = values.reshape(len(self.ages), values.shape[YEAR], -1, values.shape[ITERATION]).swapaxes(AGE, YEAR)
        return Series(quant.name.rpartition("@")[2], aligned(by_part, span(quant, YEAR).start, self.years))

    def total(self, quant: RValue) -> Floats:
        """Shape (years, draws), and 0 where there is no value."""
        values = self._array(quant)
        if self.fleet_axis:  # like the numbers, past totals may be repeated for each fleet
            is_repeated = np.all(values == values.take([0], self.fleet_axis), self.fleet_axis, keepdims=True)
            values = np.where(is_repeated, values / values.shape[self.fleet_axis], values)
        total = np.nansum(values, axis=(AGE, UNIT, SEASON, AREA))
        return aligned(total, span(quant, YEAR).start, self.years)

    def _array(self, quant: RValue) -> Floats:
        values = array_of(quant)
        sizes = (len(self.units), 1, len(self.areas), self.iterations)
        if any(own not in (1, size) for own, size in zip(values.shape[UNIT:], sizes, strict=True)):
            raise quant.error(
                f"has {values.shape[UNIT:]} units, seasons, areas and iterations, but others have {sizes}"
            )
        is_alike = np.array_equal(values, np.broadcast_to(values[..., :1], values.shape), equal_nan=True)
        return values[..., :1] if is_alike else values


def axes_of(numbers: RValue, harvest: RValue, others: list[RValue]) -> Axes:
    values, fishing = array_of(numbers), array_of(harvest)
    if numbers.axes[:1] not in ([], ["age"], ["quant"]):
        raise numbers.error(f"is by {numbers.axes[0]}, but a projection needs numbers by age")
    if values.shape[SEASON] > 1:
        advice = "only yearly stocks can be imported, so join them first with FLCore's simplify()"
        raise numbers.error(f"has {values.shape[SEASON]} seasons ({listing(numbers.labels(SEASON))}); {advice}")
    labels, fleet_axis = {}, None
    for axis in (UNIT, AREA):
        widest = harvest if fishing.shape[axis] > values.shape[axis] else numbers
        labels[axis] = tuple(widest.labels(axis) or map(str, range(1, widest.shape[axis] + 1)))
        is_repeated = np.array_equal(values, np.broadcast_to(values.take([0], axis), values.shape), equal_nan=True)
        if labels[axis][1:] and is_repeated and not all(label.lower() in _SEXES for label in labels[axis]):
            if fleet_axis:
                raise numbers.error("repeats its numbers in both its units and its areas; keep fleets on one of them")
            fleet_axis = axis
    iterations = max(array_of(quant).shape[ITERATION] for quant in (numbers, harvest, *others))
    return Axes(span(numbers, AGE), span(numbers, YEAR), labels[UNIT], labels[AREA], iterations, fleet_axis)


def array_of(quant: RValue) -> Floats:
    """Before FLCore 2 there was no axis of iterations."""
    values = quant.numbers()
    if values.ndim not in (5, 6) or not values.size:
        raise quant.error("is not an FLQuant of age, year, unit, season, area and iteration")
    return values if values.ndim == 6 else values[..., None]


def span(quant: RValue, axis: int) -> range:
    labels = [label.rstrip("+") for label in quant.labels(axis)]
    first = int(labels[0]) if labels and labels[0].isdecimal() and len(labels[0]) <= 4 else 0
    whole = range(first, first + len(labels))
    if not 0 < len(labels) <= MOST_YEARS or labels != [str(number) for number in whole]:
        what = "ages" if axis == AGE else "years"
        raise quant.error(f"should have up to {MOST_YEARS} {what} in a row, but has {listing(labels) or 'no names'}")
    return whole


def _distinct(labels: tuple[str, ...], word: str) -> tuple[str, ...]:
    names = tuple(plain_name(label if label[:1].isalpha() else f"{word}_{label}") for label in labels)
    return names if len(set(names)) == len(names) else tuple(f"{word}_{n}" for n in range(1, len(names) + 1))
