"""Write reference points to a folder. Every name starts with `reference`, so other reports there stay as they are."""

from pathlib import Path

from riskproj.analysis.results.reference import ReferencePoints
from riskproj.report.common.files import figure_files, table_files, write_results
from riskproj.report.common.html import render_page
from riskproj.report.common.records import Records, Table
from riskproj.report.common.sheet import sentence
from riskproj.report.common.spreadsheets import csv_bytes
from riskproj.report.reference.figure import yield_plot
from riskproj.report.reference.sheets import points_sheet

PAGE = "reference.html"


def write_reference(found: ReferencePoints, out: Path) -> Path:
    """Write the page, the figure, the tables and the results into `out`, all or none, and return the page."""
    curve, sheet = found.yield_curve(), points_sheet(found)
    pictures, files = figure_files((yield_plot(found, each) for each in [curve] if each), found.notice, "reference-")
    warnings = list(map(sentence, found.warnings))
    files[PAGE] = render_page(
        "reference/page.html",
        title=found.title,
        notice=found.notice,
        sheet=sheet,
        pictures=pictures,
        warnings=warnings,
        assumptions=found.assumptions,
    ).encode()
    records: Records = {"points": found.records(), "yield_curve": curve.records() if curve else []}
    files |= table_files(found.title, [*found.assumptions, *warnings], [sheet], records, found.notice, "reference-")
    draws = found.per_draw()
    rows = draws.to_numpy(object, na_value=None).tolist()
    files["reference-draws.csv"] = csv_bytes(Table("draws", list(draws), rows), found.notice)
    write_results(files, "reference.json", found.to_dict(), out)
    return out / PAGE
