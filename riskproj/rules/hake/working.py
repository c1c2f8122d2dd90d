"""The working of the hake OMP-2014, from the raw index series."""

import numpy as np
from pydantic import StrictBool

from riskproj.arrays import Floats, Ints
from riskproj.errors import InputError, listing
from riskproj.files.settings import Settings
from riskproj.rules.hake import omp2014
from riskproj.rules.parameters import Amount, Year
from riskproj.rules.working import (
    CURVE_POINTS,
    TAC_DOUBT_T,
    Curve,
    Method,
    Sheet,
    bounds,
    step,
    tonnes,
)


class YearsIndices(Settings):
    """One year of one species. An index that is left out is a gap."""

    west_cpue: Amount | None = None
    south_cpue: Amount | None = None
    west_survey: Amount | None = None
    south_survey: Amount | None = None
    old_gear: StrictBool = False  # the surveys used the old gear, and are not yet calibrated


class Inputs(Settings):
    year: Year | None = None
    previous_tac_t: Amount | None = None
    paradoxus: dict[str, YearsIndices] | None = None
    capensis: dict[str, YearsIndices] | None = None


class Form(omp2014.HakeParameters, Inputs):
    pass


def work(sheet: Sheet) -> None:
    f = sheet.form
    sheet.doubt_thousands(TAC_DOUBT_T, "previous_tac_t")
    if not sheet.ready("Hake TAC", "year", "previous_tac_t", "paradoxus", "capensis"):
        return
    paradoxus, capensis = _combined(sheet, "paradoxus"), _combined(sheet, "capensis")
    tac = omp2014.tac(paradoxus, capensis, f.previous_tac_t, f.year, f)
    last = f"last year's {tonnes(f.previous_tac_t)}"
    floor = (tac.floor_t, f"{last} - {100 * float(tac.max_drop):.4g}%, the largest drop at this paradoxus J")
    steps = [
        step(
            "M. paradoxus",
            tac.paradoxus_t,
            f"{tonnes(f.paradoxus_b_t)} x (J - {f.paradoxus_j0:g})",
            output="paradoxus_catch_t",
        ),
        step(
            "M. capensis",
            tac.capensis_t,
            f"{tonnes(f.capensis_b_t)} x (J - {f.capensis_j0:g})",
            output="capensis_catch_t",
        ),
        step("Unconstrained TAC", tac.unconstrained_t, output="unconstrained_tac_t"),
        *bounds(tac.unconstrained_t, floor, (tac.ceiling_t, f"{last} + {100 * f.max_rise:g}%")),
        step("TAC after the limits on change", tac.constrained_t, output="constrained_tac_t"),
        step("Cap", f.maximum_t, "BINDS" if tac.constrained_t > f.maximum_t else ""),
        step(
            "TAC",
            tac.tac_t,
            f"FIXED for {f.fixed_first_year} to {f.fixed_last_year}" if tac.fixed else "",
            output="tac_t",
        ),
    ]
    sheet.add(f"Hake TAC for {f.year}", steps)
    if min(tac.paradoxus_t, tac.capensis_t) < 0:
        sheet.warnings.append("a species' J is below its J_0, so its negative catch lowers the sum")
    x = np.linspace(0, max(2.0, 1.3 * paradoxus), CURVE_POINTS)
    curve = omp2014.tac(x, capensis, f.previous_tac_t, f.year, f)
    lines = {
        "TAC": curve.tac_t,
        "After the limits on change": curve.constrained_t,
        "Unconstrained": curve.unconstrained_t,
    }
    sheet.curves.append(Curve("Hake TAC", "J of M. paradoxus", x, lines, (paradoxus, float(tac.tac_t))))


def _combined(sheet: Sheet, species: str) -> float:
    relative, steps = {}, []
    for index, weight in omp2014.INDEX_WEIGHTS[species].items():
        years, series = _series(sheet, species, index)
        recent, base = (
            _used(sheet, f"{species} {index}", years, window) for window in omp2014.windows(index, sheet.form.year)
        )
        relative[index] = float(omp2014.relative_index(index, years, series, sheet.form.year))
        if not np.isfinite(relative[index]):
            raise InputError(f"{sheet.source}: {species} {index} is zero in its base years, {base}")
        label = index.replace("_", " ").capitalize().replace("cpue", "CPUE")
        steps.append(step(label, relative[index], f"mean of {recent} over mean of {base}; weight {weight:g}", ""))
        if not 0.02 < relative[index] < 50:
            sheet.warnings.append(f"{species} {index} is {relative[index]:g} times its base; check its units")
    combined = omp2014.combined_index(species, relative)
    steps.append(step("J", combined, "the weighted mean", "", f"{species}_j"))
    sheet.add(f"Indices of M. {species}", steps)
    return float(combined)


def _series(sheet: Sheet, species: str, index: str) -> tuple[Ints, Floats]:
    """The years that have a value, and the values on the scale of the new gear."""
    values = {}
    for year, row in getattr(sheet.form, species).items():
        if not (year.isascii() and year.isdigit() and len(year) == 4):
            raise InputError(f"{sheet.source}, {species}: the key '{year}' should be a year, such as 2015")
        if (value := getattr(row, index)) is not None:
            uncalibrated = row.old_gear and index.endswith("survey")
            values[int(year)] = value / omp2014.OLD_GEAR_CATCHABILITY[species] if uncalibrated else value
    return np.array(list(values), dtype=np.int64), np.array(list(values.values()), dtype=float)


def _used(sheet: Sheet, name: str, years: Ints, window: range) -> str:
    """List the years of a window that have a value."""
    used = [year for year in window if year in years]
    if not used:
        raise InputError(f"{sheet.source}: {name} has no value from {window[0]} to {window[-1]}")
    if max(years) < window[-1]:
        sheet.warnings.append(f"{name} ends in {max(years)}, but the rule uses it up to {window[-1]}")
    return listing(used)


METHOD = Method("Hake OMP-2014", Inputs, Form, work)
