"""riskproj rule: work a harvest rule and show the steps."""

from pathlib import Path
from typing import Annotated

import typer

from riskproj.cli.console import show, show_json, tell, warn
from riskproj.cli.options import AsJson, Assignments, OutFolder, Sweeps, parse_assignments, parse_sweep
from riskproj.errors import InputError

EXAMPLE = "riskproj rule omp08 --set sardine_survey_t=962229 --set previous_sardine_tac_t=200000"

_NAMES = "omp08, omp04, omp14, two_areas, hake2014, constant_catch, constant_harvest_rate, ramp or f_ramp."


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_NAMES)],
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="Inputs and parameters (TOML).")] = None,
    assignments: Assignments = None,
    sweeps: Sweeps = None,
    out: OutFolder = None,
    as_json: AsJson = False,
) -> None:
    """Work a harvest rule and show each step."""
    from riskproj.report.rule.folder import write_rule
    from riskproj.report.rule.text import as_text
    from riskproj.rules.calculator.request import Request
    from riskproj.rules.calculator.sweeps import MOST_ROWS, work_sweep

    request, values, grid = Request.read(name, file), parse_assignments(assignments), {}
    for text in sweeps or []:
        key, axis = parse_sweep(text, MOST_ROWS)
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
