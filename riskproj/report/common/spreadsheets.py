"""CSV files and a workbook in which no text can run as a formula."""

import csv
import datetime
import io
import zipfile
from collections.abc import Sequence
from typing import Any

from riskproj.files.plain import FORMULA, one_line
from riskproj.report.common.records import Table, Value

_NO_DATE = (1980, 1, 1, 0, 0, 0)  # the earliest that a zip file can hold


def csv_bytes(table: Table, notice: str | None) -> bytes:
    """Any notice is a last column, so that the file stays one rectangle and no row loses it."""

    def cell(value: Value) -> Value:
        return FORMULA.sub("'", _text(value)) if isinstance(value, str) else value

    buffer, extra = io.StringIO(), {"notice": notice} if notice else {}
    rows: list[list[Value]] = [[*table.header, *extra], *([*row, *extra.values()] for row in table.rows)]
    csv.writer(buffer, lineterminator="\n").writerows(map(cell, row) for row in rows)
    # Excel takes a file for UTF-8 only if it starts with the mark.
    return buffer.getvalue().encode("ascii" if buffer.getvalue().isascii() else "utf-8-sig")


def workbook_bytes(about: Sequence[str], tables: Sequence[Table], notice: str | None) -> bytes:
    """A first worksheet of paragraphs, and then one for each table."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter
    from openpyxl.writer.excel import ExcelWriter

    book = Workbook()
    book.properties.creator = "riskproj"
    book.properties.created = book.properties.modified = datetime.datetime(*_NO_DATE)
    first = book.worksheets[0]
    first.title, first.column_dimensions["A"].width = "about", 120
    for row, line in enumerate(about, 1):
        _put(first, row, 1, line).alignment = Alignment(wrap_text=True, vertical="top")
    first["A1"].font = Font(bold=True, size=14)

    for table in tables:
        sheet = book.create_sheet("assessed_history" if table.name == "history" else table.name)  # Excel reserves it
        sheet.freeze_panes = "A2"
        for column, name in enumerate(table.header, 1):
            _put(sheet, 1, column, name).font = Font(bold=True)
            longest = max(len(each) for each in [name, *(row[column - 1] for row in table.rows)] if type(each) is str)
            sheet.column_dimensions[get_column_letter(column)].width = min(max(longest + 2, 13), 60)
        for row, values in enumerate(table.rows, 2):
            for column, value in enumerate(values, 1):
                _put(sheet, row, column, value)
        if notice:
            _put(sheet, len(table.rows) + 3, 1, notice).font = Font(italic=True)

    buffer = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(buffer, "w")).save()  # Workbook.save would stamp the time
    return _undated(buffer)


def _text(value: str) -> str:
    return one_line(value).replace("\ufffe", "").replace("\uffff", "")


def _put(sheet: Any, row: int, column: int, value: Value) -> Any:
    cell = sheet.cell(row, column, _text(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"
        cell.quotePrefix = bool(FORMULA.match(value))  # so that it stays text when someone edits it
    return cell


def _undated(archive: io.BytesIO) -> bytes:
    result = io.BytesIO()
    with zipfile.ZipFile(archive) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            entry = zipfile.ZipInfo(name, _NO_DATE)
            entry.create_system = 0
            new.writestr(entry, old.read(name), zipfile.ZIP_DEFLATED)
    return result.getvalue()
