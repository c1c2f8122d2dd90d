"""Stock Synthesis's posterior_vectors.sso, which spreads each draw over several lines.

A line is `run iteration objective label values`. Numbers at age have a line for each area and sex, and become
`N_at_Age[area,sex,age]`. The lines F/Fmsy and B/Bmsy hold whichever ratios the starter file asks for, so they
take the neutral names of their headers: `F_yr[year]` and `B_yr[year]`.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path

from riskproj.draws.formats import synthesis
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Options, Rows, Sample
from riskproj.errors import InputError
from riskproj.files.records import Record, records
from riskproj.files.text import read_lines

_HEADINGS = {"N_at_Age": "Numbers", "F/Fmsy": "F_yr", "B/Bmsy": "B_yr"}
_MOST_LINES_A_DRAW = 1000
Line = tuple[int, list[str], bool]
"""A line's number, its words, and whether it has a line end."""


def claims(start: str, path: Path) -> bool:
    return re.search(r"^\s*run\s+mceval\s+objfun\s", start, re.MULTILINE) is not None


def read(path: Path, options: Options) -> Sample:
    years: set[str] = set()
    sample = synthesis.read_records(lambda: _wide(path, options, years), path, options)
    lines = list(dict.fromkeys(map(_line_of, sample.names[2:])))

    def load(columns: Sequence[int]) -> Rows:
        rows = sample.load(columns)
        below = [lines.index(_line_of(sample.names[at])) if at > 1 else 0 for at in columns]
        first_line = rows.locate

        def locate(slot: int, row: int) -> str:
            file, _, number = first_line(slot, row).rpartition(" ")
            return f"{file} {int(number) + below[slot]}"

        return replace(rows, locate=locate)

    when = f" at the start of {min(years)}" if len(years) == 1 else ""
    return replace(sample, load=load, remarks=(f"N_at_Age[area,sex,age] is in thousands of fish{when}",))


def _line_of(name: str) -> str:
    return re.sub(r"[^\[,]*\]$", "", name)


def _wide(path: Path, options: Options, years: set[str]) -> Iterator[Record]:
    """Yield the file as the other two are written: a header, then one row for each draw."""
    labels: dict[str, list[str]] = {}
    expected: list[tuple[str, ...]] = []
    unfinished = False
    lines = records(read_lines(path, options.encoding), path)
    for key, group in groupby(((n, text.split(), text.endswith("\n")) for n, text in lines), _draw_of):
        if key is None:
            for _, words, _ in group:
                if words[:3] == ["run", "mceval", "objfun"] and len(words) > 3:
                    labels[words[3]], expected = words[7:] if words[3] == "Numbers" else words[4:], []
                years.update(words[1:2] if words[0] == "Endyr+1=" else ())
            continue
        draw = list(islice(group, _MOST_LINES_A_DRAW))
        if key[1:] == ("0",):
            yield from [(draw[0][0], "Iter Objective_function\n"), (draw[0][0], "0\n")]
            expected = []
            continue
        if unfinished and not draw[0][2]:
            continue  # the stub of that draw's next line
        unfinished = len(draw) < len(expected)
        if not expected:
            expected = [_tag(words) for _, words, _ in draw]
            yield (
                draw[0][0] - 1,
                " ".join(["Iter", "Objective_function", *_names(expected, labels, path)]) + "\n",
            )
        yield draw[0][0], _row(draw, expected, labels, path)


def _draw_of(line: Line) -> tuple[str, ...] | None:
    return tuple(line[1][:2]) if line[1][0].isdigit() else None


def _tag(words: list[str]) -> tuple[str, ...]:
    """A line's label, with the area and sex if it has them."""
    return tuple(words[3:6] if words[3:4] == ["N_at_Age"] else words[3:4])


def _names(tags: list[tuple[str, ...]], labels: dict[str, list[str]], path: Path) -> list[str]:
    names: list[str] = []
    for tag in tags:
        heading = _HEADINGS.get(tag[0] if tag else "", "")
        if heading not in labels:
            raise InputError(f"{path}: has lines labelled '{' '.join(tag)}' and no header for them")
        stem = "N_at_Age" if heading == "Numbers" else heading
        names += [f"{stem}[{','.join([*tag[1:], label])}]" for label in labels[heading]]
        check_size(path, columns=len(names))
    return names


def _row(draw: list[Line], expected: list[tuple[str, ...]], labels: dict[str, list[str]], path: Path) -> str:
    """Join a draw's lines. One that is cut off gives a short row, which is then reported as such."""
    cells = draw[0][1][1:3]
    for at, (number, words, ended) in enumerate(draw):
        tag = _tag(words)
        values = words[3 + len(tag) :]
        if tag not in expected[at : at + 1] or len(values) != len(labels[_HEADINGS[tag[0]]]):
            if not ended:
                return " ".join(cells or words)
            raise InputError(f"{path}, line {number}: does not have the label and length that its place calls for")
        cells += values
    return " ".join(cells) + ("\n" if draw[-1][2] else "")
