"""Settle the units of numbers and weights, which these files state wrongly or not at all."""

import re
from dataclasses import dataclass, replace

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.ices.stock import Stock, quotient
from riskproj.importers.options import Count, Options, Weight

LIGHTEST_G, HEAVIEST_G = 1.0, 2e6
"""The heaviest age of any assessed fish lies between these."""
SMALLEST_STOCK_T, LARGEST_STOCK_T = 100.0, 1e8
AGREEMENT = 1.5
"""The factor within which a catch from numbers and F agrees with the reported one."""

_COUNTS = {
    Count.BILLIONS: r"billions?|10\^9|1e\+?0?9",
    Count.MILLIONS: r"millions?|10\^6|1e\+?0?6|1000000",
    Count.THOUSANDS: r"thousands?|10\^3|1e\+?0?3|1000s?|'?000'?s?",
    Count.FISH: r"1|individuals",
}
_WEIGHTS = {
    Weight.KILOGRAMS: r"kgs?|kilos?|kilogram(me)?s?",
    Weight.GRAMS: r"gr?|gram(me)?s?",
    Weight.TONNES: r"t|tonnes",
}
_OPTIONS = "--numbers-unit and --weight-unit"


@dataclass(frozen=True)
class Units:
    numbers: Count
    weight: Weight
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def tonnes(self) -> float:
        """In one of the files' units of biomass."""
        return self.numbers.in_billions * self.weight.in_grams * 1000

    def __str__(self) -> str:
        numbers = "single fish" if self.numbers is Count.FISH else self.numbers
        return f"numbers in {numbers} and weights in {self.weight}"

    def warned(self, warning: str) -> "Units":
        return replace(self, warnings=(*self.warnings, warning))


def count_in(label: str) -> Count | None:
    return next((unit for unit, words in _COUNTS.items() if re.fullmatch(words, label.strip().lower())), None)


def weight_in(label: str) -> Weight | None:
    return next((unit for unit, words in _WEIGHTS.items() if re.fullmatch(words, label.strip().lower())), None)


def settle_units(
    stock: Stock,
    options: Options,
    numbers: Count | None = None,
    weight: Weight | None = None,
    reported_t: Floats | None = None,
) -> Units:
    """The user's word comes first, then the files' labels `numbers` and `weight`, then thousands and kg.

    `reported_t` is the catch that the files report, with the shape of `Stock.catch`.
    """
    units = Units(options.numbers_unit or numbers or Count.THOUSANDS, options.weight_unit or weight or Weight.KILOGRAMS)
    if not options.weight_unit:
        units = _with_likely_weight(stock, units)
    ratios = quotient(stock.catch, np.zeros(1) if reported_t is None else reported_t)[: stock.start + 1]
    ratios = ratios[ratios > 0]
    if ratios.size:
        ratio = float(np.median(ratios))
        units = _set_against_landings(
            stock, units, ratio, is_labelled=bool(numbers), is_given=bool(options.numbers_unit)
        )
        check = f"Numbers and F then give {ratio * units.tonnes:#.3g} times the reported catch, in the median year"
    else:
        check = "The files report no catch in tonnes to check them against"
    largest_t = np.nanmax(stock.spawners, initial=0) * units.tonnes
    if not (options.numbers_unit or SMALLEST_STOCK_T < largest_t < LARGEST_STOCK_T):
        units = units.warned(f"with {units}, spawners peak at an unlikely {largest_t:,.0f} t; check {_OPTIONS}")
    return replace(units, notes=(f"The import takes {units} ({_OPTIONS}). {check}.",))


def _with_likely_weight(stock: Stock, units: Units) -> Units:
    heaviest = float(np.nanmax(stock.weight.values, initial=0))
    for unit in (units.weight, Weight.KILOGRAMS, Weight.GRAMS):
        if LIGHTEST_G <= heaviest * unit.in_grams <= HEAVIEST_G:
            if unit is units.weight:
                return units
            warning = f"the heaviest fish cannot weigh {heaviest:.3g} {units.weight}, so weights are taken as {unit}"
            return replace(units, weight=unit).warned(f"{warning} (--weight-unit)")
    return units.warned(f"the heaviest fish weighs {heaviest:.3g} {units.weight}; check --weight-unit")


def _set_against_landings(stock: Stock, units: Units, ratio: float, is_labelled: bool, is_given: bool) -> Units:
    """`ratio` is the catch from numbers, F and weights as they stand in the files, over the reported catch."""

    def agrees(tonnes: float) -> bool:
        return 1 / AGREEMENT < ratio * tonnes < AGREEMENT

    if agrees(units.tonnes):
        return units
    finding = f"with {units}, numbers and F give {ratio * units.tonnes:.3g} times the reported catch"
    fitting = next((count for count in Count if agrees(replace(units, numbers=count).tonnes)), None)
    if is_given or fitting is None:
        return units.warned(f"{finding}; check the units, and that the numbers, F and catches belong together")
    if not is_labelled:
        return replace(units, numbers=fitting).warned(f"{finding}, so numbers are taken as {fitting} ({_OPTIONS})")
    if agrees(1.0):
        cause = "that catch seems to be a sum of products which was never turned into tonnes"
        return units.warned(f"{finding}; {cause}, so the labels were followed ({_OPTIONS})")
    raise stock.error(f"{finding}, so a label is wrong; state the units with {_OPTIONS}")
