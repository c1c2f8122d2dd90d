"""Import a fit of SAM (the R package stockassessment), and repeat its forecast() with fscale = 1."""

from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np

from riskproj.arrays import Floats
from riskproj.files.r import RValue
from riskproj.importers.assessment import Assessment, AtAge, Recruitment, Row, Survival, Year
from riskproj.importers.ices.biology import Biology
from riskproj.importers.ices.forecast import LAST_F, Heading, usual_forecast
from riskproj.importers.ices.stock import Stock
from riskproj.importers.ices.units import Units, settle_units
from riskproj.importers.options import Options
from riskproj.importers.r_fits import choose, holds, objects_beside, passed_over, place_of
from riskproj.importers.sam.checks import cautions, refuse_unsupported
from riskproj.importers.sam.errors import SEPARABLE, last_state, survival_log_sd, walk_covariance
from riskproj.importers.sam.fit import Fit

OPTIONS = ("object_name", "numbers_unit", "weight_unit", "mean_f_ages")
YEARS_AVERAGED, YEARS_OF_RECRUITS = 5, 10
_METHOD = (
    f"the forecast is that of SAM's forecast(): biology is the mean of the last {YEARS_AVERAGED} years, recruits are "
    f"resampled from the last {YEARS_OF_RECRUITS}, and numbers and F at age take their process errors"
)


def is_fit(value: RValue) -> bool:
    return "sam" in value.classes


def recognises(source: Path) -> bool:
    return holds(source, is_fit)


@np.errstate(over="ignore")  # what overflows in a damaged file is refused as infinite
def read(source: Path, options: Options) -> Assessment:
    fits = list(filter(is_fit, objects_beside(source, is_fit, "a SAM fit")))
    fit = Fit(choose(fits, options.object_name, "SAM fit"))
    refuse_unsupported(fit)
    stock = fit.stock(options)
    if stock.start != len(fit.years) - 1 or not np.isfinite(fit.log_f).all():
        raise stock.error("pl$logN or pl$logF has missing values")
    units = settle_units(stock, options)
    version = " ".join(["SAM", *fit.value.text_of("Version")])
    heading = Heading(
        "sam", f"{Path(fit.value.file).stem}: SAM fit to {fit.years[-1]}", f"{version}: {place_of(fit.value)}"
    )
    usual = usual_forecast(heading, stock, units, YEARS_AVERAGED)
    history = _history(fit, usual, units)
    recruits = {"column": "recruits", "years": [fit.years[-YEARS_OF_RECRUITS:][0], fit.years[-1]]}
    survival, survival_notes = _survival(fit, stock, usual)
    replay = f"the fit holds no forecast, so the replay checks only its own figures for {fit.years[-1]}"
    others = [] if options.object_name else passed_over(fits, fit.value)
    assessment = replace(
        usual,
        recruitment=Recruitment(usual.recruitment.source, {"kind": "resample", "history": recruits}),
        plan=tuple(replace(fishing, kind="fishing_mortality") for fishing in usual.plan),
        survival=survival,
        history=history,
        forecast=(replace(history[-1], spawners_interval=None, recruits=None),),
        notes=(_METHOD, *others, *usual.notes, *survival_notes, replay),
        warnings=(*cautions(fit, stock), *usual.warnings),
    )
    return _with_last_state(assessment, fit, stock, units, options.point)


def _with_last_state(assessment: Assessment, fit: Fit, stock: Stock, units: Units, is_point: bool) -> Assessment:
    """Each draw has its own numbers and F at age. F is split into a mean and a pattern, which takes the random walk."""
    estimate = np.append(fit.value["pl"]["logN"].numbers()[:, -1], fit.log_f[:, -1])
    shares = assessment.plan[0].shares
    positions = {fishery.name: number for number, fishery in enumerate(stock.fisheries)}
    stems = {name: f"last_pattern_{name}" if len(positions) > 1 else "last_pattern" for name in shares}

    def columns(state: Floats) -> dict[str, Floats]:
        """`state` has the shape (ages + states of F, draws)."""
        collected = Biology(stock, YEARS_AVERAGED)
        fishing = fit.fishing(state[len(fit.ages) :])[:, :, None]
        mean_f = stock.mean_over_f_ages(fishing).sum(axis=0)
        collected.add_columns("numbers", np.exp(state[: len(fit.ages), None]) * units.numbers.in_billions)
        for name, (share,) in shares.items():
            collected.add_columns(stems[name], fishing[positions[name]] / (share * mean_f))
        return collected.columns | {LAST_F: mean_f}

    fleets = []
    for fleet in assessment.fleets:
        walks = not is_point and SEPARABLE not in fit.setting("corFlag")
        walk = walk_covariance(fit, positions[fleet.name]) if walks else None
        selectivity = AtAge("the last year of pl$logF", expression=stems[fleet.name], walk_covariance=walk)
        fleets.append(replace(fleet, selectivity=selectivity))
    point = {name: float(values[0]) for name, values in columns(estimate[:, None]).items()}
    assessment = replace(assessment, fleets=tuple(fleets), point={**assessment.point, **point})
    if is_point:
        return assessment
    drawn = last_state(fit, estimate)
    return replace(
        assessment, uncertainty="hessian", draws=columns(drawn.values.T), notes=assessment.notes + drawn.notes
    )


def _survival(fit: Fit, stock: Stock, usual: Assessment) -> tuple[Survival, list[str]]:
    """forecast() ages survivors with the M of the year that they enter. The factor exp(M[y] − M[y + 1]) does that."""
    error = Survival("the process error of log N, from pl$logSdLogN", log_sd=survival_log_sd(fit))
    mean = Biology(stock, YEARS_AVERAGED).recent_mean(stock.mortality.values).ravel()
    own = [row.values for row in usual.mortality.rows if row.year >= usual.start_year]
    factors = np.exp(-np.diff([*own, mean, mean], axis=0))
    largest = np.abs(factors - 1).max()
    if largest < 1e-9:
        return error, []
    rows = tuple(Row(year, values) for year, values in enumerate(factors, usual.start_year))
    source = "forecast() ages survivors with the M of the year that they enter; delete this if you change M's average"
    note = (
        "as in forecast(), survivors take the M of the year that they enter, which changes those of an age by up to "
        f"{largest:.1%}; delete `factor` from [[survival]] for the M of the year that they lived through"
    )
    return replace(error, factor=AtAge(source, rows)), [note]


def _history(fit: Fit, usual: Assessment, units: Units) -> tuple[Year, ...]:
    """SAM's own results, where it reports them, with an interval from the standard error of log spawners."""
    log_spawners, error = fit.reported("logssb")
    log_catch, _ = fit.reported("logCatch")
    width = np.exp(NormalDist().inv_cdf(0.95) * error)
    history = []
    for year in usual.history:
        row = year.year - fit.years.start
        spawners, catch_t = (float(np.exp(logs[row])) * units.tonnes for logs in (log_spawners, log_catch))
        if np.isfinite(spawners):
            interval = (float(spawners / width[row]), float(spawners * width[row]))
            year = replace(year, spawners=spawners, spawners_interval=interval if np.isfinite(width[row]) else None)
        history.append(replace(year, catch_t=catch_t) if year.catch_t and np.isfinite(catch_t) else year)
    return tuple(history)
