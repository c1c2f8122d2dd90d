"""The model that iscam.rep describes, and its mode. Units are those of the files."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.importers.iscam.files import InputFile, Report
from riskproj.population.accounts import spawners_at_age

ROUNDING = 1e-4
"""The files give six digits."""
BY_WEIGHT, BY_NUMBER, ROE = 1, 2, 3
"""The types of catch. Taking roe kills no fish."""


@dataclass(frozen=True, eq=False)
class Estimates:
    """The last axis is that of the draws. The mode is one draw."""

    numbers: Floats
    """By age, in the last year."""
    selectivity: Floats
    """By gear and age, in the last year."""
    effort: Floats
    """F at a selectivity of 1, by gear, in the last year."""
    mortality: Floats
    """By year, like `spawners` and `recruits`. It is the same at all ages."""
    spawners: Floats
    recruits: Floats
    mean_recruits: Floats
    r0: Floats
    steepness: Floats
    sigma: Floats
    unfished: Floats


class Fit:
    def __init__(self, path: Path) -> None:
        self.report = report = Report(path)
        for name, what in (("narea", "areas"), ("ngroup", "groups"), ("nsex", "sexes")):
            if (count := report.whole(name, 1, 1000)) > 1:
                raise report.error(f"has {count} {what} ({name}), but only a fit with one can be imported")
        if "N" not in report.blocks and "numbers" in report.blocks:
            raise report.error("is a delay-difference fit, which has no ages; riskproj projects only numbers at age")
        first_year, youngest = report.whole("syr", 1, 9000), report.whole("sage", 1, 50)
        self.years = range(first_year, report.whole("nyr", first_year + youngest + 1, first_year + 500) + 1)
        self.ages = range(youngest, report.whole("nage", youngest + 1, 200) + 1)
        self.gears = report.whole("ngear", 1, 100)
        self.curve = "beverton_holt" if report.whole("rectype", 1, 2) == 1 else "ricker"
        years, ages = len(self.years), len(self.ages)
        self.maturity = report.array("ma", ages)
        self.weight = report.array("d3_wt_avg", years, 4 + ages)[:, 4:]
        self.mature_weight = report.array("d3_wt_mat", years + 1, ages)
        """It has a row for the year after the last."""
        self.numbers = report.array("N", years + 1, ages)
        self.mortality = report.array("M", years, ages)
        if np.ptp(self.mortality, axis=1).any() or not self.mortality.all():
            raise report.error("M is 0 or differs by age, which cannot be imported")
        self.spawners = report.array("sbt", years + 1)[:-1]
        self.selectivity = np.exp(report.array("log_sel", self.gears, years, 3 + ages, is_signed=True)[..., 3:])
        self.catch, self.catch_types = self._catches()
        self.effort = report.array("ft", self.gears, years) * (self.catch_types != ROE)
        self.fishing = np.einsum("gy,gya->ya", self.effort, self.selectivity)

    def _catches(self) -> tuple[Floats, Floats]:
        """The catch that kills fish, and its type, by gear and year."""
        catch, types = np.zeros((2, self.gears, len(self.years)))
        for year, gear, *_, kind, amount in self.report.array("dCatchData", -1, 7).tolist():
            if gear not in range(1, self.gears + 1) or kind not in (BY_WEIGHT, BY_NUMBER, ROE):
                raise self.report.error(f"dCatchData has an unknown gear or type of catch in {year:g}")
            if year in self.years:
                place = int(gear) - 1, int(year) - self.years.start
                catch[place], types[place] = amount * (kind != ROE), kind
        return catch, types

    @cached_property
    def before_spawning(self) -> float:
        """The share of a year's deaths that comes before spawning: the one value that gives sbt in every year."""
        deaths = self.mortality + self.fishing

        def ratios(share: float) -> Floats:
            at_age = spawners_at_age(self.numbers[:-1], self.weight, self.maturity, share * deaths)
            return at_age.sum(axis=1) / self.spawners

        low, high = 0.0, 1.0
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if np.median(ratios(middle)) > 1 else (low, middle)
        share = round(low, 4)
        errors = np.nan_to_num(np.abs(ratios(share) - 1), nan=1)
        if errors.max() > 10 * ROUNDING:
            year = self.years[errors.argmax()]
            raise self.report.error(f"its N, M, ft, log_sel, ma and d3_wt_avg do not give its own sbt of {year}")
        return share

    @property
    def mode(self) -> Estimates:
        def one(name: str) -> Floats:
            return np.array([self.report.number(name)])

        return Estimates(
            numbers=self.numbers[-2, :, None],
            selectivity=self.selectivity[:, -1, :, None],
            effort=self.effort[:, -1:],
            mortality=self.mortality[:, :1],
            spawners=self.spawners[:, None],
            recruits=self.numbers[:-1, :1],
            mean_recruits=one("rbar"),
            r0=one("ro"),
            steepness=one("steepness"),
            sigma=one("tau"),
            unfished=one("sbo"),
        )


@dataclass(frozen=True, eq=False)
class Projection:
    """What the data file and the .pfc file ask of iSCAM's projection."""

    allocation: Floats
    tacs: Floats
    averaged: tuple[int, int]
    """The years of mean weights and of mean M. iSCAM takes both from the third and fourth control."""

    @classmethod
    def read(cls, fit: Fit) -> "Projection":
        data = InputFile(fit.report.input_file(".dat", "each gear's share of a TAC"))
        *_, youngest, oldest, gears = data.take(8, "the model's dimensions")
        if (youngest, oldest, gears) != (fit.ages[0], fit.ages[-1], fit.gears):
            raise InputError(f"{data.path}: its ages or gears are not those of {fit.report.path.name}")
        allocation = data.take(fit.gears, "the gears' shares of a TAC")
        if (allocation < 0).any() or not allocation.any():
            raise InputError(f"{data.path}: the gears' shares of a TAC must not be negative, nor all 0")
        controls = InputFile(fit.report.input_file(".pfc", "the TACs and the years to average"))
        tacs, years = controls.take_list("the TACs"), controls.take_list("the controls")[2:4].tolist()
        if (tacs < 0).any():
            raise InputError(f"{controls.path}: has a negative TAC")
        if len(years) < 2 or years[0] > years[1] or not all(year in fit.years for year in years):
            span = f"{fit.years[0]}-{fit.years[-1]}"
            raise InputError(f"{controls.path}: its third and fourth controls should be years to average, in {span}")
        return cls(allocation / allocation.sum(), tacs, (int(years[0]), int(years[1])))

    def mean(self, fit: Fit, by_year: Floats) -> Floats:
        first, last = (year - fit.years.start for year in self.averaged)
        return by_year[first : last + 1].mean(axis=0)
