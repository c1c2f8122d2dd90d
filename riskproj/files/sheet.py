"""Read a worksheet of an Excel workbook as lines of tab-separated text."""

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from riskproj.errors import InputError, listing, suggest
from riskproj.files.numerals import Marks, kind
from riskproj.files.text import most_unpacked, too_compressed

MOST_SHEET_CELLS = 20_000_000
_MOST_ROWS = 1_048_576
_MOST_SHARED_BYTES = 50_000_000


def is_workbook(start: bytes, path: Path) -> bool:
    """Tell from a file's first bytes whether it is a workbook, refusing the kind that cannot be read."""
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old (.xls) or password-protected workbook; save it as .xlsx or CSV")
    return start.startswith(b"PK\x03\x04")


def sheet_titles(path: Path) -> list[str]:
    with _workbook(path) as book:
        return [sheet.title for sheet in book.worksheets]


def choose_sheet(path: Path, wanted: str | None) -> tuple[str, tuple[str, ...]]:
    """Return the sheet asked for, or the only one that holds a table of numbers and the others that are not blank."""
    with _workbook(path) as book:
        titles = [sheet.title for sheet in book.worksheets]
        if wanted is not None:
            found = [title for title in titles if title.strip().casefold() == wanted.strip().casefold()]
            if not found:
                raise InputError(f"{path}: has no sheet '{wanted}'{suggest(wanted, titles)}")
            return found[0], ()
        filled = [title for title in titles if len(titles) == 1 or _has_numbers(book[title])]
        others = tuple(title for title in titles if title not in filled and not _is_blank(book[title]))
    if not filled:
        raise InputError(f"{path}: no sheet holds a table of numbers")
    if len(filled) > 1:
        raise InputError(
            f"{path}: has several sheets with numbers: {listing(filled, 20)}; "
            f'choose one with object = "{filled[0]}" or --object, or save it as a file of its own'
        )
    return filled[0], others


def sheet_lines(path: Path, title: str, decimal: str | None = None) -> Iterator[str]:
    """Yield one line for each row, with decimal points. A formula gives the value that was saved with it."""
    with _workbook(path) as book:
        sheet, cells = book[title], 0
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            cells += len(row)
            if cells > MOST_SHEET_CELLS or number > _MOST_ROWS:
                raise InputError(f"{path}: is past the limit of {MOST_SHEET_CELLS:,} cells in a sheet")
            yield "\t".join(_text(value, decimal) for value in row) + "\n"


def _text(value: object, decimal: str | None) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if not isinstance(value, str):
        return str(value)
    text = " ".join(value.split())
    if kind(text) == "number" and ("," in text or decimal):  # a number that was typed as text
        readings = {Marks(mark, grouped=True).number(text) for mark in decimal or ".,"} - {None}
        if len(readings) == 1:
            return str(readings.pop()).removesuffix(".0")
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _has_numbers(sheet: Any) -> bool:
    sheet.reset_dimensions()
    rows = islice(sheet.iter_rows(values_only=True), 60)
    return sum(any(kind(_text(value, None)) == "number" for value in row[:200]) for row in rows) > 1


def _is_blank(sheet: Any) -> bool:
    return next(sheet.iter_rows(values_only=True), None) is None


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    import openpyxl

    try:
        _check_size(path)
        with path.open("rb") as file:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we do not use
                book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            yield book
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or cell layer, each in its own way
        raise InputError(f"{path}: is not a sound .xlsx workbook: {error}") from None


def _check_size(path: Path) -> None:
    """Refuse a workbook that would fill the memory. Every part but the sheets is loaded whole."""
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
    if not any(part.filename == "[Content_Types].xml" for part in parts):
        raise InputError(f"{path}: is a zip archive but no .xlsx workbook; unpack it, or save it as .xlsx")
    if sum(part.file_size for part in parts) > most_unpacked(path):
        raise too_compressed(path)
    shared = [part for part in parts if part.filename.endswith(".xml") and "worksheets/" not in part.filename]
    if sum(part.file_size for part in shared) > _MOST_SHARED_BYTES:
        raise InputError(f"{path}: its text and styles are past the limit of {_MOST_SHARED_BYTES:,} bytes")
