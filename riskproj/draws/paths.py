"""Find the files that a path, a folder or a pattern stands for."""

import glob
import json
import re
from contextlib import suppress
from pathlib import Path

from riskproj.errors import InputError
from riskproj.files.table import TextTable, open_table
from riskproj.files.text import no_such_file

MOST_FILES = 1000

ISCAM_TABLE = re.compile(r"iscam_(\w+_)?mcmc\.csv(\.gz)?", re.IGNORECASE)

_FAMILIES = (
    r"(derived_)?posteriors\.sso|posterior_vectors\.sso",
    r".*index.*\.txt|.*\.ind",
    r"iscam_(sbt_|rt_)?mcmc\.csv",
    r".*\.(csv|tsv|parquet|xlsx|nc|h5|hdf5|rds|rda|rdata|psv|bsn|mcmc|mcst|mcrt)",
    r".*\.(txt|dat|out)",
)
"""What to read in a folder: the first of these kinds that it has. Programs leave much else beside them."""
_ANY_TABLE = re.compile(
    rf"({'|'.join(_FAMILIES)}|posterior.*\.sso|.*\.(xls|ods|feather))(\.(gz|bz2|xz))?", re.IGNORECASE
)


def resolve(folder: Path, text: str) -> Path:
    """Return the path that an analysis file names, which may have been written on Windows."""
    if "\0" in text:
        raise InputError(f"{text!r}: is not a path")
    if re.search(r"[\b\f\n\r\t]", text):
        raise InputError(
            f"{json.dumps(text, ensure_ascii=False)}: between double quotes a backslash and a letter are a control "
            "character; write a Windows path with / or between single quotes"
        )
    path = folder / text
    return folder / text.replace("\\", "/") if "\\" in text and not path.exists() else path


def find_files(folder: Path, text: str) -> list[Path]:
    """Return the files meant."""
    path = resolve(folder, text)
    if path.is_dir():
        found = _in_folder(path)
    elif path.exists():
        return [path]
    elif re.search(r"[*?\[]", text):
        matches = glob.iglob(text.replace("\\", "/"), root_dir=folder)  # noqa: PTH207 - it may be absolute
        found = [folder / match for match in matches if (folder / match).is_file()]
        if not found:
            raise InputError(f"{path}: no file fits this pattern")
    else:
        raise no_such_file(path)
    if len(found) > MOST_FILES:
        raise InputError(f"{path}: stands for {len(found):,} files, past the limit of {MOST_FILES:,}")
    return in_natural_order(found) + (_more_of_iscam(path, found) if path.is_dir() else [])


def in_natural_order(paths: list[Path]) -> list[Path]:
    """Sort paths with chain_2 before chain_10."""
    return sorted(paths, key=lambda each: re.sub(r"\d+", lambda run: run[0].zfill(20), str(each)))


def tables_in(folder: Path) -> list[Path]:
    """Return every file of a folder that could hold draws, by its name."""
    files = [path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$"))]
    return in_natural_order([path for path in files if _ANY_TABLE.fullmatch(path.name)])


def _in_folder(folder: Path) -> list[Path]:
    files = tables_in(folder)
    for family in _FAMILIES:
        if found := [path for path in files if re.fullmatch(rf"({family})(\.gz)?", path.name, re.IGNORECASE)]:
            return found
    raise InputError(f"{folder}: is a folder with no file of draws in it; name the file, or give a pattern")


def _more_of_iscam(folder: Path, found: list[Path]) -> list[Path]:
    """Return iSCAM's further tables that have new quantities, and a row for each draw."""
    others = [path for path in tables_in(folder) if ISCAM_TABLE.fullmatch(path.name) and path not in found]
    if not others or not all(ISCAM_TABLE.fullmatch(path.name) for path in found):
        return []
    tables = [open_table(path) for path in found]
    names, rows = {name for table in tables for name in table.layout.names}, _rows(tables[0])
    fitting = []
    for path in others:
        with suppress(InputError):  # it is then named among the files that are left out
            table = open_table(path)
            if table.layout.header and names.isdisjoint(table.layout.names) and _rows(table) == rows:
                names.update(table.layout.names)
                fitting.append(path)
    return fitting


def _rows(table: TextTable) -> int:
    return sum(1 for _ in table.records())
