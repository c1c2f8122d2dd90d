"""`riskproj check`: find an analysis's problems and warnings, and give no results."""

from riskproj.cli.console import show, warn
from riskproj.cli.options import AnalysisFile, Assignments, DrawsFile, parse_assignments

EXAMPLE = "riskproj check analyses/sardine-2017.toml"


def command(analysis: AnalysisFile, draws: DrawsFile = None, assignments: Assignments = None) -> None:
    """List all of an analysis's problems, or else tell its timeline in words."""
    from riskproj.analysis.results.checking import check_questions
    from riskproj.analysis.study.loading import load_analysis
    from riskproj.report.run.terminal import check_text

    study = load_analysis(analysis, draws, parse_assignments(assignments))
    warnings = check_questions(study)
    show(check_text(study))
    warn(warnings)
