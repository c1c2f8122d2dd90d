"""Write Markdown and plain-text tables in which users' text stays text."""

import re
from collections.abc import Collection, Sequence

from riskproj.files.plain import one_line

# Whatever starts markup anywhere in a line: emphasis, code, links, HTML, entities, cells, maths, headings,
# and bare addresses. An underscore within a word starts nothing, so names such as catch_t stay readable.
_INLINE = re.compile(r"[\\`*\[\]<>&|~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.", re.IGNORECASE)
_LINE_START = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+=](?:[-= ]|$)))")


def escape(text: str) -> str:
    """Return `text` on one line, so that Markdown shows it as it is, in a heading, a paragraph or a cell."""
    line = _INLINE.sub(r"\\\g<0>", one_line(text))
    return _LINE_START.sub(r"\1\\", line)


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> str:
    """A table with every cell escaped. `right` holds the columns to align right, counted from 0."""
    lines = [[escape(cell) for cell in row] for row in (header, *rows)]
    lines.insert(1, ["---:" if column in right else "---" for column in range(len(header))])
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def text_table(rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> list[str]:
    """The lines of a table for a terminal, with its columns padded to line up."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.rjust(widths[at]) if at in right else cell.ljust(widths[at]) for at, cell in enumerate(row)
        ).rstrip()
        for row in rows
    ]
