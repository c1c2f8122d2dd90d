"""Arguments that several commands share."""

import math
import re
from pathlib import Path
from typing import Annotated

import typer

from riskproj.errors import InputError

AnalysisFile = Annotated[Path, typer.Argument(metavar="ANALYSIS", help="The analysis file (TOML).")]
DrawsFile = Annotated[
    Path | None,
    typer.Option("--draws", metavar="FILE", help="Use these draws in place of the analysis's own."),
]
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a value; may be repeated.")
]
Sweeps = Annotated[
    list[str] | None,
    typer.Option("--sweep", metavar="NAME=VALUES", help="Try NAME=A,B,C or NAME=FIRST:LAST:STEP; may be repeated."),
]
OutFolder = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the results there.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Added = Annotated[bool, typer.Option("--added", help="P is the accepted rise over the risk with no fishing.")]


def parse_share(text: str) -> float:
    """Read a risk or another share, which people also type as 5% or 0,05."""
    try:
        return float(text)
    except ValueError:
        raise typer.BadParameter(f"'{text}' is not a number; write a fraction with a point, as 0.05 for 5%") from None


def parse_assignments(assignments: list[str] | None) -> dict[str, float | str]:
    """Turn each NAME=VALUE into a number where VALUE is one, and keep it as text otherwise."""
    values: dict[str, float | str] = {}
    for assignment in assignments or []:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals and value):
            raise InputError(f"--set {assignment}: write it as NAME=VALUE")
        if name in values:
            raise InputError(f"--set {assignment}: {name} is set twice")
        if re.fullmatch(r"[-+]?\d[\d.]*([,'’\s]+\d[\d.]*)+", value):
            raise InputError(f"--set {assignment}: write numbers without separators, as 50000 or 0.3")
        values[name] = _number_or_text(value)
    return values


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def parse_sweep(text: str, most: int) -> tuple[str, list[float | str]]:
    name, _, spec = (part.strip() for part in text.partition("="))
    is_range = spec.count(":") == 2
    parts = [part.strip() for part in spec.split(":" if is_range else ",")]
    if not (name and all(parts)):
        raise InputError(f"--sweep {text}: write it as NAME=A,B,C or NAME=FIRST:LAST:STEP")
    if any(re.fullmatch(r"0\d\d", part) for part in parts):
        raise InputError(f"--sweep {text}: commas separate the values, so write 100000 and not 100,000")
    values = list(map(_number_or_text, parts))
    if not is_range:
        return name, values
    first, last, step = (value if isinstance(value, float) else math.nan for value in values)
    if not (0 < step < math.inf and 0 <= (last - first) / step < most):
        raise InputError(f"--sweep {text}: FIRST:LAST:STEP should be numbers that rise in under {most:,} steps")
    count = math.floor((last - first) / step + 1e-9) + 1
    return name, [float(f"{first + at * step:.12g}") for at in range(count)]
