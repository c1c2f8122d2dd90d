"""One reader for each format. A file's content decides which is used."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from riskproj.draws.bookkeeping import with_bookkeeping
from riskproj.draws.formats import delimited, objects, parquet
from riskproj.draws.sample import Options, Sample
from riskproj.draws.table import Draws
from riskproj.errors import InputError
from riskproj.files.text import read_start


def open_file(path: Path, options: Options) -> Sample:
    """Open a file of draws in any format."""
    start = read_start(path, 4096)
    return with_bookkeeping((parquet if start.startswith(b"PAR1") else delimited).read(path, options))


def open_object(given: Any, options: Options) -> Sample:
    """Open draws that are in memory."""
    if isinstance(given, Draws):
        return with_bookkeeping(objects.from_draws(given))
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        return with_bookkeeping(objects.from_frame(given))
    if isinstance(given, Mapping):
        return with_bookkeeping(objects.from_mapping(given))
    raise InputError(f"draws: a {type(given).__name__} cannot be read")
