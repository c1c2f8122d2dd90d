"""Arguments that several commands share."""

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
OutFolder = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the results there.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]


def parse_assignments(assignments: list[str] | None) -> dict[str, float | str]:
    """Turn each NAME=VALUE into a number where VALUE is one, and keep it as text otherwise."""
    values: dict[str, float | str] = {}
    for assignment in assignments or []:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals and value):
            raise InputError(f"--set {assignment}: write it as NAME=VALUE")
        if name in values:
            raise InputError(f"--set {assignment}: {name} is set twice")
        try:
            values[name] = float(value)
        except ValueError:
            values[name] = value
    return values
