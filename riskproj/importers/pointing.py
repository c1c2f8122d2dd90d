"""Send a user who gives a program's fit as draws to `riskproj import`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from riskproj.draws.formats.not_draws import as_argument
from riskproj.draws.paths import find_files
from riskproj.draws.whole import Contents
from riskproj.errors import InputError
from riskproj.importers.programs import Program, recognise

_SPREADSHEET_ENDINGS = {".csv", ".tsv"}
_WITHOUT_DRAWS = {"sam", "flr", "wham", "lowestoft"}
"""Programs whose own files hold none, so that the reason why they fail as draws would only mislead."""


@contextmanager
def pointing_to_import(files: Sequence[str], chosen: str | None) -> Iterator[Callable[[Contents], Contents]]:
    """Add the command to any error of the block. What this yields adds it to the remarks on draws that did open."""
    source = Path(files[0])
    try:
        yield lambda contents: _pointed(contents, files[0])
    except InputError as error:
        program = None if "riskproj import" in str(error) else _importable(source)
        if program is None:
            raise
        if program.name in _WITHOUT_DRAWS and chosen is None:
            otherwise = "to read draws that lie with it, name their file, or their R object with --object"
            raise InputError(f"{_pointer(source, program)}; {otherwise}") from None
        raise InputError(*error.problems, _pointer(source, program)) from None


def _pointed(contents: Contents, text: str) -> Contents:
    """A fit's folder may hold sound draws too. Its bare text files are the model's inputs, and only pass for tables."""
    source, endings = Path(text), {ending.lower() for path in find_files(Path(), text) for ending in path.suffixes}
    is_bare_text = contents.format == "delimited text" and endings.isdisjoint(_SPREADSHEET_ENDINGS)
    program = _importable(source) if is_bare_text or source.is_dir() else None
    if program is None:
        return contents
    if is_bare_text:
        raise InputError(_pointer(source, program))
    return replace(contents, remarks=(*contents.remarks, _pointer(source, program)))


def _importable(source: Path) -> Program | None:
    program = recognise(source)
    return None if program is None or program.is_refused else program


def _pointer(source: Path, program: Program) -> str:
    command = f"riskproj import {as_argument(source)} --out DIR"
    return f"{source}: has a stock in the format of {program.title}; to make an analysis of it, run `{command}`"
