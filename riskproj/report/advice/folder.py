"""Write the advice to a folder. Every name starts with `advice`, so other reports there stay as they are."""

from pathlib import Path

from riskproj.analysis.results.catch_options import AdviceTables
from riskproj.report.advice.figures import plots
from riskproj.report.advice.options import interim_sheet, options_sheet
from riskproj.report.advice.series import decision_sheet, kobe_shading, kobe_sheets
from riskproj.report.advice.terminal import sheets
from riskproj.report.common.files import figure_files, table_files, write_results
from riskproj.report.common.html import render_page
from riskproj.report.common.sheet import sentence

PAGE = "advice.html"
_CONTENTS = (("options", "Catch options"), ("decision", "Decision table"), ("kobe", "Kobe"), ("basis", "Assumptions"))


def write_advice(found: AdviceTables, out: Path) -> Path:
    """Write the page, the figure, the tables and the results into `out`, all or none, and return the page."""
    pictures, files = figure_files(plots(found), found.notice, "advice-")
    warnings, assumptions = [sentence(each) for each in found.warnings], [sentence(each) for each in found.assumptions]
    files[PAGE] = render_page(
        "advice/page.html",
        styles=["advice/page.css"],
        title=found.title,
        notice=found.notice,
        contents=_CONTENTS,
        interim=interim_sheet(found),
        options=options_sheet(found),
        decision=decision_sheet(found),
        kobe=list(kobe_sheets(found)),
        shading=list(kobe_shading(found)),
        left_out=found.left_out,
        pictures=pictures,
        warnings=warnings,
        assumptions=assumptions,
    ).encode()
    paragraphs = [*warnings, *assumptions, *filter(None, [found.left_out])]
    files |= table_files(found.title, paragraphs, sheets(found), found.records(), found.notice, "advice-")
    write_results(files, "advice.json", found.to_dict(), out)
    return out / PAGE
