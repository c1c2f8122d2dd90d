"""Find and check the bootstrap file: one row of numbers at age for each draw."""

import re
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from riskproj.errors import InputError, suggest
from riskproj.files.text import read_lines
from riskproj.importers.agepro.case import Case
from riskproj.importers.agepro.sections import LARGEST, not_a_number, number


@dataclass(frozen=True)
class BootstrapCopy:
    name: str
    contents: bytes
    source: Path
    rows_left_out: int


def bootstrap_copy(case: Case) -> BootstrapCopy:
    """The file as it is, or only its first rows where [BOOTSTRAP] asks for fewer than it has."""
    source, wanted = _find(case.path, case.bootstrap.stored_path), case.bootstrap.rows
    rows = [(at, line) for at, line in enumerate(read_lines(source), 1) if line.strip()]
    for at, line in rows[:wanted]:
        _check_row(line.split(), case.general.ages, f"{source}, line {at}")
    if len(rows) < wanted:
        raise InputError(f"{source}: has {len(rows):,} rows, but [BOOTSTRAP] in {case.path} asks for {wanted:,}")
    name = source.name if re.fullmatch(r"\w[\w .-]*\.bsn", source.name, re.IGNORECASE) else "bootstrap.bsn"
    if len(rows) == wanted:
        return BootstrapCopy(name, source.read_bytes(), source, 0)
    first_rows = "".join(line for _, line in rows[:wanted]).encode()
    return BootstrapCopy(f"{name[:-4]}-first-{wanted}.bsn", first_rows, source, len(rows) - wanted)


def _find(input_file: Path, stored: str) -> Path:
    """Take the stored path if it leads to a file, and otherwise the file of that name beside the input."""
    folder, stored = input_file.parent, stored.strip('"').replace("\\", "/")
    # Merely looking at a network path makes Windows log on to its host.
    if not stored.startswith("//") and _is_file(folder / stored):
        return folder / stored
    name = PureWindowsPath(stored).name
    beside = [each.name for each in folder.iterdir() if _is_file(each)]
    found = [name] if name in beside else [each for each in beside if each.casefold() == name.casefold()]
    if len(found) == 1:
        return folder / found[0]
    hint = suggest(name[:200], [each for each in beside if each.lower().endswith(".bsn")])
    raise InputError(
        f"{input_file}, [BOOTSTRAP]: cannot find the bootstrap file '{name[:200]}', at its stored path or beside the "
        f"input file{hint or '; copy it there'}"
    )


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # another machine's path may be too long, or forbidden, on this one
        return False


def _check_row(words: list[str], ages: range, place: str) -> None:
    for word in words:
        if (value := number(word)) is None:
            raise InputError(f"{place}: {not_a_number(word)}")
        if not 0 <= value <= LARGEST:
            raise InputError(f"{place}: numbers at age must lie between 0 and {LARGEST:g}, but one is {value:g}")
    if len(words) != len(ages):
        raise InputError(f"{place}: has {len(words)} numbers, but ages {ages[0]} to {ages[-1]} need {len(ages)}")
