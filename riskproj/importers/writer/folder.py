"""Put the files of an analysis together, in memory."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from riskproj.analysis.spec.document import FORMAT, UNDECIDED
from riskproj.arrays import Floats
from riskproj.draws.formats.parquet import metadata
from riskproj.importers.assessment import Assessment, Table
from riskproj.importers.writer.advice import Advice, FleetCatches, advice_tables, overrides, unfished_level
from riskproj.importers.writer.at_age import Catalogue
from riskproj.importers.writer.members import Joiner
from riskproj.importers.writer.padding import Members
from riskproj.importers.writer.plan import plan_tables
from riskproj.importers.writer.recruits import recruitment_tables, reference_tables
from riskproj.importers.writer.shortening import shortened
from riskproj.importers.writer.stock import SPAWNERS, bootstrap_tables, stock_tables, transition_tables
from riskproj.importers.writer.toml_text import figure, toml_text

ANALYSIS, DRAWS, _AT_AGE = "analysis.toml", "draws.parquet", "at-age.csv"

_ORDER = (
    *("", "draws", "draws.map", "members", "simulation", "variables", "labels", "stock", "fleets", "biomass", "at_age"),
    *("recruitment", "recruits", "survival", "movement", "rules", "catch", "allocations"),
    *("reference", "risks", "limit", "years", "assessment"),
)
_HEADING = (
    "Written by `riskproj import`, and yours to edit. Run it with `riskproj run analysis.toml`. Numbers of fish are in "
    "billions, weights in grams, and catches in tonnes. The names of values by age stand for rows of at-age.csv."
)
_MOST_TRAJECTORIES, _FEWEST_TRAJECTORIES = 20_000, 2_000
_MOST_WORK = 3.5e7
"""Trajectories times the work of one, for a limit that takes a few seconds."""


@dataclass(frozen=True)
class Contents:
    """What the folder says beyond the members' own tables."""

    title: str
    notes: Sequence[str] = ()
    advice: Advice | None = None
    caught: Mapping[str, FleetCatches] | None = None
    """Each member's catches at the point estimate."""
    facts: Mapping[str, object] | None = None
    """The keys of [assessment]."""
    is_random: bool = True


def analysis_files(members: Members, contents: Contents) -> dict[str, bytes]:
    first, is_ensemble = next(iter(members.values())), len(members) > 1
    columns = {name: _columns(member) for name, member in members.items()}
    taken = {column.partition(".")[0] for own in columns.values() for column in own} | {"catch", "interim_catch"}
    catalogues = {name: Catalogue(taken) for name in members}
    tables = [_own_tables(member, name, contents, catalogues[name]) for name, member in members.items()]
    body = list(shortened(Joiner(columns).joined(tables)))

    rows = max(_rows(member) for member in members.values())
    files, sources = {}, {}
    for name, member in members.items():
        at_age, draws = (f"members/{name}-{file}" if is_ensemble else file for file in (_AT_AGE, DRAWS))
        files[at_age] = csv_bytes(catalogues[name].rows(member.ages))
        sources[name] = {"draws": None if member.bootstrap else draws, "at_age_file": at_age}
        if member.bootstrap:
            files[member.bootstrap.name] = member.bootstrap.contents
            body += bootstrap_tables(member.bootstrap, member.ages)
        else:
            # A member with no draws repeats its one row, so that it gets as many trajectories as the others.
            files[draws] = _parquet_bytes(columns[name], _rows(member) if member.draws else rows)

    title = contents.title.strip(UNDECIDED + " ") and contents.title
    top = {"format": FORMAT, "title": title or None, "notes": list(contents.notes) or None}
    if is_ensemble:
        comment = "Each member counts by its weight, however many draws it has."
        body += [Table("members", {**keys, "weight": 1}, comment, name) for name, keys in sources.items()]
    else:
        top |= next(iter(sources.values()))
    body += [Table("", top, _HEADING), *_simulation(first, contents, rows * len(members))]
    text = toml_text(sorted(body, key=lambda table: _ORDER.index(table.kind)))
    return {ANALYSIS: text.encode("utf-8", "replace"), **files}


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """Text in `rows` must be plain names, which no spreadsheet would run."""
    stream = io.StringIO()
    cells = ([figure(cell) if isinstance(cell, float) else cell for cell in row] for row in rows)
    csv.writer(stream, lineterminator="\n").writerows(cells)
    return stream.getvalue().encode()


def _own_tables(member: Assessment, name: str, contents: Contents, catalogue: Catalogue) -> list[Table]:
    tables = [*stock_tables(member), *recruitment_tables(member), *transition_tables(member), *member.questions]
    if advice := contents.advice:
        tables += plan_tables(member, list(overrides(member, advice, (contents.caught or {}).get(name, {}))))
        tables += advice_tables(member, advice)
    else:
        tables += plan_tables(member)
        tables += [] if member.questions else [Table("years", {"spawners": SPAWNERS})]
    tables += reference_tables(member)
    if contents.facts:
        unfished = None if member.unfished is None else unfished_level(member.unfished)
        comment = "Facts about the assessment and its import. None of them changes a projection."
        tables.append(Table("assessment", {**contents.facts, "unfished": unfished}, comment))
    return [*map(catalogue.with_names, tables), *catalogue.tables()]


def _simulation(member: Assessment, contents: Contents, rows: int) -> Iterator[Table]:
    if bootstrap := member.bootstrap:
        keys = {"trajectories_per_draw": bootstrap.trajectories_per_row, "seed": bootstrap.seed}
        yield Table("simulation", keys, "The random numbers are not the program's, even with its seed.")
    elif contents.is_random:
        last_year = contents.advice.risk_year if contents.advice else member.last_year
        wanted = min(max(_MOST_WORK / _work(member, last_year), _FEWEST_TRAJECTORIES), _MOST_TRAJECTORIES)
        keys = {"trajectories_per_draw": math.ceil(wanted / rows), "seed": 1}
        yield Table("simulation", keys, "More trajectories give a steadier limit, and take longer.")


def _work(member: Assessment, last_year: int) -> int:
    """Roughly in proportion to the time of one trajectory. A quota over seasons is a search within the search."""
    cells = len(member.components) * (member.ages[1] - member.ages[0] + 1) * (last_year - member.start_year + 1)
    return cells * (7 + len(member.fleets)) * len(member.season_months) ** 2


def _rows(member: Assessment) -> int:
    return max(map(len, member.draws.values()), default=1)


def _columns(member: Assessment) -> dict[str, Floats]:
    return {name: np.array([float(value)]) for name, value in member.point.items()} | dict(member.draws)


def _parquet_bytes(columns: Mapping[str, Floats], rows: int) -> bytes:
    import pyarrow as pa
    import pyarrow.parquet as pq

    stream = io.BytesIO()
    whole = {name: np.ascontiguousarray(np.broadcast_to(values, rows)) for name, values in columns.items()}
    pq.write_table(pa.table(whole, metadata=metadata(None)), stream)
    return stream.getvalue()
