"""The assessment behind an imported analysis: its past years, and its own forecast beside our replay of it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from riskproj.analysis.spec.origins import AssessmentSpec
from riskproj.arrays import Floats, Ints
from riskproj.draws.paths import resolve
from riskproj.files.table import read_table

LABELS = {
    "hessian": "The uncertainty is approximate: it comes from the assessment's Hessian, not from MCMC.",
    "none": "The assessment's own uncertainty is missing, so the risk shown is too low.",
}


@dataclass(frozen=True, eq=False)
class History:
    """Each array has a value for each year, and NaN where the assessment gives none."""

    years: Ints
    spawners: Floats
    """In tonnes, or in the spawners' own unit."""
    spawners_low: Floats
    """The 5% point; `spawners_high` is the 95% point."""
    spawners_high: Floats
    recruits: Floats
    """In billions."""
    catch_t: Floats
    fishing_mortality: Floats


@dataclass(frozen=True)
class Replayed:
    year: int
    quantity: str
    theirs: float
    ours: float


@dataclass(frozen=True, eq=False)
class Assessed:
    spec: AssessmentSpec
    history: History | None
    replay: tuple[Replayed, ...]


def read_assessed(spec: AssessmentSpec, folder: Path) -> Assessed:
    history: History | None = None
    replay: tuple[Replayed, ...] = ()
    if spec.history_file:
        table = read_table(resolve(folder, spec.history_file))
        years = table.integers("year")
        columns = [
            table.numbers(name, allow_missing=True)
            if table.has(name) or name == "spawners"
            else np.full(len(years), np.nan)
            for name in list(History.__dataclass_fields__)[1:]
        ]
        history = History(np.sort(years), *(each[np.argsort(years)] for each in columns))
    if spec.replay_file:
        table = read_table(resolve(folder, spec.replay_file))
        numbers = (table.numbers(name, allow_missing=True).tolist() for name in ("theirs", "ours"))
        replay = tuple(map(Replayed, table.integers("year").tolist(), table.text("quantity"), *numbers))
    return Assessed(spec, history, replay)
