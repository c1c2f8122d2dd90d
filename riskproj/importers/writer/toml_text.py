"""Write TOML for people to read: comments, short numbers, long lists folded, and many like tables one to a line."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from riskproj.files.plain import one_line, printable
from riskproj.importers.assessment import Table

_WIDTH = 110
_REPEATED = ("catch", "recruits", "movement", "survival", "draws.map")
_MOST_UNDER_OWN_HEADERS = 3


def toml_text(tables: Iterable[Table]) -> str:
    """Keys whose value is None are left out, and so is a comment that only repeats the one before."""
    blocks: list[str] = []
    for _, group in groupby(tables, lambda table: table.kind):
        alike = list(group)
        if len(alike) > _MOST_UNDER_OWN_HEADERS and all(table.name for table in alike):
            blocks.append(_listed(alike))
        else:
            blocks += ["\n".join([*comment, *_header(each), *_lines(each.keys)]) for comment, each in _commented(alike)]
    return "\n\n".join(blocks) + "\n"


def figure(number: float) -> str:
    """15 digits: all that an input has, without the rounding that a change of units leaves in the 17th."""
    return f"{number:.15g}"


def month(year: int, number: int = 1) -> str:
    return f"{year:04d}-{number:02d}"


def _listed(tables: Sequence[Table]) -> str:
    lines = [f"[{tables[0].kind}]"]
    for comment, table in _commented(tables):
        lines += [*comment, *_lines({table.name: table.keys}, width=2 * _WIDTH)]
    return "\n".join(lines)


def _commented(tables: Sequence[Table]) -> Iterator[tuple[list[str], Table]]:
    for comment, group in groupby(tables, lambda table: table.comment):
        paragraphs = (one_line(paragraph) for paragraph in comment.split("\n"))
        lines = [f"# {line}" for paragraph in paragraphs for line in textwrap.wrap(paragraph, _WIDTH)]
        for index, table in enumerate(group):
            yield [] if index else lines, table


def _header(table: Table) -> list[str]:
    if table.kind in _REPEATED:
        return [f"[[{table.kind}]]"]
    if table.name:
        return [f"[{table.kind}.{_key(table.name)}]"]
    return [f"[{table.kind}]"] if table.kind else []


def _lines(keys: Mapping[Any, Any], prefix: str = "", width: int = _WIDTH) -> Iterator[str]:
    """An inline table cannot be folded, so a long one is spelt out with dotted keys."""
    for key, value in _given(keys):
        line = f"{prefix}{key} = {_inline(value)}"
        if len(line) <= width or not isinstance(value, Mapping | list | tuple | np.ndarray):
            yield line
        elif isinstance(value, Mapping):
            yield from _lines(value, f"{prefix}{key}.")
        else:
            rows = [f"{_inline(each)}," for each in value]
            if all(isinstance(each, int | float) for each in value):
                rows = textwrap.wrap(" ".join(rows), _WIDTH, break_on_hyphens=False)
            yield from [f"{prefix}{key} = [", *(f"    {row}" for row in rows), "]"]


def _given(keys: Mapping[Any, Any]) -> list[tuple[str, Any]]:
    return [(_key(str(key)), value) for key, value in keys.items() if value is not None]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _inline(name)


def _inline(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, str):
        return json.dumps(printable(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_inline(each)}" for key, each in _given(value)) + " }"
    if isinstance(value, list | tuple | np.ndarray):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return figure(value)
