"""Plain text that fits its terminal, or 100 columns in a pipe."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TextIO

from riskproj.files.plain import one_line

WIDTH = 100
SPREAD = "5% to 95%"
"""The heading of a column that belongs with the one before it."""
_NARROWEST, _LABEL_WIDTH = 20, 28
# People search messages for phrases, so a message breaks between clauses if it can.
_CLAUSES = (r"(?<=[;:.])(?<!^error:)(?<!^warning:)(?<!^note:) ", r"(?<=,) ", " ")


def width(stream: TextIO | None = None) -> int:
    """The columns of a stream, by default standard output. COLUMNS may narrow them."""
    try:
        columns = os.get_terminal_size((stream or sys.stdout).fileno()).columns or WIDTH
    except (AttributeError, OSError, ValueError):
        columns = WIDTH
    asked = os.environ.get("COLUMNS", "")
    return max(min(columns, int(asked) or columns) if asked.isdecimal() else columns, _NARROWEST)


def length(text: str) -> int:
    """How many columns a text takes: a Chinese character takes two."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def fold(text: str, room: int, first: str = "", indent: str = "", breaks: Sequence[str] = (" ",)) -> list[str]:
    """Break one line into several. A word, such as a path, is cut only if no line could hold it."""
    lines, line = [], first
    for glue, piece in _pieces(text, room - len(indent), breaks, room):
        if length(line + glue + piece) <= room:
            line += glue + piece
        else:
            lines += [line.rstrip()] if line.strip() else []
            line = indent[: room - length(piece)] + piece
    return [*lines, line.rstrip()]


def _pieces(text: str, room: int, breaks: Sequence[str], most: int, glue: str = "") -> Iterator[tuple[str, str]]:
    """The largest parts that fit, each with the space, if any, that stood before it."""
    if length(text) <= (room if breaks else most):
        yield glue, text
    elif breaks:
        for at, part in enumerate(re.split(breaks[0], text)):
            yield from _pieces(part, room, breaks[1:], most, " " if at else glue)
    else:
        for at, part in enumerate(re.findall(r"[^/\\]+[/\\]?|.", text)):
            for index, bit in enumerate([part] if length(part) <= room else part):
                yield "" if at or index else glue, bit


def fitted(text: str, room: int) -> str:
    """Any text with its overlong lines folded between clauses, each under an indent. Other lines stay as they are."""
    lines = []
    for line in text.expandtabs().split("\n"):
        margin = line[: min(len(line) - len(line.lstrip(" ")), room // 2)]
        lines += [line] if length(line) <= room else fold(line.strip(" "), room, margin, f"{margin}  ", _CLAUSES)
    return "\n".join(lines)


def wrapped(text: str, indent: str = "", first: str | None = None) -> str:
    """A paragraph for standard output."""
    lead = indent if first is None else first
    return "\n".join(fold(one_line(text), min(width(), WIDTH), lead, indent)) if text else ""


def fitted_table(header: Sequence[str], rows: Sequence[Sequence[str]], labels: int = 1, over: str = "") -> list[str]:
    """The indented lines of a table whose first `labels` columns name its rows.

    One that is too wide first folds its headings, then its labels, and then goes on below with the labels repeated.
    """
    room = width()
    table = [[cell if cell.isprintable() else one_line(cell) for cell in row] for row in (header, *rows)]
    lines: list[str] = []
    widths = _widths(table, labels, room)
    for part in column_parts(table[0][labels:], widths[labels:], room - _span(widths[:labels])):
        shown = [*range(labels), *(labels + at for at in part)]
        lines += [""] if lines else []
        if over:
            margin, span = _span(widths[:labels]) + 2, _span([widths[labels + at] for at in part]) - 2
            lines += [(" " * margin + each.center(span)).rstrip() for each in fold(f"{over}:", max(room - margin, 2))]
        for number, row in enumerate(table):
            lines += _lines([row[at] for at in shown], [widths[at] for at in shown], labels, is_header=number == 0)
    return lines


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + 2 * len(widths)


def _widths(table: Sequence[Sequence[str]], labels: int, room: int) -> list[int]:
    columns = list(zip(*table, strict=True))
    widths = [max(map(length, column)) for column in columns]
    tight = [max(9 + length(top) // 4, *map(length, [*top.split(), *cells, ""])) for top, *cells in columns]
    tightest = [max(1, *map(length, [*top.split(), *cells, ""])) for top, *cells in columns]
    if _span(tightest) <= room < _span(list(map(min, widths, tight))):  # tall headings are better than a split
        tight = tightest
    while _span(widths) > room and any(map(int.__gt__, widths, tight)):
        loosest = max(range(len(widths)), key=lambda at: widths[at] - tight[at])
        widths[loosest] = max(tight[loosest], min(widths[loosest] - 1, widths[loosest] * 2 // 3))
    for_labels = room - _span(widths[labels:])
    if for_labels < min(_span(widths[:labels]), _LABEL_WIDTH):  # it must be split anyway
        for_labels = max(room * 2 // 5, min(_LABEL_WIDTH, room - _span([max(widths[labels:], default=0)])))
    while _span(widths[:labels]) > for_labels and max(widths[:labels]) > 2:
        widths[max(range(labels), key=widths.__getitem__)] -= 1
    left = max(room - _span(widths[:labels]) - 2, 2)
    return [*widths[:labels], *(min(each, left) for each in widths[labels:])]


def column_parts(header: Sequence[str], widths: Sequence[int], room: int) -> list[range]:
    """The fewest even runs of columns that each fit, with two spaces for each column."""
    starts = [at for at, top in enumerate(header) if not at or top != SPREAD or _span(widths[at - 1 : at + 1]) > room]
    parts = [range(len(widths))]
    while len(parts) < len(starts) and any(_span(widths[part.start : part.stop]) > room for part in parts):
        count = len(parts) + 1
        edges = [*(starts[-(-len(starts) * at // count)] for at in range(count)), len(widths)]
        parts = [range(*pair) for pair in pairwise(edges)]
    return parts


def _lines(row: Sequence[str], widths: Sequence[int], labels: int, is_header: bool) -> Iterator[str]:
    """A folded label's later lines are indented, so that each row's start can be seen."""
    cells = [
        fold(cell, room, indent="" if is_header or room < 12 else "  ") if length(cell) > room else [cell]
        for cell, room in zip(row, widths, strict=True)
    ]
    depth = max(map(len, cells))
    cells = [[""] * (depth - len(cell)) + cell if is_header else cell + [""] * (depth - len(cell)) for cell in cells]
    for line in zip(*cells, strict=True):
        gaps = [" " * (room - length(cell)) for cell, room in zip(line, widths, strict=True)]
        yield "".join(f"  {c}{gaps[at]}" if at < labels else f"  {gaps[at]}{c}" for at, c in enumerate(line)).rstrip()
