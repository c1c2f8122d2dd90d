"""CODA files of JAGS, OpenBUGS and WinBUGS: an index of variables, and one file for each chain.

The index gives each variable's first and last line. A chain file has two columns, iteration and value.
"""

import re
from collections.abc import Sequence
from functools import reduce
from itertools import islice
from pathlib import Path

import numpy as np

from riskproj.draws.combine import stack
from riskproj.draws.formats.delimited import to_numbers
from riskproj.draws.limits import check_size
from riskproj.draws.paths import in_natural_order
from riskproj.draws.sample import Options, Rows, Sample, Words, counted, no_choice
from riskproj.errors import InputError, listing
from riskproj.files.numerals import Marks
from riskproj.files.records import records
from riskproj.files.text import read_lines, read_text

_ENTRY = re.compile(r'\s*"?([A-Za-z][^"\t]{0,200}?)"?\s+([0-9]{1,12})\s+([0-9]{1,12})\s*')
_PAIR = re.compile(r"\s*[0-9]+[ \t]+\S+\s*")
Index = list[tuple[str, range]]


def claims(start: str, path: Path) -> bool:
    lines = [line for line in start.split("\n") if line.strip()]
    lines = lines[: max(len(lines) - 1, 1)][:20]  # the last may be cut off where `start` ends
    entries = [_ENTRY.fullmatch(line) for line in lines]
    if entries and entries[0] and entries[0][2] == "1" and all(entries):
        return True
    pairs = bool(lines) and all(map(_PAIR.fullmatch, lines))
    return pairs and (bool(_indexes_of(path)) or path.name.lower().startswith("coda"))


def read(path: Path, options: Options) -> Sample:
    """Open every chain of an index file, or one chain file with its index."""
    no_choice(path, options)
    if not _PAIR.fullmatch(next(records(read_lines(path, options.encoding), path))[1]):
        index, files = _read_index(path, options), chain_files(path)
        if not files:
            raise InputError(
                f"{path}: is a CODA index, but no chain file stands beside it; "
                "name them alike, as CODAindex.txt and CODAchain1.txt"
            )
        return stack([_chain(file, index, path, options) for file in files])
    indexes = _indexes_of(path)
    if len(indexes) != 1:
        found = listing(index.name for index in indexes) or "none"
        raise InputError(f"{path}: is a CODA chain, which needs one index file beside it; there is {found}")
    return _chain(path, _read_index(indexes[0], options), indexes[0], options)


def chain_files(index: Path) -> list[Path]:
    """Return the chains that belong to an index file by their names, and none for any other file."""
    pattern = _chain_pattern(index)
    found = [path for path in index.parent.iterdir() if pattern.fullmatch(path.name)] if pattern else []
    return in_natural_order(found)


def _chain_pattern(index: Path) -> re.Pattern[str] | None:
    """STEMindex.txt goes with STEMchain1.txt or STEM1.txt, and STEM.ind with STEM.out or STEM1.out."""
    name = index.name.lower().removesuffix(".gz")
    if name.endswith(".ind"):
        return re.compile(rf"{re.escape(name[:-4])}[ _.-]?\d*\.out(\.gz)?", re.IGNORECASE)
    stem, word, rest = name.rpartition("index")
    if not word or not rest.endswith(".txt"):
        return None
    chain = r"[ _.-]?(chain[ _.-]?\d*|\d+)"
    return re.compile(rf"{re.escape(stem.rstrip(' _.-'))}{chain}{re.escape(rest)}(\.gz)?", re.IGNORECASE)


def _indexes_of(chain: Path) -> list[Path]:
    patterns = {path: _chain_pattern(path) for path in chain.parent.iterdir()}
    return [path for path, pattern in patterns.items() if pattern and pattern.fullmatch(chain.name)]


def _read_index(path: Path, options: Options) -> Index:
    index: Index = []
    for number, text in records(read_text(path, encoding=options.encoding).splitlines(), path):
        entry, start = _ENTRY.fullmatch(text), index[-1][1].stop if index else 0
        if not entry or int(entry[2]) != start + 1 or int(entry[3]) <= start:
            raise InputError(f"{path}, line {number}: should be a name, {start + 1} and that name's last line")
        index.append((entry[1], range(start, int(entry[3]))))
        check_size(path, len(index[-1][1]), len(index))
    if not index:
        raise InputError(f"{path}: is empty")
    return index


def _chain(path: Path, index: Index, index_path: Path, options: Options) -> Sample:
    def load(columns: Sequence[int]) -> Rows:
        check_size(path, max(len(span) for _, span in index), columns_read=len(columns))
        blocks = _read_blocks(path, index, set(columns) or {0}, index_path, options)
        shared = reduce(np.intersect1d, (block[0] for block in blocks.values()))
        if not len(shared):
            raise InputError(f"{path}: {listing(index[at][0] for at in blocks)} have no iteration in common")
        kept = [(blocks[at], np.searchsorted(blocks[at][0], shared)) for at in columns]
        lines = [block[1][rows] for block, rows in kept] or [blocks[0][1]]
        result = Rows(
            [block[2][rows] for block, rows in kept],
            len(shared),
            lambda slot, row: f"{path}, line {lines[slot][row]}",
            {slot: block[3][rows] for slot, (block, rows) in enumerate(kept) if block[3] is not None},
            np.ones(len(shared), np.int64),
            shared,
            numbered=True,
        )
        lone = max(len(block[0]) for block in blocks.values()) - len(shared)
        note = f"{counted(lone, 'iteration')} of each chain left out, at which some variables were not monitored"
        return result.noting(note) if lone else result

    return Sample("CODA", str(path), tuple(name for name, _ in index), load)


def _read_blocks(
    path: Path, index: Index, wanted: set[int], index_path: Path, options: Options
) -> dict[int, tuple[np.ndarray, np.ndarray, np.ndarray, Words | None]]:
    """Return the iterations, line numbers, values and text of the wanted variables."""
    lines, blocks = records(read_lines(path, options.encoding), path), {}
    misfit = f"than the {index[-1][1].stop:,} that {index_path.name} lists"
    for at, (name, span) in enumerate(index):
        block = list(islice(lines, len(span)))
        if len(block) < len(span):
            raise InputError(f"{path}: has fewer lines {misfit}; it is cut off, or from another run")
        if at not in wanted:
            continue
        previous = -1
        for number, text in block:
            word = text.split()[0]
            if not _PAIR.fullmatch(text) or len(word) > 15:
                raise InputError(f"{path}, line {number}: should be an iteration and a value of {name}")
            if int(word) <= previous:
                raise InputError(
                    f"{path}, line {number}: the iterations start again within {name}, "
                    f"so {index_path.name} is from another run"
                )
            previous = int(word)
        iterations, cells = zip(*(text.split() for _, text in block), strict=True)
        numbers = np.array([number for number, _ in block])
        values, words = to_numbers(cells, Marks(options.decimal or "."))
        blocks[at] = (np.array(list(map(int, iterations))), numbers, values, words)
    if next(lines, None):
        raise InputError(f"{path}: has more lines {misfit}, so they are from different runs")
    return blocks
