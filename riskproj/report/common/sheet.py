"""A table made ready for reading: the terminal and the page show the same ones."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from riskproj.report.common.markup import text_table

WIDTH = 100


@dataclass(frozen=True)
class Sheet:
    name: str
    """A short key, such as `limits`."""
    title: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    labels: int = 1
    """How many columns at the left name the rows. The others hold numbers."""
    over: str = ""
    """What the headings of the other columns are values of."""

    def text(self) -> str:
        table = text_table([self.header, *self.rows], right=range(self.labels, len(self.header)))
        if self.over:
            table.insert(0, f"{self.over}:".center(2 * max(map(len, table)) - self._numbers_width()).rstrip())
        heading = f"{self.title}. {self.caption}" if self.caption else self.title
        return "\n".join(filter(None, [wrapped(heading), *(f"  {line}" for line in table), wrapped(self.note, "  ")]))

    def _numbers_width(self) -> int:
        return max(map(len, text_table([row[self.labels :] for row in (self.header, *self.rows)], range(999))))


def wrapped(text: str, indent: str = "", first: str | None = None) -> str:
    lead = indent if first is None else first
    return textwrap.fill(text, WIDTH, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False)


def assumptions_text(lines: Sequence[str]) -> str:
    return "\n".join(["Assumptions", *(wrapped(line, "    ", "  - ") for line in lines)]) if lines else ""


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
