"""A table of named quantities by age, which keeps long arrays out of the analysis file."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from riskproj.analysis.spec.stock import StockSpec
from riskproj.arrays import Floats
from riskproj.errors import InputError, listing, suggest
from riskproj.files.table import Table, read_table

_KEYS = ("name", "component", "year", "season")


@dataclass(frozen=True, eq=False)
class Line:
    """Its values hold from `year` on. A key that the file leaves blank is None, and stands for all."""

    component: str | None
    year: int | None
    season: int | None
    values: Floats
    place: str


@dataclass(frozen=True, eq=False)
class AtAgeFile:
    source: str
    lines: dict[str, list[Line]]

    @property
    def last_year(self) -> int:
        return max(line.year or 0 for lines in self.lines.values() for line in lines)


def read_at_age(path: Path, stock: StockSpec) -> AtAgeFile:
    table = read_table(path)
    values = np.array([table.numbers(name) for name in _age_columns(table, stock)]).T
    components = table.text("component") if table.has("component") else [""] * len(table)
    keys = zip(table.text("name"), components, _whole(table, "year", 9999), _whole(table, "season", 12), strict=True)
    lines: dict[str, list[Line]] = defaultdict(list)
    seen: dict[tuple[object, ...], int] = {}
    for row, (name, component, year, season) in enumerate(keys):
        where, component = table.where(row), "" if component == "NA" and "NA" not in stock.components else component
        if not name:
            raise InputError(f"{where}: name is missing")
        if component and component not in stock.components:
            raise InputError(f"{where}: unknown component '{component}'{suggest(component, stock.components)}")
        if season and season > len(stock.seasons):
            raise InputError(f"{where}: season is {season}, but stock.seasons has only {len(stock.seasons)}")
        if (first := seen.setdefault((name, component, year, season), row)) != row:
            raise InputError(f"{where}: gives the same {name} as line {table.lines[first]}; keep one of the two")
        lines[name].append(Line(component or None, year, season, values[row], where))
    return AtAgeFile(str(path), dict(lines))


def _age_columns(table: Table, stock: StockSpec) -> list[str]:
    """A heading may be age_3, or X3 as R writes it, and a plus group may be headed 10+."""
    others = [name for name in table.names if name.strip().lower() not in _KEYS]
    by_age = {re.sub(r"^(x|age[ _.]?)|[+.]$", "", name.strip().lower()): name for name in others}
    ages = [str(age) for age in range(stock.ages[0], stock.ages[1] + 1)]
    if sorted(by_age) != sorted(ages) or len(others) != len(ages):
        raise InputError(
            f"{table.source}: beside {', '.join(_KEYS)}, it needs one column for each of the ages {ages[0]} to "
            f"{ages[-1]} and no other, but has {listing(others, 40) or 'none'}"
        )
    return [by_age[age] for age in ages]


def _whole(table: Table, name: str, most: int) -> list[int | None]:
    values = table.numbers(name, allow_missing=True) if table.has(name) else np.full(len(table), np.nan)
    for row, value in enumerate(values):
        if not (np.isnan(value) or (value.is_integer() and 1 <= value <= most)):
            raise InputError(f"{table.where(row)}: {name} is {value:g}; it must be a whole number from 1, or blank")
    return [None if np.isnan(value) else int(value) for value in values]
