"""riskproj rule: work a harvest rule and show the steps."""

import math
import re
from pathlib import Path
from typing import Annotated

import typer

from riskproj.cli.console import show, show_json, tell, warn
from riskproj.cli.options import AsJson, Assignments, OutFolder, parse_assignments
from riskproj.errors import InputError

EXAMPLE = "riskproj rule omp08 --set sardine_survey_t=962229 --set previous_sardine_tac_t=200000"

_NAMES = "omp08, omp04, omp14, two_areas, hake2014, constant_catch, constant_harvest_rate or ramp."
_SWEEP = "Make a table over NAME=A,B,C or NAME=FIRST:LAST:STEP; may be repeated."


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_NAMES)],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Inputs and parameters (TOML).")
    ] = None,
    assignments: Assignments = None,
    sweeps: Annotated[list[str] | None, typer.Option("--sweep", metavar="NAME=VALUES", help=_SWEEP)] = None,
    out: OutFolder = None,
    as_json: AsJson = False,
) -> None:
    """Work a harvest rule and show each step."""
    from riskproj.report.rule_files import write_rule
    from riskproj.report.rule_text import as_text
    from riskproj.rules.calculator.request import Request
    from riskproj.rules.calculator.sweeps import MOST_ROWS, work_sweep

    request, values, grid = Request.read(name, file), parse_assignments(assignments), {}
    for text in sweeps or []:
        key, axis = _parse_sweep(text, MOST_ROWS)
        if key in values or key in grid:
            raise InputError(f"--sweep {text}: {key} is already set or swept")
        grid[key] = axis
    source = "--set or --sweep" if grid else "--set"
    if from_file := {key: axis for key, axis in request.heading.sweep.items() if key not in values}:
        grid, source = from_file | grid, f"{file} or {source}" if values or grid else str(file)
    result = work_sweep(request, values, grid, source) if grid else request.work(values, source)
    if out:
        tell(f"wrote {out / write_rule(result, out)}.json, .md, .csv, .svg and .png")
    if as_json:
        show_json(result.to_dict())
    else:
        show(as_text(result))
    warn(result.warnings)


def _parse_sweep(text: str, most: int) -> tuple[str, list[float | str]]:
    name, _, spec = (part.strip() for part in text.partition("="))
    is_range = spec.count(":") == 2
    parts = [part.strip() for part in spec.split(":" if is_range else ",")]
    if not (name and all(parts)):
        raise InputError(f"--sweep {text}: write it as NAME=A,B,C or NAME=FIRST:LAST:STEP")
    if any(re.fullmatch(r"0\d\d", part) for part in parts):
        raise InputError(f"--sweep {text}: commas separate the values, so write 100000 and not 100,000")
    values = [parse_assignments([f"{name}={part}"])[name] for part in parts]
    if not is_range:
        return name, values
    first, last, step = (value if isinstance(value, float) else math.nan for value in values)
    if not (0 < step < math.inf and 0 <= (last - first) / step < most):
        raise InputError(
            f"--sweep {text}: FIRST:LAST:STEP should be numbers that rise in under {most:,} steps"
        )
    count = math.floor((last - first) / step + 1e-9) + 1
    return name, [float(f"{first + at * step:.12g}") for at in range(count)]
