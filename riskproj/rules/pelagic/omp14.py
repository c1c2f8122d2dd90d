"""OMP-14's January sardine TAC, and the recommended initial TAC.

The formulas are inferred from Table 2 of de Moor and Butterworth (2016), which prints only their results.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import model_validator

from riskproj.arrays import Bools, Floats
from riskproj.errors import InputError
from riskproj.files.settings import problem
from riskproj.rules.parameters import Amount, Positive, Share
from riskproj.rules.pelagic import sardine
from riskproj.rules.pelagic.sardine import SardineJanuary, SardineParameters
from riskproj.rules.shapes import Values, clip, cut, position


class Omp14Parameters(SardineParameters):
    """OMP-08's sardine constraints, and the buffer between B_ec and a full TAC in January."""

    beta: Share | None = None  # type: ignore[assignment]  # the table does not fix it
    sardine_exceptional_t: Positive = 300_000
    sardine_full_t: Positive = 600_000
    table_end_t: Amount = 700_000
    january_power: Positive = 0.535
    maximum_power: Positive = 1.66

    @model_validator(mode="after")
    def _check_buffer(self) -> Self:
        if self.sardine_full_t <= self.sardine_exceptional_t:
            raise problem("sardine_full_t should be above sardine_exceptional_t")
        return self._in_order("sardine_full_t", "table_end_t")


@dataclass(frozen=True, slots=True)
class Omp14January:
    """January's TAC, the most that it can become in mid-year, and the values on the way."""

    tac_t: Floats
    maximum_t: Floats
    exceptional: Bools
    cut: Floats
    january_share: Floats  # of the full TAC
    maximum_share: Floats
    beyond_table: SardineJanuary | None


def january(survey_t: Values, previous_tac_t: Values, p: Omp14Parameters) -> Omp14January:
    """The TAC from last November's survey B, in kt below. The full TAC T is the minimum, 90.

    B < 300:        maximum = T cut(B / 300), and January gives half of that.
    300 ≤ B ≤ 600:  TAC     = T / 2 (1 + ((B - 300) / 300)^0.535),
                    maximum = T (1.1 + 0.1 ((B / 300)^-1.66 - 1) / (1 - 2^-1.66)).
    B > 600:        both are T. Above 700, where the table ends, T comes from OMP-08's constraints, which
                    need β and last year's TAC.
    """
    low, full, half = p.sardine_exceptional_t, p.sardine_full_t, p.sardine_january_share
    beyond = None if p.beta is None else sardine.january(survey_t, previous_tac_t, p)
    if beyond is None and np.any(survey_t > p.table_end_t):
        raise InputError(f"omp14: beta is missing; the published table ends at {p.table_end_t:,.0f} t")
    above_table = p.sardine_minimum_t if beyond is None else beyond.constrained_t
    full_tac = np.where(survey_t > p.table_end_t, above_table, p.sardine_minimum_t)

    exceptional = np.less(survey_t, low)
    left = cut(survey_t, low, p.sardine_zero_share)
    rising = half + (1 - half) * position(survey_t, low, full) ** p.january_power
    at_full = (full / low) ** -p.maximum_power
    falling = ((clip(survey_t, low, full) / low) ** -p.maximum_power - at_full) / (1 - at_full)
    january_share = np.where(exceptional, half * left, rising)
    most = half * (1 + p.sardine_top_up)  # 1.1
    maximum_share = np.where(exceptional, left, 1 + (most - 1) * falling)
    tac, maximum = full_tac * january_share, full_tac * maximum_share
    return Omp14January(tac, maximum, exceptional, left, january_share, maximum_share, beyond)


def west_tac_share(west_share: Values, previous_west_share: Values) -> Floats:
    """The west's share of the TAC: the mean of its shares of the last two November surveys."""
    return np.add(west_share, previous_west_share) / 2


def limit_ceiling(limit_t: Values, percent_above_limit: Values) -> Floats:
    """(1 + p / 100) times the catch limit."""
    return np.multiply(100 + percent_above_limit, limit_t) / 100


def recommended_tac(rule_tac_t: Values, limit_t: Values, percent_above_limit: Values) -> Floats:
    """min(the rule's TAC, (1 + p / 100) limit). A limit of NaN, meaning that none exists, gives NaN."""
    return np.minimum(rule_tac_t, limit_ceiling(limit_t, percent_above_limit))
