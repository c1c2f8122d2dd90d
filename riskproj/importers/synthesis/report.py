"""The tables of Report.sso. A table is found by its title, and a row's numbers are read only when asked for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.files.text import read_text
from riskproj.importers.synthesis.folder import MOST_BYTES

ROUNDING = 1.2e-5
"""Of the ratio of two numbers with six digits."""
_LARGEST = 1e30
_MOST_HEADING_LINES = 200
_SYNONYMS = {
    "year": "yr",
    "gender": "sex",
    "bio_pattern": "gp",
    "g_pattern": "gp",
    "gpattern": "gp",
    "submorph": "platoon",
    "birthseason": "birthseas",
    "spawn_bio": "spawnbio",
    "with_env": "with_regime",
    "biasadj": "biasadjuster",
}
"""Other versions' names for a column."""


def number_in(word: str) -> float | None:
    """None for anything but a number of a size that a model can hold."""
    try:
        value = float(word)
    except ValueError:
        return None
    return value if abs(value) < _LARGEST and "_" not in word else None


class Report:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = read_text(path, MOST_BYTES)
        if not self.text:
            raise InputError(f"{path}: is empty; run the model again")
        found = re.search(r"V(3\.\d\d[\w.]*)", self.text[:300])
        if not found:
            raise InputError(f"{path}, line 1: does not name a version of Stock Synthesis 3, as a Report.sso does")
        self.version = found[1]
        if not self.text.rstrip(" \t").endswith("\n"):
            raise self.error(len(self.text), "is cut off in the middle of this line; run the model again")

    def error(self, offset: int, cause: str) -> InputError:
        line = self.text.count("\n", 0, offset) + 1
        return InputError(f"{self.path}, line {line}: {cause}")

    def find(self, title: str) -> int | None:
        """The offset of the first line that starts with this word."""
        found = re.compile(rf"\n ?{re.escape(title)}:?\s").search(self.text)
        return found.start() + 1 if found else None

    def lines(self, title: str, most: int = _MOST_HEADING_LINES) -> str:
        """The text from a title on, for what is not in a table."""
        start = self._start(title)
        return "\n".join(line for _, (_, line) in zip(range(most), self.lines_from(start), strict=False))

    def lines_from(self, offset: int) -> Iterator[tuple[int, str]]:
        while (end := self.text.find("\n", offset)) >= 0:
            yield offset, self.text[offset:end]
            offset = end + 1

    def table(self, title: str, column: str) -> "Table":
        """The table under this title. Its header is the first line that names `column`."""
        start = self._start(title)
        for _, (offset, line) in zip(range(_MOST_HEADING_LINES), self.lines_from(start), strict=False):
            names = [_SYNONYMS.get(name, name) for name in line.lower().split()]
            if column in names and not line.startswith("#"):
                return Table(self, title, names, offset)
        raise self.error(start, f"{title} has no column '{column}', so it is damaged or cut off")

    def _start(self, title: str) -> int:
        start = self.find(title)
        if start is None:
            raise InputError(
                f"{self.path}: has no table {title}. The file is cut off, or starter.ss asks for a report "
                "without detail by age; run the model again with a full report"
            )
        return start


@dataclass(frozen=True, eq=False)
class Line:
    """One row of a table."""

    table: "Table"
    offset: int
    text: str

    @cached_property
    def words(self) -> list[str]:
        return self.text.split()

    def word(self, column: str) -> str:
        at = self.table.position(column)
        if at >= len(self.words):
            raise self.error(f"ends before the column {column}")
        return self.words[at]

    def optional(self, column: str) -> float | None:
        """None where the column is absent, or has a mark such as `_` for no value."""
        at = self.table.position(column) if column in self.table.names else len(self.words)
        return number_in(self.words[at]) if at < len(self.words) else None

    def number(self, column: str, least: float = 0.0) -> float:
        value = number_in(word := self.word(column))
        if value is None or value < least:
            hint = "; the run did not converge" if re.search("nan|in[df]", word, re.IGNORECASE) else ""
            wanted = "a number" if value is None else "a larger number"
            raise self.error(f"has '{word[:20]}' under {column}, where {wanted} belongs{hint}")
        return value

    def whole(self, column: str) -> int:
        if not re.fullmatch(r"-?[0-9]{1,4}", word := self.word(column)):
            raise self.error(f"has '{word[:20]}' under {column}, where a whole number belongs")
        return int(word)

    def by_age(self) -> Floats:
        names, first = self.table.names, self.table.position("0")
        if len(self.words) != len(names):
            raise self.error(f"has {len(self.words)} entries, but its header has {len(names)}")
        return np.array([self.number(age) for age in names[first:]])

    def error(self, cause: str) -> InputError:
        return self.table.report.error(self.offset, f"{self.table.title} {cause}")


@dataclass(frozen=True, eq=False)
class Table:
    report: Report
    title: str
    names: list[str]
    """In lower case."""
    offset: int

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: at for at, name in reversed(list(enumerate(self.names)))}

    def position(self, column: str) -> int:
        if column not in self._positions:
            raise self.error(f"has no column '{column}'")
        return self._positions[column]

    def __iter__(self) -> Iterator[Line]:
        lines = self.report.lines_from(self.offset)
        next(lines)
        for offset, text in lines:
            if not text.strip() or text.startswith("#"):
                return
            yield Line(self, offset, text)
        raise self.report.error(len(self.report.text) - 1, f"is cut off inside {self.title}; run the model again")

    def index(self, *columns: str) -> "Index":
        positions = [self.position(column) for column in columns]
        last = max(positions)
        offsets = {}
        for line in self:
            if len(words := line.text.split(None, last + 1)) > last:
                offsets[" ".join([words[at] for at in positions])] = line.offset
        return Index(self, columns, offsets)

    def error(self, cause: str) -> InputError:
        return self.report.error(self.offset, f"{self.title} {cause}")


@dataclass(frozen=True, eq=False)
class Index:
    """The rows of a table, by the entries of some of its columns."""

    table: Table
    columns: Sequence[str]
    offsets: dict[str, int]

    def get(self, *key: object) -> Line | None:
        offset = self.offsets.get(" ".join(map(str, key)))
        return None if offset is None else Line(self.table, *next(self.table.report.lines_from(offset)))

    def line(self, *key: object) -> Line:
        if line := self.get(*key):
            return line
        place = ", ".join(f"{column} {entry}" for column, entry in zip(self.columns, key, strict=True))
        raise self.table.error(f"has no row for {place}")
