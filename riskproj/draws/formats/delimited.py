"""Delimited text and worksheets, read in blocks so that only the wanted columns are ever held."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Options, Rows, Sample, Words, counted
from riskproj.errors import InputError
from riskproj.files.numerals import Marks, kind
from riskproj.files.records import is_comment, split, trimmed
from riskproj.files.table import TextTable, is_footnote, open_table, wrong_width

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_BLOCK_CELLS = 200_000
_ISCAM_HEADER = re.compile(r"ro_gr1|log\.ro|(sbt|rt)1_\d{4}")
_SUMMARIES = ("mean", "average", "median", "total", "sum", "sd")


@dataclass
class Findings:
    """What a pass over a file met besides its rows."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read(path: Path, options: Options) -> Sample:
    """Open a table that no other reader claims."""
    table = open_table(path, decimal=options.decimal, encoding=options.encoding, sheet_name=options.object)
    layout, suffixes = table.layout, [suffix.lower() for suffix in path.suffixes]
    if table.is_sheet:
        return table_sample(table, "Excel workbook")
    if options.object is not None and not options.object_is_hint:
        raise InputError(f"{path}: is a single table, so it has no object '{options.object}'")
    if _ISCAM_HEADER.fullmatch(layout.names[0]) or {".mcst", ".mcrt"} & set(suffixes):
        return table_sample(table, "iSCAM table", by_sampler=True)
    if ".mcmc" in suffixes:
        return table_sample(table, "ADMB -mceval text", by_sampler=True)
    return table_sample(table, "AGEPRO bootstrap" if ".bsn" in suffixes else "delimited text")


def table_sample(table: TextTable, format_name: str, by_sampler: bool = False) -> Sample:
    """Offer a table's columns. If a sampler wrote it, its rows are one chain in order."""

    def load(columns: Sequence[int]) -> Rows:
        findings = Findings()
        fields = [table.layout.fields[at] for at in columns]
        rows = gather(data_rows(table, findings, by_sampler), fields, table.layout.marks, table.source)
        rows = replace(rows, notes=tuple(findings.notes), warnings=tuple(findings.warnings))
        return rows.in_order() if by_sampler else rows

    remarks = () if table.layout.header else ("the file has no header, so its columns are numbered",)
    return Sample(format_name, table.source, table.layout.names, load, remarks)


def data_rows(
    table: TextTable,
    findings: Findings,
    by_sampler: bool = False,
    on_comment: Callable[[str], None] | None = None,
) -> Iterator[Row]:
    """Yield the rows that are whole. Only the last may be short, as a run that was killed leaves it."""
    layout, width = table.layout, table.layout.width
    labels = {layout.header[-1]} if layout.header else set()
    ending: list[Row] = []  # lines that are allowed only if no row follows them
    shortest, repeats, count = 99, 0, 0
    for number, text in table.records():
        if "#" in text[:20] and is_comment(text):
            if on_comment:
                on_comment(text)
            continue
        if number < layout.first_line:
            continue
        cells = split(text, layout.delimiter)
        if table.is_sheet:
            cells += [""] * (width - len(cells))
        if any(label in text for label in labels) and table.is_header(text):
            repeats += 1
        elif len(cells) < width or (not cells[width - 1].strip() and is_footnote(cells, layout)):
            ending.append((number, cells))
            if len(ending) > 20:
                break
        elif len(cells) > width and len(trimmed(cells)) > width:
            if not is_footnote(cells, layout):
                raise wrong_width(f"{table.source}, line {number}", cells, layout)
            ending.append((number, cells))
        elif ending:
            raise wrong_width(f"{table.source}, line {ending[0][0]}", ending[0][1], layout)
        elif cells[0].casefold() in _SUMMARIES:
            raise InputError(
                f"{table.source}, line {number}: is a row of '{cells[0]}', not a draw; delete it"
            )
        elif text[-1].isspace() or _is_whole(cells, shortest, count, by_sampler, table, number, findings):
            shortest, count = min(shortest, len(cells[-1])), count + 1
            yield number, cells
    _judge_ending(table, ending, findings)
    if repeats:
        findings.notes.append(
            f"{counted(repeats, 'repeat')} of the header left out; the rows around are kept"
        )


def _is_whole(
    cells: list[str],
    shortest: int,
    count: int,
    by_sampler: bool,
    table: TextTable,
    line: int,
    found: Findings,
) -> bool:
    """Judge a last line that has every cell but no line end: its last number may have lost digits."""
    last, place = cells[-1], f"{table.source}, line {line}"
    broken = kind(last) == "text" and kind(last + "0") == "number"
    if broken or (by_sampler and count and len(last) < shortest):
        found.warnings.append(cut_off(place))
        return False
    if by_sampler or (count >= 20 and len(last) < shortest - 1):
        found.warnings.append(f"{place}: has no line end, so its last value, '{last[:40]}', may be cut off")
    return True


def _judge_ending(table: TextTable, ending: list[Row], findings: Findings) -> None:
    for at, (number, cells) in enumerate(ending):
        place = f"{table.source}, line {number}"
        if len(ending) <= 20 and is_footnote(cells, table.layout):
            continue
        if at or len(ending) > 1 or len(cells) > table.layout.width:
            raise wrong_width(place, cells, table.layout)
        findings.warnings.append(cut_off(place))


def cut_off(place: str) -> str:
    return f"{place}: the file is cut off in the middle of this row, as by a killed run; the row is left out"


def gather(rows: Iterator[Row], fields: Sequence[int], marks: Marks, source: str) -> Rows:
    """Turn the cells at `fields` of each row into columns of numbers."""
    lines: list[np.ndarray] = [np.empty(0, np.int64)]
    pieces: list[list[Floats]] = [[np.empty(0)] for _ in fields]
    texts: dict[int, list[tuple[int, Words]]] = {}
    count = 0
    for block in _blocks(rows):
        check_size(source, count + len(block), columns_read=len(fields))
        lines.append(np.array([number for number, _ in block]))
        for slot, at in enumerate(fields):
            values, words = to_numbers([cells[at] for _, cells in block], marks)
            pieces[slot].append(values)
            if words is not None:
                texts.setdefault(slot, []).append((count, words))
        count += len(block)
    line = np.concatenate(lines)
    columns = [np.concatenate(pieces.pop(0)) for _ in fields]
    all_words = {slot: np.full(count, None, dtype=object) for slot in texts}
    for slot, found in texts.items():
        for start, words in found:
            all_words[slot][start : start + len(words)] = words
    return Rows(columns, count, lambda _, row: f"{source}, line {line[row]}", all_words)


def _blocks(rows: Iterator[Row]) -> Iterator[list[Row]]:
    block: list[Row] = []
    for row in rows:
        block.append(row)
        if len(block) * (len(row[1]) + 4) > _BLOCK_CELLS and len(block) >= 10:
            yield block
            block = []
    if block:
        yield block


def to_numbers(cells: Sequence[str], marks: Marks) -> tuple[Floats, Words | None]:
    """Return the cells' values, and the cells that are text if there are any."""
    if marks.decimal == "." and "_" not in "".join(cells):  # Python would read 1_0 as ten
        try:
            return np.fromiter(map(float, cells), np.float64, len(cells)), None
        except ValueError:
            pass
    numbers = [marks.number(cell) for cell in cells]
    values = np.array(numbers, dtype=np.float64)
    if None not in numbers:
        return values, None
    words = [cell.strip() if number is None else None for cell, number in zip(cells, numbers, strict=True)]
    return values, np.array(words, dtype=object)
