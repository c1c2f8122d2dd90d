"""What every reader gives the writer: one stock assessment, free of any program's conventions.

Units are the engine's: numbers in billions, weights in grams, catches and biomasses in tonnes, and rates per year.
Arrays by age run from the youngest age up. A `Value` that is text is an expression of the analysis file, over the
columns of `Assessment.draws`.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from riskproj.arrays import Floats

Value = float | str
Years = tuple[int, int]
"""The first and the last."""
Uncertainty = Literal["mcmc", "hessian", "iterations", "bootstrap", "none"]
MOST_REPLAYED = 4_000
"""Trajectories, where a forecast is a mean over random ones."""


@dataclass(frozen=True, eq=False)
class Row:
    """Values by age. They hold from `year` on, until a later row of the same component and season."""

    year: int
    values: Floats
    component: str | None = None
    """None for all of them."""
    season: int | None = None
    """Counted from 1; None for the whole year."""


@dataclass(frozen=True)
class ProcessError:
    """A lognormal error with mean 1, independent by age. A value that it takes above `highest` is drawn again."""

    cv: tuple[float, ...]
    is_yearly: bool
    highest: float | None = None


@dataclass(frozen=True, eq=False)
class AtAge:
    """A quantity by age: rows that all draws share, an expression such as the stem of columns, or their product."""

    source: str
    """Where the values came from, for a comment in the file."""
    rows: tuple[Row, ...] = ()
    expression: str | Mapping[str, str] | None = None
    """One for all components, or one for each."""
    by_year: Mapping[int, str] | None = None
    """In place of rows that differ between draws: the stem of each year's columns."""
    average: Years | None = None
    """The years after the last row take the mean of the rows of these years."""
    walk_covariance: Floats | None = None
    """Of the yearly steps of a random walk in its logarithm, of shape (ages, ages)."""
    error: ProcessError | None = None
    scale_to_one: bool = False
    name: str | None = None
    """None lets the writer name it after its use. All uses of one object share its random numbers."""


@dataclass(frozen=True, eq=False)
class Fleet:
    """F × `selectivity` fish are caught. A share `retention` is landed, and `discard_mortality` of the rest dies."""

    name: str
    selectivity: AtAge
    weight: AtAge
    """Of a landed fish."""
    components: tuple[str, ...] | None = None
    """Those that it fishes; None for all."""
    retention: AtAge | None = None
    discard_weight: AtAge | None = None
    discard_mortality: float = 1.0
    catch_weight: AtAge | None = None
    """Of all dead fish, in place of `discard_weight`: discards are then the catch less the landings."""
    discarded: AtAge | None = None
    """In place of `retention`, where it is the rest that has a random error."""


@dataclass(frozen=True, eq=False)
class Spawning:
    """S = Σ N × weight × maturity, counted on the first of `month` and after the deaths before spawning."""

    weight: AtAge
    """Grams; or, if `unit` is not "t", the output of one fish in that unit."""
    maturity: AtAge | None = None
    unit: str = "t"
    month: int = 1
    fishing_before: AtAge | float | None = None
    """The fraction of a year, from the first of `month`, for which F acts before the count."""
    natural_before: AtAge | float | None = None


@dataclass(frozen=True)
class Settlement:
    """A part of each year class, and when it enters."""

    shares: Mapping[str, float]
    """By component. They may include survival since spawning, so they need not add up to 1."""
    month: int = 1
    age: int | None = None
    """The age at which they enter; None for the youngest."""
    first_year: int | None = None
    """The first year in which they enter, where `Recruitment.first_year` and their age do not give it."""


@dataclass(frozen=True, eq=False)
class Model:
    """One of several models of recruitment."""

    name: str
    source: str
    keys: Mapping[str, object]
    chances: Mapping[int, float]
    """By the year in which recruits enter. Empty for a model that is only a stage of another."""


@dataclass(frozen=True, eq=False)
class Recruitment:
    source: str
    keys: Mapping[str, object]
    """Those of a [recruitment] table, such as `kind`, `steepness` and `sigma`, without `spawners`."""
    settlements: tuple[Settlement, ...] = ()
    """Empty where one component takes all recruits at the start of the year."""
    first_year: int | None = None
    """The first year whose youngest fish are not among the starting numbers; None for the year after the start."""
    mixture: tuple[Model, ...] = ()
    """In place of `keys`, where the model changes by year or is picked at random."""


@dataclass(frozen=True, eq=False)
class Movement:
    month: int
    """Fish move on the first of this month, after ages advance."""
    origin: str
    destination: str
    shares: Floats
    """By the age that the fish then have."""


@dataclass(frozen=True, eq=False)
class Survival:
    """What changes numbers at each turn of the year, beyond M and F."""

    source: str
    factor: AtAge | None = None
    """Multiplies the numbers before ages advance, with the row of the year that ends."""
    log_sd: Floats | None = None
    """Of a lognormal error by age, after ages advance."""
    bias_correction: bool = False
    autocorrelation: float = 0.0
    age_correlation: float = 0.0
    last_residual: str | None = None
    """The stem of the columns that hold that error by age in the first year, from which it decays."""


@dataclass(frozen=True, eq=False)
class Fishing:
    """The fishing of some years. A year may have several, as when fleets have their own quotas."""

    source: str
    years: Years
    kind: Literal["tonnes", "billions", "fishing_mortality", "mean_fishing_mortality", "harvest_rate", "rule"]
    amounts: tuple[Value, ...]
    """One for all the years, or one for each. Empty for a rule."""
    shares: Mapping[str, tuple[float, ...]]
    """By fleet, with one share for each season."""
    split: Literal["effort", "catch"] = "effort"
    counts: Literal["dead", "landings"] = "dead"
    met_by: Literal["each", "median"] = "each"
    is_fixed: bool = False
    """Whether the program was given this catch, so that it is not the one to advise on."""


@dataclass(frozen=True)
class Year:
    """One year by the program's own account. What it does not give is None."""

    year: int
    spawners: float | None = None
    recruits: float | None = None
    """Billions at the youngest age."""
    catch_t: float | None = None
    """Dead catch."""
    landings_t: float | None = None
    fishing_mortality: float | None = None
    """The mean over `Assessment.mean_f_ages` if there are such ages, and otherwise summed over the fleets."""
    spawners_interval: tuple[float, float] | None = None
    """The 5% and the 95% point."""


@dataclass(frozen=True, eq=False)
class Table:
    """A table of the analysis file, such as [risks.NAME]. An `AtAge` may stand for any of its values."""

    kind: str
    keys: Mapping[str, object]
    comment: str = ""
    name: str | None = None


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """The program's own file of starting numbers, which is kept beside the analysis in place of `draws`."""

    source: Path
    name: str
    contents: bytes
    rows: int
    fish_per_unit: float
    multipliers: tuple[float, ...] | None
    """By age, such as a retrospective adjustment."""
    trajectories_per_row: int
    seed: int


@dataclass(frozen=True, eq=False)
class Assessment:
    program: str
    """As the command names it, such as "synthesis"."""
    title: str
    origin: str
    """The program, its version and the files that were read, in words."""
    ages: tuple[int, int]
    components: tuple[str, ...]
    """Each is a `plain_name`."""
    start_year: int
    """The starting numbers are those of its 1 January."""
    last_year: int
    """The last that is fished."""
    point: Mapping[str, float]
    """The point estimate of every column. The starting numbers are `numbers.COMPONENT.AGE`."""
    mortality: AtAge
    spawning: Spawning
    fleets: tuple[Fleet, ...]
    recruitment: Recruitment
    plan: tuple[Fishing, ...]
    history: tuple[Year, ...]
    """The assessed years: the point estimate, or the median of the program's own draws."""
    uncertainty: Uncertainty = "none"
    draws: Mapping[str, Floats] = field(default_factory=dict)
    """The columns that vary between draws, with `chain` and `draw` if they have an order."""
    forecast: tuple[Year, ...] = ()
    """The program's own, from `point` with no random error."""
    forecast_tolerance: float = 5e-5
    forecast_is_mean: bool = False
    """Whether the forecast is instead the mean over random trajectories."""
    plus_group: bool = True
    season_months: tuple[int, ...] = (12,)
    timing: Literal["continuous", "pulse"] = "continuous"
    mean_f_ages: tuple[int, int] | None = None
    movements: tuple[Movement, ...] = ()
    survival: Survival | None = None
    rule: Mapping[str, object] | None = None
    """The keys of the [rules] table that a plan of the kind "rule" follows, without `of`."""
    unfished: Value | None = None
    """Unfished spawners, as the program gives them."""
    reference: Mapping[str, object] = field(default_factory=dict)
    """The keys of [reference], where the program's reference points use other biology than its forecast."""
    advice_year: int | None = None
    """None for the first year whose catch is not fixed."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """Plain words for the stems of columns. One that `point` lacks is left out."""
    bootstrap: Bootstrap | None = None
    stock_keys: Mapping[str, object] = field(default_factory=dict)
    """Further keys of [stock], such as `max_fishing_mortality`."""
    questions: tuple[Table, ...] = ()
    """What the program's own input asks, in place of the usual risk and limit on `catch`."""
    fallback: "Assessment | None" = None
    """A plainer reading, to import instead if the replay of this one differs and its own is closer."""
    notes: tuple[str, ...] = ()
    """What was assumed, or carried over only approximately."""
    warnings: tuple[str, ...] = ()
    """What a scientist must see before using the results, such as a fit that did not converge."""


def plain_name(text: str) -> str:
    """A name from a user's file as one that can stand in an expression, a column's name and a spreadsheet."""
    name = re.sub(r"\W+", "_", text).strip("_")[:40]
    return name if name[:1].isalpha() else f"n_{name}"
