"""Read the plain rows of a large text table with Arrow, at many times the speed of `Scan`.

Arrow takes blocks of lines for as long as each line is a full row with numbers where they are wanted. From the first
block with anything else, the rest goes to `Scan`, which alone knows the dialects and words the errors.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.formats.arrow import as_floats
from riskproj.files.dialect import Layout
from riskproj.files.records import SPACES, Record, is_comment, records
from riskproj.files.table import TextTable
from riskproj.files.text import MOST_LINE_CHARACTERS, encoding_of, open_bytes, read_lines, read_start

SUMMARIES = ("mean", "average", "median", "total", "sum", "sd")
"""Labels of rows that are no draws."""
_WORTHWHILE_BYTES = 2_000_000
_BLOCK_BYTES = 8_000_000
_NO_DRAW = re.compile(rf"^(.*[#`]|[^\w\n]*({'|'.join(SUMMARIES)})$)", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Bulk:
    """Rows on consecutive lines."""

    lines: range
    values: list[Floats]
    shortest: int
    """The length of the shortest last cell, against which a line with no line end is judged."""


def records_or_bulk(table: TextTable, fields: Sequence[int]) -> Iterator[Record | Bulk]:
    """Yield a table's records, with as many as possible already turned into the numbers at `fields`."""
    path, layout = table.path, table.layout
    if path is None or not _suits(path, layout):
        yield from table.records()
        return
    with open_bytes(path) as file:
        number, offset = 1, 0
        while line := file.readline(MOST_LINE_CHARACTERS):
            if number >= layout.first_line and not is_comment(line.decode("latin-1")):
                break
            if b"\r" in line.removesuffix(b"\r\n") or not line.endswith(b"\n"):  # lines would be counted wrongly
                yield from table.records()
                return
            number, offset = number + 1, offset + len(line)
        yield from takewhile(lambda record: record[0] < number, table.records())
        while block := line + file.read(_BLOCK_BYTES):
            end = block.rfind(b"\n") + 1
            if not end or not (bulk := _parsed(block, end, number, layout, fields)):
                break
            yield bulk
            number, offset, line = bulk.lines.stop, offset + end, block[end:]
    yield from records(read_lines(path, offset=offset), path, number)


def _suits(path: Path, layout: Layout) -> bool:
    is_simple = layout.delimiter != SPACES and layout.marks.decimal not in (None, layout.delimiter)
    is_bytewise = encoding_of(read_start(path, 4096)) in (None, "utf-8-sig")
    return is_simple and is_bytewise and path.stat().st_size >= _WORTHWHILE_BYTES


def _parsed(block: bytes, end: int, number: int, layout: Layout, fields: Sequence[int]) -> Bulk | None:
    """Return the rows of `block[:end]`, or None if `Scan` might read any of them otherwise."""
    import pyarrow as pa
    from pyarrow import csv

    if b'"' in block and (block.count(b'"', 0, end) % 2 or b' "' in block):
        return None
    wanted = list(fields) or [layout.fields[-1]]  # a number shows that a line is a row
    types = {"0": pa.binary()} | {str(at): pa.float64() for at in wanted}
    try:
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(block).slice(0, end)),
            csv.ReadOptions(column_names=list(map(str, range(layout.width))), block_size=_BLOCK_BYTES // 4),
            csv.ParseOptions(delimiter=layout.delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=types, include_columns=list(types), null_values=["NA"], decimal_point=layout.marks.decimal
            ),
        )
    except pa.ArrowException:
        return None
    ends = np.flatnonzero(np.frombuffer(block, np.uint8, end) == ord("\n")).tolist()
    if len(ends) != table.num_rows:
        return None
    if 0 not in wanted and _NO_DRAW.search(b"\n".join(table["0"].to_pylist()).decode("utf-8", "replace")):
        return None
    values = [as_floats(table[str(at)]) for at in wanted]
    if _may_repeat_header(layout, wanted[0], values[0]):
        return None
    delimiter, starts = layout.delimiter.encode(), [-1, *ends[:-1]]
    last_cells = (block[max(block.rfind(delimiter, a + 1, b), a) + 1 : b] for a, b in zip(starts, ends, strict=True))
    shortest = min(len(cell.strip(b'\r"')) for cell in last_cells)
    return Bulk(range(number, number + len(ends)), values[: len(fields)], shortest)


def _may_repeat_header(layout: Layout, field: int, values: Floats) -> bool:
    """A header of years or ages reads as numbers."""
    heading = layout.marks.number(layout.header[field]) if layout.header else None
    return heading is not None and bool(np.isnan(heading) or (values == heading).any())
