"""A [risks] table: how far each trajectory is from the outcome to be avoided."""

from collections.abc import Hashable, Sequence

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.model import words
from riskproj.analysis.model.fishing import FISHING_MORTALITY, MEAN_F, Haul
from riskproj.analysis.model.fishing.tally import total_of
from riskproj.analysis.model.level import level
from riskproj.analysis.model.measure import Reading, measure
from riskproj.analysis.model.quantity import not_negative
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.questions import RiskSpec
from riskproj.arrays import Floats


class Outcome:
    """A probe whose margins are negative where the outcome occurs.

    They have one row, or one for each year where the risk is that of the worst year.
    """

    keys: tuple[Hashable, ...]
    variables: frozenset[str]
    until: float
    """The last instant that matters."""

    def __init__(self, spec: RiskSpec) -> None:
        self.spec = spec
        self.years = range(spec.years[0], spec.years[1] + 1) if spec.years else range(0)
        self.rows = len(self.years) if spec.when == "worst_year" else 1

    def __call__(self, run: Run) -> Floats:
        margins = np.array([np.broadcast_to(row, run.inputs.size) for row in self.margins(run)])
        return margins.min(axis=0, keepdims=True) if self.spec.when == "ever" else margins

    def margins(self, run: Run) -> list[Floats]:
        raise NotImplementedError

    def words(self, variables: Variables) -> str:
        """Completes 'the chance that ...'."""
        raise NotImplementedError


class LowBiomass(Outcome):
    def __init__(self, stock: Stock, spec: RiskSpec, place: str) -> None:
        super().__init__(spec)
        assert spec.of is not None and spec.below is not None
        self.measure = measure(stock, spec.of, f"{place}.of")
        months = [self.measure.month_in(year) for year in self.years] if spec.on is None else [spec.on]
        where = f"{place}.years" if spec.on is None else f"{place}.on"
        self.readings: list[Reading] = [self.measure.on(month, where) for month in months]
        self.threshold = level(stock.scope, spec.below, f"{place}.below", self.measure)
        self.keys = tuple(filter(None, [*self.readings, self.threshold.reading]))
        self.variables = self.threshold.variables
        self.until = self.readings[-1].month + (0.25 if self.readings[-1].looks_ahead else 0)

    def margins(self, run: Run) -> list[Floats]:
        threshold = self.threshold.of(run)
        return [run[reading] - threshold for reading in self.readings]

    def words(self, variables: Variables) -> str:
        threshold = self.threshold.words(variables)
        if len(self.readings) == 1:
            return f"{self.readings[0].words()} is below {threshold}"
        when = words.of_counts(self.spec, self.readings[0].month, self.readings[-1].month, self.readings[0].looks_ahead)
        return f"{self.measure.words()} is below {threshold}, {when}"


class Overfishing(Outcome):
    """A year's fishing mortality is the sum over its hauls of their F at full selectivity, or of their mean F."""

    def __init__(self, stock: Stock, spec: RiskSpec, place: str, hauls: Sequence[Haul]) -> None:
        super().__init__(spec)
        scope = self.scope = stock.scope
        self.is_mean = spec.mean_fishing_mortality_above is not None
        if self.is_mean and not stock.mean_f_ages:
            scope.complain(place, "is on a mean fishing mortality, so stock.mean_f_ages is needed")
        self.components = list(range(len(scope.components)))
        if spec.component is not None:
            self.components = [scope.component(spec.component, f"{place}.component")]
        self.span = scope.year_start(self.years[0]), scope.year_start(self.years[-1] + 1)
        for month in self.span:
            scope.on_timeline(month, f"{place}.years")
        mine = [haul for haul in hauls if haul.fleet.component in self.components]
        self.by_year = [[haul for haul in mine if scope.year_of(haul.start) == year] for year in self.years]
        key = "mean_fishing_mortality_above" if self.is_mean else "fishing_mortality_above"
        self.highest = scope.quantity(getattr(spec, key), f"{place}.{key}", not_negative("a fishing mortality"))
        self.keys = tuple(haul for year in self.by_year for haul in year)
        self.variables, self.until = self.highest.variables, self.span[1]

    def margins(self, run: Run) -> list[Floats]:
        highest = self.highest.of(run.inputs) * (1 + 1e-13)  # fishing at exactly the threshold is not above it
        return [highest - total_of(run, year, MEAN_F if self.is_mean else FISHING_MORTALITY) for year in self.by_year]

    def words(self, variables: Variables) -> str:
        where = words.of_components(self.scope, self.components) if self.spec.component else ""
        span = dates.period(self.span[0], self.span[1] - 1)
        when = f"in {span}" if len(self.years) == 1 else words.of_years(self.spec, span)
        return f"{where}{'mean ' * self.is_mean}fishing mortality is above {self.highest.words(variables)} {when}"


def outcome(stock: Stock, spec: RiskSpec, place: str, hauls: Sequence[Haul]) -> Outcome:
    return Overfishing(stock, spec, place, hauls) if spec.below is None else LowBiomass(stock, spec, place)
