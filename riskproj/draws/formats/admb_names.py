"""Name the columns of a .psv file from the .std or .par file beside it, but only if that is of the same fit.

A .std file lists the active parameters first and then derived quantities. A .par file states how many
parameters are active, but lists the fixed ones among them too.
"""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.files.names import told_apart
from riskproj.files.numerals import Marks
from riskproj.files.text import find, read_text

_STANDARD_DEVIATIONS = 6
"""How far outside the range of its draws an estimate may lie and still belong to them."""


class _Estimate(NamedTuple):
    name: str
    value: float
    sd: float = 0.0


def parameter_names(psv: Path, draws: Floats) -> tuple[tuple[str, ...], str]:
    """Return the names, or none, and a remark on why. `draws` has the shape (draws, parameters)."""
    width, unnamed = draws.shape[1], "the columns are numbered, since "
    (par, par_text), (std, std_text) = _beside(psv, ".par"), _beside(psv, ".std")
    declared = re.search(r"Number of parameters\s*=\s*([0-9]{1,9})", par_text)
    if declared and int(declared[1]) != width:
        return (), f"{unnamed}{par} is from another run: it has {declared[1]} parameters, not {width}"
    file, estimates = (std, _std_estimates(std_text)) if std_text else (par, _par_estimates(par_text))
    if not file:
        return (), f"{unnamed}no .std or .par file of the same name stands beside it"
    if file == par and len(estimates) != width:
        return (), f"{unnamed}{par} does not show which of its values are fixed; the .std file would"
    splits_a_vector = len(estimates) > width and estimates[width].name == estimates[width - 1].name
    if len(estimates) < width or splits_a_vector or _share_near(estimates[:width], draws) < (0.9 if declared else 1):
        return (), f"{unnamed}{file} is from another run: its estimates do not fit these draws"
    names = told_apart([each.name for each in estimates[:width]], "{name}[{number}]")
    return names, f"names are from {file}; vectors count from 1"


def _beside(psv: Path, suffix: str) -> tuple[str, str]:
    """Return the name and text of the file with the same stem, or two empty strings."""
    if path := find(psv.parent, Path(psv.name.removesuffix(".gz")).stem + suffix):
        with suppress(InputError):
            return path.name, read_text(path, 50_000_000)
    return "", ""


def _std_estimates(text: str) -> list[_Estimate]:
    estimates: list[_Estimate] = []
    for words in map(str.split, text.split("\n")):
        if len(words) == 4 and words[0] == str(len(estimates) + 1):
            estimates.append(_Estimate(words[1], _value(words[2]), _value(words[3])))
    return estimates


def _par_estimates(text: str) -> list[_Estimate]:
    estimates, name = [], ""
    for line in text.split("\n"):
        if line.startswith("#"):
            name = line.strip("#: \t")
        else:
            estimates += [_Estimate(name, _value(word)) for word in line.split()]
    return estimates


def _value(word: str) -> float:
    value = Marks().number(word)
    return np.nan if value is None else value


def _share_near(estimates: list[_Estimate], draws: Floats) -> float:
    value, sd = np.array([(each.value, each.sd) for each in estimates]).T
    with np.errstate(all="ignore"):  # damaged values compare as far away
        margin = _STANDARD_DEVIATIONS * np.fmax(sd, draws.std(axis=0)) + 1e-4 * np.abs(value)
        return float(np.mean((value >= draws.min(axis=0) - margin) & (value <= draws.max(axis=0) + margin)))
