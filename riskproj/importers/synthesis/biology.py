"""Natural mortality, spawning output and movement. Arrays have the shape (years, seasons, components, ages)."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.files.text import read_lines
from riskproj.importers.parts import Movement, Row
from riskproj.importers.synthesis.estimates import Run
from riskproj.importers.synthesis.layout import Component, Layout
from riskproj.importers.synthesis.report import number_in


def rows(values: Floats, first_year: int, components: Sequence[Component]) -> tuple[Row, ...]:
    """The fewest rows that give these values: none is repeated for a season, a component or a year."""
    seasons: Sequence[int | None] = range(1, values.shape[1] + 1) if (values != values[:, :1]).any() else [None]
    names = [c.name for c in components] if (values != values[:, :, :1]).any() else [None]
    return tuple(
        Row(first_year + y, values[y, s, c], name, season)
        for (c, name), (s, season), y in product(enumerate(names), enumerate(seasons), range(len(values)))
        if y == 0 or (values[y, s, c] != values[y - 1, s, c]).any()
    )


def mortality(run: Run, years: Sequence[int], title: str = "Natural_Mortality") -> Floats:
    """Yearly rates. Early versions print one set for all years and areas, and platoons share theirs."""
    layout, table = run.layout, run.report.table(title, "seas")
    settlement = "settlement" if "settlement" in table.names else "birthseas"
    columns = [name for name in ("area", "gp", "sex", settlement, "yr", "seas") if name in table.names]
    index = table.index(*columns) if len(columns) >= 4 else table.index("gp", "sex", settlement, "seas")

    def rates(year: int, season: int, c: Component) -> Floats:
        key = {"area": c.area, "gp": c.pattern, "sex": c.sex, settlement: c.settlement, "yr": year, "seas": season}
        return layout.by_age(index.line(*(key[column] for column in columns)))

    return np.array([[[rates(y, s, c) for c in layout.components] for s in layout.seasons] for y in years])


def empirical_output(path: Path, layout: Layout) -> Floats | None:
    """Spawning output per fish, from the rows of fleet −2 in a file of weights; None unless they cover the forecast."""
    found: dict[tuple[int, int, int], Floats] = {}
    for number, line in enumerate(read_lines(path), 1):
        words = line.partition("#")[0].split()
        if words[5:6] != ["-2"] or words[2] != "1":
            continue
        values = [number_in(word) for word in words[: 6 + layout.ages]]
        row = np.array([np.nan if value is None else value for value in values])
        if len(row) < 6 + layout.ages or np.isnan(row).any() or row[6:].min() < 0:
            raise InputError(f"{path}, line {number}: must have 6 labels and a number for each of {layout.ages} ages")
        # A negative year stands for that year and all later ones, until another row takes its place.
        years = [year for year in layout.years if year == row[0] or 0 < -row[0] <= year]
        found |= {(year, int(row[3]), int(row[4])): row[6:] for year in years}
    output = np.zeros((len(layout.years), 1, len(layout.components), layout.ages))
    for (y, year), (at, c) in product(enumerate(layout.years), enumerate(layout.components)):
        if c.sex == 1:
            if (key := (year, c.pattern, c.settlement)) not in found:
                return None
            output[y, 0, at] = found[key]
    return output


def movements(run: Run) -> tuple[Movement, ...]:
    """Fish move at the end of a season, which is the start of the next."""
    layout, moves = run.layout, []
    if len({c.area for c in layout.components}) == 1 or run.report.find("MOVEMENT") is None:
        return ()
    places = {(c.area, c.morph): c for c in layout.components}
    for line in run.report.table("MOVEMENT", "source_area"):
        season, pattern, source, destination = map(line.whole, ("seas", "gp", "source_area", "dest_area"))
        shares = layout.by_age(line)
        if season not in layout.seasons or shares.max() > 1:
            raise line.error("has a season that the model lacks, or a share above 1")
        month = layout.month_of(season % len(layout.seasons) + 1)
        for origin in layout.components if source != destination and shares.any() else ():
            if (origin.area, origin.pattern) == (source, pattern) and (to := places.get((destination, origin.morph))):
                moves.append(Movement(month, origin.name, to.name, shares))
    return tuple(moves)
