"""`riskproj mse`: test harvest rules in closed loop."""

from pathlib import Path
from typing import Annotated

import typer

from riskproj.cli.console import progress, show, show_json, tell, warn
from riskproj.cli.options import AsJson, OutFolder, parse_assignments
from riskproj.errors import InputError

EXAMPLE = "riskproj mse analyses/omp08-mse.toml --set rules.OMP-08.parameters.beta=0.12 --out omp08"
CHECKPOINT = "mse-checkpoint.jsonl"


def command(
    analysis: Annotated[Path, typer.Argument(metavar="ANALYSIS", help="The closed-loop file (TOML).")],
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PLACE=VALUE", help="Change a value of that file; may be repeated."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="How many processes to use; by default all cores.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use the Dask cluster whose scheduler is there.")
    ] = None,
    out: OutFolder = None,
    as_json: AsJson = False,
) -> None:
    """Test harvest rules in closed loop; with --out, write a report too.

    With --out, an interrupted search carries on where it stopped when the same command is given again.
    """
    from riskproj.mse import simulate

    if workers is not None and scheduler is not None:
        raise InputError("--workers: applies to this machine's cores, so it cannot go with --scheduler")
    if out is not None and out.exists() and not out.is_dir():
        raise InputError(f"{out}: is a file, but --out needs a folder")
    changes = {place: _as_in_toml(value) for place, value in parse_assignments(assignments).items()}
    try:
        with progress("Simulating") as report:
            kept = out and out / CHECKPOINT
            found = simulate(
                analysis, changes=changes, workers=workers, scheduler=scheduler, checkpoint=kept, progress=report
            )
    except KeyboardInterrupt:
        tell("stopped; " + ("give the same command again to carry on" if out else "--out would have kept its work"))
        raise typer.Exit(130) from None
    if out is not None:
        from riskproj.report.mse.folder import write_simulation

        page = write_simulation(found, out)
    if as_json:
        show_json(found.to_dict())
    else:
        from riskproj.report.mse.sheets import simulation_text

        show(simulation_text(found))
    warn(found.warnings)
    if out is not None:
        tell(f"The report is {page}")


def _as_in_toml(value: float | str) -> float | str:
    if isinstance(value, str):
        return {"true": True, "false": False}.get(value, value)
    return int(value) if value.is_integer() else value
