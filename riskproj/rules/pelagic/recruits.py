"""Anchovy recruits: taken back to last November and on to the next (OMP-08, A.11 and A.20 to A.23)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.rules.shapes import Values

MORTALITY_PER_MONTH = 0.9 / 12


@dataclass(frozen=True, slots=True)
class MaySurvey:
    """What is known of anchovy once the recruit survey is in."""

    recruits_bn: Values  # N
    recruit_catch_bn: Values  # C_0, caught before the survey
    months_after_1_may: Values  # t, the survey's start
    age1_catch_bn: Values = 0.0  # C_1, which only the projection uses


@dataclass(frozen=True, slots=True)
class MeanWeights:
    """Mean weights of anchovy, which the paper does not print."""

    catch_g: Values  # w_0c, of recruits in the catch
    age1_g: Values  # w_1
    age2_g: Values  # w_2


@dataclass(frozen=True, slots=True)
class Projection:
    """The coming November's anchovy biomass."""

    biomass_t: Floats  # P
    from_recruits_t: Floats  # P_0
    enough_recruits_bn: Floats  # θ, the May survey that would make P equal to B_ec


def back_to_november(recruits_bn: Values, may: MaySurvey, catch_from: Literal["november", "april"]) -> Floats:
    """Recruits on 1 November, in billions. The catch is taken halfway through the time that it covers.

    Catch since November (OMP-08):  (N g + C_0) g, with g = exp(0.5 (6 + t) M).
    Catch since April (OMP-04):     (N exp(0.5 (1 + t) M) + C_0) exp((5 + 0.5 (1 + t)) M).
    """
    unfished_months = 0 if catch_from == "november" else 5
    half = 0.5 * (6 - unfished_months + may.months_after_1_may)
    at_catch = recruits_bn * np.exp(half * MORTALITY_PER_MONTH) + may.recruit_catch_bn
    return at_catch * np.exp((unfished_months + half) * MORTALITY_PER_MONTH)


def project(survey_t: Values, may: MaySurvey, weights: MeanWeights, tac_t: Values, threshold_t: float) -> Projection:
    """Project last November's survey A and the May recruits to November, if `tac_t` is caught.

    K   = TAC / w_0c - C_1 - C_0, the recruits still to be caught
    P_0 = max(0, (N - K) exp(-5.5 M) w_1)
    P   = (A / w_1 exp(-5 M) - C_1) exp(-7 M) w_2 + P_0
    θ   = (B_ec - (P - P_0)) / w_1 exp(5.5 M) + K
    """
    # A billion fish of one gram weigh a thousand tonnes.
    w0c, w1, w2 = (TONNES_PER_KT * grams for grams in (weights.catch_g, weights.age1_g, weights.age2_g))
    to_catch = tac_t / w0c - may.age1_catch_bn - may.recruit_catch_bn
    from_recruits = np.maximum((may.recruits_bn - to_catch) * _survival(5.5) * w1, 0.0)
    from_adults = (survey_t / w1 * _survival(5) - may.age1_catch_bn) * _survival(7) * w2
    enough = np.add((threshold_t - from_adults) / (w1 * _survival(5.5)), to_catch)
    return Projection(from_adults + from_recruits, from_recruits, enough)


def _survival(months: float) -> float:
    return float(np.exp(-months * MORTALITY_PER_MONTH))
