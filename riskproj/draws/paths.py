"""Find the files that a path, a folder or a pattern stands for."""

import glob
import json
import re
from pathlib import Path

from riskproj.errors import InputError
from riskproj.files.text import no_such_file

MOST_FILES = 1000

_FAMILIES = (
    r"(derived_)?posteriors\.sso|posterior_vectors\.sso",
    r".*index.*\.txt|.*\.ind",
    r"iscam_(sbt_|rt_)?mcmc\.csv",
    r".*\.(csv|tsv|parquet|xlsx|nc|h5|hdf5|rds|rda|rdata|psv|bsn|mcmc|mcst|mcrt)",
    r".*\.(txt|dat|out)",
)
"""What to read in a folder: the first of these kinds that it has. Programs leave much else beside them."""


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
    return in_natural_order(found)


def in_natural_order(paths: list[Path]) -> list[Path]:
    """Sort paths with chain_2 before chain_10."""
    return sorted(paths, key=lambda each: re.sub(r"\d+", lambda run: run[0].zfill(20), str(each)))


def _in_folder(folder: Path) -> list[Path]:
    files = [path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$"))]
    for family in _FAMILIES:
        if found := [path for path in files if re.fullmatch(rf"({family})(\.gz)?", path.name, re.IGNORECASE)]:
            return found
    raise InputError(f"{folder}: is a folder with no file of draws in it; name the file, or give a pattern")
