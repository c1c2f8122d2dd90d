"""Read one Lowestoft file: a title; a sex code and a type code; two years; two ages; a layout; and the values."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.files.numerals import find_marks, kind, why_not_a_number
from riskproj.files.text import read_text
from riskproj.importers.ices.stock import MOST_AGES, MOST_YEARS

MOST_BYTES = 2_000_000
_LAYOUTS = {1: (True, True), 2: (False, True), 3: (False, False), 5: (True, False)}
"""Whether there is a row for each year, and a column for each age."""
_HEADER = (
    ("a sex code and a type code", 1),
    ("the first and the last year", 2),
    ("the first and the last age", 2),
    ("the layout, 1, 2, 3 or 5", 1),
)
_COMMENT = re.compile(r"#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?|INF|IND|QNAN).*")
"""A spreadsheet's or a compiler's mark of an error is a value."""

Line = tuple[int, str]


@dataclass(frozen=True, eq=False)
class Table:
    path: Path
    title: str
    code: int | None
    years: range
    ages: range
    layout: int
    body: tuple[Line, ...]
    """The numbered lines below the header, which are parsed only if the file is used."""
    delimiter: str
    """That of the header."""

    def values(self) -> tuple[Floats, list[str]]:
        """Return a row for each year, with a column for each age or one for all, and warnings of what was unread."""
        by_year, by_age = _LAYOUTS[self.layout]
        height, width = len(self.years) if by_year else 1, len(self.ages) if by_age else 1
        rows = self._rows(height)
        if len(rows) < height:
            asked = f"{height}, for {self.years[0]} to {self.years[-1]}" if by_year else "1"
            raise InputError(f"{self.path}: has {len(rows)} rows of values, but its header calls for {asked}")
        has_labels = by_year and all(row[:1] == [year] for (_, row), year in zip(rows, self.years, strict=False))
        rows = [(number, row[has_labels:]) for number, row in rows]
        usual = max(width, int(np.median([len(row) for _, row in rows[:height]])))
        for number, row in rows[:height]:
            if len(row) not in (width, usual):
                raise InputError(f"{self.path}, line {number}: has {len(row)} values, but its header calls for {width}")
        values = np.array([row[:width] for _, row in rows[:height]])
        warnings = []
        if any(row != rows[0][1] for _, row in rows) and len(rows) > height:
            warnings.append(f"has more rows than its header says; those from line {rows[height][0]} on are not read")
        if usual > width:
            warnings.append(f"has {usual} columns where its header says {width}; those on the right are not read")
        return np.broadcast_to(values, (len(self.years), width)), [f"{self.path.name} {each}" for each in warnings]

    def _rows(self, height: int) -> list[tuple[int, list[float]]]:
        """Text may follow the last row that the header calls for."""
        delimiter = self._body_delimiter(self.body[:height])
        split = [(number, _cells(text, delimiter)) for number, text in self.body]
        marks = find_marks((cell for _, cells in split[:height] for cell in cells), delimiter)
        rows: list[tuple[int, list[float]]] = []
        for number, cells in split:
            row = []
            for cell in cells:
                value = marks.number(cell)
                if value is not None and not math.isinf(value):
                    row.append(value)
                elif len(rows) >= height:
                    return rows
                else:
                    raise InputError(f"{self.path}, line {number}: value {len(row) + 1} is {why_not_a_number(cell)}")
            rows.append((number, row))
        return rows

    def _body_delimiter(self, lines: tuple[Line, ...]) -> str:
        """Fortran takes commas between values, whatever stands between those of the header."""
        words = [word for _, text in lines for word in text.split()]
        has_commas = any("," in word and kind(word.strip('"')) == "text" for word in words)
        return "," if self.delimiter == " " and has_commas else self.delimiter


def read_table(path: Path) -> Table:
    """Read the header. Blank lines are passed over, and `#` starts a comment."""
    title, *rest = read_text(path, MOST_BYTES).split("\n")
    lines = [(number, _COMMENT.sub("", text)) for number, text in enumerate(rest, 2)]
    if re.fullmatch("sep=.", title) and lines:  # Excel's hint of the delimiter
        title = lines.pop(0)[1]
    lines = [(number, text) for number, text in lines if text.strip(' \t\xa0,;"')]
    header = []
    for index, (meaning, count) in enumerate(_HEADER):
        if index >= len(lines):
            raise InputError(f"{path}: ends before {meaning}, which a Lowestoft file has on line {index + 2}")
        number, text = lines[index]
        start = re.match(r'[\s"]*([0-9]{1,4})(?:[.,]0+)?(?:[\s,;"]+([0-9]{1,4})(?:\.0+)?)?(?![\w.])', text)
        header.append([int(word) for word in start.groups() if word] if start else [])
        if len(header[-1]) < count:
            raise InputError(f"{path}, line {number}: should give {meaning}, but is '{text.strip()[:40]}'")
    codes, years, ages, (layout, *more) = header
    for (first, last), most, what, index in ((years, MOST_YEARS, "years", 1), (ages, MOST_AGES, "ages", 2)):
        if not first <= last < first + most:
            cause = f"the {what} {first} to {last} are out of order, or past the limit of {most}"
            raise InputError(f"{path}, line {lines[index][0]}: {cause}")
    if layout not in _LAYOUTS or more:
        number, text = lines[3]
        raise InputError(f"{path}, line {number}: should give {_HEADER[3][0]}, but is '{text.strip()[:40]}'")
    delimiter = next((mark for mark in ";," if mark in lines[1][1]), " ")
    code = codes[1] if len(codes) > 1 else None
    spans = range(years[0], years[1] + 1), range(ages[0], ages[1] + 1)
    return Table(path, title.strip(' \t,;"'), code, *spans, layout, tuple(lines[4:]), delimiter)


def _cells(text: str, delimiter: str) -> list[str]:
    """An empty cell between two delimiters is missing. A spreadsheet pads short lines with them."""
    text = text.rstrip(" \t" + delimiter)
    cells = text.split() if delimiter == " " else re.findall(f'(?:^|{delimiter})\\s*("[^"]*"|[^{delimiter}]*)', text)
    return [cell.strip().strip('"') for cell in cells]
