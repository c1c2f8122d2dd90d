"""`riskproj run`: everything that an analysis file asks."""

from riskproj.cli.console import show, show_json, tell, warn
from riskproj.cli.options import AnalysisFile, AsJson, Assignments, DrawsFile, OutFolder, parse_assignments

EXAMPLE = "riskproj run analyses/sardine-2017.toml --set move_2016=0.1 --out results"


def command(
    analysis: AnalysisFile,
    draws: DrawsFile = None,
    assignments: Assignments = None,
    out: OutFolder = None,
    as_json: AsJson = False,
) -> None:
    """Give an analysis's limits, risks and projections; with --out, a report too."""
    from riskproj.analysis.results.run import find_all
    from riskproj.analysis.study.loading import load_analysis, remembering

    study = load_analysis(analysis, draws, parse_assignments(assignments))
    found = find_all(study if out is None else remembering(study))
    if out is not None:
        from riskproj.report.run.folder import write_report

        page = write_report(found, out)
    if as_json:
        show_json(found.to_dict())
    else:
        from riskproj.report.run.terminal import run_text

        show(run_text(found))
    warn(found.warnings)
    if out is not None:
        tell(f"The report is {page}")
