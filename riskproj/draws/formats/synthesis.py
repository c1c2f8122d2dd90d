"""Stock Synthesis's posteriors.sso and derived_posteriors.sso.

Each run of the program adds to these files. A run of the optimiser adds a header and a row with `Iter` 0.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from riskproj.draws.formats.delimited import table_sample
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Options, Sample, choose, counted
from riskproj.errors import InputError, listing
from riskproj.files.dialect import find_layout
from riskproj.files.records import Record, records
from riskproj.files.table import TextTable
from riskproj.files.text import read_lines

_HEADER = re.compile(r'^[ \t"]*Iter[ \t,;"]+Objective_function', re.IGNORECASE | re.MULTILINE)
_ITERATION = re.compile(r'[ \t"]*([0-9]{1,15})(?![\w.])')
_MOST_RUNS = 1000


@dataclass
class _Run:
    """Rows under one header whose iteration numbers keep rising."""

    header: Record
    first_line: int
    last_line: int = 0
    last_iteration: int = 0


def claims(start: str, path: Path) -> bool:
    return _HEADER.search(start) is not None


def read(path: Path, options: Options) -> Sample:
    return read_records(lambda: records(read_lines(path, options.encoding), path), path, options)


def read_records(everything: Callable[[], Iterator[Record]], path: Path, options: Options) -> Sample:
    """Offer the draws of the only run, or of the one chosen, without the optimiser's rows."""
    runs, optimised = _find_runs(everything(), path)
    note = f"{counted(optimised, 'optimiser row')} (Iter 0) left out"
    if not runs:
        cause = f"only {counted(optimised, 'optimiser row')} (Iter 0)" if optimised else "only a header"
        raise InputError(f"{path}: holds no draws, {cause}; run the model with -mcmc and then -mceval")
    named = {f"run {number}": run for number, run in enumerate(runs, 1)}
    starts = f" (from lines {listing(run.first_line for run in runs)})" if len(runs) > 1 else ""
    run = named[choose(f"{path}{starts}", list(named), options.object, "run")]

    def own() -> Iterator[Record]:
        yield run.header
        for number, text in everything():
            if run.first_line <= number <= run.last_line and not _HEADER.match(text) and _iteration(text) != 0:
                yield number, text

    table = TextTable(str(path), own, find_layout(own(), path, options.decimal))
    if not table.layout.header:
        raise InputError(f"{path}, line {run.first_line}: does not fit the header on line {run.header[0]}")
    sample = table_sample(table, "Stock Synthesis", by_sampler=True)
    return sample.then(lambda rows: rows.noting(note)) if optimised else sample


def _iteration(text: str) -> int | None:
    match = _ITERATION.match(text)
    return int(match[1]) if match else None


def _find_runs(everything: Iterator[Record], path: Path) -> tuple[list[_Run], int]:
    runs: list[_Run] = []
    header, changed, optimised = None, False, 0
    for count, (number, text) in enumerate(everything):
        check_size(path, count - 1)
        if _HEADER.match(text):
            header, changed = (number, text), bool(runs) and text.split() != runs[-1].header[1].split()
        elif header and (iteration := _iteration(text)) == 0:
            optimised += 1
        elif header:
            # A line that is cut off or damaged stays with its run, where it will be reported.
            sound = iteration is not None and text.endswith("\n")
            if not runs or changed or (sound and (iteration or 0) <= runs[-1].last_iteration):
                runs.append(_Run(header, number))
            runs[-1].last_line, changed = number, False
            runs[-1].last_iteration = iteration or runs[-1].last_iteration
            if len(runs) > _MOST_RUNS:
                raise InputError(f"{path}, line {number}: Iter keeps falling back, so the rows are out of order")
    return runs, optimised
