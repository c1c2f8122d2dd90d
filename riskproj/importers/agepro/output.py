"""Find AGEPRO's own mean spawners, in the output file that stands beside the input."""

import math
import re
from dataclasses import dataclass

from riskproj.errors import InputError
from riskproj.files.text import find, read_text
from riskproj.importers.agepro.case import Case
from riskproj.importers.agepro.questions import solved
from riskproj.importers.agepro.sections import number
from riskproj.importers.assessment import MOST_REPLAYED, Year

_STANDARD_ERRORS = 4.5
_OF_A_SEARCH = 0.02
"""What spawners may differ by because each program stops its search at its own catch or F."""
_LAST_DIGIT = 0.0001


@dataclass(frozen=True)
class Output:
    years: tuple[Year, ...] = ()
    tolerance: float = 1.0
    note: str | None = None


def read_output(case: Case, is_random: bool) -> Output:
    """The tolerance allows for both programs' Monte Carlo error, for rounding, and for infeasible trajectories."""
    try:
        if not (path := find(case.path.parent, f"{case.path.stem}.out")):
            return Output()
        text = read_text(path)
    except (OSError, InputError):
        return Output()
    heading = re.search(r"^Spawning Stock Biomass(?: +x +([0-9]{1,15}) MT)? *$", text, re.MULTILINE)
    if not (heading and _has_same_harvest(case, text)):
        return Output(note=f"{path.name} is not the whole output of this input, so it is not compared with.")
    trajectories, tonnes = case.bootstrap.rows * case.general.simulations, float(heading[1] or 1)
    error = _STANDARD_ERRORS * math.sqrt(1 / trajectories + 1 / min(trajectories, MOST_REPLAYED)) * is_random
    years, allowed = [], [_LAST_DIGIT / 10]
    for year, cells in _table(text[heading.end() :]).items():
        mean, sd = (number(cell) for cell in [*cells, "", ""][:2])
        if mean and sd is not None:  # NaN, under Linux, from the first infeasible trajectory on
            years.append(Year(year, spawners=mean * tonnes))
            allowed.append((error * sd + _LAST_DIGIT) / mean)
    feasible = re.search(r"Feasible Solutions: +([1-9][0-9]{0,14}) +of +([0-9]{1,15})", text)  # only with quotas
    lost = int(feasible[2]) / int(feasible[1]) - 1 if feasible else 0.0
    return Output(tuple(years), max(allowed) + max(lost, 0.0) + _OF_A_SEARCH * bool(case.search))


def _table(text: str) -> dict[int, list[str]]:
    """The cells of the first run of lines that start with a year."""
    found = re.search(r"(^ *[0-9]{1,4} .*\n)+", text, re.MULTILINE)
    rows = (line.split() for line in (found[0].splitlines() if found else ()))
    return {int(year): cells for year, *cells in rows}


def _has_same_harvest(case: Case, text: str) -> bool:
    """An input that was edited after AGEPRO ran most often differs here. Quotas are printed in whole tonnes."""
    printed = _table(text.partition("Input Harvest Scenario")[2])
    if list(printed) != list(case.harvest):
        return False
    for year in case.harvest.keys() - solved(case)[1]:
        harvest = case.harvest[year]
        amounts = [value for cell in printed[year] if (value := number(cell)) is not None]
        rounding = 1 if harvest.is_quota else _LAST_DIGIT
        if len(amounts) != len(harvest.amounts):
            return False
        if any(abs(theirs - ours) > rounding for theirs, ours in zip(amounts, harvest.amounts, strict=True)):
            return False
    return True
