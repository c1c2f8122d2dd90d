"""Send a user who gives a program's fit as draws to `riskproj import`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from riskproj.draws.formats.not_draws import as_argument
from riskproj.draws.paths import find_files
from riskproj.draws.whole import Contents
from riskproj.errors import InputError

_SPREADSHEET_ENDINGS = {".csv", ".tsv"}


@contextmanager
def pointing_to_import(files: Sequence[str]) -> Iterator[Callable[[Contents], Contents]]:
    """Add the command to any error of the block. What this yields adds it to the remarks on draws that did open."""
    try:
        yield lambda contents: _pointed(contents, files)
    except InputError as error:
        pointer = None if "riskproj import" in str(error) else _pointer(files)
        if pointer is None:
            raise
        raise InputError(*error.problems, pointer) from None


def _pointed(contents: Contents, files: Sequence[str]) -> Contents:
    """A fit's folder may hold sound draws too. Its bare text files are the model's inputs, and only pass for tables."""
    endings = {ending.lower() for path in find_files(Path(), files[0]) for ending in path.suffixes}
    is_bare_text = contents.format == "delimited text" and endings.isdisjoint(_SPREADSHEET_ENDINGS)
    pointer = _pointer(files) if is_bare_text or Path(files[0]).is_dir() else None
    if pointer and is_bare_text:
        raise InputError(f"{contents.source}: holds no draws", pointer)
    return replace(contents, remarks=(*contents.remarks, pointer)) if pointer else contents


def _pointer(files: Sequence[str]) -> str | None:
    from riskproj.importers.programs import recognise

    source = Path(files[0])
    program = recognise(source)
    if program is None or program.is_refused:
        return None
    command = f"riskproj import {as_argument(source)} --out DIR"
    return f"{source}: has a stock in the format of {program.title}; to make an analysis of it, run `{command}`"
