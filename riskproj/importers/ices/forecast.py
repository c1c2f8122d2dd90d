"""The short-term forecast as ICES groups make it, which each program then varies.

It starts in the last year with numbers. With catches to year Y − 1, Y is the interim year and the advice is for Y + 1.
"""

from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.assessment import Assessment, Fishing, Year
from riskproj.importers.ices.biology import Biology
from riskproj.importers.ices.stock import AGES_AND_COMPONENTS, Fishery, Series, Stock
from riskproj.importers.ices.units import Units
from riskproj.importers.parts import AtAge, Fleet, Recruitment, Settlement, Spawning

YEARS_AFTER_START = 3
LAST_F = "last_f"
"""The column of the last assessed year's mean F."""


@dataclass(frozen=True)
class Heading:
    program: str
    title: str
    origin: str


def usual_forecast(
    heading: Heading, stock: Stock, units: Units, years_averaged: int, tells_plan: bool = True
) -> Assessment:
    """Recent means of biology and of F at age, the last year's mean F, and recruits at their geometric mean.

    A reader that replaces the plan leaves out its note, without `tells_plan`.
    """
    biology, grams = Biology(stock, years_averaged), units.weight.in_grams
    start_year = stock.first_year + stock.start
    biology.add_columns("numbers", stock.numbers.values[stock.start] * units.numbers.in_billions)
    mortality = biology.at_age("mortality", stock.mortality)
    spawning = Spawning(
        biology.at_age("stock_weight", stock.weight, grams),
        biology.share("maturity", stock.maturity),
        fishing_before=_before_spawning(biology, "fishing_before", stock.fishing_before),
        natural_before=_before_spawning(biology, "natural_before", stock.natural_before),
    )
    fleets, shares = _fleets(biology, grams)
    recruitment = _recruitment(biology, units)
    plan, advice_year = _plan(biology, shares, tells_plan)
    draws = {name: values for name, values in biology.columns.items() if np.ptp(values) > 0}
    return Assessment(
        program=heading.program,
        title=heading.title,
        origin=heading.origin,
        ages=stock.ages,
        components=stock.components,
        start_year=start_year,
        last_year=plan[-1].years[1],
        point={name: float(np.median(values)) for name, values in biology.columns.items()},
        mortality=mortality,
        spawning=spawning,
        fleets=fleets,
        recruitment=recruitment,
        plan=plan,
        history=_history(stock, units),
        uncertainty="iterations" if draws else "none",
        draws=draws,
        plus_group=stock.plus_group,
        mean_f_ages=stock.mean_f_ages,
        advice_year=advice_year,
        labels={LAST_F: "last assessed F"},
        notes=(*units.notes, *dict.fromkeys(biology.notes)),
        warnings=units.warnings,
    )


def _before_spawning(biology: Biology, name: str, share: Series) -> AtAge | None:
    at_age = biology.share(name, share)
    return at_age if np.nansum(share.values[biology.recent.start :]) else None


def _fleets(biology: Biology, grams: float) -> tuple[tuple[Fleet, ...], dict[str, tuple[float, ...]]]:
    """Selectivity is F at age, scaled so that an F of 1, split by the fleets' shares, is a recent mean F of 1."""
    stock = biology.stock
    recent_f = [biology.recent_mean(fishery.fishing.values) for fishery in stock.fisheries]
    mean_f = stock.mean_over_f_ages(np.sum(np.broadcast_arrays(*recent_f), axis=0, keepdims=True))[0]
    if (mean_f == 0).any():
        raise stock.error("F is 0 in all the last years, so there is no selectivity to forecast with")
    totals = np.array([each.mean() for each in recent_f])
    fleets = []
    shares: dict[str, tuple[float, ...]] = {}
    for fishery, share in zip(stock.fisheries, totals / totals.sum(), strict=True):
        if share == 0:
            biology.notes.append(f"The fleet {fishery.name} has not fished in the last years, and is left out.")
            continue
        suffix = f"_{fishery.name}" if len(totals) > 1 else ""
        selectivity = biology.at_age(f"selectivity{suffix}", fishery.fishing, 1 / (share * mean_f))
        fleets.append(_fleet(biology, fishery, selectivity, suffix, grams))
        shares[fishery.name] = (float(share),)
    return tuple(fleets), shares


def _fleet(biology: Biology, fishery: Fishery, selectivity: AtAge, suffix: str, grams: float) -> Fleet:
    stock, share = biology.stock, fishery.landed_share
    catch_weight = biology.at_age(f"catch_weight{suffix}", fishery.catch_weight, grams, spare=stock.weight)
    if not (share and fishery.landed_weight and (share.values[biology.recent] < 1).any()):
        return Fleet(fishery.name, selectivity, catch_weight)
    all_landed = Series("a share of 1", np.ones_like(share.values))
    either = np.where(np.isnan(fishery.catch_weight.values), stock.weight.values, fishery.catch_weight.values)
    spare = Series(fishery.catch_weight.source, either)
    return Fleet(
        fishery.name,
        selectivity,
        biology.at_age(f"landed_weight{suffix}", fishery.landed_weight, grams, spare),
        retention=biology.share(f"landed_share{suffix}", share, all_landed),
        catch_weight=catch_weight,
    )


def _recruitment(biology: Biology, units: Units) -> Recruitment:
    stock = biology.stock
    by_component = stock.numbers.values[: stock.start + 1, 0] * units.numbers.in_billions
    recruits = by_component.sum(axis=1)
    first = int(np.flatnonzero(~(recruits > 0).all(axis=1)).max(initial=-1)) + 1
    years = [stock.first_year + first, stock.first_year + stock.start]
    for year, values in enumerate(recruits[first:], years[0]):
        biology.columns[f"recruits.{year}"] = values
    keys = {"kind": "mean", "mean": "geometric", "history": {"column": "recruits", "years": years}}
    source = f"the youngest age of {stock.numbers.source}"
    if len(stock.components) == 1:
        return Recruitment(source, keys)
    shares = (by_component[first:] / recruits[first:, None]).mean(axis=(0, 2))
    return Recruitment(source, keys, (Settlement(dict(zip(stock.components, shares.tolist(), strict=True))),))


def _plan(biology: Biology, shares: dict[str, tuple[float, ...]], tells: bool) -> tuple[tuple[Fishing, ...], int]:
    """Return the last mean F for every year, in entries that can be edited apart, and the advice year."""
    stock = biology.stock
    mean_f = stock.mean_over_f_ages(stock.fishing)[: stock.start + 1]
    if not (with_f := np.flatnonzero(np.isfinite(mean_f).all(axis=1))).size:
        raise stock.error(f"{stock.fisheries[0].fishing.source} has no year with F at all the ages of mean F")
    biology.columns[LAST_F] = mean_f[with_f[-1]]
    start, last_f_year = stock.first_year + stock.start, stock.first_year + int(with_f[-1])
    with_catch = np.flatnonzero(stock.has_catch[: stock.start + 1])
    last_catch = stock.first_year + int(with_catch[-1]) if with_catch.size else last_f_year
    advice = max(last_catch + 2, start)
    if tells:
        biology.notes.append(
            f"The catches end in {last_catch}, so by default the advice is for {advice} (--advice-year). "
            f"Mean F stays that of {last_f_year} in every year whose catch is not given (--interim-catch)."
        )
    spans = [(year, year) for year in range(start, advice)] + [(advice, start + YEARS_AFTER_START)]
    source = f"the mean F of {last_f_year}"
    return tuple(
        Fishing(source, years, "mean_fishing_mortality", (LAST_F,), shares, is_fixed=years[1] <= last_catch)
        for years in spans
    ), advice


def _history(stock: Stock, units: Units) -> tuple[Year, ...]:
    spawners = stock.spawners * units.tonnes
    recruits = stock.numbers.values[:, :1].sum(AGES_AND_COMPONENTS) * units.numbers.in_billions
    catch = np.where(stock.has_catch[:, None], stock.catch * units.tonnes, np.nan)
    mean_f = stock.mean_over_f_ages(stock.fishing)
    history = tuple(
        Year(
            stock.first_year + year,
            spawners=_median(spawners[year]),
            recruits=_median(recruits[year]),
            catch_t=_median(catch[year]),
            fishing_mortality=_median(mean_f[year]),
            spawners_interval=_interval(spawners[year]),
        )
        for year in range(stock.start + 1)
        if _median(spawners[year])
    )
    if not history:
        raise stock.error("has no spawners in any year; check its maturity, its weights and its numbers")
    return history


def _median(values: Floats) -> float | None:
    return float(np.median(values)) if np.isfinite(values).all() else None


def _interval(values: Floats) -> tuple[float, float] | None:
    low, high = np.quantile(values, [0.05, 0.95]).tolist()
    return (low, high) if high > low else None
