"""The dimensions of a model: its years, seasons, ages, fleets and components."""

import re
from dataclasses import dataclass, replace

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.importers.assessment import plain_name
from riskproj.importers.synthesis.report import Index, Line, Report, Table, number_in

MOST_COMPONENTS = 100
BILLIONS = 1e-6
"""In one of SS3's thousands of fish."""
GRAMS = 1e3
"""In one of SS3's kilograms."""


@dataclass(frozen=True)
class Component:
    """One morph in one area. A morph is one sex, growth pattern, settlement and platoon."""

    area: int
    morph: int
    sex: int
    pattern: int
    settlement: int
    platoon: int
    name: str = "stock"


@dataclass(frozen=True)
class Fishery:
    number: int
    name: str
    area: int
    in_numbers: bool
    is_bycatch: bool


@dataclass(frozen=True, eq=False)
class Layout:
    first_year: int
    end_year: int
    """The last year of data."""
    last_year: int
    """The last that SS3 stepped through."""
    lengths: Floats
    """Of the seasons, in years."""
    spawning_season: int
    spawning_delay: float
    """In years from the start of that season."""
    is_pulse: bool
    fisheries: tuple[Fishery, ...]
    """All fleets that can catch fish."""
    area_count: int
    components: tuple[Component, ...]
    ages: int
    """How many there are, from 0 up."""
    numbers: Index

    @property
    def start_year(self) -> int:
        """With no forecast, the last numbers in the report are those of the last year of data."""
        return min(self.end_year + 1, self.last_year)

    @property
    def years(self) -> range:
        return range(self.start_year, self.last_year + 1)

    @property
    def seasons(self) -> range:
        return range(1, len(self.lengths) + 1)

    @property
    def months(self) -> tuple[int, ...]:
        """The nearest seasons of whole months that make one year."""
        wanted = 12 * self.lengths / self.lengths.sum()
        months = np.ones(len(wanted), dtype=int)
        while months.sum() < 12:
            months[np.argmax(wanted - months)] += 1
        return tuple(map(int, months))

    @property
    def stretch(self) -> Floats:
        """Each season's true length over that of its months. Rates times this give the same deaths."""
        ratios = 12 * self.lengths / np.array(self.months)
        return np.where(np.abs(ratios - 1) < 1e-5, 1.0, ratios)

    def month_of(self, season: int) -> int:
        return 1 + sum(self.months[: season - 1])

    def numbers_at(self, year: int, season: int = 1) -> Floats:
        """Thousands at the start of a season, of shape (components, ages)."""
        return np.array([self.numbers.line(c.area, c.morph, year, season, "B").by_age() for c in self.components])

    def by_age(self, line: Line) -> Floats:
        if len(values := line.by_age()) != self.ages:
            raise line.error(f"has {len(values)} ages, but NUMBERS_AT_AGE has {self.ages}")
        return values


def setting(report: Report, label: str) -> float | None:
    """A number under DEFINITIONS, which has more of them in later versions."""
    found = re.search(rf"^(?:{label}):? +(\S+)", report.lines("DEFINITIONS"), re.MULTILINE)
    return number_in(found[1]) if found else None


def read_layout(report: Report) -> Layout:
    series = report.table("TIME_SERIES", "era")
    stepped = [line for line in series if line.word("era") in ("TIME", "FORE")]
    assessed = [line.whole("yr") for line in stepped if line.word("era") == "TIME"]
    spawning = [line.whole("seas") for line in stepped if line.optional("spawnbio")]
    if not assessed or not spawning:
        raise series.error("has no years with spawners")
    last_year, lengths = max(line.whole("yr") for line in stepped), _season_lengths(report)
    if not 1 <= spawning[0] <= len(lengths) or last_year - min(assessed) >= len(stepped):
        raise series.error("has years or seasons that do not fit the rest of the report")
    table = report.table("NUMBERS_AT_AGE", "morph")
    ages = table.names[table.position("0") :]
    if len(ages) < 3 or ages != [str(age) for age in range(len(ages))]:
        raise table.error("does not have a column for each age")
    numbers = table.index("area", "morph", "yr", "seas", "beg/mid")
    if not numbers.offsets:
        raise table.error("is empty; ask for the detailed report by age in starter.ss, and run the model again")
    fleets = _fleets(report)
    return Layout(
        first_year=min(assessed),
        end_year=max(assessed),
        last_year=last_year,
        lengths=lengths,
        spawning_season=spawning[0],
        spawning_delay=max(setting(report, "Spawn_timing_in_season|spawntiming as frac. of year") or 0.0, 0.0),
        is_pulse=any(name.startswith("hrate:_") for name in series.names),
        fisheries=tuple(fleet for fleet in fleets if f"dead(b):_{fleet.number}" in series.names),
        area_count=max(line.whole("area") for line in stepped),
        components=_components(table, numbers, max(assessed)),
        ages=len(ages),
        numbers=numbers,
    )


def _season_lengths(report: Report) -> Floats:
    found = re.search(r"^Season_Durations:?(.*)", report.lines("DEFINITIONS"), re.MULTILINE)
    lengths = np.array([number_in(word) or 0.0 for word in found[1].split()] if found else [])
    if not 1 <= len(lengths) <= 12 or lengths.min() <= 0 or lengths.sum() > 2:
        raise InputError(f"{report.path}: Season_Durations under DEFINITIONS must give from 1 to 12 parts of a year")
    return lengths


def _fleets(report: Report) -> list[Fishery]:
    """Version 3.24 has a line for each property, and 3.30 a line for each fleet."""
    text = report.lines("DEFINITIONS", 1000).partition("\nLIKELIHOOD")[0]

    def across(label: str) -> list[str]:
        found = re.search(rf"^{label}\S* (.*)", text, re.MULTILINE)
        return found[1].split() if found else []

    if areas := across("fleet_area"):
        kinds = ["2" if error == "-1" else "1" for error in across("Catch_error")] + ["3"] * len(areas)
        rows = list(zip(kinds, areas, across("Catch_units") + ["1"] * len(areas), across("fleet_names"), strict=False))
    else:
        pattern = r"^ *(?:\d+ +)?([1-5]) +\S+ +(\d+) +(\d)(?: +[-\d.e]+){3} +(?:# Fleet:_\d+_ +)?(\S+) *$"
        rows = re.findall(pattern, text.rpartition("fleet_type")[2], re.MULTILINE)
    if not rows or not all(re.fullmatch("[0-9]{1,3}", area) for _, area, _, _ in rows):
        raise InputError(f"{report.path}: DEFINITIONS does not list the fleets and their areas")
    names = [plain_name(name) for *_, name in rows]
    folded = [name.lower() for name in names]
    return [
        Fishery(n, name if folded.count(name.lower()) == 1 else f"{name}_{n}", int(area), units == "2", kind == "2")
        for n, (name, (kind, area, units, _)) in enumerate(zip(names, rows, strict=True), 1)
    ]


def _components(table: Table, numbers: Index, end_year: int) -> tuple[Component, ...]:
    """Those that hold any fish from the last year of data on."""
    settlement = "settlement" if "settlement" in table.names else "birthseas"
    found: dict[tuple[int, int], Component] = {}
    for key in numbers.offsets:
        _, _, year, _, moment = key.split()
        if moment == "B" and (number_in(year) or 0) >= end_year:
            line = numbers.line(*key.split())
            place = line.whole("area"), line.whole("morph")
            if place not in found and line.by_age().any():
                sex, pattern, settled, platoon = map(line.whole, ("sex", "gp", settlement, "platoon"))
                found[place] = Component(*place, sex, pattern, settled, platoon)
    if not 1 <= len(found) <= MOST_COMPONENTS:
        raise table.error(f"has fish in {len(found)} morphs and areas; from 1 to {MOST_COMPONENTS} can be carried over")
    components = [found[place] for place in sorted(found)]
    traits = [t for t in ("area", "pattern", "settlement", "platoon") if len({getattr(c, t) for c in components}) > 1]
    has_sexes = len({c.sex for c in components}) > 1

    def name(component: Component) -> str:
        sex = ["female" if component.sex == 1 else "male"] if has_sexes else []
        return "_".join(sex + [f"{trait}{abs(getattr(component, trait))}" for trait in traits]) or "stock"

    if len(set(map(name, components))) < len(components):
        raise table.error("has two morphs of the same sex, growth pattern, settlement and platoon")
    return tuple(replace(component, name=name(component)) for component in components)
