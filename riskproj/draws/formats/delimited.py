"""Delimited text and worksheets, read in blocks so that only the wanted columns are ever held."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.formats.bulk import Bulk
from riskproj.draws.formats.scan import Row, Scan
from riskproj.draws.limits import MOST_DRAWS, check_size
from riskproj.draws.paths import ISCAM_TABLE
from riskproj.draws.sample import Options, Rows, Sample, Words, choose, counted, no_choice
from riskproj.errors import InputError
from riskproj.files.numerals import Marks
from riskproj.files.sheet import sheet_titles
from riskproj.files.table import TextTable, open_table
from riskproj.files.text import count_lines

_BLOCK_CELLS = 200_000
_OTHER_LINES = 100
_ISCAM_HEADER = re.compile(r"ro_gr1|log\.ro|(sbt|rt)1_\d{4}")


def read(path: Path, options: Options) -> Sample:
    """Open a table that no other reader claims."""
    if count_lines(path) > MOST_DRAWS + _OTHER_LINES:
        raise InputError(f"{path}: has more lines than the limit of {MOST_DRAWS:,} draws; thin it first")
    table = open_table(path, decimal=options.decimal, encoding=options.encoding)
    suffixes = {suffix.lower() for suffix in path.suffixes}
    is_iscam = _ISCAM_HEADER.fullmatch(table.layout.names[0]) or ISCAM_TABLE.fullmatch(path.name)
    if is_iscam or {".mcst", ".mcrt"} & suffixes:
        return table_sample(table, "iSCAM table", by_sampler=True, run=options.object)
    if ".mcmc" in suffixes:
        return table_sample(table, "ADMB -mceval text", by_sampler=True, run=options.object)
    no_choice(path, options)
    return table_sample(table, "AGEPRO bootstrap" if ".bsn" in suffixes else "delimited text")


def read_workbook(path: Path, options: Options) -> Sample:
    title = options.object and choose(path, sheet_titles(path), options.object, "sheet")
    table = open_table(path, decimal=options.decimal, sheet_name=title)
    sample = table_sample(replace(table, source=f"{path} ({title})") if title else table, "Excel workbook")
    return sample.leaving_out("sheets with no numbers in their first rows", table.other_sheets)


def table_sample(table: TextTable, format_name: str, by_sampler: bool = False, run: str | None = None) -> Sample:
    """Offer a table's columns. If a sampler wrote it, its rows are one chain in order."""

    def load(columns: Sequence[int]) -> Rows:
        scan = Scan(table, by_sampler)
        rows = _between_headers(gather(scan, columns), scan, run)
        return rows.in_order() if by_sampler else rows

    remarks: tuple[str, ...] = () if table.layout.header else ("the file has no header, so its columns are numbered",)
    if table.layout.above:
        line = table.layout.first_line - 1
        remarks = (f"line {line} is taken for the header; if the line above it is, put # before line {line}",)
    return Sample(format_name, table.source, table.layout.names, load, remarks)


def _between_headers(rows: Rows, scan: Scan, run: str | None) -> Rows:
    """Deal with a header that comes again: a program has added to the file, or files were pasted together."""
    spans = [range(a, b) for a, b in pairwise([0, *scan.headers, rows.count]) if b > a]
    if len(spans) < 2 and (run is None or not spans):
        return rows
    source, long = scan.table.source, [span for span in spans if len(span) > 1] or spans
    if lone := len(spans) - len(long):
        rows = rows.warning(
            f"{source}: {counted(lone, 'row')} left out for standing alone under a header, "
            "as an optimiser's result does"
        )
    if scan.by_sampler:
        runs = {f"run {number}": span for number, span in enumerate(long, 1)}
        long = [runs[choose(source, list(runs), run, "run")]]
    elif len(long) > 1:
        rows = rows.warning(
            f"{rows.locate(0, long[1].start)}: follows a repeat of the header; "
            f"all {len(long):,} parts of the file are used, so check that they come from one model"
        )
    return rows.take(np.concatenate([np.arange(span.start, span.stop) for span in long]))


def gather(scan: Scan, columns: Sequence[int]) -> Rows:
    """Read the columns at these places among the table's names."""
    source, marks = scan.table.source, scan.table.layout.marks
    fields = [scan.table.layout.fields[at] for at in columns]
    lines: list[np.ndarray] = [np.empty(0, np.int64)]
    pieces: list[list[Floats]] = [[np.empty(0)] for _ in fields]
    texts: dict[int, list[tuple[int, Words]]] = {}
    count = 0
    for block in _blocks(scan.rows(fields)):
        found: list[tuple[Floats, Words | None]]
        if isinstance(block, Bulk):
            lines.append(np.arange(block.lines.start, block.lines.stop))
            found = [(values, None) for values in block.values]
        else:
            lines.append(np.array([number for number, _ in block]))
            found = [to_numbers([cells[at] for _, cells in block], marks) for at in fields]
        for slot, (values, words) in enumerate(found):
            pieces[slot].append(values)
            if words is not None:
                texts.setdefault(slot, []).append((count, words))
        count += len(lines[-1])
        check_size(source, count, columns_read=len(fields))
    line = np.concatenate(lines)
    arrays = [np.concatenate(pieces.pop()) for _ in fields][::-1]
    all_words = {slot: np.full(count, None, dtype=object) for slot in texts}
    for slot, runs in texts.items():
        for start, words in runs:
            all_words[slot][start : start + len(words)] = words
    return Rows(arrays, count, lambda _, row: f"{source}, line {line[row]}", all_words).warning(*scan.warnings)


def _blocks(rows: Iterator[Row | Bulk]) -> Iterator[list[Row] | Bulk]:
    block: list[Row] = []
    for row in rows:
        if isinstance(row, Bulk):  # these come before any single row
            yield row
            continue
        block.append(row)
        if len(block) * (len(row[1]) + 4) > _BLOCK_CELLS and len(block) >= 10:
            yield block
            block = []
    if block:
        yield block


def to_numbers(cells: Sequence[str], marks: Marks) -> tuple[Floats, Words | None]:
    """Return the cells' values, and the cells that are text if there are any."""
    text = "".join(cells)
    if "_" not in text and (marks.decimal == "." or (marks.decimal and "." not in text)):  # 1_0 is not ten
        plain = cells if marks.decimal == "." else (cell.replace(",", ".") for cell in cells)
        with suppress(ValueError):
            return np.fromiter(map(float, plain), np.float64, len(cells)), None
    numbers = [marks.number(cell) for cell in cells]
    values = np.array(numbers, dtype=np.float64)
    if None not in numbers:
        return values, None
    words = [cell.strip() if number is None else None for cell, number in zip(cells, numbers, strict=True)]
    return values, np.array(words, dtype=object)
