"""The directed sardine TAC of OMP-08 and OMP-04 (de Moor and Butterworth, OMP-08, A.1, A.2, A.17, A.18)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import model_validator

from riskproj.arrays import Bools, Floats
from riskproj.rules.parameters import Amount, Parameters, Positive, Share
from riskproj.rules.shapes import Values, blend, clip, cut, position


class SardineParameters(Parameters):
    """The defaults are OMP-08's."""

    beta: Share = 0.097
    sardine_max_drop: Share = 0.20
    sardine_minimum_t: Amount = 90_000
    sardine_maximum_t: Amount = 500_000
    sardine_tier_t: Amount = 255_000
    sardine_smooth_t: Amount = 800_000  # B_smooth
    sardine_exceptional_t: Amount = 300_000  # B_ec
    sardine_zero_share: Share = 0.25  # x
    sardine_january_share: Share = 0.5  # of the cut TAC, under exceptional circumstances
    sardine_top_up: Amount = 1.2  # the most that June adds, as a multiple of January's TAC
    sardine_critical_recruits_bn: Positive = 17.38  # R_crit

    @model_validator(mode="after")
    def _check_sardine(self) -> Self:
        self._in_order("sardine_minimum_t", "sardine_maximum_t")
        return self._in_order("sardine_exceptional_t", "sardine_smooth_t")


@dataclass(frozen=True, slots=True)
class SardineJanuary:
    """January's TAC and the values on the way to it."""

    tac_t: Floats
    exceptional: Bools
    raw_t: Floats
    above_tier: Bools
    smoothing: Floats  # u
    floor_t: Floats
    constrained_t: Floats
    before_t: Floats  # the TAC that exceptional circumstances cut
    cut: Floats


def january(survey_t: Values, previous_tac_t: Values, p: SardineParameters) -> SardineJanuary:
    """The TAC from last November's survey B and last year's TAC T (NaN where there was none).

    B ≥ B_ec:  TAC = clip(βB, floor, max), where
               floor = (1 - drop) tier                                    if T > tier,
               floor = max(u (1 - drop) T + (1 - u) max(βB, min), min)    otherwise,
               and u rises from 0 at B_ec to 1 at B_smooth.
    B < B_ec:  TAC = 0.5 clip(βB, min, max) cut(B / B_ec).
    """
    previous = np.fmax(previous_tac_t, 0.0)
    kept = 1 - p.sardine_max_drop
    raw = np.multiply(p.beta, survey_t)
    at_least_minimum = np.maximum(raw, p.sardine_minimum_t)
    u = position(survey_t, p.sardine_exceptional_t, p.sardine_smooth_t)
    smoothed_floor = np.maximum(blend(at_least_minimum, kept * previous, u), p.sardine_minimum_t)
    above_tier = previous > p.sardine_tier_t
    floor = np.where(above_tier, kept * p.sardine_tier_t, smoothed_floor)
    constrained = clip(raw, floor, p.sardine_maximum_t)

    exceptional = np.less(survey_t, p.sardine_exceptional_t)
    before = np.minimum(at_least_minimum, p.sardine_maximum_t)
    left = cut(survey_t, p.sardine_exceptional_t, p.sardine_zero_share)
    tac = np.where(exceptional, p.sardine_january_share * before * left, constrained)
    return SardineJanuary(tac, exceptional, raw, above_tier, u, floor, constrained, before, left)


def june(january_t: Values, survey_t: Values, recruits_bn: Values, p: SardineParameters) -> Floats:
    """The year's final TAC, from the May recruits N.

    Under exceptional circumstances it is January's times 1 + 1.2 min(N / R_crit, 1); otherwise January's.
    """
    top_up = p.sardine_top_up * np.minimum(recruits_bn / p.sardine_critical_recruits_bn, 1.0)
    return np.where(survey_t < p.sardine_exceptional_t, january_t * (1 + top_up), january_t)
