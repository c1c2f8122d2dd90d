"""Find and check the bootstrap file: one row of numbers at age for each draw."""

import re
from pathlib import Path, PureWindowsPath

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError, suggest
from riskproj.files.text import read_text
from riskproj.importers.agepro.case import Case
from riskproj.importers.agepro.sections import LARGEST, not_a_number, number
from riskproj.importers.assessment import Bootstrap

_MOST_BYTES = 200_000_000


def read_bootstrap(case: Case) -> tuple[Bootstrap, Floats, int]:
    """The rows that [BOOTSTRAP] asks for, their mean in billions after [RETROADJUST], and the count of later rows."""
    keys, general = case.bootstrap, case.general
    source, wanted = _find(case.path, keys.stored_path), keys.rows
    rows = [(at, line) for at, line in enumerate(read_text(source, _MOST_BYTES).split("\n"), 1) if line.strip()]
    numbers = [_row(line.split(), general.ages, f"{source}, line {at}") for at, line in rows[:wanted]]
    if len(rows) < wanted:
        raise InputError(f"{source}: has {len(rows):,} rows, but [BOOTSTRAP] in {case.path} asks for {wanted:,}")
    name = source.name if re.fullmatch(r"\w[\w .-]*\.bsn", source.name, re.IGNORECASE) else "bootstrap.bsn"
    contents = source.read_bytes()
    if len(rows) > wanted:
        name, contents = f"{name[:-4]}-first-{wanted}.bsn", "".join(f"{line}\n" for _, line in rows[:wanted]).encode()
    multipliers = tuple(case.retrospective) if case.retrospective else None
    copy = Bootstrap(source, name, contents, wanted, keys.fish_per_unit, multipliers, general.simulations, general.seed)
    mean = np.mean(numbers, axis=0) * np.array(multipliers or 1.0) * keys.fish_per_unit / 1e9
    return copy, mean, len(rows) - wanted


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


def _row(words: list[str], ages: range, place: str) -> list[float]:
    values = []
    for word in words:
        if (value := number(word)) is None:
            raise InputError(f"{place}: {not_a_number(word)}")
        if not 0 <= value <= LARGEST:
            raise InputError(f"{place}: numbers at age must lie between 0 and {LARGEST:g}, but one is {value:g}")
        values.append(value)
    if len(words) != len(ages):
        raise InputError(f"{place}: has {len(words)} numbers, but ages {ages[0]} to {ages[-1]} need {len(ages)}")
    return values
