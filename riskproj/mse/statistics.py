"""The statistics of Tables 2 and 3 of OMP-08, each over all trajectories and over the worst tenth."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riskproj.arrays import Bools, Floats
from riskproj.risk.weights import Weights

WORST_SHARE = 0.1
_BORDER = 0.025
_ONE_GRAM_T = 1e-6


class Estimate(NamedTuple):
    value: float
    se: float

    @classmethod
    def of(cls, weights: Weights, values: Floats) -> "Estimate":
        return cls(weights.mean(values), weights.standard_error(values))


@dataclass(frozen=True)
class Statistic:
    model: str
    rule: str
    stock: str
    statistic: str
    of: str | None
    """The risk whose biomass and threshold are meant, or the area of a catch or TAC. None for the whole."""
    value: float
    """NaN for a ratio whose divisor is zero in some trajectory."""
    se: float
    worst_value: float
    worst_se: float
    spawners_unit: str | None = None
    """For a spawning output that is not a mass."""


@dataclass(frozen=True, eq=False)
class Biomass:
    """In `unit`. The last `years` rows of `series_t` are those that the loop's catches can affect."""

    series_t: Floats
    start_t: Floats
    """The first count, as it is with no catch."""
    threshold_t: Floats
    capacity_t: Floats
    years: int
    is_repeat: bool
    """Whether an earlier risk counts the same fish, so that only the threshold is new."""
    unit: str = "t"

    @property
    def name(self) -> str:
        return "biomass_t" if self.unit == "t" else "spawning_output"

    @property
    def lowest_t(self) -> Floats:
        return self.series_t[-self.years :].min(axis=0)


@dataclass(frozen=True, eq=False)
class Group:
    """Some of the trajectories, picked by their rank. Those at its border might as well have been in or out."""

    weights: Weights
    inside: Bools
    border: Bools

    @classmethod
    def everyone(cls, weights: Weights) -> "Group":
        return cls(weights, weights.values > 0, weights.values > 0)

    @classmethod
    def lowest(cls, weights: Weights, rank: Floats) -> "Group":
        low, edge, high = weights.quantiles(rank, WORST_SHARE + np.array([-_BORDER, 0, _BORDER]))
        counted = weights.values > 0
        inside, border = counted & (rank <= edge), counted & (rank >= low) & (rank <= high)
        return cls(weights, inside, border if border.any() and not inside[counted].all() else inside)

    def mean(self, values: Floats) -> Estimate:
        """The error is that of the mean of I (x − c) / P(I), with I the group and c the mean of x at its border.

        That allows for the border being estimated too.
        """
        if not np.isfinite(values[self.inside]).all():
            return Estimate(np.nan, np.nan)
        if np.ptp(values[self.inside]) == 0:
            return Estimate(float(values[self.inside][0]), 0.0)
        weights, share = self.weights, self.weights.mean(self.inside)
        border = self.border & np.isfinite(values)
        at_border = weights.mean(np.where(border, values, 0)) / weights.mean(border) if border.any() else 0.0
        error = weights.standard_error(np.where(self.inside, values - at_border, 0))
        return Estimate(weights.mean(np.where(self.inside, values, 0)) / share, error / share)

    def median(self, series: Floats) -> Estimate:
        """Over years and trajectories. The error of the share below it is read off the quantiles (Woodruff)."""
        pooled = Weights(np.tile(self.weights.values * self.inside, len(series)), self.weights.layout)
        median = float(pooled.quantiles(series.ravel(), [0.5])[0])
        error = self.mean(yearly_mean((series <= median) * 1.0)).se
        low, high = pooled.quantiles(series.ravel(), [0.5 - error, 0.5 + error])
        return Estimate(median, float(high - low) / 2)


def yearly_mean(series: np.ndarray) -> np.ndarray:
    """The mean over the first axis, added in one order whatever the size of the block."""
    return sum(series[1:], series[0]) / len(series)


def worst_row(weights: Weights, rows: np.ndarray) -> np.ndarray:
    """The row with the highest mean, such as the year that fails most often."""
    return max(np.atleast_2d(rows), key=weights.mean)


def lower_half(weights: Weights, values: Floats) -> Floats:
    """m + 2 min(x − m, 0), with m the median. Its mean is that of the lower half of x, and so is its error."""
    median = weights.quantiles(values, [0.5])
    return median + 2 * np.minimum(values - median, 0)


def catch_change(catch_t: Floats) -> Floats:
    """The average annual variation: mean |C[y] − C[y − 1]| / mean C, and 0 with no catch.

    Taking the means first keeps it finite where a fishery closes for a year.
    """
    mean = yearly_mean(catch_t)
    if len(catch_t) == 1:
        return np.full_like(mean, np.nan)
    return np.divide(yearly_mean(np.abs(np.diff(catch_t, axis=0))), mean, out=np.zeros_like(mean), where=mean > 0)


def statistics(
    weights: Weights, series: Mapping[str, Floats], failed: Mapping[str, Bools], biomass: Mapping[str, Biomass]
) -> Iterator[tuple[str, str | None, Estimate, Estimate]]:
    """Yield each statistic's name, what it is of, and its estimates for all trajectories and for the worst.

    The worst are those in which the first biomass comes lowest, relative to its threshold.
    """
    first = next(iter(biomass.values()))
    scale = first.threshold_t if (first.threshold_t > _ONE_GRAM_T).all() else 1.0
    groups = Group.everyone(weights), Group.lowest(weights, first.lowest_t / scale)
    for name, of, values in _quantities(series, failed, biomass):
        everyone, worst = (group.median(values) if values.ndim == 2 else group.mean(values) for group in groups)
        yield name, of, everyone, worst


def _quantities(
    series: Mapping[str, Floats], failed: Mapping[str, Bools], biomass: Mapping[str, Biomass]
) -> Iterator[tuple[str, str | None, Floats]]:
    """One value for each trajectory where the mean is wanted, and one for each year too where the median is."""
    for name, fails in failed.items():
        yield "risk", name, fails.astype(float)
    for name, values in series.items():
        stem, _, area = name.partition(".")
        yield "exceptional_years" if name == "exceptional" else f"mean_{stem}", area or None, yearly_mean(values)
        if name in ("tac_t", "catch_t", "landings_t", "tab_t", "bycatch_t"):
            yield f"median_{name}", None, values
    yield "catch_change", None, catch_change(series["catch_t"])
    for name, each in biomass.items():
        divisors = {"capacity": each.capacity_t, "threshold": each.threshold_t, "start": each.start_t}
        for when, tonnes in (("final", each.series_t[-1]), ("lowest", each.lowest_t)):
            if not each.is_repeat:
                yield f"{when}_{each.name}", name, tonnes
            for word in ["threshold"] if each.is_repeat else divisors:
                yield f"{when}_to_{word}", name, _ratio(tonnes, divisors[word])


def _ratio(tonnes: Floats, divisor_t: Floats) -> Floats:
    """NaN where the divisor is as good as nothing."""
    return np.divide(tonnes, divisor_t, out=np.full_like(tonnes, np.nan), where=divisor_t > _ONE_GRAM_T)
