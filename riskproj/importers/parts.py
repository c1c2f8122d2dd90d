"""The parts of an assessment that describe its fish and fleets, in the units that `assessment` states."""

from collections.abc import Mapping
from dataclasses import dataclass

from riskproj.arrays import Floats

Value = float | str
Years = tuple[int, int]
"""The first and the last."""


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
    expression: str | None = None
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
    """F × `selectivity` fish are caught. A share `retention` is landed, and the rest is discarded dead."""

    name: str
    selectivity: AtAge
    weight: AtAge
    """Of a landed fish."""
    components: tuple[str, ...] | None = None
    """Those that it fishes; None for all."""
    retention: AtAge | None = None
    discard_weight: AtAge | None = None
    catch_weight: AtAge | None = None
    """Of all dead fish, in place of `discard_weight`: discards are then the catch less the landings."""
    discarded: AtAge | None = None
    """In place of `retention`, where it is the rest that has a random error."""

    @property
    def has_discards(self) -> bool:
        return bool(self.retention or self.discarded)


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
    log_mean: Floats | None = None
    autocorrelation: float = 0.0
    age_correlation: float = 0.0
    is_coupled: bool = False
    """Whether that correlation includes the recruits' deviation."""
    last_residual: str | None = None
    """The stem of the columns that hold that error by age in the first year, from which it decays."""
