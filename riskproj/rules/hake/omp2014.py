"""The South African hake OMP-2014 (Rademeyer 2015, equations 1 to 7). Year y sets the TAC of y + 1."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import model_validator

from riskproj.arrays import Floats, Ints
from riskproj.rules.parameters import Amount, Parameters, Share, Year
from riskproj.rules.shapes import Values, blend, clip, position

INDEX_WEIGHTS = {
    "paradoxus": {"west_cpue": 1.0, "south_cpue": 0.75, "west_survey": 0.5, "south_survey": 0.25},
    "capensis": {"west_cpue": 1.0, "south_cpue": 0.75, "west_survey": 0.5, "south_survey": 1.0},
}
OLD_GEAR_CATCHABILITY = {"paradoxus": 0.883, "capensis": 0.652}  # relative to the new gear


class HakeParameters(Parameters):
    paradoxus_b_t: Amount = 83_830
    capensis_b_t: Amount = 33_330
    paradoxus_j0: Amount = 0.132
    capensis_j0: Amount = 0.240
    max_rise: Amount = 0.10
    max_drop: Share = 0.05
    low_max_drop: Share = 0.25  # x
    upper_threshold: Amount = 0.75  # J_thresh1
    lower_threshold: Amount = 0.65  # J_thresh2
    maximum_t: Amount = 150_000
    fixed_tac_t: Amount = 147_500
    fixed_first_year: Year = 2015
    fixed_last_year: Year = 2016

    @model_validator(mode="after")
    def _check_thresholds(self) -> Self:
        return self._in_order("lower_threshold", "upper_threshold")


@dataclass(frozen=True, slots=True)
class HakeTac:
    """The TAC and the values on the way to it."""

    tac_t: Floats
    paradoxus_t: Floats
    capensis_t: Floats
    unconstrained_t: Floats
    max_drop: Floats
    floor_t: Floats
    ceiling_t: Floats
    constrained_t: Floats  # after the limits on change
    fixed: bool


def windows(index: str, tac_year: int) -> tuple[range, range]:
    """The recent and the base years of an index. With y = `tac_year` - 1:

    CPUE:     y - 3 to y - 1, over 2010 to 2012.
    Surveys:  y - 2 to y, over 2011 to 2013.
    """
    if index.endswith("cpue"):
        return range(tac_year - 4, tac_year - 1), range(2010, 2013)
    return range(tac_year - 3, tac_year), range(2011, 2014)


def window_mean(years: Ints, series: Floats, window: range) -> Floats:
    """The mean over the years of `window` that have a value, or NaN if none has.

    `series` has years on its first axis, and NaN for a gap. The paper prints sums, but only means give
    its figures.
    """
    values = series[np.isin(years, window)]
    count = np.sum(~np.isnan(values), axis=0)
    return np.nansum(values, axis=0) / np.where(count > 0, count, np.nan)


def relative_index(index: str, years: Ints, series: Floats, tac_year: int) -> Floats:
    """J of one index: its recent mean over its base mean, or NaN where either is lacking."""
    recent, base = (window_mean(years, series, window) for window in windows(index, tac_year))
    return recent / np.where(base > 0, base, np.nan)


def combined_index(species: str, relative: Mapping[str, Values]) -> Floats:
    """J of a species: the weighted mean of its four indices."""
    weights = INDEX_WEIGHTS[species]
    return np.divide(sum(weight * relative[index] for index, weight in weights.items()), sum(weights.values()))


def tac(paradoxus_j: Values, capensis_j: Values, previous_tac_t: Values, year: int, p: HakeParameters) -> HakeTac:
    """The TAC of `year`: the sum of b (J - J_0) over both species, within the limits on change and the cap.

    The largest drop moves linearly from 25% at a paradoxus J of 0.65 to 5% at 0.75.
    """
    paradoxus = p.paradoxus_b_t * np.subtract(paradoxus_j, p.paradoxus_j0)
    capensis = p.capensis_b_t * np.subtract(capensis_j, p.capensis_j0)
    total = paradoxus + capensis
    drop = blend(p.low_max_drop, p.max_drop, position(paradoxus_j, p.lower_threshold, p.upper_threshold))
    floor, ceiling = (1 - drop) * previous_tac_t, np.multiply(1 + p.max_rise, previous_tac_t)
    constrained = clip(total, floor, ceiling)
    capped = np.minimum(constrained, p.maximum_t)
    fixed = p.fixed_first_year <= year <= p.fixed_last_year
    final = np.where(fixed, p.fixed_tac_t, capped)
    return HakeTac(final, paradoxus, capensis, total, drop, floor, ceiling, constrained, fixed)
