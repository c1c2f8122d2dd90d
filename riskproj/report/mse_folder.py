"""Write the report of a closed-loop test. Every name starts with `mse`, so other reports there stay as they are."""

import json
from collections.abc import Iterable
from pathlib import Path

from riskproj.files.output import staged_folder
from riskproj.mse.results import TABLES, Simulation
from riskproj.report import mse_sentences
from riskproj.report.figures.plot import Plot
from riskproj.report.mse_figures import course_plots, trade_off_plot
from riskproj.report.mse_sheets import curve_sheets, rule_sheets
from riskproj.report.page.html import Picture, render_page
from riskproj.report.sentences import capital
from riskproj.report.style import render, styled
from riskproj.report.tables.documents import latex_document, markdown_document
from riskproj.report.tables.records import safe_names, tables
from riskproj.report.tables.spreadsheets import csv_bytes, workbook_bytes

PAGE = "mse.html"


def write_simulation(found: Simulation, out: Path) -> Path:
    """Write the page, the figures, the tables and the results into `out`, all or none, and return the page."""
    notice = " ".join(found.notices) or None
    files: dict[str, bytes] = {}
    with styled():
        curve = _pictures([trade_off_plot(found.trade_off)] if found.trade_off else [], notice, files)
        courses = _pictures(course_plots(found), notice, files)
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

    plain, sheets = tables({name: found.rows(name) for name in TABLES}), [*points, *rules, *worst]
    paragraphs = [*found.notices, *findings, mse_sentences.basis(found), *warnings, *found.notes]
    files |= {f"mse-tables/{table.name}.csv": csv_bytes(table, notice) for table in plain}
    files["mse-tables.md"] = markdown_document(found.title, paragraphs, sheets, notice).encode()
    files["mse-tables.tex"] = latex_document(found.title, paragraphs, sheets, notice).encode()
    files["mse-tables.xlsx"] = workbook_bytes([found.title, *paragraphs], plain, notice)
    files["mse.json"] = (json.dumps({**found.to_dict(), "files": sorted(files)}, indent=2) + "\n").encode()
    with staged_folder(out) as scratch:
        for name, data in files.items():
            (scratch / name).parent.mkdir(exist_ok=True)
            (scratch / name).write_bytes(data)
    return out / PAGE


def _pictures(plots: Iterable[Plot], notice: str | None, files: dict[str, bytes]) -> list[Picture]:
    """Render plots for the page, and add their files to `files`."""
    pictures, pngs = [], []
    for plot in plots:
        figure = plot.finished(notice)
        pictures.append((plot, render(figure, "svg")))
        figure.set_layout_engine(None)
        pngs.append(render(figure, "png"))
    names = safe_names(plot.name for plot, _ in pictures)
    for name, (_, svg), png in zip(names, pictures, pngs, strict=True):
        files |= {f"mse-figures/{name}.svg": svg, f"mse-figures/{name}.png": png}
    return [Picture(name, plot.title, plot.caption, svg) for name, (plot, svg) in zip(names, pictures, strict=True)]
