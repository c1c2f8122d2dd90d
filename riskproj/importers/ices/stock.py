"""An assessed stock as tables by year and age, in the units of its files."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.arrays import Bools, Floats
from riskproj.errors import InputError
from riskproj.population.accounts import catch_at_age, spawners_at_age

MOST_YEARS, MOST_AGES = 500, 200
AGES_AND_COMPONENTS = (1, 2)
_SPAWNERS_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Series:
    source: str
    """The slot or the file, as its user knows it."""
    values: Floats
    """Shape (years, ages, components, draws), over all the stock's years. An axis of 1 is shared; NaN is missing."""


@dataclass(frozen=True, eq=False)
class Fishery:
    name: str
    fishing: Series
    catch_weight: Series
    landed_share: Series | None = None
    landed_weight: Series | None = None


@dataclass(frozen=True, eq=False)
class Stock:
    """Its years are indexed from 0, which is `first_year`."""

    place: str
    """What an error begins with."""
    first_year: int
    ages: tuple[int, int]
    components: tuple[str, ...]
    plus_group: bool
    mean_f_ages: tuple[int, int]
    numbers: Series
    mortality: Series
    weight: Series
    maturity: Series
    fishing_before: Series
    natural_before: Series
    fisheries: tuple[Fishery, ...]
    has_catch: Bools
    """For each year, whether the assessment was given its catch."""
    uses_later_years: bool = False
    """Whether the forecast takes the biology of years after the last numbers, where there is any."""

    def __post_init__(self) -> None:
        (youngest, oldest), (first, last) = self.ages, self.mean_f_ages
        if not 0 <= youngest < oldest < youngest + MOST_AGES:
            raise self.error(f"has the ages {youngest} to {oldest}, but 2 to {MOST_AGES} ages from 0 up are needed")
        if not youngest <= first <= last <= oldest:
            raise self.error(
                f"the ages of mean F, {first}-{last}, are not among its ages, {youngest}-{oldest}; give --mean-f-ages"
            )
        for series in (self.numbers, self.mortality, self.weight, *(each.fishing for each in self.fisheries)):
            self.check_range(series)
        for series in (self.maturity, self.fishing_before, self.natural_before):
            self.check_range(series, is_share=True)
        for fishery in self.fisheries:
            self.check_range(fishery.catch_weight)
            if fishery.landed_share and fishery.landed_weight:
                self.check_range(fishery.landed_share, is_share=True)
                self.check_range(fishery.landed_weight)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def check_range(self, series: Series, is_share: bool = False) -> None:
        is_wrong = (series.values < 0) | (series.values > 1e30)
        if is_share:  # smoothed shares pass 1 a little, and those of long ago hardly matter
            recent = max(self.start - 10, 0)
            is_wrong[recent:] |= series.values[recent:] > 1.1
        if is_wrong.any():
            year, age, *_ = at = tuple(np.argwhere(is_wrong)[0])
            allowed = "from 0 to 1" if is_share else "finite and not negative"
            where = f"at age {self.ages[0] + age} in {self.first_year + year}"
            raise self.error(f"{series.source} is {series.values[at]:g} {where}, but must be {allowed}")

    @cached_property
    def start(self) -> int:
        """The last year with numbers at every age. A year of recruits alone, or without them, is not whole."""
        numbers = self.numbers.values
        is_whole: Bools = np.all(np.isfinite(numbers), AGES_AND_COMPONENTS) & np.any(numbers[:, 0] > 0, axis=1)
        is_whole &= (numbers[:, 1:] > 0).any(AGES_AND_COMPONENTS)
        if not is_whole.any():
            raise self.error(f"{self.numbers.source} has no year with numbers at every age")
        start = int(np.flatnonzero(is_whole.any(axis=1))[-1])
        if not is_whole[start].all():
            draw, year = np.argmin(is_whole[start]) + 1, self.first_year + start
            raise self.error(f"{self.numbers.source} lacks numbers for {year} in iteration {draw}; leave that one out")
        return start

    @cached_property
    def fishing(self) -> Floats:
        """F of all fleets together."""
        return sum((fishery.fishing.values for fishery in self.fisheries), np.zeros((1, 1, 1, 1)))

    def mean_over_f_ages(self, values: Floats) -> Floats:
        """The plain mean over those ages and the components; shape (years, draws)."""
        first, last = (age - self.ages[0] for age in self.mean_f_ages)
        return values[:, first : last + 1].mean(AGES_AND_COMPONENTS)

    @cached_property
    def spawners(self) -> Floats:
        """Shape (years, draws), in the unit of numbers times that of weight."""
        before = self.fishing_before.values
        deaths = np.where(before == 0, 0, before * self.fishing) + self.natural_before.values * self.mortality.values
        maturity = self.maturity.values
        at_age = spawners_at_age(self.numbers.values, self.weight.values, maturity, deaths)
        return np.where(maturity == 0, 0, at_age).sum(AGES_AND_COMPONENTS)

    def spawners_warnings(self, own: Floats, name: str) -> list[str]:
        """Compare with the spawners that the program reports, from the first year on, under this name."""
        largest = np.nanmax(np.abs(self.spawners[: len(own), 0] / own - 1), initial=0)
        finding = f"the fit's numbers, F and biology give spawners up to {largest:.2%} from its own {name}"
        return [f"{finding}, so it uses a feature that is not carried over"] if largest > _SPAWNERS_TOLERANCE else []

    @cached_property
    def catch(self) -> Floats:
        """What the numbers and F imply, with the shape and the unit of `spawners`. Ages with no weight are left out."""
        total, catch = self.fishing + self.mortality.values, np.zeros((1, 1))
        for fishery in self.fisheries:
            caught = catch_at_age(self.numbers.values, fishery.fishing.values, total)
            catch = catch + (caught * np.nan_to_num(fishery.catch_weight.values)).sum(AGES_AND_COMPONENTS)
        return catch


def aligned(values: Floats, first_year: int, years: range) -> Floats:
    """Put rows that begin in `first_year` on the rows of `years`, with NaN where there are none."""
    rows = np.full((len(years), *values.shape[1:]), np.nan)
    own = np.arange(len(values)) + first_year - years.start
    is_inside = (own >= 0) & (own < len(years))
    rows[own[is_inside]] = values[is_inside]
    return rows


def quotient(top: Floats, bottom: Floats) -> Floats:
    """NaN where `bottom` is 0."""
    return top / np.where(bottom == 0, np.nan, bottom)
