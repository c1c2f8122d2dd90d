"""What every reader gives the writer: one stock assessment, free of any program's conventions.

Units are the engine's: numbers in billions, weights in grams, catches and biomasses in tonnes, and rates per year.
Arrays by age run from the youngest age up. A `Value` that is text is an expression of the analysis file, over the
columns of `Assessment.draws`.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.parts import AtAge, Fleet, Movement, Recruitment, Spawning, Survival, Value, Years

Uncertainty = Literal["mcmc", "hessian", "iterations", "bootstrap", "none"]
MOST_REPLAYED = 4_000
"""Trajectories, where a forecast is a mean over random ones."""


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
    """None for the first year whose catch is not fixed; or, if all are, the first after the history."""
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


def joined(years: Iterable[Fishing], *, rtol: float, atol: float) -> tuple[Fishing, ...]:
    """Make one of the fishing of successive years, where the shares agree within these tolerances."""

    def form(fishing: Fishing) -> tuple[object, ...]:
        kinds = set(map(type, fishing.amounts))
        return fishing.source, fishing.kind, fishing.counts, fishing.is_fixed, list(fishing.shares), kinds

    def continues(earlier: Fishing, later: Fishing) -> bool:
        if earlier.years[1] + 1 != later.years[0] or form(earlier) != form(later):
            return False
        one, other = (np.array(list(each.shares.values())) for each in (earlier, later))
        return np.allclose(one / one.sum(), other / other.sum(), rtol=rtol, atol=atol)

    plan: list[Fishing] = []
    for fishing in years:
        at = next((at for at, earlier in enumerate(plan) if continues(earlier, fishing)), None)
        if at is None:
            plan.append(fishing)
        else:
            amounts = plan[at].amounts + fishing.amounts
            plan[at] = replace(plan[at], years=(plan[at].years[0], fishing.years[1]), amounts=amounts)
    return tuple(replace(each, amounts=each.amounts[:1]) if len(set(each.amounts)) == 1 else each for each in plan)
