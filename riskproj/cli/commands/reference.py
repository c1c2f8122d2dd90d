"""`riskproj reference`: reference points for each draw."""

from riskproj.cli.console import note, progress, show, show_json, tell, warn
from riskproj.cli.options import AnalysisFile, AsJson, Assignments, DrawsFile, OutFolder, parse_assignments

EXAMPLE = "riskproj reference cod/analysis.toml --out results"


def command(
    analysis: AnalysisFile,
    draws: DrawsFile = None,
    assignments: Assignments = None,
    out: OutFolder = None,
    as_json: AsJson = False,
) -> None:
    """Give unfished spawners, MSY and other reference points."""
    from riskproj.analysis.results.reference import find_reference
    from riskproj.analysis.study.loading import load_analysis

    study = load_analysis(analysis, draws, parse_assignments(assignments))
    with progress("Finding the reference points"):
        found = find_reference(study)
    if out is not None:
        from riskproj.report.reference.folder import write_reference

        with progress("Writing the report"):
            page = write_reference(found, out)
    if as_json:
        show_json(found.to_dict())
    else:
        from riskproj.report.reference.sheets import reference_text

        show(reference_text(found))
    note(study.draws.notes)
    warn(found.warnings)
    if out is not None:
        tell(f"The report is {page}")
