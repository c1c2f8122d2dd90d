"""`riskproj convert`: rewrite draws as CSV, Parquet or netCDF."""

from pathlib import Path
from typing import Annotated

import typer

from riskproj.cli.commands.inspect import BurnIn, Decimal, Encoding, Files, Object, Thin
from riskproj.cli.console import show, show_json, warn
from riskproj.cli.options import AsJson
from riskproj.errors import InputError

EXAMPLE = "riskproj convert fit.rds draws.parquet"


def command(
    files: Files,
    target: Annotated[Path, typer.Argument(metavar="OUT", help="The file to write: .csv, .parquet or .nc.")],
    chosen: Object = None,
    burn_in: BurnIn = 0,
    thin: Thin = 1,
    decimal: Decimal = None,
    encoding: Encoding = None,
    force: Annotated[bool, typer.Option("--force", help="Replace OUT if it exists.")] = False,
    as_json: AsJson = False,
) -> None:
    """Rewrite draws in any format as CSV, Parquet or ArviZ netCDF, without their warm-up."""
    from riskproj.draws.paths import find_files
    from riskproj.draws.whole import read_whole, reading
    from riskproj.draws.write import write_draws, writer_for

    writer_for(target)
    if target.exists():
        if any(target.samefile(path) for text in files for path in find_files(Path(), text)):
            raise InputError(f"{target}: is one of the files to be read; choose another name")
        if not force:  # a shell that expands chain_*.csv puts the last chain in this place
            raise InputError(f"{target}: exists already; add --force to replace it")
    settings = reading("options", object=chosen, burn_in=burn_in, thin=thin, decimal=decimal, encoding=encoding)
    _, draws = read_whole(files, settings)
    write_draws(draws, target)
    warnings = list(draws.warnings)
    if draws.notice and target.suffix.lower() == ".csv":
        warnings.append(f"CSV has no place for the notice that these draws carry: {draws.notice}")
    if as_json:
        sizes = {"draws": draws.count, "variables": len(draws.names)}
        show_json({"file": str(target), **sizes, "notes": draws.notes, "warnings": warnings})
    else:
        done = f"Wrote {draws.count:,} draws of {len(draws.names):,} variables to {target}"
        show("\n".join([done, *(f"note: {note}" for note in draws.notes)]))
    warn(warnings)
