"""Restate each of AGEPRO's recruitment models as the keys of a [recruitment] table.

AGEPRO's curves take spawners in units of `tonnes` t and give recruits in units of `billions`. The recruits that a
year's spawners make enter on the next 1 January. Years here are those of spawning.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import NormalDist, fmean
from typing import Any

from riskproj.importers.agepro.sections import LARGEST, Section

Keys = dict[str, Any]

_MOST_OBSERVATIONS = 10_000
_FEWEST_UNITS = 0.001  # AGEPRO draws a recruitment again while it is below this
_MOST_SDS = 6


@dataclass(frozen=True)
class Model:
    number: int
    keys: Keys | None
    """The table for all years, or None where each year has its own."""
    by_year: dict[int, Keys] = field(default_factory=dict)
    stages: dict[str, Keys] = field(default_factory=dict)


@dataclass(frozen=True)
class Lines:
    """The lines of [RECRUIT] that follow the models' chances."""

    section: Section
    years: range
    billions: float
    spawners_multiplier: float

    @property
    def tonnes(self) -> float:
        return self.section.positive(self.spawners_multiplier, "the multiplier of spawners")

    def threshold(self) -> float:
        return self.section.numbers(1, "the threshold of spawners")[0] * self.tonnes

    def observed(self, fewest: int) -> list[float]:
        (count,) = self.section.wholes(1, "the number of recruitments", fewest, _MOST_OBSERVATIONS)
        return self.recruits(count)

    def recruits(self, count: int) -> list[float]:
        return [value * self.billions for value in self.section.numbers(count, "the recruitments")]

    def per_spawner(self, count: int) -> Keys:
        """R = S Q(R_i / S_i), where Q draws between the sorted ratios."""
        recruits = self.section.numbers(count, "the recruitments")
        spawners = [self.section.positive(each, "spawners") for each in self.section.numbers(count, "the spawners")]
        ratios = {"values": [each / parents for each, parents in zip(recruits, spawners, strict=True)]}
        return {"kind": "proportional", "a": self.billions, "b": self.tonnes, "ratios": ratios, "interpolate": True}

    def normal(self, mean: float, sigma: float) -> Keys:
        if mean <= 0 and mean < -_MOST_SDS * sigma:
            raise self.section.error(f"predicts {mean:g} with an sd of {sigma:g}, so AGEPRO would draw for ever")
        a, spread, fewest = (value * self.billions for value in (mean, sigma, _FEWEST_UNITS))
        return {"a": a, "error": "normal", "sigma": spread, "min_billions": fewest}

    def lognormal(self, kind: str, a: float, sigma: float, corrected: bool = False, **more: Any) -> Keys:
        """`a` is the highest point of the curve, in AGEPRO's units."""
        self.section.within(sigma, "the sd of log recruits", high=10)
        median = self.section.positive(a, "recruitment") * math.exp(-corrected * sigma**2 / 2)
        if math.log(median / _FEWEST_UNITS) < sigma * NormalDist().inv_cdf(1 - 1e-4):
            raise self.section.error(
                f"AGEPRO's floor of {_FEWEST_UNITS} units of recruits is not covered, and would act on these values; "
                "state recruits in smaller units"
            )
        return {"kind": kind, "a": a * self.billions, **more, "sigma": sigma, "bias_correction": corrected}

    def exp(self, log_recruits: float) -> float:
        return math.exp(self.section.within(log_recruits, "the mean of log recruits", -30, 30))


def _empirical(reader: Lines, number: int) -> Model:
    kind, fewest = ("resample", 1) if number == 3 else ("interpolate", 2)
    return Model(number, {"kind": kind, "history": {"values": reader.observed(fewest)}})


def _declining(reader: Lines, number: int) -> Model:
    """R = Q(observed) min(1, S / S*), where Q draws between the sorted values."""
    observed, threshold = reader.observed(2), reader.threshold()
    if not (threshold and (mean := fmean(observed))):
        return Model(number, {"kind": "interpolate", "history": {"values": observed}})
    ratios = {"values": [each / mean for each in observed]}
    return Model(number, {"kind": "hockey_stick", "a": mean, "b": threshold, "ratios": ratios, "interpolate": True})


def _per_spawner(reader: Lines, number: int) -> Model:
    (count,) = reader.section.wholes(1, "the number of recruitments", 2, _MOST_OBSERVATIONS)
    return Model(number, reader.per_spawner(count))


def _two_stages(reader: Lines, number: int) -> Model:
    """The program reads the threshold last, where its manual has it second."""
    counts = reader.section.wholes(2, "the numbers of low and of high recruitments", 2, _MOST_OBSERVATIONS)
    low, high = (
        reader.per_spawner(count)
        if number == 4
        else {"kind": "interpolate", "history": {"values": reader.recruits(count)}}
        for count in counts
    )
    return Model(number, {"kind": "stages", "thresholds": [reader.threshold()]}, stages={"low": low, "high": high})


def _curve(reader: Lines, number: int) -> Model:
    """α S / (β + S) has a = α and b = β. α S exp(−β S) peaks at a = α / (e β) where S is b = 1 / β."""
    alpha, beta, variance = reader.section.numbers(3, "alpha, beta and the variance")
    reader.section.positive(beta, "beta")
    kind, a, b = ("beverton_holt", alpha, beta) if number in (5, 10) else ("ricker", alpha / (math.e * beta), 1 / beta)
    return Model(number, reader.lognormal(kind, a, math.sqrt(variance), b=b * reader.tonnes))


def _shepherd(reader: Lines, number: int) -> Model:
    """α S / (1 + (S / k)^β) has a = α k, b = k and c = β."""
    alpha, beta, k, variance = reader.section.numbers(4, "alpha, beta, k and the variance")
    shape: Keys = {"b": reader.section.positive(k, "k") * reader.tonnes, "c": reader.section.positive(beta, "beta")}
    return Model(number, reader.lognormal("shepherd", alpha * k, math.sqrt(variance), **shape))


def _lognormal(reader: Lines, number: int) -> Model:
    """The program reads an sd for model 8 but a variance for model 13, where its manual says sd."""
    what = "the sd" if number == 8 else "the variance"
    mean, spread = reader.section.numbers(2, f"the mean and {what} of log recruits", -LARGEST)
    sigma = reader.section.within(spread, what) ** (1 if number == 8 else 0.5)
    return Model(number, reader.lognormal("constant", reader.exp(mean), sigma))


def _predicted(reader: Lines, number: int) -> Model:
    """η[y] = β₀ + Σ_p β_p X_p[y] predicts R (18), ln R (19), R / S (16) or ln(R / S) (17)."""
    section, what = reader.section, "the number of predictors, the variance and the intercept"
    count, variance, intercept = section.numbers(3, what, -LARGEST)
    sigma = math.sqrt(section.within(variance, "the variance"))
    slopes = section.numbers(section.whole(count, "the number of predictors", 1, 5), "the coefficients", -LARGEST)
    predictors = [section.numbers(len(reader.years), "a predictor's value in each year", -LARGEST) for _ in slopes]
    shape: Keys = {"kind": "proportional", "b": reader.tonnes} if number in (16, 17) else {"kind": "constant"}
    by_year = {}
    for year, values in zip(reader.years, zip(*predictors, strict=True), strict=True):
        predicted = intercept + sum(slope * value for slope, value in zip(slopes, values, strict=True))
        if number == 19:
            by_year[year] = reader.lognormal("constant", reader.exp(predicted), sigma, corrected=True)
        elif number == 17:
            by_year[year] = shape | {
                "a": reader.exp(predicted) * reader.billions,
                "sigma": sigma,
                "bias_correction": True,
            }
        else:
            by_year[year] = shape | reader.normal(predicted, sigma)
    return Model(number, None, by_year)


def _fixed(reader: Lines, number: int) -> Model:
    """The last year's recruits enter after AGEPRO's projection has ended, so their value may be left out."""
    recruits = [*reader.observed(max(len(reader.years) - 1, 1)), 0.0]
    by_year = {year: {"kind": "constant", "a": a, "sigma": 0} for year, a in zip(reader.years, recruits, strict=False)}
    return Model(number, None, by_year)


READERS: dict[int, Callable[[Lines, int], Model]] = {
    2: _per_spawner,
    **dict.fromkeys((3, 14), _empirical),
    **dict.fromkeys((4, 15), _two_stages),
    **dict.fromkeys((5, 6, 10, 11), _curve),
    **dict.fromkeys((7, 12), _shepherd),
    **dict.fromkeys((8, 13), _lognormal),
    **dict.fromkeys((16, 17, 18, 19), _predicted),
    20: _fixed,
    21: _declining,
}
