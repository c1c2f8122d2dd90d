"""Split the lines of a text table into records, and records into cells."""

import csv
import re
from collections.abc import Iterable, Iterator

from riskproj.errors import InputError

Record = tuple[int, str]
"""The number of a record's first line, counted from 1, and its text."""

SPACES = " "
"""The delimiter that stands for any run of spaces and tabs."""

_MOST_BLANK_LINES = 2_000_000
_MOST_LINES_IN_A_CELL = 20
_BLANK = re.compile(r'[\s,;|"\x00]*')
# A spreadsheet's error in the first column starts with # too, and that row must not vanish.
_COMMENT = re.compile(r'\s*(#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])|"# |```)')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*+$')
_WORD = re.compile(r'"([^"]*)"|((?:\[[^\[\]]*\]|\S)+)')


def records(lines: Iterable[str], source: object, first: int = 1) -> Iterator[Record]:
    """Number the lines, pass over blank ones, and join those that a quoted cell runs across."""
    numbered, blanks = enumerate(lines, first), 0
    for number, text in numbered:
        if _BLANK.fullmatch(text):
            blanks += 1
            if blanks > _MOST_BLANK_LINES:
                raise InputError(f"{source}: has more than the limit of {_MOST_BLANK_LINES:,} blank lines")
            continue
        if '"' in text and text.count('"') % 2 and not is_comment(text) and _OPEN_QUOTE.search(text):
            text = _close_quote(text, numbered, f"{source}, line {number}")
        yield number, text


def _close_quote(text: str, rest: Iterator[Record], place: str) -> str:
    for _ in range(_MOST_LINES_IN_A_CELL):
        if not text.endswith("\n"):
            break
        text = text[:-1] + " " + next(rest, (0, ""))[1]
        if text.count('"') % 2 == 0:
            return text
    raise InputError(f'{place}: a cell opens with " and is never closed; the file may be cut off')


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def split(text: str, delimiter: str) -> list[str]:
    """Return a record's cells. They may still have spaces around them."""
    if '"' not in text:
        return text.split() if delimiter == SPACES else text.rstrip("\n").split(delimiter)
    if delimiter == SPACES:
        return [quoted or bare for quoted, bare in _WORD.findall(text)]
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return text.rstrip("\n").split(delimiter)


def split_names(text: str, delimiter: str) -> list[str]:
    """Return a header's cells, keeping a name such as `N[1, 2]` whole even without quotes."""
    if delimiter == SPACES:
        return [quoted or bare for quoted, bare in _WORD.findall(text)]
    cells = split(text, delimiter)
    names: list[str] = []
    for cell in cells:
        if names and len(names[-1]) < 200 and names[-1].count("[") > names[-1].count("]"):
            names[-1] += delimiter + cell
        else:
            names.append(cell)
    closed = all(name.count("[") <= name.count("]") for name in names)
    return [name.strip().strip("\u200b") for name in (names if closed else cells)]


def trimmed(cells: list[str]) -> list[str]:
    """Strip each cell, and drop the empty ones at the end."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
