"""Turn a table of past years into a quantity of the forecast: each year's own values, and then a recent mean."""

from dataclasses import dataclass, field, replace

import numpy as np

from riskproj.arrays import Floats
from riskproj.importers.ices.stock import Series, Stock, quotient
from riskproj.importers.parts import AtAge, Row

YEARS_OF_DRAWS = 5
"""A quantity that differs between draws takes a column for each age and year, so only these last years are kept."""


@dataclass(eq=False)
class Biology:
    """Collects the columns and the notes that the quantities give rise to."""

    stock: Stock
    years_averaged: int
    columns: dict[str, Floats] = field(default_factory=dict)
    """One value where the draws share it, and otherwise one for each."""
    notes: list[str] = field(default_factory=list)

    @property
    def recent(self) -> slice:
        return slice(max(self.stock.start + 1 - self.years_averaged, 0), self.stock.start + 1)

    def recent_mean(self, values: Floats) -> Floats:
        """Over those of the recent years that have a value; NaN if none has."""
        recent = values[self.recent]
        return quotient(np.nansum(recent, axis=0), np.isfinite(recent).sum(axis=0))

    def at_age(self, name: str, series: Series, times: float | Floats = 1.0, spare: Series | None = None) -> AtAge:
        """`spare` stands in at the ages for which no recent year has a value."""
        values, years = self._complete(series, spare)
        values = values * times
        first_year, recent = self.stock.first_year, self.recent
        average = (first_year + recent.start, first_year + min(years[-1], self.stock.start))
        if (values[years] == values[years][..., :1]).all():
            rows = tuple(row for year in years for row in self._rows(first_year + year, values[year, ..., 0]))
            return AtAge(series.source, rows, average=average)
        stems = {first_year + year: f"{name}_{first_year + year}" for year in years[-YEARS_OF_DRAWS:]}
        for year, stem in stems.items():
            self.add_columns(stem, values[year - first_year])
        return AtAge(series.source, by_year=stems, average=average)

    def share(self, name: str, series: Series, spare: Series | None = None) -> AtAge:
        if (series.values[self.recent] > 1 + 1e-6).any():
            self.notes.append(f"Values above 1 in {series.source} are held to 1.")
        return self.at_age(name, replace(series, values=series.values.clip(0, 1)), spare=spare)

    def add_columns(self, stem: str, values: Floats) -> None:
        """From values of shape (ages, components, draws)."""
        for part, component in enumerate(self.stock.components):
            for age, by_component in enumerate(values, self.stock.ages[0]):
                self.columns[f"{stem}.{component}.{age}"] = by_component[part % len(by_component)]

    def _rows(self, year: int, values: Floats) -> list[Row]:
        if values.shape[1] == 1:
            return [Row(year, values[:, 0])]
        return [Row(year, column, name) for name, column in zip(self.stock.components, values.T, strict=True)]

    def _complete(self, series: Series, spare: Series | None) -> tuple[Floats, list[int]]:
        """Return the values and their last unbroken run of years.

        A gap in a recent year takes the mean of the other recent years, which leaves that mean as it is.
        """
        stock, recent = self.stock, self.recent
        span = f"{stock.first_year + recent.start}-{stock.first_year + stock.start}"
        mean = self.recent_mean(series.values)
        if spare and np.isnan(mean).any():
            self.notes.append(f"Some ages have no value of {series.source} in {span}, and take {spare.source}.")
            mean = np.where(np.isnan(mean), self.recent_mean(spare.values), mean)
        if np.isnan(mean).any():
            age = stock.ages[0] + np.argwhere(np.isnan(mean))[0][0]
            raise stock.error(f"{series.source} has no value for age {age} in {span}, the years that are averaged")
        if not spare and np.isnan(series.values[recent]).any():
            self.notes.append(f"Gaps in {series.source} in {span} take the mean of the other years.")
        used = slice(recent.start, None if stock.uses_later_years else recent.stop)
        given = np.flatnonzero(np.isfinite(series.values[used]).any(axis=(1, 2, 3)))
        last = recent.start + int(given[-1]) if len(given) else stock.start
        is_recent = (np.arange(len(series.values)) >= recent.start)[:, None, None, None]
        values = np.where(np.isnan(series.values) & is_recent, mean, series.values)
        gaps = np.flatnonzero(np.isnan(values).any(axis=(1, 2, 3)))
        return values, list(range(int(gaps.max(initial=-1)) + 1, last + 1))
