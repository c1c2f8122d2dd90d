"""`riskproj advice`: catch options, the decision table and the Kobe matrix."""

from typing import Annotated

import typer

from riskproj.cli.console import progress, show, show_json, tell, warn
from riskproj.cli.options import AnalysisFile, AsJson, Assignments, DrawsFile, OutFolder, parse_assignments

EXAMPLE = "riskproj advice cod/analysis.toml --blim 107000 --f-msy 0.31 --last-tac 35000 --out results"


def command(
    analysis: AnalysisFile,
    blim: Annotated[float | None, typer.Option(metavar="B", help="Blim, in the spawners' unit.")] = None,
    btrigger: Annotated[float | None, typer.Option(metavar="B", help="MSY Btrigger, likewise.")] = None,
    b_msy: Annotated[float | None, typer.Option(metavar="B", help="B_MSY, in place of each draw's own.")] = None,
    f_msy: Annotated[float | None, typer.Option(metavar="F", help="F_MSY, in place of each draw's own.")] = None,
    last_tac: Annotated[float | None, typer.Option(metavar="TONNES", help="Last year's TAC.")] = None,
    last_advice: Annotated[float | None, typer.Option(metavar="TONNES", help="The advice for last year.")] = None,
    draws: DrawsFile = None,
    assignments: Assignments = None,
    out: OutFolder = None,
    as_json: AsJson = False,
) -> None:
    """Give catch options, a decision table and the Kobe matrix."""
    from riskproj.analysis.results.catch_options import find_advice
    from riskproj.analysis.study.loading import load_analysis

    given = {"blim": blim, "btrigger": btrigger, "b_msy": b_msy, "f_msy": f_msy}
    given |= {"last_tac_t": last_tac, "last_advice_t": last_advice}
    study = load_analysis(analysis, draws, parse_assignments(assignments))
    found = find_advice(study, {name: value for name, value in given.items() if value is not None})
    if out is not None:
        from riskproj.report.advice.folder import write_advice

        with progress("writing the report"):
            page = write_advice(found, out)
    if as_json:
        show_json(found.to_dict())
    else:
        from riskproj.report.advice.terminal import advice_text

        show(advice_text(found))
    warn(found.warnings)
    if out is not None:
        tell(f"The report is {page}")
