"""Run an import through the engine, and compare the result with the program's own forecast."""

import math
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from riskproj.analysis.results.run import find_all
from riskproj.analysis.study.loading import build
from riskproj.files.settings import read_toml
from riskproj.importers.assessment import MOST_REPLAYED, Assessment
from riskproj.importers.writer.advice import FleetCatches
from riskproj.importers.writer.folder import ANALYSIS, Contents, analysis_files
from riskproj.importers.writer.padding import Members
from riskproj.importers.writer.point import at_point
from riskproj.importers.writer.saving import lay_out, trial_in
from riskproj.progress import tracked

_QUANTITIES = {
    "spawners": "spawners",
    "recruits": "recruits",
    "catch_t": "catch",
    "landings_t": "landings",
    "fishing_mortality": "F",
}
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Pair:
    member: str
    year: int
    quantity: str
    theirs: float
    ours: float
    tolerance: float

    @property
    def error(self) -> float:
        """Relative to theirs. Against nothing, anything is wholly wrong."""
        if not math.isfinite(self.ours + self.theirs):
            return 1.0
        return abs(self.ours / self.theirs - 1) if self.theirs else float(abs(self.ours) > _NEGLIGIBLE)

    @property
    def words(self) -> str:
        return f"{_QUANTITIES[self.quantity]} in {self.year}"


@dataclass(frozen=True)
class Replay:
    pairs: tuple[Pair, ...]
    caught: Mapping[str, FleetCatches]
    """By member."""

    @property
    def status(self) -> Literal["agrees", "differs", "none"]:
        if not self.pairs:
            return "none"
        return "differs" if self.worst.error > self.worst.tolerance else "agrees"

    @property
    def worst(self) -> Pair:
        return max(self.pairs, key=lambda pair: pair.error / pair.tolerance)

    @property
    def largest_error(self) -> float | None:
        return max((pair.error for pair in self.pairs), default=None)

    @property
    def compared(self) -> str:
        names = dict.fromkeys(_QUANTITIES[pair.quantity] for pair in self.pairs)
        years = [pair.year for pair in self.pairs]
        return f"{', '.join(names)} of {min(years)}" + f"-{max(years)}" * (max(years) > min(years))

    def rows(self) -> Iterator[Sequence[object]]:
        yield ["year", "quantity", "theirs", "ours", *["member"] * (len(self.caught) > 1)]
        for pair in self.pairs:
            yield [
                pair.year,
                pair.quantity,
                pair.theirs,
                float(f"{pair.ours:.9g}"),
                *[pair.member] * (len(self.caught) > 1),
            ]


def replay(members: Members) -> Replay:
    """Write the members in a scratch folder, as with --point unless a forecast is a mean, and run each by itself."""
    runs = {name: _as_forecast(member) for name, member in members.items()}
    if all(member.questions and not member.forecast for member in runs.values()):
        return Replay((), {})
    pairs: list[Pair] = []
    caught = {}
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, ANALYSIS)
        lay_out(analysis_files(runs, Contents("", is_random=False)), path.parent)
        data = read_toml(path)
        if not any(member.questions for member in runs.values()):
            data["years"]["tables"] = ["fleets", "recruits"]
        solved = data.get("limit", {}).get("risk")
        data["risks"] = {name: risk for name, risk in data.get("risks", {}).items() if name == solved}
        for name in tracked("Replaying the forecast", list(runs)):
            alone = data | {"members": {name: data["members"][name]}} if len(runs) > 1 else data
            with trial_in(path.parent):
                results = find_all(build(path, alone, None, {}, {})).to_dict()
            pairs += _pairs(name, runs[name], results)
            caught[name] = _fleet_catches(results)
    return Replay(tuple(pairs), caught)


def _as_forecast(member: Assessment) -> Assessment:
    if not member.forecast_is_mean:
        return at_point(member)
    if not (bootstrap := member.bootstrap):
        return member
    repeats = min(bootstrap.trajectories_per_row, math.ceil(MOST_REPLAYED / bootstrap.rows))
    return replace(member, bootstrap=replace(bootstrap, trajectories_per_row=repeats))


def _pairs(name: str, member: Assessment, results: Mapping[str, Any]) -> Iterator[Pair]:
    recruits = {row["year"]: row for row in results.get("recruits", ())}
    years = {row["year"]: row for row in results["years"]}
    for theirs in member.forecast:
        if not (row := years.get(theirs.year)):
            continue
        ours = {
            "spawners": row.get("spawners_t") or row["spawning_output"],
            "recruits": recruits.get(theirs.year, {}).get("billions"),
            "catch_t": row["catch_t"],
            "landings_t": row.get("landings_t") or row["catch_t"],
            "fishing_mortality": row["mean_fishing_mortality" if member.mean_f_ages else "fishing_mortality"],
        }
        for quantity, summary in ours.items():
            if summary and (value := getattr(theirs, quantity)) is not None:
                yield Pair(name, theirs.year, quantity, float(value), summary["mean"], member.forecast_tolerance)


def _fleet_catches(results: Mapping[str, Any]) -> FleetCatches:
    caught: dict[int, dict[str, float]] = defaultdict(dict)
    for row in results.get("fleets", ()):
        caught[row["year"]][row["fleet"]] = row["catch_t"]["mean"]
    return caught
