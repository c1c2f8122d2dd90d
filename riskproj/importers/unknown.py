"""Say what to name instead of a source that no reader knows."""

import os
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from riskproj.errors import listing
from riskproj.files.text import read_start

_MOST_LOOKED_AT = 200


def likely_cure(source: Path, is_run: Callable[[Path], bool]) -> str | None:
    """`is_run` tells whether a folder holds a run of some program."""
    if source.is_dir():
        inside = sorted(islice(source.iterdir(), _MOST_LOOKED_AT)) if os.access(source, os.R_OK) else None
        if not inside:
            return "cannot be read" if inside is None else "is an empty folder"
        runs = [path.name for path in inside if is_run(path)]
        return f"holds runs in {listing(runs, 3)}; name one of them, or several for an ensemble" if runs else None
    start = read_start(source, 4)
    if not start:
        return "is empty"
    if start == b"PK\x03\x04":
        return "is a zip archive or a workbook; unpack an archive, and name its folder"
    return f"is just one file of a run; name its folder, {source.parent}" if is_run(source.parent) else None
