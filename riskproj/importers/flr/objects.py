"""Find the FLStock to import, and the fit that holds its numbers and F if it has none of its own."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from riskproj.errors import listing
from riskproj.files.r import RValue
from riskproj.importers.r_fits import choose, is_outermost, named, objects_beside, passed_over


@dataclass(frozen=True, eq=False)
class Chosen:
    stock: RValue
    estimates: RValue
    """What holds `stock.n` and `harvest`: the stock itself, or a fit such as an FLSAM or an a4aFit."""
    notes: list[str]


def has_estimates_slots(value: RValue) -> bool:
    """Subclasses have names of their own, so an object is known by its slots."""
    return "stock.n" in value.attributes and "harvest" in value.attributes


def find(source: Path, name: str | None) -> Chosen:
    """`name` is that of a stock, of a fit, or of both as in R: `TUR+TUR.sam`."""
    objects = objects_beside(source, has_estimates_slots, "an FLStock")
    observed = tuple(f"{each.name}@" for each in objects if "FLoem" in each.classes)
    stocks = [each for each in objects if has_estimates_slots(each) and "harvest.spwn" in each.attributes]
    fits = [each for each in objects if has_estimates_slots(each) and "harvest.spwn" not in each.attributes]
    if not stocks:
        advice = "save it in one file with the FLStock that it was fitted to, or save their sum"
        raise fits[0].error(f"is an {fits[0].description}, which lacks the rest of a stock's biology; {advice}")
    stock_name, fit_name = _names(name, stocks, fits)
    if stock_name is None:  # an observation model keeps a copy of the operating model's stock
        stocks = [each for each in stocks if not each.name.startswith(observed)] or stocks
    assessed = [each for each in stocks if _has_numbers(each)]
    stock = choose(stocks if stock_name else assessed or stocks, stock_name, "FLStock")
    notes = [] if name else passed_over(stocks, stock)
    matching = [each for each in fits if each["stock.n"].labels(0) == stock["stock.n"].labels(0)]
    if fit_name is None and _has_numbers(stock):
        for fit in filter(is_outermost, matching[:1]):
            notes.append(f"The numbers and F are the stock's own; --object '{stock.name}+{fit.name}' takes the fit's.")
        return Chosen(stock, stock, notes)
    if not (fits and fit_name) and not matching:
        others = f", and {listing(each.name for each in fits)} has other ages" if fits else ""
        advice = "save it once the assessment's results are added to it"
        raise stock.error(f"has no numbers in stock.n{others}; a projection starts from numbers and F, so {advice}")
    fit = choose(fits if fit_name else matching, fit_name, "fit with numbers and F")
    notes.append(f"The numbers and F are the estimates of {fit.name}, without any covariance that it holds.")
    return Chosen(stock, fit, notes)


def _names(name: str | None, stocks: list[RValue], fits: list[RValue]) -> tuple[str | None, str | None]:
    if name is None or named(stocks, name):
        return name, None
    if named(fits, name):
        return None, name
    stock, _, fit = name.partition("+")
    return stock.strip(), fit.strip() or None


def _has_numbers(stock: RValue) -> bool:
    return bool(np.any(stock["stock.n"].numbers() > 0))
