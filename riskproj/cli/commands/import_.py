"""`riskproj import`: turn another program's input file into an analysis."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from riskproj.cli.console import show, show_json
from riskproj.cli.options import AsJson

EXAMPLE = "riskproj import agepro haddock.INP --out haddock"


class Program(StrEnum):
    AGEPRO = "agepro"


def command(
    program: Annotated[
        Program, typer.Argument(metavar="PROGRAM", case_sensitive=False, help="The program whose file it is: agepro.")
    ],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Its input file (.INP).")],
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Write analysis.toml and its draws there.")],
    force: Annotated[bool, typer.Option("--force", help="Replace those files even if they were edited.")] = False,
    as_json: AsJson = False,
) -> None:
    """Turn an AGEPRO input file into an analysis that `riskproj run` takes as it is."""
    from riskproj.importers.agepro.importing import import_agepro

    done = import_agepro(file, out, force)
    if as_json:
        paths = {"analysis": done.analysis, "bootstrap": done.bootstrap, "bootstrap_source": done.bootstrap_source}
        show_json({**{name: str(path) for name, path in paths.items()}, "notes": done.notes})
        return
    wrote = f"Wrote {done.analysis}, with the draws of {done.bootstrap_source} beside it."
    show("\n".join([wrote, *(f"note: {note}" for note in done.notes), f'Next: riskproj run "{done.analysis}"']))
