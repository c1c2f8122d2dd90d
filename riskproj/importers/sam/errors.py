"""SAM's uncertainty: that of its last state, and the process errors of log N and log F."""

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.normal import NormalDraws, generator, normal_draws
from riskproj.importers.sam.fit import Fit

DRAWS = 10_000
INDEPENDENT, COMPOUND, AUTOREGRESSIVE, SEPARABLE = range(4)
"""The values of conf$corFlag."""


def last_state(fit: Fit, estimate: Floats) -> NormalDraws:
    """Draw log N and then log F of the last year, about their `estimate`."""
    report = fit.value.get("sdrep", "covY")
    if report is None or not np.isfinite(report.numbers()).all():
        raise fit.value.error(
            "has no whole covariance of its last state (sdrep$covY); --point takes its estimates alone"
        )
    if not np.allclose(fit.shaped("sdrep", "estY", len(estimate)), estimate, atol=1e-4):
        raise fit.value["sdrep"]["estY"].error("differs from the last year of pl$logN and pl$logF")
    covariance = fit.shaped("sdrep", "covY", len(estimate), len(estimate))
    return normal_draws(estimate, covariance, DRAWS, generator(0), f"{report.file}: {report.name}")


def survival_log_sd(fit: Fit) -> Floats:
    """By age. Recruits are resampled, so they take none."""
    sds = np.exp(fit.value["pl"]["logSdLogN"].numbers().ravel())
    keys = fit.setting("keyVarLogN")
    if len(keys) != len(fit.ages) or not (np.isin(keys, range(len(sds))).all() and np.isfinite(sds).all()):
        raise fit.value["conf"]["keyVarLogN"].error("should pick a finite value of pl$logSdLogN for every age")
    return np.append(0.0, sds[keys[1:].astype(int)])


def walk_covariance(fit: Fit, fleet: int) -> Floats:
    """Of the yearly steps in one fleet's log F at age. Ages that share a state take the same step."""
    count, states = len(fit.log_f), fit.states[fleet]
    by_state = fit.shaped("rep", "fvar", count, count) if fit.value.get("rep", "fvar") else _rebuilt(fit, fleet)
    if not np.isfinite(by_state).all():
        raise fit.value.error("has a process error of F that is not finite")
    return by_state[np.ix_(states, states)] * np.outer(states >= 0, states >= 0)


def _rebuilt(fit: Fit, fleet: int) -> Floats:
    """Old fits do not report it: σ_i σ_j times 0, ρ or ρ^|i − j|, where ρ = 2 / (1 + exp(−2 itrans_rho)) − 1."""
    parameters, states = fit.value["pl"], fit.states[fleet]
    sds = np.exp(parameters["logSdLogFsta"].numbers().ravel())
    sd, is_fished = np.zeros(len(fit.log_f)), states >= 0
    sd[states[is_fished][::-1]] = sds[fit.keys("keyVarF", len(sds))[fleet][is_fished][::-1]]  # a state's first age
    flags = np.resize(fit.setting("corFlag"), len(fit.states))
    apart = np.abs(np.subtract.outer(np.arange(len(sd)), np.arange(len(sd))))
    rho = 0.0
    if flags[fleet] != INDEPENDENT:
        transformed, earlier = parameters["itrans_rho"].numbers().ravel(), np.count_nonzero(flags[:fleet])
        if flags[fleet] not in (COMPOUND, AUTOREGRESSIVE) or earlier >= len(transformed):
            raise fit.value.error(f"has no rep$fvar, and it cannot be rebuilt for a corFlag of {flags[fleet]:g}")
        rho = np.tanh(transformed[earlier])
    return np.outer(sd, sd) * rho ** (apart if flags[fleet] == AUTOREGRESSIVE else np.minimum(apart, 1))
