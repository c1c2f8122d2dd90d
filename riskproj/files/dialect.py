"""Work out from its first lines how a text table is laid out: delimiter, header, columns, decimal mark."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from riskproj.errors import InputError
from riskproj.files.numerals import Marks, find_marks, kind
from riskproj.files.records import SPACES, Record, is_comment, split, split_names, trimmed
from riskproj.files.units_row import are_units, is_units_row

MOST_COLUMNS = 200_000
DELIMITERS = ("\t", ";", ",", "|", SPACES)

_HEAD_RECORDS, _HEAD_CHARACTERS = 60, 200_000
_CELLS_JUDGED = 40
_ROW_NAME_HEADINGS = ("", "unnamed: 0", "...1", "row.names")


@dataclass(frozen=True)
class Layout:
    """Where a table's columns stand in its records."""

    delimiter: str
    marks: Marks
    names: tuple[str, ...]
    """The header's names, or `column 1` and so on where there are none."""
    fields: tuple[int, ...]
    """Each name's place among a record's cells. Row names and blank columns have none."""
    width: int
    """The cells that a full record has, without empty ones at its end."""
    header: tuple[str, ...]
    """The header's cells, so that a repeat of it can be known; empty if there is no header."""
    first_line: int
    """The data start on this line or after it."""
    above: tuple[str, ...] = ()
    """The cells of the row above the header, if that could be the header too, over a row with no numbers."""
    units_line: int | None = None
    """The line of a row of units between the names and the numbers."""


@dataclass(frozen=True)
class _Trial:
    """The first records as one delimiter splits them."""

    delimiter: str
    rows: list[list[str]]
    first: int
    """The first row of data."""
    width: int
    heading: int | None
    header: list[str]
    score: tuple[float, ...]


def find_layout(
    records: Iterable[Record], source: object, decimal: str | None = None, delimiter: str | None = None
) -> Layout:
    """Choose the delimiter under which the header fits the rows and most cells are numbers."""
    head, comment = _head(records, source)
    trials = [_try(head, each) for each in ([delimiter] if delimiter else DELIMITERS)]
    best = max(trials, key=lambda trial: trial.score)
    body = best.rows[best.first :]
    header = best.header or _commented_header(comment, best)
    if header and len(header) == best.width - 1 and _lacks_heading(head[-1][1], [r[0] for r in body if r]):
        header = ["", *header]
    width = len(header) or best.width
    if max(width, best.width) > MOST_COLUMNS:
        raise InputError(f"{source}: has more than the limit of {MOST_COLUMNS:,} columns")
    fields = _fields(header, body, width)
    names = [(header[at] if header else "") or f"column {n}" for n, at in enumerate(fields, 1)]
    marks = find_marks((cell for row in body for cell in row[:: 1 + len(row) // 200]), best.delimiter, decimal)
    first_line = head[best.first][0] if best.heading is None else head[best.heading][0] + 1
    rival = best.heading and _header(head[best.heading - 1 : best.heading], best.delimiter, best.width)[1]
    above = tuple(rival) if rival and len(rival) == len(best.header) else ()
    units = _units_line(head, best, above)
    return Layout(best.delimiter, marks, tuple(names), tuple(fields), width, tuple(header), first_line, above, units)


def _units_line(head: list[Record], trial: _Trial, above: tuple[str, ...]) -> int | None:
    if trial.heading is None:
        return None
    if above and are_units(trial.header):
        return head[trial.heading][0]
    first, *later = [row[:_CELLS_JUDGED] for row in trial.rows[trial.heading + 1 : trial.heading + 5]] or [[]]
    numeric = {at for row in later for at, cell in enumerate(row) if kind(cell) == "number"}
    is_repeat = first == trial.header[:_CELLS_JUDGED] or first == trial.header[1 : _CELLS_JUDGED + 1]
    is_units = not is_repeat and is_units_row([cell for at, cell in enumerate(first) if at in numeric])
    return head[trial.heading + 1][0] if is_units else None


def _head(records: Iterable[Record], source: object) -> tuple[list[Record], str]:
    """Return the first records, and the comment just above them."""
    head: list[Record] = []
    comment, size = "", 0
    for number, text in records:
        if is_comment(text):
            comment = comment if head else text
            continue
        most = 3 * MOST_COLUMNS  # names and decimal commas hold delimiters too
        if max(*map(text.count, ",;\t|"), len(text.split(None, most))) > most:
            raise InputError(f"{source}, line {number}: has more than the limit of {MOST_COLUMNS:,} columns")
        head.append((number, text))
        size += len(text)
        if len(head) >= _HEAD_RECORDS or (size > _HEAD_CHARACTERS and len(head) >= 8):
            break
    if not head:
        raise InputError(f"{source}: is empty" if not comment else f"{source}: holds only comments")
    return head, comment


def _try(head: list[Record], delimiter: str) -> _Trial:
    rows = [trimmed(split(text, delimiter)) for _, text in head]
    kinds = [[kind(cell) for cell in row[:_CELLS_JUDGED]] for row in rows]
    widths = Counter(len(row) for row, each in zip(rows, kinds, strict=True) if "number" in each)
    if not widths:  # no numbers at all: the widest row is the header
        top = max(range(len(rows)), key=lambda at: len(rows[at]))
        header = trimmed(split_names(head[top][1], delimiter))
        fits = all(len(row) == len(header) for row in rows[top + 1 :]) and len(header) > 1
        return _Trial(delimiter, rows, top + 1, len(header), top, header, (0, fits, 0, 0))
    width = max(widths, key=lambda each: (widths[each], each))
    first = _first_data_row(rows, kinds, width)
    heading, header = _header(head[:first], delimiter, width)
    if heading is None:  # a short row among the first is data all the same
        while first and "number" in kinds[first - 1] and "text" not in kinds[first - 1]:
            first -= 1
    body = Counter(each for row in kinds[first:] for each in row)
    fits = len(header) == width or (len(header) > max(width, 1) and delimiter != SPACES)
    fits = fits or (len(header) == width - 1 > 1)
    if len(header) == 1 and len(words := header[0].split()) > 1 and all(kind(word) == "number" for word in words):
        fits = False  # a row of numbers, and those below it are not one number each with spaces for thousands
    share = body["number"] / max(body["number"] + body["text"], 1)
    score = (share > 0, fits, round(share, 1), width > 1)
    return _Trial(delimiter, rows, first, width, heading, header, score)


def _first_data_row(rows: list[list[str]], kinds: list[list[str]], width: int) -> int:
    """Find the first row that has numbers where the rows at the end have them."""
    later = [row for row in kinds if "number" in row]
    later = later[len(later) // 2 :]
    numeric = {at for row in later for at, each in enumerate(row) if each == "number"}
    for at, row in enumerate(kinds):
        found = Counter(each for place, each in enumerate(row) if place in numeric)
        if found["number"] <= found["text"] or len(rows[at]) < width / 2:
            continue
        following = rows[at + 1] if at + 1 < len(rows) else rows[at]
        if not _are_labels(rows[at], found["text"] > 0) or _are_labels(following, False):
            return at
    return len(rows)


def _are_labels(row: list[str], with_text: bool) -> bool:
    """Tell a header of years or ages from a row of data: whole numbers that rise as only labels do."""
    cells = [cell for cell in row[:_CELLS_JUDGED] if kind(cell) == "number"]
    if not all(re.fullmatch(r"[0-9]{1,4}", cell) for cell in cells):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(cells)}
    if len(cells) > 1 and all(1800 < int(cell) < 2300 for cell in cells):
        return min(steps) > 0
    return steps == {1} and (len(cells) > 2 or with_text)


def _header(above: list[Record], delimiter: str, width: int) -> tuple[int | None, list[str]]:
    """Pick the header from the lines above the data: the fullest, then the wordiest, then the lowest."""
    found = []
    for at, (_, text) in enumerate(above):
        cells = trimmed(split_names(text, delimiter))
        if delimiter == SPACES and len(cells) > width == len(aligned := re.split(r"\s{2,}", text.strip())):
            cells = aligned
        words = {cell for cell in cells if kind(cell) != "missing"}
        is_data = all(kind(cell) != "text" for cell in cells[:_CELLS_JUDGED]) and not _are_labels(cells, False)
        if not is_data and 2 * len(words) >= width and (len(words) > 1 or len(cells) >= width - 1):
            fits = len(cells) in (width, width - 1) or (len(cells) > width and delimiter != SPACES)
            judged = [kind(cell) for cell in cells[:_CELLS_JUDGED] if cell]
            wordy = judged.count("text") / max(len(judged), 1)
            found.append(((fits, min(len(words), width - 1), wordy, at), cells))
    if not found:
        return None, []
    rank, cells = max(found)
    return rank[-1], cells


def _commented_header(comment: str, trial: _Trial) -> list[str]:
    """Return the names in a comment just above the data, as numpy's savetxt writes them."""
    cells = trimmed(split_names(comment.strip().lstrip("#"), trial.delimiter))
    return cells if len(cells) == trial.width and trial.first == 0 else []


def _lacks_heading(record: str, cells: list[str]) -> bool:
    """R's write.table gives row names no heading. A wrong guess would shift every name, so be strict."""
    counts_rows = cells == [str(number) for number in range(1, len(cells) + 1)]
    return counts_rows or record.startswith('"') or all(kind(cell) == "text" for cell in cells)


def _are_row_names(cells: list[str]) -> bool:
    whole = all(cell.isdigit() or kind(cell) == "text" for cell in cells)
    return whole and len(set(cells)) > len(cells) / 4


def _fields(header: list[str], body: list[list[str]], width: int) -> list[int]:
    """Keep every column but the blank ones and the row names."""
    filled = {at for row in body for at, cell in enumerate(row) if cell}
    if not header:  # a blank column further in may be missing values, and must keep its place
        return list(range(min(filled, default=0), width))
    fields = [at for at in range(width) if header[at] or at in filled]
    first = [row[fields[0]] for row in body if len(row) > fields[0]]
    if len(fields) > 1 and header[fields[0]].casefold() in _ROW_NAME_HEADINGS and _are_row_names(first):
        return fields[1:]
    return fields
