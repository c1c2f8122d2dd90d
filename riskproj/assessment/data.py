"""Read the catches and surveys that a settings file names. Rows outside its years are passed over."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from riskproj.arrays import TONNES_PER_KT, Bools, Floats, Ints
from riskproj.assessment.components import IndexSeries, RecruitSeries, Series
from riskproj.assessment.settings import Assessment
from riskproj.errors import InputError, listing, suggest
from riskproj.files.table import Table, read_table

_HIGHEST_CV = 5.0


@dataclass(frozen=True, eq=False)
class Index:
    """A survey series, for the years that have an estimate."""

    rows: Ints
    """Years since the assessment's first."""
    estimate: Floats
    cv: Floats
    caught_before: Floats
    """Recruits caught before the survey, in billions; zero for a survey of biomass."""


@dataclass(frozen=True, eq=False)
class Data:
    catch_kt: Floats
    """(year, component). The first year's catch came before the first census, so it is 0."""
    surveys_kt: tuple[Index, ...]
    recruit_surveys_bn: dict[int, Index]
    """By the number of the component."""
    recruit_indices: dict[int, Index]
    """Likewise. The last year's recruits are not sampled, so its index is passed over."""


def load_data(settings: Assessment, folder: Path) -> Data:
    years, components = settings.years, settings.components
    catch = np.zeros((len(years), len(components)))
    catch[1:] = np.transpose([_catch_t(c.catch_t, folder, years[1:]) for c in components]) / TONNES_PER_KT
    surveys = tuple(_index(c.survey_t, folder, years, years[0], TONNES_PER_KT) for c in components)
    recruit_surveys = {
        number: _index(c.recruit_survey_bn, folder, years[1:], years[0], 1.0)
        for number, c in enumerate(components)
        if c.recruit_survey_bn
    }
    recruit_indices = {
        number: _index(c.recruit_index, folder, years[:-1], years[0], 1.0)
        for number, c in enumerate(components)
        if c.recruit_index
    }
    return Data(catch, surveys, recruit_surveys, recruit_indices)


def _catch_t(series: Series, folder: Path, years: range) -> Floats:
    table = _rows(series, folder, years)
    tonnes = _checked(table, series.column, lambda values: values >= 0, "a catch cannot be negative")
    year = table.integers("year")
    groups = np.array(table.text(series.sum_over) if series.sum_over else [""] * len(table))
    for group in dict.fromkeys(groups):
        if missing := sorted(set(years) - set(year[groups == group])):
            whose = f" of {series.sum_over} '{group}'" if series.sum_over else ""
            raise InputError(f"{table.source}: has no catch{whose} for {listing(missing)}; write 0 for none")
    return np.array([tonnes[year == each].sum() for each in years])


def _index(series: IndexSeries, folder: Path, years: range, first_year: int, unit: float) -> Index:
    if series.until is not None:
        if series.until < years[0]:
            raise InputError(f"{folder / series.file}: until = {series.until} leaves no year of {series.column} to fit")
        years = years[: series.until - years[0] + 1]
    table = _rows(series, folder, years)
    surveyed = np.flatnonzero(~np.isnan(table.numbers(series.column, allow_missing=True)))
    if not surveyed.size:
        raise InputError(f"{table.source}: {series.column} has no estimate from {years[0]} to {years[-1]}")
    table = _only(table, surveyed[np.argsort(table.integers("year")[surveyed])])
    positive = "an estimate must be above 0, so leave the cell empty for a year with no survey"
    estimate = _checked(table, series.column, lambda values: values > 0, positive)
    fraction = f"a CV is a fraction above 0 and at most {_HIGHEST_CV:g}, such as 0.25"
    cv, caught = np.zeros((2, len(table)))
    if series.cv is not None:
        cv = _checked(table, series.cv, lambda values: (values > 0) & (values <= _HIGHEST_CV), fraction)
    if isinstance(series, RecruitSeries) and series.caught_before:
        caught = _checked(table, series.caught_before, lambda values: values >= 0, "a catch cannot be negative")
    return Index(table.integers("year") - first_year, estimate / unit, cv, caught)


def _rows(series: Series, folder: Path, years: range) -> Table:
    """The rows of a series within `years`, with no year twice."""
    table = read_table(folder / series.file)
    for column, wanted in series.where.items():
        cells = table.text(column)
        rows = np.flatnonzero([_plain(cell) == _plain(wanted) for cell in cells])
        if not rows.size:
            raise InputError(f"{table.source}: no row has {column} '{wanted}'{suggest(wanted, sorted(set(cells)))}")
        table = _only(table, rows)
    table = _only(table, np.flatnonzero(np.isin(table.integers("year"), years)))
    if not len(table):
        raise InputError(f"{table.source}: has no row for the years {years[0]} to {years[-1]}")
    groups = table.text(series.sum_over) if series.sum_over else [""] * len(table)
    seen: dict[tuple[int, str], int] = {}
    for row, key in enumerate(zip(table.integers("year").tolist(), groups, strict=True)):
        if (first := seen.setdefault(key, row)) != row:
            raise InputError(
                f"{table.where(row)}: {key[0]} is also on line {table.lines[first]}; delete one, "
                "or in the settings choose rows with `where` or add up catches with `sum_over`"
            )
    return table


def _plain(label: str) -> str:
    """Without its case, full-width letters or a stray full stop, any of which would lose a survey's row unseen."""
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


def _only(table: Table, rows: Ints) -> Table:
    return replace(table, rows=tuple(table.rows[r] for r in rows), lines=tuple(table.lines[r] for r in rows))


def _checked(table: Table, column: str, allowed: Callable[[Floats], Bools], rule: str) -> Floats:
    values = table.numbers(column)
    if (bad := np.flatnonzero(~allowed(values))).size:
        raise InputError(*(f"{table.where(row)}: {column} is {values[row]:g}; {rule}" for row in bad[:10]))
    return values
