"""Write a report's folder: the page, the figures, the tables and the results. All of it is written, or none."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from riskproj.analysis.results.per_draw import per_draw
from riskproj.analysis.results.run import Answer, Findings
from riskproj.analysis.results.sensitivity import Sensitivity, find_sensitivity
from riskproj.analysis.results.what_if import what_if
from riskproj.analysis.review.describe import assumptions
from riskproj.analysis.study.loading import remembering
from riskproj.analysis.study.provenance import input_files, provenance
from riskproj.analysis.study.study import Study
from riskproj.draws.formats.parquet import metadata
from riskproj.errors import InputError
from riskproj.files.output import staged_folder
from riskproj.files.plain import json_text
from riskproj.progress import progress, tracked
from riskproj.report.common.files import Files, figure_files, table_files, write_files
from riskproj.report.common.html import Picture
from riskproj.report.common.records import Records
from riskproj.report.common.sheet import sentence
from riskproj.report.run import sentences
from riskproj.report.run.figures.catalogue import Maker, run_makers, sensitivity_makers
from riskproj.report.run.lead import largest_sensitivity
from riskproj.report.run.page.live import MOST_VALUES
from riskproj.report.run.page.report import Contents, report_page
from riskproj.report.run.records import run_records
from riskproj.report.run.sensitivity_sheets import sensitivity_sheets
from riskproj.report.run.sheets import run_sheets

PAGE = "report.html"


def write_report(found: Findings, out: Path) -> Path:
    """Write everything about a run into the folder `out`, and return the page."""
    study, answer = remembering(found.study), found.answer
    found = replace(found, study=study)
    with progress("writing the report"), staged_folder(out) as scratch:
        _write_per_draw(found, scratch / "per-draw.parquet")
        live = what_if(study, answer.control, MOST_VALUES) if answer else None
        varied = find_sensitivity(study) if answer else None
        pictures, files = _figures(study, [*run_makers(found, live), *(sensitivity_makers(varied) if varied else ())])

        contents, records, document = gather(found, varied)
        files |= tables_of(contents, records, "")
        files[PAGE] = report_page(contents, pictures, live).encode()
        files["results.json"] = _json(document, contents, [*files, "per-draw.parquet"])
        _write(files, scratch, out, study)
    return out / PAGE


def write_sensitivity(found: Sensitivity, out: Path) -> None:
    """Every name starts with `sensitivity`, so that a report in the same folder stays as it is."""
    study, answer = found.study, Answer(found.control, found.limits).with_others(found.study)
    with staged_folder(out) as scratch:
        pictures, files = _figures(study, sensitivity_makers(found), "sensitivity-")
        sheets, terms = tuple(sensitivity_sheets(found)), sentences.terms(study, found.limits)
        contents = Contents(study, answer, found.warnings, sheets, provenance(study), largest_sensitivity(found), terms)
        files |= tables_of(contents, found.tables(), "sensitivity-")
        files["sensitivity.html"] = report_page(contents, pictures, None).encode()
        files["sensitivity.json"] = _json(found.to_dict(), contents, files)
        _write(files, scratch, out, study)


def gather(found: Findings, varied: Sensitivity | None) -> tuple[Contents, Records, dict[str, Any]]:
    """A run and its sensitivity together: to read, as plain tables, and as a JSON document."""
    parts = {name: rows for name, rows in varied.tables().items() if name != "limits"} if varied else {}
    warnings = tuple(dict.fromkeys([*found.warnings, *(varied.warnings if varied else ())]))
    study, sheets, largest = found.study, list(run_sheets(found)), ""
    if varied and study.spec.limit:
        sheets += sensitivity_sheets(varied, explained=study.spec.limit.scenarios)
        largest = largest_sensitivity(varied)
    terms = sentences.terms(study, found.limits)
    contents = Contents(study, found.answer, warnings, sheets, provenance(study), largest, terms)
    document = {**found.to_dict(), "sensitivity": {**parts, "warnings": varied.warnings} if varied else None}
    return contents, {**run_records(found), **parts}, document


def tables_of(contents: Contents, records: Records, prefix: str) -> Files:
    study = contents.study
    paragraphs = [
        study.notice,
        *(sentences.answer(study, contents.answer) if contents.answer else ()),
        contents.largest_sensitivity,
        contents.terms,
        *(sentence(f"Warning: {warning}") for warning in contents.warnings),
        *(f"Assumed: {line}" for line in assumptions(study)),
    ]
    return table_files(study.spec.title, list(filter(None, paragraphs)), contents.sheets, records, study.notice, prefix)


def _figures(study: Study, makers: Sequence[Maker], prefix: str = "") -> tuple[list[Picture], Files]:
    return figure_files((plot for make in tracked("figures", makers) for plot in make()), study.notice, prefix)


def _write_per_draw(found: Findings, path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    units = {each.unit for each in found.study.model.measures.values()} - {"t"}
    about = metadata(found.study.notice) | ({b"spawners_unit": ", ".join(sorted(units)).encode()} if units else {})
    pq.write_table(pa.table(per_draw(found), metadata=about), path, use_dictionary=False)


def _json(document: Mapping[str, Any], contents: Contents, names: Iterable[str]) -> bytes:
    whole = {**document, "provenance": contents.provenance, "files": sorted(names)}
    return json_text(whole).encode()


def _write(files: Files, scratch: Path, out: Path, study: Study) -> None:
    write_files(files, scratch)
    inputs = input_files(study)
    for target in (out / path.relative_to(scratch) for path in scratch.rglob("*")):
        if target.is_file() and any(target.samefile(each) for each in inputs):
            raise InputError(f"{target}: is an input of this run, and would be replaced; give another --out folder")
