"""Turn plots and tables into the files that every kind of report has."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from riskproj.files.output import staged_folder
from riskproj.files.plain import json_text
from riskproj.report.common.documents import latex_document, markdown_document
from riskproj.report.common.html import Picture
from riskproj.report.common.plot import Plot
from riskproj.report.common.records import Records, safe_names, tables
from riskproj.report.common.sheet import Sheet, joined
from riskproj.report.common.spreadsheets import csv_bytes, workbook_bytes
from riskproj.report.common.style import render, styled

Files = dict[str, bytes]
"""Contents by path within the report's folder."""


def figure_files(plots: Iterable[Plot], notice: str | None, prefix: str) -> tuple[list[Picture], Files]:
    """Render plots for a page, and as SVG and PNG. Pass a generator, so that they are drawn in our style."""
    pictures, pngs = [], []
    with styled():
        for plot in plots:
            figure = plot.finished(notice)
            pictures.append(Picture(plot.name, plot.title, plot.caption, render(figure, "svg")))
            figure.set_layout_engine(None)  # the layout stands, and working it out again is half of the time
            pngs.append(render(figure, "png"))
    files: Files = {}
    for name, picture, png in zip(safe_names(each.name for each in pictures), pictures, pngs, strict=True):
        files |= {f"{prefix}figures/{name}.svg": picture.svg, f"{prefix}figures/{name}.png": png}
    return pictures, files


def table_files(
    title: str, paragraphs: Sequence[str], sheets: Sequence[Sheet], records: Records, notice: str | None, prefix: str
) -> Files:
    """The records as CSV and a workbook, and the sheets as Markdown and LaTeX."""
    plain = tables(records)
    captions = [joined(f"{each.title}.", each.caption, each.note) for each in sheets if each.caption or each.note]
    return {
        **{f"{prefix}tables/{table.name}.csv": csv_bytes(table, notice) for table in plain},
        f"{prefix}tables.md": markdown_document(title, paragraphs, sheets, notice).encode(),
        f"{prefix}tables.tex": latex_document(title, paragraphs, sheets, notice).encode(),
        f"{prefix}tables.xlsx": workbook_bytes([title, *paragraphs, *captions], plain, notice),
    }


def write_files(files: Files, folder: Path) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)


def write_results(files: Files, name: str, document: Mapping[str, Any], out: Path) -> None:
    """Write the files and a JSON document that lists them, all or none."""
    with staged_folder(out) as scratch:
        write_files({**files, name: json_text({**document, "files": sorted(files)}).encode()}, scratch)
