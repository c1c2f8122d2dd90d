"""`riskproj assess`: fit an age-structured model and write its posterior draws."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from riskproj.cli.console import progress, show, show_json, tell, warn
from riskproj.cli.options import AsJson

if TYPE_CHECKING:
    from riskproj.assessment.assess import Fit

EXAMPLE = "riskproj assess analyses/assess-example/settings.toml --out fitted"


def command(
    settings: Annotated[Path, typer.Argument(metavar="SETTINGS", help="The assessment's settings (TOML).")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write the draws and the checkpoint there.")],
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder of the CSV files; by default that of SETTINGS."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Fit an age-structured model to surveys and catches, and write posterior draws.

    An interrupted run carries on where it stopped when the same command is given again.
    """
    from riskproj.assessment.assess import assess

    try:
        with progress("steps") as report:
            fit = assess(settings, out, data, report)
    except KeyboardInterrupt:
        tell("stopped; give the same command again to carry on")
        raise typer.Exit(130) from None
    warn(fit.diagnostics.warnings)
    if as_json:
        show_json(_document(fit))
    else:
        show("\n".join(_lines(fit)))


def _document(fit: "Fit") -> dict[str, object]:
    checks = fit.diagnostics
    return {
        "year": fit.year,
        "biomass": {
            name: {"median_t": median, "interval_t": [low, high]} for name, (low, median, high) in fit.biomass_t.items()
        },
        "steps": checks.steps,
        "acceptance": checks.acceptance,
        "autocorrelation_times": checks.autocorrelation_times,
        "largest_r_hat": checks.r_hat.max(),
        "smallest_ess_bulk": checks.ess_bulk.min(),
        "files": [str(file) for file in fit.files],
        "warnings": checks.warnings,
        "notice": fit.notice,
    }


def _lines(fit: "Fit") -> list[str]:
    checks, times = fit.diagnostics, fit.diagnostics.autocorrelation_steps
    lines = [f"Biomass of ages 1+ at the {fit.year} census: median (90% interval)"]
    for name, percentiles in fit.biomass_t.items():
        low, median, high = (float(f"{value:.3g}") for value in percentiles)
        lines.append(f"  {name}: {median:,.0f} t ({low:,.0f} to {high:,.0f})")
    return [
        *lines,
        f"{len(checks.names)} parameters, {checks.steps:,} steps after warm-up, {checks.acceptance:.0%} accepted",
        f"  autocorrelation times: {times.min():,.0f} to {times.max():,.0f} steps; "
        f"the chain is {checks.autocorrelation_times:.0f} times the longest",
        f"  largest R-hat: {checks.r_hat.max():.3f}; fewest effective draws: {checks.ess_bulk.min():,.0f}",
        *(f"Wrote {file}" for file in fit.files),
        *([fit.notice] if fit.notice else []),
    ]
