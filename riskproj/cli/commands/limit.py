"""`riskproj limit`: one limit."""

from typing import Annotated

import typer

from riskproj.cli.console import note, show, show_json, warn
from riskproj.cli.options import Added, AnalysisFile, AsJson, Assignments, DrawsFile, parse_assignments, parse_share

EXAMPLE = "riskproj limit analyses/sardine-2017.toml --risk 0.05 --added"


def command(
    analysis: AnalysisFile,
    risk: Annotated[float, typer.Option(metavar="P", parser=parse_share, help="The accepted risk, from 0 to 1.")],
    added: Added = False,
    no_update: Annotated[bool, typer.Option("--no-update", help="Leave the surveys out.")] = False,
    of: Annotated[str | None, typer.Option(metavar="NAME", help="Hold this [risks] table instead.")] = None,
    draws: DrawsFile = None,
    assignments: Assignments = None,
    as_json: AsJson = False,
) -> None:
    """Find the largest catch that keeps the risk acceptable."""
    from riskproj.analysis.questions.limits import Target
    from riskproj.analysis.results.run import RESULTS_FORMAT, find_limit
    from riskproj.analysis.study.loading import load_analysis

    target = Target(risk, added)
    study = load_analysis(analysis, draws, parse_assignments(assignments))
    found = find_limit(study, target, not no_update, of).with_others(study)
    if as_json:
        members = {"members": [record for each in found.members for record in each.records()]} if found.members else {}
        document = {"format": RESULTS_FORMAT, **found.limits[0].to_dict(), **members, **found.others_record()}
        show_json({**document, "notice": study.notice, "warnings": found.warnings})
    else:
        from riskproj.report.run.terminal import limit_text

        show(limit_text(study, found))
    note(study.draws.notes)
    warn(found.warnings)
