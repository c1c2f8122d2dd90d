"""A fit of WHAM as plain arrays by year and age, whichever layout its version has."""

from functools import cached_property

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.files.r import RValue
from riskproj.importers.assessment import plain_name
from riskproj.importers.ices.stock import MOST_YEARS, Fishery, Series, Stock

RANDOM_WALK, ABOUT_A_MEAN, BEVERTON_HOLT, RICKER = range(1, 5)
"""The values of recruit_model."""


class Fit:
    """Years are indexed from 0, and include any that project_wham() added."""

    def __init__(self, value: RValue) -> None:
        self.value, self.report, self.data = value, value["rep"], value["input"]["data"]
        self.has_regions = len(self.report["NAA"].shape) == 4
        """Whether its arrays have the axes of stock and region, which came with version 2."""
        self._refuse_unsupported()
        assessed, every = (
            value["years"].integers().ravel(),
            (value.get("years_full") or value["years"]).integers().ravel(),
        )
        is_sound = 2 <= len(assessed) <= len(every) <= MOST_YEARS and (np.diff(every) == 1).all()
        if not (is_sound and (every[: len(assessed)] == assessed).all() and 0 < every[0] < 9000):
            raise value["years"].error(f"should be 2 to {MOST_YEARS} years in a row, with which years_full begins")
        self.years, self.last = range(int(every[0]), int(every[-1]) + 1), len(assessed) - 1
        self.projected = range(self.last + 1, len(every))
        self.age_count = self.report["NAA"].shape[-1]
        self.numbers, self.expected = self.by_age(self.report["NAA"]), self.by_age(self.report["pred_NAA"])
        if not (self.numbers.all() and self.expected[1:].all()):
            raise self.report.error("has an age with no fish in NAA or pred_NAA")
        self.mortality = self.by_age(self.report["MAA"])
        self.fishing = self.by_fleet(_checked(self.report["FAA"]))
        self.spawners = self.by_year(self.report["SSB"])[:, 0]
        self.recruit_model = self.setting("recruit_model")
        if self.recruit_model not in range(RANDOM_WALK, RICKER + 1):
            raise self.data.error("has no recruit_model from 1 to 4")

    def _refuse_unsupported(self) -> None:
        stocks, regions = self.report["NAA"].shape[:2] if self.has_regions else (1, 1)
        if stocks != 1 or regions != 1:
            found = f"has {stocks} stock(s) in {regions} region(s)"
            raise self.value.error(f"{found}, but only one stock in one region can be imported")
        if (seasons := self.data.get("fleet_seasons")) and not seasons.numbers().all():
            raise seasons.error("closes some seasons to a fleet, which cannot be imported")
        if self.setting("L_model"):
            raise self.data["L_model"].error("adds an extra mortality, which cannot be imported")

    def setting(self, name: str, usual: float = 0) -> float:
        """One number of the input, which older versions may lack."""
        found = self.data.get(name)
        return found.number() if found and len(found) else usual

    def by_age(self, value: RValue) -> Floats:
        """Shape (years, ages)."""
        if value.shape[-2:] != (len(self.years), self.age_count) or len(value) != len(self.years) * self.age_count:
            raise self._misshapen(value)
        return _checked(value).reshape(len(self.years), self.age_count)

    def by_year(self, value: RValue, is_signed: bool = False) -> Floats:
        """Shape (years, columns)."""
        if value.shape[0] != len(self.years):
            raise self._misshapen(value)
        return _checked(value, is_signed).reshape(len(self.years), -1)

    def by_fleet(self, values: np.ndarray) -> np.ndarray:
        """From the shape of FAA to (fleets, years, ages)."""
        if values.ndim == 3 and not self.has_regions:
            values = values.swapaxes(0, 1)
        if values.shape[1:] != (len(self.years), self.age_count) or not values.size:
            raise self._misshapen(self.report["FAA"])
        return values

    def _misshapen(self, value: RValue) -> InputError:
        sizes = " × ".join(map(str, value.shape))
        return value.error(f"is {sizes}, which does not fit {len(self.years)} years and {self.age_count} ages")

    @cached_property
    def labelled_age(self) -> int:
        """The youngest, by ages.lab. WHAM itself counts from 1."""
        labels = [label.rstrip("+") for label in self.value["ages.lab"].strings()]
        in_a_row = (first for first in range(10) if labels == [str(first + age) for age in range(self.age_count)])
        return next(in_a_row, 1)

    @property
    def youngest(self) -> int:
        """A curve's recruits come from the spawners of the year before, whatever their label."""
        return self.labelled_age if self.recruit_model < BEVERTON_HOLT else 1

    def stock(self, mean_f_ages: tuple[int, int] | None) -> Stock:
        first, last = np.sort(self.positions("Fbar_ages", self.age_count))[[0, -1]] + self.youngest
        numbers = self.numbers.copy()
        numbers[self.last + 1 :] = np.nan
        (weight,), catch_weights = self._weights("waa_ssb", "waa_pointer_ssb", 1), self._catch_weights()
        fisheries = zip(self.fleet_names(), self._patterns(), catch_weights, strict=True)
        before = _series("fracyr_SSB", np.repeat(self._time_of_spawning(), self.age_count, axis=1))
        return Stock(
            place=f"{self.value.file}: {self.value.name}".removesuffix(": "),
            first_year=self.years.start,
            ages=(self.youngest, self.youngest + self.age_count - 1),
            components=("stock",),
            plus_group=True,
            mean_f_ages=mean_f_ages or (int(first), int(last)),
            numbers=_series("rep$NAA", numbers),
            mortality=_series("rep$MAA", self.mortality),
            weight=_series("waa", weight),
            maturity=_series("mature", self.by_age(self.report.get("mature_all") or self.data["mature"])),
            fishing_before=before,
            natural_before=before,
            fisheries=tuple(Fishery(name, _series("rep$FAA", f), _series("waa", waa)) for name, f, waa in fisheries),
            has_catch=np.arange(len(self.years)) <= self.last,
            uses_later_years=True,
        )

    def reported_catch(self) -> Floats:
        """Shape (years, 1), with 0 where there is none."""
        catch, given = np.zeros((len(self.years), 1)), self.data.get("agg_catch")
        if given and len(given.shape) == 2 and given.shape[0] > self.last:
            catch[: self.last + 1, 0] = np.nansum(given.numbers()[: self.last + 1].clip(min=0), axis=1)
        return catch

    def _patterns(self) -> Floats:
        """F at age. A projected year gives only its pattern, at the recent level, so that it can take any catch."""
        fishing, recent = self.fishing.copy(), self.fishing[:, : self.last + 1][:, -5:].mean(axis=1)
        for year in self.projected:
            own = fishing[:, year]
            fishing[:, year] = own * (recent.sum() / own.sum()) if own.any() else recent
        return fishing

    def _catch_weights(self) -> Floats:
        return self._weights("waa_catch", "waa_pointer_fleets", len(self.fishing))

    def _weights(self, reported: str, pointer: str, count: int) -> Floats:
        value = self.report.get(reported) or self.data["waa"]
        if value.shape[1:] != (len(self.years), self.age_count):
            raise self._misshapen(value)
        weights = value.numbers()
        weights = weights if reported in self.report else weights[self.positions(pointer, len(weights))]
        if len(weights) != count or not np.isfinite(weights).all():
            raise value.error(f"should give {count} whole table(s) of weights for {pointer}")
        return weights

    def positions(self, name: str, count: int) -> np.ndarray:
        """From 0."""
        positions = self.data[name].integers().ravel() - 1
        if not (positions.size and np.isin(positions, range(count)).all()):
            raise self.data[name].error(f"should hold positions from 1 to {count}")
        return positions

    def _time_of_spawning(self) -> Floats:
        """fracyr_SSB is counted from the start of the season of spawning."""
        within = self.by_year(self.report.get("fracyr_SSB_all") or self.data["fracyr_SSB"])[:, :1]
        if "fracyr_seasons" not in self.data:
            return within
        lengths = _checked(self.data["fracyr_seasons"]).ravel()
        return within + lengths[: self.positions("spawn_seasons", len(lengths))[0]].sum()

    def fleet_names(self) -> list[str]:
        given = self.value["input"].get("fleet_names")
        names = [plain_name(name) for name in given.strings()] if given else []
        is_usable = len({name.casefold() for name in names}) == len(names) == len(self.fishing)
        return names if is_usable else [f"fleet_{number + 1}" for number in range(len(self.fishing))]


def _checked(value: RValue, is_signed: bool = False) -> Floats:
    values = value.numbers()
    if not ((np.abs(values) if is_signed else np.where(values < 0, np.inf, values)) < 1e30).all():
        raise value.error(f"has a value that is {'' if is_signed else 'negative, '}missing or infinite")
    return values


def _series(source: str, values: Floats) -> Series:
    return Series(source, values[:, :, None, None])
