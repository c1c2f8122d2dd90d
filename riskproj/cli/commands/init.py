"""`riskproj init`: start an analysis file from some draws."""

from pathlib import Path
from typing import Annotated

import typer

from riskproj.cli.commands.inspect import Files, Object
from riskproj.cli.console import note, show
from riskproj.errors import InputError
from riskproj.files.output import staged_file

EXAMPLE = "riskproj init mcmc --out hake.toml"


def command(
    files: Files,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path("analysis.toml"),
    chosen: Object = None,
) -> None:
    """Write a commented analysis file for some draws, with "?" wherever you must decide."""
    from riskproj.importers.starter import draft

    if out.exists():
        raise InputError(f"{out}: already exists; name a new file with --out")
    text, remarks = draft(files, chosen, out.parent)
    with staged_file(out) as scratch:
        scratch.write_text(text, encoding="utf-8")
    typed = f'"{out}"' if " " in str(out) else out
    show(f'Wrote {out}. Replace every "?" in it, then run:\n  riskproj check {typed}')
    note(remarks)
