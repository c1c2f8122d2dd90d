"""Read [RECRUIT], and restate each of AGEPRO's recruitment models as the keys of a [recruitment] table.

AGEPRO's curves take spawners in units of `tonnes` t and give recruits in units of `billions`. The recruits that a
year's spawners make enter on the next 1 January. Years here are those of spawning.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

from riskproj.importers.agepro.sections import LARGEST, Section

Keys = dict[str, Any]

NAMES = {
    1: "Markov matrix",
    2: "empirical recruits per spawning biomass",
    3: "empirical recruitment",
    4: "two-stage empirical recruits per spawning biomass",
    5: "Beverton-Holt",
    6: "Ricker",
    7: "Shepherd",
    8: "lognormal",
    9: "time-varying empirical recruitment",
    10: "Beverton-Holt with autocorrelation",
    11: "Ricker with autocorrelation",
    12: "Shepherd with autocorrelation",
    13: "lognormal with autocorrelation",
    14: "empirical cumulative distribution",
    15: "two-stage empirical cumulative distribution",
    16: "linear predictor of recruits per spawning biomass",
    17: "loglinear predictor of recruits per spawning biomass",
    18: "linear predictor of recruits",
    19: "loglinear predictor of recruits",
    20: "fixed recruitment",
    21: "empirical cumulative distribution with a linear decline to zero",
}
_AUTOCORRELATED = (10, 11, 13)
_MOST_OBSERVATIONS = 10_000
_FEWEST_UNITS = 0.001  # AGEPRO draws a lognormal recruitment again while it is below this


@dataclass(frozen=True)
class Model:
    number: int
    keys: Keys | None
    """The table for all years, or None where each year has its own."""
    by_year: dict[int, Keys]


@dataclass(frozen=True)
class Recruitment:
    models: list[Model]
    chances: dict[int, list[float]]


@dataclass(frozen=True)
class _Reader:
    section: Section
    years: range
    billions: float
    tonnes: float

    def observed(self, fewest: int) -> list[float]:
        (count,) = self.section.wholes(1, "the number of recruitments", fewest, _MOST_OBSERVATIONS)
        return [value * self.billions for value in self.section.numbers(count, "the recruitments")]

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


def read_recruitment(section: Section, years: range, first_age: int, count: int) -> Recruitment:
    fish, tonnes, _ = section.numbers(3, "the multipliers of recruits and of spawners, and the most observations")
    billions = section.positive(fish, "the multiplier of recruits") / 1e9
    numbers = section.wholes(count, "the recruitment models", 1, max(NAMES))
    if refused := [f"recruitment model {n} ({NAMES[n]})" for n in dict.fromkeys(numbers) if n not in _READERS]:
        covered = ", ".join(map(str, sorted(_READERS)))
        raise section.error(f"{' and '.join(refused)}: not covered; the models that are covered are {covered}")
    chances = {year: _chances(section, count, year) for year in years}
    models = []
    for index, number in enumerate(numbers):
        model = _READERS[number](_Reader(section, years, billions, tonnes), number)
        if model.keys and number in _AUTOCORRELATED:
            model.keys.update(_autocorrelation(section, number, [row[index] for row in chances.values()]))
        if model.keys and "spawners" in model.keys and first_age > 1:
            raise section.error(
                f"recruitment model {number} ({NAMES[number]}) with a first age of {first_age} is not covered: AGEPRO "
                f"takes the spawners of one year before, not {first_age}. To keep that lag, number the ages from 1"
            )
        models.append(model)
    return Recruitment(models, chances)


def _chances(section: Section, count: int, year: int) -> list[float]:
    chances = section.numbers(count, f"the models' probabilities in {year}", high=1)
    if count == 1:  # AGEPRO does not look at a lone model's probability
        return [1.0]
    if not 1 - 1e-3 - 1e-9 <= sum(chances) <= 1 + 1e-3 + 1e-9:
        raise section.error(f"the models' probabilities in {year} add up to {sum(chances):g}, not 1")
    # AGEPRO cuts the running total off at 1, and gives any remainder to the first model.
    edges = [min(math.fsum(chances[:index]), 1) for index in range(count + 1)]
    return [round(edges[i + 1] - edges[i] + (i == 0) * (1 - edges[-1]), 12) for i in range(count)]


def _autocorrelation(section: Section, number: int, chances: list[float]) -> Keys:
    phi, residual = section.numbers(2, "the autocorrelation and the last residual", -30, 30)
    if abs(phi) >= 1:
        raise section.error(f"the autocorrelation must lie strictly between -1 and 1, not {phi:g}")
    if phi and any(chance > 0 and min(chances[:index], default=1) < 1 for index, chance in enumerate(chances[:-1])):
        raise section.error(
            f"recruitment model {number} ({NAMES[number]}) in a mixture is not covered: after a year of another "
            "model, AGEPRO carries on from the residual of some earlier trajectory"
        )
    return {"autocorrelation": phi, "last_residual": residual}


def _empirical(reader: _Reader, number: int) -> Model:
    kind, fewest = ("resample", 1) if number == 3 else ("interpolate", 2)
    return Model(number, {"kind": kind, "history.values": reader.observed(fewest)}, {})


def _curve(reader: _Reader, number: int) -> Model:
    """α S / (β + S) has a = α and b = β. α S exp(−β S) peaks at a = α / (e β) where S is b = 1 / β."""
    alpha, beta, variance = reader.section.numbers(3, "alpha, beta and the variance")
    reader.section.positive(beta, "beta")
    tonnes = reader.section.positive(reader.tonnes, "the multiplier of spawners")
    kind, a, b = ("beverton_holt", alpha, beta) if number in (5, 10) else ("ricker", alpha / (math.e * beta), 1 / beta)
    return Model(number, reader.lognormal(kind, a, math.sqrt(variance), b=b * tonnes, spawners="spawners"), {})


def _lognormal(reader: _Reader, number: int) -> Model:
    """The program reads an sd for model 8 but a variance for model 13, where its manual says sd."""
    what = "the sd" if number == 8 else "the variance"
    mean, spread = reader.section.numbers(2, f"the mean and {what} of log recruits", -LARGEST)
    sigma = reader.section.within(spread, what) ** (1 if number == 8 else 0.5)
    return Model(number, reader.lognormal("constant", reader.exp(mean), sigma), {})


def _loglinear(reader: _Reader, number: int) -> Model:
    """R[y] = exp(β₀ + Σ_p β_p X_p[y]), times a lognormal error with mean 1."""
    section = reader.section
    count, variance, intercept = section.numbers(
        3, "the number of predictors, the variance and the intercept", -LARGEST
    )
    sigma = math.sqrt(section.within(variance, "the variance"))
    slopes = section.numbers(section.whole(count, "the number of predictors", 1, 5), "the coefficients", -LARGEST)
    predictors = [section.numbers(len(reader.years), "a predictor's value in each year", -LARGEST) for _ in slopes]
    by_year = {}
    for year, values in zip(reader.years, zip(*predictors, strict=True), strict=True):
        log_mean = intercept + sum(slope * value for slope, value in zip(slopes, values, strict=True))
        by_year[year] = reader.lognormal("constant", reader.exp(log_mean), sigma, corrected=True)
    return Model(number, None, by_year)


def _fixed(reader: _Reader, number: int) -> Model:
    """The last year's recruits enter after AGEPRO's projection has ended, so their value may be left out."""
    recruits = [*reader.observed(max(len(reader.years) - 1, 1)), 0.0]
    by_year = {year: {"kind": "constant", "a": a, "sigma": 0} for year, a in zip(reader.years, recruits, strict=False)}
    return Model(number, None, by_year)


_READERS: dict[int, Callable[[_Reader, int], Model]] = {
    **dict.fromkeys((3, 14), _empirical),
    **dict.fromkeys((5, 6, 10, 11), _curve),
    **dict.fromkeys((8, 13), _lognormal),
    19: _loglinear,
    20: _fixed,
}
