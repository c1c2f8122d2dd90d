"""WHAM's random effects on numbers at age, and how its projection carries them on.

    ln N[y, a] = ln expected[y, a] + shift[a] + ε[y, a]

ε is AR(1) over years and over ages, with a long-run standard deviation σ[a]. The bias correction is a shift of −σ² / 2.
"""

from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.wham.fit import Fit
from riskproj.population.transitions import aged

NO_AGES, RECRUITS, ALL_AGES = range(3)
"""The values of NAA_re_model."""
AS_REFERENCE_POINTS = 2
"""The value of proj_R_opt for which expected recruits are those of the reference points."""
SAME = 1e-8


@dataclass(frozen=True, eq=False)
class Process:
    """Arrays are by age."""

    random_ages: int
    sigma: Floats
    """0 where the projection has no random effect."""
    shift: Floats
    last_shift: Floats
    """That of the last assessed year."""
    recruit_correlation: float
    survival_correlation: float
    age_correlation: float
    is_coupled: bool
    """Whether the recruits' ε is correlated with that of older fish."""
    is_stopped: bool
    """Whether the projection was asked to hold some random effects at their mean, or at none."""


def process_of(fit: Fit) -> Process:
    count = fit.setting("NAA_re_model") if fit.has_regions else fit.data["n_NAA_sigma"].number()
    none = np.zeros(fit.age_count)
    if not count > NO_AGES:
        return Process(NO_AGES, none, none, none, 0.0, 0.0, 0.0, False, False)
    random_ages, is_apart = RECRUITS if count == 1 else ALL_AGES, bool(_decoupled(fit))
    by_age, by_year, of_recruits = _correlations(fit, is_apart)
    sigma = _innovations(fit) / np.sqrt((1 - by_year**2) * (1 - by_age**2))
    if random_ages == RECRUITS or (is_apart and fit.has_regions):
        sigma[0] = _innovations(fit)[0] / np.sqrt(1 - of_recruits**2)
    if random_ages == RECRUITS:
        sigma[1:] = 0
    if not (sigma < 5).all():
        raise fit.value["parList"].error("gives numbers at age a process error that is missing, or above 5")
    last_shift = -(sigma**2) / 2 * bool(fit.setting("bias_correct_pe"))
    shift, is_stopped = last_shift, np.zeros(fit.age_count, dtype=bool)
    if fit.projected:
        is_stopped[:] = fit.setting("proj_NAA_opt", 1) > 1
        if random_ages == RECRUITS or is_apart:
            is_stopped[0] = fit.setting("proj_R_opt", 1) > AS_REFERENCE_POINTS
        shift = np.where(is_stopped, np.log(fit.numbers / fit.expected)[fit.last + 1], shift) + lift(fit)
        shift = np.where(np.abs(shift) < SAME, 0, shift)
    is_coupled = random_ages == ALL_AGES and not is_apart and by_age != 0
    kept = np.where(is_stopped, 0, sigma)
    return Process(
        random_ages, kept, shift, last_shift, of_recruits, by_year, by_age, is_coupled, bool(sigma[is_stopped].any())
    )


def lift(fit: Fit) -> Floats:
    """By age, the log of a projection's expected numbers over the survivors of the year before.

    It takes the bias correction out again: on request (proj_R_opt 2), and in version 2.1.0 always.
    """
    deaths = fit.mortality[fit.last] + fit.fishing[:, fit.last].sum(axis=0)
    survivors = aged(fit.numbers[fit.last] * np.exp(-deaths), plus_group=True)
    return np.append(0.0, np.log(fit.expected[fit.last + 1, 1:] / survivors[1:]))


def _decoupled(fit: Fit) -> float:
    return fit.setting("decouple_recruitment") or fit.setting("decouple_rec")


def _correlations(fit: Fit, is_apart: bool) -> tuple[float, float, float]:
    """Over ages, over years, and of recruits over years. Versions with regions halved the scale of the parameters."""
    parameters = fit.value["parList"]["trans_NAA_rho"]
    if len(parameters) < 2:
        raise parameters.error("should hold the correlations over ages and over years")
    by_age, by_year, *own = np.tanh(parameters.numbers().ravel() / (2 if fit.has_regions else 1)).tolist()
    return by_age, by_year, own[0] if own and is_apart else by_year


def _innovations(fit: Fit) -> Floats:
    parameters = fit.value["parList"]["log_NAA_sigma"]
    sds = np.exp(parameters.numbers().ravel())
    if not fit.has_regions:
        sds = sds[fit.positions("NAA_sigma_pointers", len(sds))] if len(sds) > 1 else np.repeat(sds, fit.age_count)
    if len(sds) != fit.age_count:
        raise parameters.error("should give a standard deviation for every age")
    return sds
