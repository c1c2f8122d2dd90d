"""Group a file's variables by pattern, so that 300 columns read as a dozen lines."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from riskproj.errors import listing

_INDEX = re.compile(r"(?<![^\W_])[0-9]{1,9}(?![^\W_])|(?<=[^\W\d_])[0-9]{1,9}$")
_LABELS = re.compile(r"(.+)\[([^\[\]]+)\]")


@dataclass(frozen=True)
class Group:
    """Variables whose names differ only in their indices. `pattern` can serve as a map entry's `from`."""

    pattern: str
    names: tuple[str, ...]
    indices: dict[str, tuple[str, ...]]
    """The values that each placeholder takes, in the file's order. Only years are certain enough to be
    called `{year}`; other placeholders are `{i}`, `{j}` and so on."""

    def describe_indices(self) -> str:
        return "; ".join(f"{key} {_span(values)}" for key, values in self.indices.items())


def group_names(names: Sequence[str]) -> tuple[Group, ...]:
    """Return the groups in the order in which they first appear."""
    found: dict[tuple[str, ...], list[tuple[str, list[str]]]] = defaultdict(list)
    for name in names:
        if (labelled := _LABELS.fullmatch(name)) and not re.fullmatch(r"[\d, ]+", labelled[2]):
            indices = labelled[2].split(",")
            pieces = [f"{labelled[1]}[", *[","] * (len(indices) - 1), "]"]
        else:
            indices, pieces = _INDEX.findall(name), _INDEX.split(name)
        found[tuple(pieces)].append((name, indices))
    return tuple(_group(pieces, members) for pieces, members in found.items())


def _group(pieces: tuple[str, ...], members: list[tuple[str, list[str]]]) -> Group:
    pattern, indices = pieces[0], dict[str, tuple[str, ...]]()
    for at, piece in enumerate(pieces[1:]):
        values = tuple(dict.fromkeys(found[at] for _, found in members))
        if len(values) == 1:
            pattern += values[0] + piece
            continue
        years = all(value.isdecimal() and 1800 < int(value) < 2300 for value in values)
        free = (key for key in (*"ijklmn", f"i{at}") if key not in indices)
        key = "year" if years and "year" not in indices and pieces[0] != "column " else next(free)
        indices[key] = values
        pattern += f"{{{key}}}{piece}"
    return Group(pattern, tuple(name for name, _ in members), indices)


def _span(values: tuple[str, ...]) -> str:
    if all(value.isdecimal() for value in values):
        numbers = sorted(map(int, values))
        gaps = "" if all(b - a == 1 for a, b in pairwise(numbers)) else " with gaps"
        return f"{numbers[0]} to {numbers[-1]}{gaps}"
    return listing(values, 3)
