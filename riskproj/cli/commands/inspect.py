"""`riskproj inspect`: describe a file of draws."""

from typing import Annotated

import typer

from riskproj.cli.console import show, show_json, warn
from riskproj.cli.options import AsJson

EXAMPLE = 'riskproj inspect "output/chain_*.csv" --burn-in 200'

Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="A file of draws, a folder or a quoted pattern.")]
Object = Annotated[str | None, typer.Option("--object", metavar="NAME", help="The sheet, R object or run to read.")]
BurnIn = Annotated[int, typer.Option("--burn-in", metavar="N", min=0, help="Drop N more rows of each chain.")]
Thin = Annotated[int, typer.Option("--thin", metavar="N", min=1, help="Keep every Nth draw.")]
Decimal = Annotated[
    str | None, typer.Option("--decimal", metavar="MARK", help="The decimal mark, where 1,234 is unclear.")
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="A text file's code page, such as cp1250.")
]


def command(
    files: Files,
    chosen: Object = None,
    burn_in: BurnIn = 0,
    thin: Thin = 1,
    decimal: Decimal = None,
    encoding: Encoding = None,
    every_variable: Annotated[bool, typer.Option("--all", help="List every variable, not groups.")] = False,
    as_json: AsJson = False,
) -> None:
    """Describe a file of draws: its format, chains, variables and convergence."""
    from riskproj.draws.whole import read_whole, reading
    from riskproj.importers.pointing import pointing_to_import
    from riskproj.report.inspection import inspect_draws

    settings = reading("options", object=chosen, burn_in=burn_in, thin=thin, decimal=decimal, encoding=encoding)
    with pointing_to_import(files, chosen) as pointed:
        contents, draws = read_whole(files, settings)
        inspection = inspect_draws(pointed(contents), draws)
    if as_json:
        show_json(inspection.to_document())
    else:
        show(inspection.to_text(every_variable))
    warn(inspection.warnings)
