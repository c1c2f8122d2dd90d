"""The last assessed years and the curve: their estimates, and normal draws of their logarithms from sdrep."""

from dataclasses import dataclass, replace
from math import prod

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.normal import generator, normal_draws
from riskproj.files.r import RValue
from riskproj.importers.wham.fit import BEVERTON_HOLT, Fit

DRAWS, YEARS_AVERAGED = 10_000, 5
WIDEST_F, WIDEST_CURVE = 2.0, 1.0
"""A logarithm with a larger standard error has a likelihood too far from the normal to be drawn from it."""


@dataclass(frozen=True, eq=False)
class State:
    """Logarithms, less their estimates. The last axis is that of the draws, and the years are the last two."""

    numbers: Floats
    """By year and age."""
    fishing: Floats
    """By fleet, year and age."""
    parents: Floats
    """The spawners of the last year but one."""
    curve: Floats
    """By parameter (a and b, or the mean and nothing), and for the last year and then the projection."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def estimate(fit: Fit) -> State:
    numbers = np.zeros((2, fit.age_count, 1))
    return State(numbers, np.zeros((len(fit.fishing), *numbers.shape)), np.zeros(1), np.zeros((2, 2, 1)))


def curve_years(fit: Fit) -> list[int]:
    """Those whose curve the projection takes, which matters if the environment moves it."""
    return list(fit.projected[:1] or range(1, fit.last + 1)[-YEARS_AVERAGED:])


def has_covariance(fit: Fit) -> bool:
    """One reported value that cannot be differentiated leaves the whole matrix missing."""
    covariance, values = fit.value.get("sdrep", "cov"), fit.value.get("sdrep", "value")
    if not (covariance and values and len(covariance.shape) == 2 and "log_NAA_rep" in values.names):
        return False
    return bool((np.diag(covariance.numbers()) > 0).any())


def spawners_error(fit: Fit) -> Floats | None:
    """The standard error of log spawners in each year, which a summary of sdrep may hold too."""
    report = fit.value.get("sdrep")
    if report and report.kind == "list" and "value" in report and "sd" in report:
        names, errors = report["value"].names, report["sd"].numbers().ravel()
    elif report and report.is_numeric and report.shape[1:] == (2,):
        names, errors = report.labels(0), report.numbers()[:, 1]
    else:
        return None
    errors = errors[np.array(names) == "log_SSB"] if len(names) == len(errors) > 0 else errors[:0]
    return errors if len(errors) == len(fit.years) else None


def drawn(fit: Fit) -> State:
    report, years = fit.value["sdrep"], [fit.last - 1, fit.last]
    values, covariance = report["value"].numbers().ravel(), report["cov"].numbers()
    if covariance.shape != (len(values),) * 2 or len(report["value"].names) != len(values):
        raise report["cov"].error("does not fit sdrep$value")
    numbers = _places(report, "log_NAA_rep", fit.numbers.shape)[years]
    if not np.allclose(values[numbers], np.log(fit.numbers[years]), atol=1e-3):
        raise report.error("differs from rep$NAA, so it belongs to another fit; --point takes the estimates alone")
    fishing = fit.by_fleet(_places(report, "log_FAA", fit.report["FAA"].shape))[:, years]
    parents = _places(report, "log_SSB", (len(fit.years),))[years[0]]
    curve = np.zeros((2, 0), dtype=int)
    if fit.recruit_model >= BEVERTON_HOLT:
        by_year = [_places(report, name, (len(fit.years),)) for name in ("log_SR_a", "log_SR_b")]
        curve = np.array(by_year)[:, [fit.last, *curve_years(fit)]]

    sd, notes, warnings = np.sqrt(np.diag(covariance)), [], []
    is_loose = ~(sd[fishing] < WIDEST_F)
    if (is_loose & (fit.fishing[:, years] > 0.01 * fit.fishing[:, years].max())).any():
        warnings.append(f"F at some ages has a standard error above {WIDEST_F:g} in its log, and keeps its estimate")
    is_curve_drawn = bool((sd[curve] < WIDEST_CURVE).all())
    if not is_curve_drawn:
        warnings.append(
            f"the stock-recruit curve is poorly determined (a standard error of {sd[curve].max():.3g} in a log), so "
            "every draw keeps its estimate, and the risk in later years is too low"
        )
    wanted = np.unique([*numbers.ravel(), *fishing[~is_loose], parents, *curve.ravel()[: curve.size * is_curve_drawn]])
    own = covariance[np.ix_(wanted, wanted)]
    if not (np.isfinite(own).all() and (np.diag(own) >= 0).all()):
        raise report["cov"].error("has missing values or negative variances; --point takes the estimates alone")
    rng = generator(0)
    made = normal_draws(np.zeros(len(wanted)), own, DRAWS, rng, f"{report.file}: {report['cov'].name}")
    notes += [f"For the draws, {note}." for note in made.notes]

    def errors(places: np.ndarray) -> Floats:
        columns = np.searchsorted(wanted, places).clip(max=len(wanted) - 1)
        return made.values.T[columns] * np.isin(places, wanted)[..., None]

    state = State(
        errors(numbers), errors(fishing), errors(parents), np.zeros((2, 2, DRAWS)), tuple(notes), tuple(warnings)
    )
    if curve.size:
        last, *later = errors(curve).swapaxes(0, 1)
        return replace(state, curve=np.stack([last, np.mean(later, axis=0)], axis=1))
    state.curve[0] = _mean_error(report) * rng.standard_normal(DRAWS)
    return state


def _places(report: RValue, name: str, shape: tuple[int, ...]) -> np.ndarray:
    """Where each cell of a reported array lies in sdrep$value."""
    places = np.flatnonzero(np.array(report["value"].names) == name)
    if len(places) != prod(shape):
        found = f"has {len(places):,} values of {name}, not {prod(shape):,}"
        raise report["value"].error(f"{found}; --point takes the estimates alone")
    return places.reshape(shape, order="F")


def _mean_error(report: RValue) -> float:
    """Of log mean recruits. sdrep has no covariance between it and the numbers at age."""
    fixed, covariance = report.get("par.fixed"), report.get("cov.fixed")
    if not (fixed and covariance and "mean_rec_pars" in fixed.names and covariance.shape == (len(fixed.names),) * 2):
        return 0.0
    variance = np.diag(covariance.numbers())[fixed.names.index("mean_rec_pars")]
    if not 0 <= variance < 25:
        raise covariance.error("has no usable variance of mean_rec_pars; --point takes the estimates alone")
    return float(np.sqrt(variance))
