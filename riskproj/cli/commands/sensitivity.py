"""`riskproj sensitivity`: how the limit responds to what is not known."""

from typing import Annotated

import typer

from riskproj.cli.console import note, show, show_json, tell, warn
from riskproj.cli.options import (
    Added,
    AnalysisFile,
    AsJson,
    Assignments,
    DrawsFile,
    OutFolder,
    Sweeps,
    parse_assignments,
    parse_share,
    parse_sweep,
)
from riskproj.errors import InputError

EXAMPLE = "riskproj sensitivity analyses/sardine-2017.toml --risk 0.3 --sweep move_2016=0:0.6:0.1"


def command(
    analysis: AnalysisFile,
    sweeps: Sweeps = None,
    risk: Annotated[
        float | None, typer.Option(metavar="P", parser=parse_share, help="The accepted risk, in place of the file's.")
    ] = None,
    added: Added = False,
    error: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE", parser=parse_share, help="Count the draws that would give this Monte Carlo error."
        ),
    ] = None,
    draws: DrawsFile = None,
    assignments: Assignments = None,
    out: OutFolder = None,
    as_json: AsJson = False,
) -> None:
    """Show how the limit depends on variables, the survey and the method."""
    from riskproj.analysis.questions.limits import Target
    from riskproj.analysis.results.sensitivity import find_sensitivity
    from riskproj.analysis.spec.values import MOST_CELLS
    from riskproj.analysis.study.loading import load_analysis, remembering
    from riskproj.report.run.terminal import sensitivity_text

    if added and risk is None:
        raise InputError("--added needs --risk, the accepted rise")
    grid: dict[str, list[float]] = {}
    for text in sweeps or []:
        name, values = parse_sweep(text, MOST_CELLS)
        if name in grid or any(isinstance(value, str) for value in values):
            raise InputError(f"--sweep {text}: " + (f"{name} is swept twice" if name in grid else "give numbers only"))
        grid[name] = [float(value) for value in values]
    targets = [] if risk is None else [Target(risk, added)]
    study = remembering(load_analysis(analysis, draws, parse_assignments(assignments)))
    found = find_sensitivity(study, targets, grid, error)
    if out is not None:
        from riskproj.report.run.folder import write_sensitivity

        write_sensitivity(found, out)
    if as_json:
        show_json(found.to_dict())
    else:
        show(sensitivity_text(found))
    note(found.study.draws.notes)
    warn(found.warnings)
    if out is not None:
        tell(f"The tables and figures are in {out}")
