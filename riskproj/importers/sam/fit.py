"""Read the tables of a SAM fit: its data, or its own estimates of them, and the numbers and F."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.arrays import Bools, Floats, Ints
from riskproj.files.r import RValue
from riskproj.importers.ices.stock import MOST_YEARS, Fishery, Series, Stock, aligned, quotient
from riskproj.importers.options import Options

_CATCH_AT_AGE = 0
_CATCH_DATA = (0, 1, 7)
"""The fleet types that observe catches: at age, with effort, and summed over fleets."""
_MODELLED = {
    "stockMeanWeight": ("stockWeightModel", "logSW"),
    "catchMeanWeight": ("catchWeightModel", "logCW"),
    "propMat": ("matureModel", "logitMO"),
    "natMor": ("mortalityModel", "logNM"),
}
"""The data that SAM can treat as observations, with the switch and the estimates."""
_LATER_YEARS = 30
"""Room for data and modelled biology that run past the last year of the fit."""


@dataclass(frozen=True, eq=False)
class Fit:
    value: RValue

    def shaped(self, part: str, name: str, *shape: int) -> Floats:
        found = self.value[part][name]
        if found.shape != shape:
            raise found.error(f"has the dimensions {found.shape}, but the rest of the fit calls for {shape}")
        return found.numbers()

    def setting(self, name: str, usual: float = 0) -> Floats:
        """Older versions lack the newer settings."""
        found = self.value.get("conf", name)
        return found.numbers().ravel() if found and len(found) else np.array([usual])

    @cached_property
    def years(self) -> range:
        found = self.value["data"]["years"]
        years = found.integers().ravel()
        if not 1 < len(years) <= MOST_YEARS or (np.diff(years) != 1).any():
            raise found.error(f"should be 2 to {MOST_YEARS} years in a row")
        return range(years[0], years[-1] + 1)

    @cached_property
    def ages(self) -> range:
        first, last = (self.value["conf"][name] for name in ("minAge", "maxAge"))
        if len(first) != 1 or len(last) != 1 or first.number() >= last.number():
            raise first.error("should be one age, below maxAge")
        return range(first.integers().item(), last.integers().item() + 1)

    @cached_property
    def fleet_types(self) -> Ints:
        return self.value["data"]["fleetTypes"].integers().ravel()

    @cached_property
    def log_f(self) -> Floats:
        """Shape (states, years)."""
        return self.shaped("pl", "logF", self.value["pl"]["logF"].shape[0], len(self.years))

    def keys(self, name: str, below: int) -> Ints:
        """A table of conf that picks a parameter for each catch fleet and age, counted from 0; −1 picks none."""
        self.shaped("conf", name, len(self.fleet_types), len(self.ages))
        keys = self.value["conf"][name].integers()[self.fleet_types == _CATCH_AT_AGE]
        if not keys.size or keys.min() < -1 or not 0 <= keys.max() < below:
            raise self.value["conf"][name].error(f"should pick among {below} parameters for at least one catch fleet")
        return keys

    @cached_property
    def states(self) -> Ints:
        return self.keys("keyLogFsta", len(self.log_f))

    def fishing(self, log_f: Floats) -> Floats:
        """From log F by state on the first axis, F by catch fleet and age on the first two."""
        return np.where(self.states[..., None] >= 0, np.exp(log_f)[self.states], 0)

    @property
    def modelled(self) -> list[str]:
        return [name for name, (switch, _) in _MODELLED.items() if self.setting(switch).max() > 0]

    def stock(self, options: Options) -> Stock:
        numbers = np.exp(self.shaped("pl", "logN", len(self.ages), len(self.years)))
        fisheries = tuple(self._fishery(fleet, values) for fleet, values in enumerate(self.fishing(self.log_f)))
        self.shaped("conf", "fbarRange", 2)
        first, last = self.value["conf"]["fbarRange"].integers().tolist()
        return Stock(
            place=f"{self.value.file}: {self.value.name}".removesuffix(": "),
            first_year=self.years.start,
            ages=(self.ages[0], self.ages[-1]),
            components=("stock",),
            plus_group=bool(self.setting("maxAgePlusGroup", 1)[0]),
            mean_f_ages=options.mean_f_ages or (first, last),
            numbers=self._series("pl$logN", numbers.T, self.years.start),
            mortality=self.table("natMor"),
            weight=self.table("stockMeanWeight"),
            maturity=self.table("propMat"),
            fishing_before=self._fishing_before(fisheries),
            natural_before=self.table("propM"),
            fisheries=fisheries,
            has_catch=self._has_catch(),
            uses_later_years=True,
        )

    def table(self, name: str, fleet: int = 0) -> Series:
        """Rows are matched by their years, as the catch's may stop a year short."""
        found = self.value["data"][name]
        first = next(iter(found.labels(0)), "")
        first_year = int(first) if first.isdecimal() and len(first) == 4 else self.years.start
        source = f"data${name}"
        if name in self.modelled:
            found, source = self.value["pl"][_MODELLED[name][1]], f"pl${_MODELLED[name][1]}"
        values = np.atleast_3d(found.numbers())
        if values.shape[1:] not in ((len(self.ages), 1), (len(self.ages), len(self.states))):
            raise found.error(f"has the dimensions {found.shape}, which do not fit the ages and the catch fleets")
        values = values[..., fleet % values.shape[2]]
        if name in self.modelled:
            values = 1 / (1 + np.exp(-values)) if name == "propMat" else np.exp(values)
        return self._series(source, values, first_year)

    @property
    def _all_years(self) -> range:
        return range(self.years.start, self.years.stop + _LATER_YEARS)

    def _series(self, source: str, values: Floats, first_year: int) -> Series:
        return Series(source, aligned(values, first_year, self._all_years)[..., None, None])

    def _fishery(self, fleet: int, fishing: Floats) -> Fishery:
        return Fishery(
            f"fleet_{fleet + 1}" if len(self.states) > 1 else "fishery",
            self._series("pl$logF", fishing.T, self.years.start),
            self.table("catchMeanWeight", fleet),
            self.table("landFrac", fleet),
            self.table("landMeanWeight", fleet),
        )

    def _fishing_before(self, fisheries: tuple[Fishery, ...]) -> Series:
        """Fleets may differ in their share of F before spawning. Their mean, weighted by F, has the same effect."""
        shares = np.array([self.table("propF", fleet).values for fleet in range(len(fisheries))])
        fishing = np.array([fishery.fishing.values for fishery in fisheries])
        fishing[:, len(self.years) :] = fishing[:, [len(self.years) - 1]]
        mean = quotient((shares * fishing).sum(axis=0), fishing.sum(axis=0))
        is_shared = (shares == shares[0]).all(axis=0) | np.isnan(mean)
        return Series("data$propF", np.where(is_shared, shares[0], mean))

    def _has_catch(self) -> Bools:
        observed = self.value["data"]["logobs"].numbers().ravel()
        labels = self.value["data"]["aux"]
        if len(labels.shape) != 2 or labels.shape[0] != len(observed) or labels.shape[1] < 2:
            raise labels.error("should give the year and the fleet of each of logobs")
        year, fleet = labels.numbers().T[:2]
        is_catch = np.isin(fleet, np.flatnonzero(np.isin(self.fleet_types, _CATCH_DATA)) + 1)
        return np.isin(self._all_years, year[is_catch & np.isfinite(observed)])

    def reported(self, name: str) -> tuple[Floats, Floats]:
        """The logarithm of a result and its standard error, for each year; NaN where the fit has none."""
        report = self.value["sdrep"]
        is_named = np.array([each == name for each in report["value"].names], dtype=bool)
        values, errors = (self.shaped("sdrep", part, len(is_named))[is_named] for part in ("value", "sd"))
        return aligned(values, self.years.start, self.years), aligned(errors, self.years.start, self.years)
