"""One pass over a text table of draws, which lets only whole rows through."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from riskproj.draws.formats.bulk import SUMMARIES, Bulk, records_or_bulk
from riskproj.errors import InputError
from riskproj.files.numerals import kind
from riskproj.files.records import is_comment, split, trimmed
from riskproj.files.table import TextTable, is_footnote, wrong_width

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_MOST_FOOTNOTES = 20
_MOST_OTHER_LINES = 1_000_000


@dataclass
class Scan:
    """Yields a table's rows, and keeps what else it meets."""

    table: TextTable
    by_sampler: bool = False
    """Whether a program wrote the file, so that its last line should have a line end."""
    on_comment: Callable[[str, int], None] | None = None
    """Is given each comment, and the number of rows above it."""
    headers: list[int] = field(default_factory=list)
    """The number of rows above each repeat of the header."""
    warnings: list[str] = field(default_factory=list)

    def rows(self, fields: Sequence[int]) -> Iterator[Row | Bulk]:
        """Only the last row may be short, as a run that was killed leaves it. A `Bulk` holds only `fields`."""
        layout, width = self.table.layout, self.table.layout.width
        heading = next((name for name in layout.header if name), None)
        ending: list[Row] = []  # lines that are allowed only if no row follows them
        seen, count, shortest = 0, 0, 99
        for record in records_or_bulk(self.table, fields):
            if isinstance(record, Bulk):
                seen, count = seen + len(record.lines), count + len(record.lines)
                shortest = min(shortest, record.shortest)
                yield record
                continue
            number, text = record
            seen += 1
            if seen - count > _MOST_OTHER_LINES:
                raise InputError(f"{self.table.source}: has more than {_MOST_OTHER_LINES:,} lines of no draw")
            if is_comment(text):
                if self.on_comment:
                    self.on_comment(text, count)
                continue
            if number < layout.first_line:
                continue
            cells = split(text, layout.delimiter)
            if self.table.is_sheet:
                cells += [""] * (width - len(cells))
            if heading and heading in text[: len(heading) + 20] and self.table.is_header(text):
                self.headers.append(count)
            elif not self._is_row(cells):
                ending.append((number, cells))
                if len(ending) > _MOST_FOOTNOTES:
                    raise self._wrong_width(ending[0])
            elif ending:
                raise self._wrong_width(ending[0])
            elif cells[0].casefold() in SUMMARIES:
                raise InputError(f"{self._place(number)}: is a row of '{cells[0]}', not a draw; delete it")
            elif text[-1].isspace() or self._is_whole(number, cells[-1], count, shortest):
                count, shortest = count + 1, min(shortest, len(cells[-1]))
                yield number, cells
        self._judge(ending)

    def _is_row(self, cells: list[str]) -> bool:
        layout, width = self.table.layout, self.table.layout.width
        if len(cells) < width or (len(cells) > width and len(trimmed(cells)) > width):
            return False
        return bool(cells[width - 1].strip()) or not is_footnote(cells, layout)

    def _is_whole(self, number: int, last: str, count: int, shortest: int) -> bool:
        """Judge a last line that has every cell but no line end: its last number may have lost digits."""
        broken = kind(last) == "text" and kind(last + "0") == "number"
        if broken or (self.by_sampler and count and len(last) < shortest):
            self._cut_off(number)
            return False
        if self.by_sampler or (count >= 20 and len(last) < shortest - 1):
            self.warnings.append(
                f"{self._place(number)}: has no line end, so its last value, '{last[:40]}', may be cut off"
            )
        return True

    def _judge(self, ending: list[Row]) -> None:
        for row in ending:
            if is_footnote(row[1], self.table.layout):
                continue
            if len(ending) > 1 or len(row[1]) > self.table.layout.width:
                raise self._wrong_width(row)
            self._cut_off(row[0])

    def _cut_off(self, number: int) -> None:
        self.warnings.append(
            f"{self._place(number)}: the file is cut off in the middle of this row, as by a killed run; "
            "the row is left out"
        )

    def _wrong_width(self, row: Row) -> InputError:
        return wrong_width(self._place(row[0]), row[1], self.table.layout)

    def _place(self, number: int) -> str:
        return f"{self.table.source}, line {number}"
