"""Tables of risk over combinations of variables."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.questions.estimate import Support, chance, support
from riskproj.analysis.questions.frames import frame
from riskproj.analysis.spec.questions import TableSpec
from riskproj.analysis.study.probes import Fails, short_before
from riskproj.analysis.study.study import Question, Study, combinations
from riskproj.arrays import Bools, Floats
from riskproj.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Cell:
    variables: dict[str, float]
    risk: float
    risk_se: float
    shortfall_weight: float
    support: Support
    published: float | None = None
    matched: bool = False

    def to_dict(self) -> dict[str, Any]:
        record = {**self.variables, "risk": self.risk, "risk_se": self.risk_se}
        record |= {"shortfall_weight": self.shortfall_weight, **asdict(self.support)}
        return record if self.published is None else {**record, "published": self.published, "matched": self.matched}


@dataclass(frozen=True)
class RiskTable:
    title: str
    outcome: str
    """Completes 'the chance that ...'."""
    updated: bool
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    held: dict[str, float]
    cells: tuple[Cell, ...]
    """Row by row."""
    width: int

    def to_frame(self) -> "pd.DataFrame":
        """One row for each cell."""
        return frame(cell.to_dict() for cell in self.cells)


def risk_tables(study: Study, specs: Mapping[str, TableSpec]) -> dict[str, RiskTable]:
    """Work out all tables together, so that they share what they have in common."""
    answers = study.answer([question for name, spec in specs.items() for question in _questions(study, name, spec)])
    tables = {}
    for name, spec in specs.items():
        width, cells = len(combinations(spec.columns)), []
        published = spec.published if shows_published(study, spec) else None
        for index, variables in enumerate(combinations({**spec.rows, **spec.columns})):
            weights, (failing, short) = next(answers)
            row, column = divmod(index, width)
            outside = (published[row][column], (row + 1, column + 1) in spec.matched) if published else (None, False)
            cells.append(Cell(variables, *chance(weights, failing), weights.mean(short), support(weights), *outside))
        held = {**study.case(spec.set).variables}
        words = study.model.outcomes[spec.risk].words({k: v for k, v in held.items() if k not in cells[0].variables})
        title, updated = spec.title or _heading(name), spec.update and bool(study.model.surveys)
        tables[name] = RiskTable(
            title, words, updated, tuple(spec.rows), tuple(spec.columns), spec.set, tuple(cells), width
        )
    return tables


def shows_published(study: Study, spec: TableSpec) -> bool:
    """Published values hold only for their own draws, and for the file's own values of the other variables."""
    if not (study.is_published and spec.published):
        return False
    probes: list[Probe] = [study.model.outcomes[spec.risk], *(study.model.surveys if spec.update else [])]
    behind = study.engine.variables_behind(*probes) - {*spec.rows, *spec.columns, *spec.set}
    return behind.isdisjoint(study.overrides)


def matched_cells(study: Study) -> tuple[Bools, Floats]:
    """For each cell marked `matched`: which draws fail in it, of shape (cells, draws), and its published risk."""
    questions, published = [], []
    for name, spec in study.spec.tables.items():
        if spec.matched and spec.update and study.model.surveys:
            raise InputError(f"{study.path}, tables.{name}: only a table with update = false can be matched")
        cells = _questions(study, name, spec)
        for row, column in spec.matched:
            assert spec.published is not None
            questions.append(cells[(row - 1) * len(spec.published[0]) + column - 1])
            published.append(spec.published[row - 1][column - 1])
    if not questions:
        raise InputError(f"{study.path}: no table marks any cell as matched")
    failing = [arrays[0] for _, arrays in study.answer(questions)]
    if any(each.shape != (1, study.draws.count) for each in failing):
        raise InputError(f"{study.path}: matching needs one trajectory for each draw, and no worst-year risk")
    return np.concatenate(failing), np.array(published)


def _questions(study: Study, name: str, spec: TableSpec) -> list[Question]:
    outcome = study.model.outcomes[spec.risk]
    probes = Fails(outcome), short_before(study.model, outcome.until)
    cells = combinations({**spec.rows, **spec.columns})
    return [Question(study.case({**spec.set, **cell}, f"tables.{name}"), probes, spec.update) for cell in cells]


def _heading(name: str) -> str:
    """A table that is known by a number, such as 1a, keeps it; any other is headed by its name in words."""
    return f"Table {name}" if name[:1].isdigit() else f"Risk table: {name.replace('_', ' ')}"
