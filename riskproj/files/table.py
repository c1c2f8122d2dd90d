"""Read a small table that a user supplies, such as a survey series, however it was saved."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats, Ints
from riskproj.errors import InputError, listing, suggest
from riskproj.files import sheet
from riskproj.files.dialect import Layout, find_layout
from riskproj.files.names import NameIndex
from riskproj.files.numerals import Marks, kind, why_not_a_number
from riskproj.files.records import Record, is_comment, records, split, split_names, trimmed
from riskproj.files.text import read_lines, read_start
from riskproj.files.units_row import units_row_error

MOST_TABLE_CELLS = 1_000_000


@dataclass(frozen=True)
class Table:
    """Rows of text under named columns. Names match whatever their letter case and stray spaces."""

    source: str
    names: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]
    """Each row's line in the file, counted from 1."""
    layout: Layout

    @property
    def marks(self) -> Marks:
        return self.layout.marks

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, name: str) -> bool:
        return bool(self._index.find(name))

    def where(self, row: int) -> str:
        """Name the place of a row, counted from 0, for a message."""
        return f"{self.source}, line {self.lines[row]}"

    def text(self, name: str) -> tuple[str, ...]:
        """Return a column's cells without the spaces around them."""
        places = self._index.find(name)
        if not places and (above := NameIndex(self.layout.above).find(name)):
            cell = self.layout.header[above[0] - len(self.layout.above)]
            raise InputError(
                f"{self.source}, line {self.layout.first_line - 1}: {name} is '{cell}'; "
                "a row with no numbers is taken for the header, so mend this row, or put # before it"
            )
        if not places:
            raise InputError(f"{self.source}: has no column '{name}'{suggest(name, self.names)}")
        if len(places) > 1:
            raise InputError(f"{self.source}: columns {listing(at + 1 for at in places)} are all '{name}'")
        return tuple(row[places[0]] for row in self.rows)

    def numbers(self, name: str, *, allow_missing: bool = False) -> Floats:
        """Return a column's finite numbers. An empty cell or NA is NaN if allowed, and an error if not."""
        cells = self.text(name)
        values = [self.marks.number(cell) for cell in cells]
        problems = []
        for row, value in enumerate(values):
            if value is None or math.isinf(value):
                problems.append(f"{self.where(row)}: {name} is {why_not_a_number(cells[row])}")
            elif math.isnan(value) and not allow_missing:
                problems.append(f"{self.where(row)}: {name} is missing")
        if problems:
            raise InputError(*problems[:10])
        return np.array(values, dtype=np.float64)

    def integers(self, name: str) -> Ints:
        """Return a column of whole numbers, such as years."""
        values = self.numbers(name)
        for row in np.flatnonzero((values != np.round(values)) | (np.abs(values) > 2**53)).tolist():
            raise InputError(f"{self.where(row)}: {name} is {values[row]:g}, which is not a whole number")
        return values.astype(np.int64)

    @cached_property
    def _index(self) -> NameIndex:
        return NameIndex(self.names)


@dataclass(frozen=True)
class TextTable:
    """A table of any size, which can be read more than once."""

    source: str
    records: Callable[[], Iterator[Record]]
    layout: Layout
    is_sheet: bool = False
    other_sheets: tuple[str, ...] = ()
    """Those that were passed over, if the user chose none."""
    path: Path | None = None
    """The file whose lines are the records, if it needs no stated code page."""

    def __post_init__(self) -> None:
        if self.layout.units_line:
            raise units_row_error(f"{self.source}, line {self.layout.units_line}")

    def is_header(self, text: str) -> bool:
        header, cells = self.layout.header, trimmed(split_names(text, self.layout.delimiter))
        return bool(header) and tuple(cells) in (header, header[1:])


def open_table(
    path: Path, *, decimal: str | None = None, encoding: str | None = None, sheet_name: str | None = None
) -> TextTable:
    """Find the layout of a text file or of a workbook's sheet."""
    if sheet.is_workbook(read_start(path, 8), path):
        title, others = sheet.choose_sheet(path, sheet_name)

        def rows() -> Iterator[Record]:
            return records(sheet.sheet_lines(path, title, decimal), path)

        return TextTable(str(path), rows, find_layout(rows(), path, delimiter="\t"), is_sheet=True, other_sheets=others)

    def lines() -> Iterator[Record]:
        return records(read_lines(path, encoding), path)

    return TextTable(str(path), lines, find_layout(lines(), path, decimal), path=None if encoding else path)


def read_table(
    path: Path, *, decimal: str | None = None, encoding: str | None = None, sheet_name: str | None = None
) -> Table:
    """Read delimited text or an xlsx sheet. Titles, comments, blank rows and notes below are passed over."""
    table = open_table(path, decimal=decimal, encoding=encoding, sheet_name=sheet_name)
    layout = table.layout
    body: list[tuple[int, list[str]]] = []
    for number, text in table.records():
        if number >= layout.first_line and not is_comment(text) and not table.is_header(text):
            body.append((number, split(text, layout.delimiter)))
            if len(body) * max(layout.width, len(body[-1][1])) > MOST_TABLE_CELLS:
                raise InputError(f"{path}: has more than the limit of {MOST_TABLE_CELLS:,} cells")
    while len(body) > 1 and is_footnote(body[-1][1], layout):
        body.pop()
    if not body:
        raise InputError(f"{path}: has a header but no rows")
    rows = []
    for number, cells in body:
        # Editors trim tabs from the end of a line. With any other delimiter, a short row has lost a cell.
        if len(trimmed(cells)) > layout.width or (len(cells) < layout.width and layout.delimiter != "\t"):
            raise wrong_width(f"{path}, line {number}", cells, layout)
        rows.append(tuple(" ".join(cells[at].split()) if at < len(cells) else "" for at in layout.fields))
    return Table(str(path), layout.names, tuple(rows), tuple(number for number, _ in body), layout)


def is_footnote(cells: list[str], layout: Layout) -> bool:
    """Tell a line of prose below a table from a row of it."""
    filled = [cell for cell in trimmed(cells) if cell]
    if not filled or kind(filled[0]) != "text" or not any(letter.isalpha() for letter in filled[0][:2]):
        return False
    if len(filled) == 1:
        return len(layout.fields) > 1 and (" " in filled[0] or filled[0].endswith(":"))
    return len(cells) != layout.width and 2 * sum(kind(cell) == "text" for cell in filled) > len(filled)


def wrong_width(place: str, cells: list[str], layout: Layout) -> InputError:
    count = len(cells) if len(cells) < layout.width else len(trimmed(cells))
    if not layout.header:
        return InputError(f"{place}: has {count:,} cells, but the other rows have {layout.width:,}")
    hint = "; put # before any line above the table that is not its header" if layout.delimiter == " " else ""
    if layout.delimiter == "," and count > layout.width:
        hint = "; a comma within a number or a text needs quotes around that cell"
    header = f"the header ({listing(filter(None, layout.header), 3)})"
    return InputError(f"{place}: has {count:,} cells, but {header} has {layout.width:,}{hint}")
