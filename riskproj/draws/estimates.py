"""`[draws.normal]`: draws made from a user's estimates and their covariance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import Field, StrictBool, StrictFloat, StrictInt, model_validator

from riskproj.arrays import Floats
from riskproj.draws.limits import MOST_DRAWS, check_size
from riskproj.draws.normal import ASYMMETRY, generator, normal_draws
from riskproj.draws.paths import resolve
from riskproj.draws.sample import Options, Rows, Sample
from riskproj.errors import InputError, listing, suggest
from riskproj.files.names import NameIndex
from riskproj.files.numerals import kind
from riskproj.files.settings import Settings, problem
from riskproj.files.table import Table, read_table

Matrix = tuple[tuple[StrictFloat, ...], ...]
_ROUNDED, _CONTRADICTORY = 0.01, 0.1
"""Mending may move a correlation by the first with only a note, and by the second at most."""


class NormalSpec(Settings):
    """Estimates and their uncertainty, from which to make multivariate normal draws."""

    count: StrictInt = Field(10_000, ge=2, le=MOST_DRAWS, description="How many draws to make.")
    seed: StrictInt = Field(1, ge=0, description="The seed of those draws.")
    file: str | None = Field(None, description="A table with the columns name, mean, perhaps sd, and the matrix.")
    names: tuple[str, ...] = Field((), description="In place of `file`: the quantities' names.")
    mean: tuple[StrictFloat, ...] = Field((), description="Their estimates.")
    covariance: Matrix = Field((), description="Their covariances, as full rows or a lower triangle.")
    sd: tuple[StrictFloat, ...] = Field((), description="In place of `covariance`: their standard deviations.")
    correlation: Matrix = Field((), description="With `sd`: their correlations. Without it they are independent.")
    log: StrictBool | tuple[str, ...] = Field(
        False, description="The names whose mean and spread are those of the natural logarithm; true for all."
    )

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        inline = (self.names, self.mean, self.covariance, self.sd, self.correlation)
        if any(inline) if self.file else not (self.names and self.mean):
            raise problem("give either 'file', or 'names' and 'mean' with 'covariance' or 'sd'")
        if not self.file and (bool(self.sd) == bool(self.covariance) or (self.covariance and self.correlation)):
            raise problem("give either 'covariance', or 'sd' and perhaps 'correlation'")
        for key in ("mean", "sd", "covariance", "correlation"):
            if len(getattr(self, key)) not in (0, len(self.names)):
                raise problem(f"'{key}' has {len(getattr(self, key))} entries, but 'names' has {len(self.names)}")
        for number, row in enumerate(self.covariance or self.correlation, 1):
            if len(row) not in (number, len(self.names)):
                raise problem(f"row {number} of the matrix has {len(row)} values; give full rows, or a lower triangle")
        return self


@dataclass(frozen=True, eq=False)
class _Estimates:
    place: str
    names: Sequence[str]
    mean: Floats
    sd: Floats | None
    matrix: Floats | None
    """Correlations if there is `sd`, and else covariances. NaN where only the mirror image is given."""
    unread: Sequence[str] = ()


def made_sample(spec: NormalSpec, folder: Path, options: Options, origin: str) -> Sample:
    place = f"{origin}draws.normal"
    given = _from_file(resolve(folder, spec.file), options) if spec.file else _inline(spec, place)
    check_size(place, spec.count, columns_read=len(given.names))
    made = normal_draws(given.mean, _covariance(given), spec.count, generator(spec.seed), given.place)
    if made.largest_change > _CONTRADICTORY:
        raise InputError(
            f"{given.place}: the correlations contradict one another, so that one would have to move by "
            f"{made.largest_change:.2f}; check their order and signs, and that the fit converged"
        )
    columns, logged = list(made.values.T), _logged(spec.log, given.names, place)
    for at in logged:
        if np.abs(columns[at]).max() > 100:
            raise InputError(
                f"{given.place}: {given.names[at]} is under 'log', but its draws reach exp({columns[at].max():.4g}); "
                "give the mean and spread of its natural logarithm"
            )
        columns[at] = np.exp(columns[at])
    rows = Rows([], spec.count, lambda _, row: f"{place}, draw {row + 1}", notice=_notice(given, bool(logged)))
    rows = rows.warning(*made.notes) if made.largest_change > _ROUNDED else rows.noting(*made.notes)
    if spec.file and given.sd is None and given.matrix is not None and (np.diag(given.matrix) == 1).all():
        rows = rows.warning(f"{given.place}: every variance is 1; if these are correlations, add a column 'sd'")
    rows = rows.noting(f"{spec.count:,} draws made from the estimates, with seed {spec.seed}")
    sample = Sample(
        "normal draws", place, tuple(given.names), lambda asked: replace(rows, values=[columns[at] for at in asked])
    )
    return sample.leaving_out("columns of text", given.unread)


def _notice(given: _Estimates, any_logged: bool) -> str:
    spread = "standard deviations, with no correlation" if given.matrix is None else "covariance"
    shape = "normal or lognormal" if any_logged else "normal"
    return f"These draws are a {shape} approximation from estimates and their {spread}, not a posterior sample."


def _inline(spec: NormalSpec, place: str) -> _Estimates:
    rows = [[*row, *[np.nan] * (len(spec.names) - len(row))] for row in spec.covariance or spec.correlation]
    sd = np.array(spec.sd) if spec.sd else None
    return _Estimates(place, spec.names, np.array(spec.mean), sd, np.array(rows) if rows else None)


def _from_file(path: Path, options: Options) -> _Estimates:
    table = read_table(path, decimal=options.decimal, encoding=options.encoding, sheet_name=options.object)
    names, index = table.text("name"), NameIndex(table.names)
    mean, sd = table.numbers("mean"), table.numbers("sd") if table.has("sd") else None
    own = {at for name in ("name", "mean", "sd") for at in index.find(name)}
    known = own.union(*map(index.find, names))
    remarks = [name for at, name in enumerate(table.names) if at not in known and _is_text(table, at)]
    if unknown := [name for at, name in enumerate(table.names) if at not in known and name not in remarks]:
        raise InputError(
            f"{path}: has a column of numbers that is not name, mean, sd or a row's name: {listing(unknown)}"
        )
    if known == own and sd is None:
        raise InputError(f"{path}: needs a column 'sd', or a column of covariances for each name")
    if known == own:
        return _Estimates(str(path), names, mean, sd, None, remarks)
    matrix = np.column_stack([table.numbers(name, allow_missing=True) for name in names])
    return _Estimates(str(path), names, mean, sd, matrix, remarks)


def _is_text(table: Table, column: int) -> bool:
    return all(kind(row[column]) != "number" for row in table.rows)


def _covariance(given: _Estimates) -> Floats:
    """Fill in a triangle, and refuse by name what no covariance can have."""
    names = given.names
    if twice := [name for at, name in enumerate(names) if not name.strip() or name in names[:at]]:
        raise InputError(f"{given.place}: the name '{twice[0]}' is empty or comes twice")
    matrix = np.eye(len(names)) if given.matrix is None else given.matrix
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    what = "covariance" if given.sd is None else "correlation"

    def refuse(wrong: np.ndarray, cause: str) -> None:
        for row, column in np.argwhere(wrong)[:1]:
            pair = f"{names[row]} with {'itself' if row == column else names[column]}"
            value = "" if np.isnan(matrix[row, column]) else f" {matrix[row, column]:g},"
            raise InputError(f"{given.place}: the {what} of {pair} is{value} {cause}")

    diagonal = np.diag(matrix)
    refuse(np.isnan(matrix), "missing")
    if given.sd is not None:
        refuse(np.diag(np.abs(diagonal - 1) > ASYMMETRY), "but must be 1; give covariances without 'sd'")
    refuse(np.diag(diagonal < 0), "but a variance cannot be negative")
    most = np.outer(np.sqrt(diagonal), np.sqrt(diagonal))
    refuse(np.abs(matrix - matrix.T) > ASYMMETRY * most, "but is different across the diagonal")
    refuse(np.abs(matrix) > (1 + _ROUNDED) * most, "which is past a correlation of 1 or -1")
    if given.sd is None:
        return matrix
    for at in np.flatnonzero(given.sd < 0)[:1]:
        raise InputError(f"{given.place}: the sd of {names[at]} is {given.sd[at]:g}, but cannot be negative")
    with np.errstate(over="ignore", invalid="ignore"):
        return matrix * np.outer(given.sd, given.sd)


def _logged(log: bool | tuple[str, ...], names: Sequence[str], place: str) -> list[int]:
    """Return the places of the names under `log`, in which * stands for any text."""
    found = set()
    for pattern in ["*"] * log if isinstance(log, bool) else log:
        matches = {at for at, name in enumerate(names) if fnmatchcase(name, pattern.replace("[", "[[]"))}
        if not matches:
            raise InputError(f"{place}.log: no quantity is named '{pattern}'{suggest(pattern, names)}")
        found |= matches
    return sorted(found)
