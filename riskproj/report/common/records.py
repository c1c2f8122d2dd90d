"""Results as plain tables: one row for each result, with numbers at full precision."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from riskproj.analysis.questions.frames import flat
from riskproj.files.plain import json_ready

Value = str | float | bool | None
Records = Mapping[str, Iterable[Mapping[str, Any]]]


@dataclass(frozen=True)
class Table:
    name: str
    """Safe as the name of a file and of a worksheet."""
    header: list[str]
    rows: list[list[Value]]


def tables(records: Records) -> list[Table]:
    """Lay out every list that is not empty. A field that a row lacks is left blank."""
    result = []
    for name, each in zip(safe_names(records), records.values(), strict=True):
        if rows := [json_ready(flat(record)) for record in each]:
            header = list(dict.fromkeys(key for row in rows for key in row))
            result.append(Table(name, header, [[row.get(key) for key in header] for row in rows]))
    return result


def safe_names(names: Iterable[str]) -> list[str]:
    """Names of at most 31 plain characters, which differ even where letter case does not count."""
    result: dict[str, str] = {}
    for name in names:
        safe, copy = re.sub(r"[^A-Za-z0-9_-]", "_", name)[:31], 1
        while safe.lower() in result:
            copy += 1
            safe = f"{re.sub(r'-[0-9]+$', '', safe)[:25]}-{copy}"
        result[safe.lower()] = safe
    return list(result.values())
