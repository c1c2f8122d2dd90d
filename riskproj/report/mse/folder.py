"""Write the report of a closed-loop test. Every name starts with `mse`, so other reports there stay as they are."""

from pathlib import Path

from riskproj.mse.results import TABLES, Simulation
from riskproj.report.common.files import figure_files, table_files, write_results
from riskproj.report.common.html import render_page
from riskproj.report.common.records import Records
from riskproj.report.common.sheet import sentence
from riskproj.report.mse import sentences
from riskproj.report.mse.figures import BANDS, course_plots, trade_off_plot
from riskproj.report.mse.sheets import curve_sheets, rule_sheets, terms
from riskproj.report.mse.verdict import verdict, verdict_sheets

PAGE = "mse.html"
_WORST = "The worst 10% are the trajectories in which each rule brings the biomass lowest against its threshold."


def write_simulation(found: Simulation, out: Path) -> Path:
    """Write the page, the figures, the tables and the results into `out`, all or none, and return the page."""
    notice = " ".join(found.notices) or None
    curve, files = figure_files((trade_off_plot(each) for each in [found.trade_off] if each), notice, "mse-")
    courses, more = figure_files(course_plots(found), notice, "mse-")
    files |= more
    points, verdicts = list(curve_sheets(found)), list(verdict_sheets(found))
    rules, worst = (list(rule_sheets(found, worst)) for worst in (False, True))
    sections = [
        ("trade-off", "Trade-off", "", curve),
        ("time", "Over time", BANDS, courses),
        ("rules", "Every statistic", f"{terms(found)} {_WORST}", [*points, *rules, *worst]),
    ]
    findings, warnings = sentences.findings(found), list(map(sentence, found.warnings))
    files[PAGE] = render_page(
        "mse/page.html",
        styles=["mse/page.css"],
        title=found.title,
        notice=notice,
        contents=[(key, heading) for key, heading, _, parts in sections if parts],
        verdict=verdict(found),
        verdict_sheets=verdicts,
        findings=findings,
        basis=sentences.basis(found),
        warnings=[*warnings, *found.notes],
        sections=[section for section in sections if section[-1]],
        assumptions=found.assumptions,
    ).encode()

    records: Records = {name: found.rows(name) for name in TABLES}
    paragraphs = [
        *found.notices,
        verdict(found),
        *findings,
        sentences.basis(found),
        terms(found),
        _WORST,
        *warnings,
        *found.notes,
    ]
    files |= table_files(found.title, paragraphs, [*verdicts, *points, *rules, *worst], records, notice, "mse-")
    write_results(files, "mse.json", found.to_dict(), out)
    return out / PAGE
