"""Write the report of a closed-loop test. Every name starts with `mse`, so other reports there stay as they are."""

from pathlib import Path

from riskproj.files.output import staged_folder
from riskproj.files.plain import json_text
from riskproj.mse.results import TABLES, Simulation
from riskproj.report.common.files import figure_files, table_files, write_files
from riskproj.report.common.html import render_page
from riskproj.report.common.records import Records
from riskproj.report.common.sheet import capital
from riskproj.report.mse import sentences
from riskproj.report.mse.figures import course_plots, trade_off_plot
from riskproj.report.mse.sheets import curve_sheets, rule_sheets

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
    findings, warnings = sentences.findings(found), [f"{capital(each)}." for each in found.warnings]
    files[PAGE] = render_page(
        "mse/page.html",
        title=found.title,
        notice=notice,
        contents=[(key, heading) for key, heading, parts in sections if parts],
        findings=findings,
        basis=sentences.basis(found),
        warnings=[*warnings, *found.notes],
        sections=[section for section in sections if section[2]],
        assumptions=found.assumptions,
    ).encode()

    records: Records = {name: found.rows(name) for name in TABLES}
    paragraphs = [*found.notices, *findings, sentences.basis(found), *warnings, *found.notes]
    files |= table_files(found.title, paragraphs, [*points, *rules, *worst], records, notice, "mse-")
    files["mse.json"] = json_text({**found.to_dict(), "files": sorted(files)}).encode()
    with staged_folder(out) as scratch:
        write_files(files, scratch)
    return out / PAGE
