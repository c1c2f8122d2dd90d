"""Write the report of a closed-loop test. Every name starts with `mse`, so other reports there stay as they are."""

from pathlib import Path

from riskproj.files.output import staged_folder
from riskproj.files.plain import json_text
from riskproj.mse.results import TABLES, Simulation
from riskproj.report import mse_sentences
from riskproj.report.files import figure_files, table_files, write_files
from riskproj.report.mse_figures import course_plots, trade_off_plot
from riskproj.report.mse_sheets import curve_sheets, rule_sheets
from riskproj.report.page.html import render_page
from riskproj.report.sentences import capital
from riskproj.report.tables.records import Records

PAGE = "mse.html"


def write_simulation(found: Simulation, out: Path) -> Path:
    """Write the page, the figures, the tables and the results into `out`, all or none, and return the page."""
    notice = " ".join(found.notices) or None
    curve, files = figure_files((trade_off_plot(each) for each in [found.trade_off] if each), notice, "mse-")
    courses, more = figure_files(course_plots(found), notice, "mse-")
    files |= more
    points = list(curve_sheets(found, note=True))
    rules, worst = (list(rule_sheets(found, worst, note=True)) for worst in (False, True))
    sections = [
        ("trade-off", "Trade-off", [*curve, *points]),
        ("rules", "The rules compared", rules),
        ("time", "Over time", courses),
        ("worst", "The worst trajectories", worst),
    ]
    findings, warnings = mse_sentences.findings(found), [f"{capital(each)}." for each in found.warnings]
    files[PAGE] = render_page(
        "mse.html",
        title=found.title,
        notice=notice,
        contents=[(key, heading) for key, heading, parts in sections if parts],
        findings=findings,
        basis=mse_sentences.basis(found),
        warnings=[*warnings, *found.notes],
        sections=[section for section in sections if section[2]],
        assumptions=found.assumptions,
    ).encode()

    records: Records = {name: found.rows(name) for name in TABLES}
    paragraphs = [*found.notices, *findings, mse_sentences.basis(found), *warnings, *found.notes]
    files |= table_files(found.title, paragraphs, [*points, *rules, *worst], records, notice, "mse-")
    files["mse.json"] = json_text({**found.to_dict(), "files": sorted(files)}).encode()
    with staged_folder(out) as scratch:
        write_files(files, scratch)
    return out / PAGE
