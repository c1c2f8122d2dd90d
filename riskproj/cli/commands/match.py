"""`riskproj match`: reweight draws until they give published risks."""

from pathlib import Path
from typing import Annotated

import typer

from riskproj.cli.console import show, show_json, warn
from riskproj.cli.options import AnalysisFile, AsJson

EXAMPLE = "riskproj match analyses/sardine-2017.toml --draws fitted.parquet --out matched.parquet --seed 1"


def command(
    analysis: AnalysisFile,
    draws: Annotated[Path, typer.Option(metavar="FILE", help="The draws to reweight.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Write the matched draws there (Parquet).")],
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The seed of the resampling.")],
    keep: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="Write only such columns and the analysis's own; may be repeated."),
    ] = None,
    count: Annotated[int | None, typer.Option(metavar="N", min=1, help="Write at most so many draws.")] = None,
    as_json: AsJson = False,
) -> None:
    """Reweight draws to give the published risks that an analysis marks as matched."""
    from riskproj.assessment.match import match

    result = match(analysis, draws, out, seed, keep or (), count)
    cells = result.to_frame()
    warn(result.warnings)
    if as_json:
        counts = {"given": result.given, "written": result.written, "distinct": result.distinct}
        show_json(
            {
                "cells": cells.to_dict("records"),
                "draws": counts,
                "effective_draws": result.effective,
                "warnings": result.warnings,
                "notice": result.notice,
            }
        )
        return
    show("Risk in the matched cells, which agree by construction and so prove nothing:")
    show(cells.to_string(index=False, float_format="%.3f"))
    show(f"Reweighted, the {result.given:,} draws are worth {int(result.effective):,} independent ones.")
    show(f"Wrote {result.written:,} draws ({result.distinct:,} distinct) to {out}")
    show(result.notice)
