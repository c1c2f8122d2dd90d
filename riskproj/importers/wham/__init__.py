"""Import a fit of WHAM, and repeat its own projection or the default of project_wham()."""

from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np

from riskproj.arrays import Floats
from riskproj.files.r import RValue
from riskproj.importers.assessment import Assessment, Year
from riskproj.importers.ices.forecast import LAST_F, Heading, usual_forecast
from riskproj.importers.ices.stock import Stock
from riskproj.importers.ices.units import Units, settle_units
from riskproj.importers.options import Options
from riskproj.importers.parts import Fleet
from riskproj.importers.r_fits import holds, only_fit, place_of
from riskproj.importers.wham import checks
from riskproj.importers.wham.fit import Fit
from riskproj.importers.wham.plan import plan, reference
from riskproj.importers.wham.process import process_of
from riskproj.importers.wham.recruits import Future
from riskproj.importers.wham.state import YEARS_AVERAGED, State, drawn, estimate, has_covariance, spawners_error

OPTIONS = ("object_name", "numbers_unit", "weight_unit", "mean_f_ages")
_LABELS = {"recruits_a": "recruitment's level", "recruits_b": "the curve's scale", "residual": "last deviation"}


def is_fit(value: RValue) -> bool:
    """Its retrospective peels are not, nor is its input, which has `data`."""
    names = set(value.names) if value.kind == "list" else set()
    is_wham = "wham_version" in names or {"rep", "ages.lab"} <= names
    return is_wham and "data" not in names and "peels[[" not in value.name


def recognises(source: Path) -> bool:
    return holds(source, is_fit)


@np.errstate(all="ignore")  # what a damaged file makes infinite fails a check
def read(source: Path, options: Options) -> Assessment:
    value, others = only_fit(source, is_fit, "WHAM fit", options.object_name)
    fit = Fit(value)
    stock = fit.stock(options.mean_f_ages)
    units = settle_units(stock, options, reported_t=fit.reported_catch())
    usual = usual_forecast(_heading(fit), stock, units, YEARS_AVERAGED, tells_plan=False)
    future = Future(fit, process_of(fit), units)
    state = drawn(fit) if has_covariance(fit) and not options.point else None
    mean_f = stock.mean_over_f_ages(fit.fishing.sum(axis=0)[..., None, None])[:, 0]
    years, fishing = _years(fit, units, mean_f), tuple(plan(fit, usual, mean_f, units.tonnes))
    point = {name: float(values[0]) for name, values in _columns(future, stock, estimate(fit)).items()}
    draws = {name: own for name, own in _columns(future, stock, state).items() if np.ptp(own)} if state else {}
    return replace(
        usual,
        last_year=fishing[-1].years[1],
        point=point,
        draws=draws,
        uncertainty="hessian" if state else "none",
        fleets=tuple(_fleet(fit, fleet, is_drawn=bool(state)) for fleet in usual.fleets),
        recruitment=future.recruitment(),
        survival=future.survival(),
        plan=fishing,
        advice_year=None,
        history=years[: fit.last + 1],
        forecast=(replace(years[fit.last], recruits=None), *years[fit.last + 1 :]),
        reference=reference(future, usual),
        labels={**usual.labels, **_LABELS},
        notes=(*checks.notes(future), *others, *usual.notes, *(state.notes if state else ())),
        warnings=(*checks.warnings(future, stock), *units.warnings, *(state.warnings if state else ())),
    )


def _heading(fit: Fit) -> Heading:
    stated = fit.value.get("wham_version")
    version = [text.partition(" ")[0][:20] for text in stated.strings()[:1]] if stated else []
    title = f"{Path(fit.value.file).stem}: WHAM fit to {fit.years[fit.last]}"
    return Heading("wham", title, f"{' '.join(['WHAM', *version])}: {place_of(fit.value)}")


def _fleet(fit: Fit, fleet: Fleet, is_drawn: bool) -> Fleet:
    """Earlier years' F at age is kept, so that a user can average it."""
    selectivity = replace(fleet.selectivity, average=None if fit.projected else (fit.years[-1],) * 2)
    if is_drawn:
        source = f"{selectivity.source}, times each draw's ratio to it in the last assessed year"
        selectivity = replace(selectivity, source=source, expression=f"{fleet.name}_ratio")
    return replace(fleet, selectivity=selectivity)


def _columns(future: Future, stock: Stock, state: State) -> dict[str, Floats]:
    fit, ratios = future.fit, np.exp(state.fishing[:, 1])
    by_age = {
        "numbers.stock": fit.numbers[fit.last, :, None] * np.exp(state.numbers[1]) * future.units.numbers.in_billions
    }
    by_age |= {f"{fishery.name}_ratio": own for fishery, own in zip(stock.fisheries, ratios, strict=True)}
    columns = {f"{stem}.{age}": row for stem, rows in by_age.items() for age, row in enumerate(rows, fit.youngest)}
    fishing = (fit.fishing[:, fit.last, :, None] * ratios).sum(axis=0)
    return columns | {LAST_F: stock.mean_over_f_ages(fishing[None, :, None])[0]} | future.columns(state)


def _years(fit: Fit, units: Units, mean_f: Floats) -> tuple[Year, ...]:
    """WHAM's own results, with an interval from the standard error of log spawners."""
    spawners, catch_t = fit.spawners * units.tonnes, fit.by_year(fit.report["pred_catch"]).sum(axis=1) * units.tonnes
    error = spawners_error(fit)
    widths = np.exp(NormalDist().inv_cdf(0.95) * (np.zeros(len(spawners)) if error is None else error))
    return tuple(
        Year(
            year,
            spawners=float(spawners[row]),
            recruits=float(fit.numbers[row, 0] * units.numbers.in_billions),
            catch_t=float(catch_t[row]),
            fishing_mortality=float(mean_f[row]),
            spawners_interval=(float(spawners[row] / width), float(spawners[row] * width)) if 1 < width < 1e9 else None,
        )
        for row, (year, width) in enumerate(zip(fit.years, widths, strict=True))
    )
