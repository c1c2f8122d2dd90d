"""What the user of a WHAM import must hear."""

from collections.abc import Iterator

import numpy as np

from riskproj.importers.ices.stock import Stock
from riskproj.importers.r_fits import optimiser_warnings
from riskproj.importers.wham.plan import mean_recruits
from riskproj.importers.wham.process import NO_AGES, SAME, lift
from riskproj.importers.wham.recruits import Future
from riskproj.importers.wham.state import YEARS_AVERAGED, has_covariance


def notes(future: Future) -> Iterator[str]:
    fit, process, last = future.fit, future.process, future.fit.years[future.fit.last]
    if fit.projected:
        yield (
            f"The plan and the biology are those of the fit's own projection to {fit.years[-1]}. An F that WHAM "
            "derives, such as F40%, keeps its estimate in every draw."
        )
    else:
        yield (
            f"The forecast is the default of project_wham(): the F at age of {last}, and biology averaged over "
            f"{YEARS_AVERAGED} years. Given a catch, WHAM would average F at age too; for that, edit the selectivity's "
            f"`average`. The fit holds no projection, so the replay checks only its own figures for {last}."
        )
    yield "WHAM projects its random effects at their most likely values, as --point does. Here they are simulated."
    if not fit.value.get("sdrep", "cov"):
        yield f"The fit has no sdrep$cov, so the numbers of {last} have no uncertainty; fit with save.sdrep = TRUE."
    elif has_covariance(fit) and future.kind == "constant" and process.random_ages != NO_AGES:
        yield "Mean recruitment is drawn independently of the numbers at age, as sdrep has no covariance between them."
    if fit.youngest != fit.labelled_age:
        yield f"Ages are counted from 1, not {fit.labelled_age}, as the curve's recruits come one year after spawning."
    yield f"Reference points take the means of the last {YEARS_AVERAGED} years, and their F is the mean F."
    if future.kind != "constant":
        billions = mean_recruits(fit) * future.units.numbers.in_billions
        yield (
            "Their recruits follow the curve. For WHAM's spawners at an SPR, which take mean recruits, write "
            f"recruits = {billions:.7g} in place of `recruitment` in [reference]."
        )
    if fit.setting("bias_correct_brps") and process.sigma[1:].any():
        yield "They leave out the bias correction of survival, which WHAM's own have (bias_correct_brps)."


def warnings(future: Future, stock: Stock) -> Iterator[str]:
    fit = future.fit
    if not fit.value.get("opt"):
        yield "the model was never fitted (it has no opt), so its values are those that it was set up with"
    yield from optimiser_warnings(fit.value)
    if fit.value.get("sdrep", "cov") and not has_covariance(fit):
        yield "sdrep$cov holds no variances of the numbers at age, so these have no uncertainty; run sdreport() again"
    if future.changes_by_year:
        held = "follow the fit's own projection" if fit.projected else f"take the last {YEARS_AVERAGED} years' mean"
        yield f"expected recruits change by year, as with the environment; they {held}, with no error of their own"
    if fit.projected and not future.takes_reference_recruits:
        departures = np.append(np.exp(lift(fit)), [] if future.changes_by_year else future.departures)
        if (largest := np.abs(departures - 1).max()) > 100 * SAME:
            yield (
                f"the projection expects up to {largest:.1%} more or fewer fish than the fit's equations, as when WHAM "
                "2.1.0 drops the bias correction; the import follows the projection"
            )
    if future.process.is_stopped:
        yield "the projection stops some random effects (proj_R_opt, proj_NAA_opt), so the risk is too low"
    random, fixed = fit.value["input"].get("random"), fit.value.get("opt", "par")
    if {"M_re", "M_a", "Mpars"} & {*(random.strings() if random else ()), *(fixed.names if fixed else ())}:
        yield "WHAM estimates M, which is used here without its uncertainty, so the risk is somewhat too low"
    yield from stock.spawners_warnings(fit.spawners[: fit.last + 1], "SSB")
