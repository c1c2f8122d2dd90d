"""Import a fit of SAM (the R package stockassessment), and repeat its forecast() with fscale = 1."""

from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np

from riskproj.files.r import RValue
from riskproj.importers.assessment import Assessment, Year
from riskproj.importers.ices.biology import Biology
from riskproj.importers.ices.forecast import Heading, usual_forecast
from riskproj.importers.ices.stock import Stock
from riskproj.importers.ices.units import Units, settle_units
from riskproj.importers.options import Options
from riskproj.importers.parts import AtAge, Recruitment, Row, Survival
from riskproj.importers.r_fits import holds, only_fit, place_of
from riskproj.importers.sam.checks import cautions, refuse_unsupported
from riskproj.importers.sam.errors import survival_log_sd
from riskproj.importers.sam.fit import Fit
from riskproj.importers.sam.state import with_last_state

OPTIONS = ("object_name", "numbers_unit", "weight_unit", "mean_f_ages")
YEARS_AVERAGED, YEARS_OF_RECRUITS = 5, 10
_METHOD = (
    f"The forecast is that of SAM's forecast(): biology is the mean of the last {YEARS_AVERAGED} years, recruits are "
    f"resampled from the last {YEARS_OF_RECRUITS}, and numbers and F at age take their process errors."
)


def is_fit(value: RValue) -> bool:
    return "sam" in value.classes


def recognises(source: Path) -> bool:
    return holds(source, is_fit)


@np.errstate(all="ignore")  # what a damaged file makes infinite is refused
def read(source: Path, options: Options) -> Assessment:
    value, others = only_fit(source, is_fit, "SAM fit", options.object_name)
    fit = Fit(value)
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
    recruits = {"column": "recruits", "years": [fit.years[-YEARS_OF_RECRUITS:][0], fit.years[-1]]}
    survival, survival_notes = _survival(fit, stock, usual)
    replay = f"The fit holds no forecast, so the replay checks only its own figures for {fit.years[-1]}."
    assessment = replace(
        usual,
        recruitment=Recruitment(usual.recruitment.source, {"kind": "resample", "history": recruits}),
        plan=tuple(replace(fishing, kind="fishing_mortality") for fishing in usual.plan),
        survival=survival,
        history=_history(fit, usual, units),
        forecast=(_own_last_year(fit, stock, units, options),),
        notes=(_METHOD, *others, *usual.notes, *survival_notes, replay),
        warnings=(*cautions(fit, stock), *usual.warnings),
    )
    return with_last_state(assessment, fit, stock, units, options.point)


def _survival(fit: Fit, stock: Stock, usual: Assessment) -> tuple[Survival, list[str]]:
    """forecast() ages survivors with the M of the year that they enter. The factor exp(M[y] − M[y + 1]) does that."""
    error = Survival("log_sd: the process error of log N, from pl$logSdLogN", log_sd=survival_log_sd(fit))
    mean = Biology(stock, YEARS_AVERAGED).recent_mean(stock.mortality.values).ravel()
    own = [row.values for row in usual.mortality.rows if row.year >= usual.start_year]
    factors = np.exp(-np.diff([*own, mean, mean], axis=0))
    largest = np.abs(factors - 1).max()
    if largest < 1e-9:
        return error, []
    rows = tuple(Row(year, values) for year, values in enumerate(factors, usual.start_year))
    source = "forecast() ages survivors with the M of the year that they enter; delete this if you change M's average"
    note = (
        "As in forecast(), survivors take the M of the year that they enter, which changes those of an age by up to "
        f"{largest:.1%}; delete the [[survival]] with `factor` for the M of the year that they lived through."
    )
    return replace(error, factor=AtAge(source, rows)), [note]


def _own_last_year(fit: Fit, stock: Stock, units: Units, options: Options) -> Year:
    """The first year of forecast() is the fit's last."""

    def reported(name: str, unit: float) -> float | None:
        value = float(np.exp(fit.reported(name)[0][-1])) * unit
        return value if np.isfinite(value) else None

    return Year(
        fit.years[-1],
        spawners=reported("logssb", units.tonnes),
        catch_t=reported("logCatch", units.tonnes) if stock.has_catch[stock.start] else None,
        fishing_mortality=None if options.mean_f_ages else reported("logfbar", 1),
    )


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
