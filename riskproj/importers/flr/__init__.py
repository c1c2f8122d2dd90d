"""Import an FLStock of FLR, with its iterations, sexes, areas or fleets."""

from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.files.r import RValue
from riskproj.importers.assessment import Assessment
from riskproj.importers.flr.objects import find, has_estimates_slots
from riskproj.importers.flr.quants import Axes, axes_of
from riskproj.importers.ices.forecast import Heading
from riskproj.importers.ices.slots import Catches, first_positive, stf, years_with
from riskproj.importers.ices.stock import Stock
from riskproj.importers.ices.units import count_in, settle_units, weight_in
from riskproj.importers.options import Options, Weight
from riskproj.importers.r_fits import holds, place_of

OPTIONS = ("object_name", "numbers_unit", "weight_unit", "mean_f_ages", "plus_group")
_BIOLOGY = ("m", "stock.wt", "mat", "harvest.spwn", "m.spwn")
_CATCHES = ("catch.n", "catch.wt", "landings.n", "landings.wt", "discards.n", "discards.wt")


def recognises(source: Path) -> bool:
    return holds(source, has_estimates_slots)


@np.errstate(all="ignore")  # what a damaged file makes infinite is refused
def read(source: Path, options: Options) -> Assessment:
    chosen = find(source, options.object_name)
    slots, notes = chosen.stock, list(chosen.notes)
    numbers, harvest = chosen.estimates["stock.n"], chosen.estimates["harvest"]
    _check_harvest(harvest, notes)
    axes = axes_of(numbers, harvest, [slots[name] for name in (*_BIOLOGY, *_CATCHES)])
    fleets = range(len(axes.fleets))
    catches = [Catches(*(axes.series(slots[name], fleet) for name in _CATCHES)) for fleet in fleets]
    products = np.sum(np.broadcast_arrays(*(each.sum_of_products for each in catches)), axis=0)
    reported_t = _reported_catch(slots, axes)
    mortality, weight, maturity, fishing_before, natural_before = (axes.series(slots[name]) for name in _BIOLOGY)
    stock = Stock(
        place=f"{slots.file}: {slots.name}".removesuffix(": "),
        first_year=axes.years.start,
        ages=(axes.ages[0], axes.ages[-1]),
        components=axes.components,
        plus_group=_plus_group(slots, axes, options, notes),
        mean_f_ages=options.mean_f_ages or _mean_f_ages(slots, axes, notes),
        numbers=axes.series(numbers),
        mortality=mortality,
        weight=weight,
        maturity=maturity,
        fishing_before=fishing_before,
        natural_before=natural_before,
        fisheries=tuple(catches[n].fishery(axes.fleets[n], axes.series(harvest, n)) for n in fleets),
        has_catch=years_with(first_positive(reported_t, products)),
    )
    numbers_unit = count_in(_label(numbers)) or count_in(_label(slots["stock.n"]))
    units = settle_units(stock, options, numbers_unit, weight_in(_label(slots["stock.wt"])), reported_t)
    title = " ".join(" ".join(slots.text_of("name")).split()) or slots.name or Path(slots.file).stem
    heading = Heading("flr", title, f"FLR: the {slots.description} {place_of(slots)}")
    return stf(heading, stock, units, products, notes + _shape_notes(axes))


def _label(quant: RValue) -> str:
    return " ".join(quant.text_of("units"))


def _check_harvest(harvest: RValue, notes: list[str]) -> None:
    label = _label(harvest).strip().lower()
    if not np.any(harvest.numbers() > 0):
        raise harvest.error("holds no F, from which a forecast takes its selectivity")
    if label == "hr":
        raise harvest.error("holds harvest rates (its units are 'hr'), but only a stock with F can be imported")
    if label != "f":
        notes.append(f"The units of harvest are '{label}', and not 'f'; it is taken to be F all the same.")


def _reported_catch(slots: RValue, axes: Axes) -> Floats:
    """Totals are taken as tonnes unless plainly labelled otherwise. Most labels are products, as "NA * kg"."""

    def tonnes(quant: RValue) -> Floats:
        return axes.total(quant) * (weight_in(_label(quant)) or Weight.TONNES).in_grams / Weight.TONNES.in_grams

    return first_positive(tonnes(slots["catch"]), tonnes(slots["landings"]) + tonnes(slots["discards"]))


def _range(slots: RValue, name: str) -> float:
    given = slots["range"]
    return dict(zip(given.names, given.numbers().ravel().tolist(), strict=False)).get(name, np.nan)


def _plus_group(slots: RValue, axes: Axes, options: Options, notes: list[str]) -> bool:
    if options.plus_group is not None:
        return options.plus_group
    if np.isnan(_range(slots, "plusgroup")):
        notes.append(f"No plus group is given, but age {axes.ages[-1]} is taken as one (--no-plus-group).")
    return True


def _mean_f_ages(slots: RValue, axes: Axes, notes: list[str]) -> tuple[int, int]:
    first, last = _range(slots, "minfbar"), _range(slots, "maxfbar")
    if np.isfinite([first, last]).all():
        return int(first), int(last)
    notes.append("The stock gives no ages of mean F, so all ages are taken, as fbar() does (--mean-f-ages).")
    return axes.ages[0], axes.ages[-1]


def _shape_notes(axes: Axes) -> list[str]:
    notes = []
    if axes.fleet_axis:
        notes.append(f"Its parts {', '.join(axes.fleets)} have the same numbers, so they are fleets on one stock.")
    if axes.components[1:]:
        notes.append(
            f"Its parts ({', '.join(axes.components)}) keep their past shares of recruits and exchange no fish; "
            "spawners are their sum, and mean F is the mean of theirs."
        )
    return notes
