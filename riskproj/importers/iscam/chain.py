"""The files of -mceval, and the selectivity of their draws."""

from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.files.text import find
from riskproj.importers.iscam.files import Table, numbers_in
from riskproj.importers.iscam.fit import ROUNDING, Fit

PARAMETERS = "iscam_mcmc.csv"


class Chain:
    """The files of one run, which have a row for each draw."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.parameters = Table.read(find(folder, PARAMETERS) or folder / PARAMETERS)
        self.count = len(self.parameters.rows)

    def optional(self, name: str) -> Table | None:
        path = find(self.folder, name)
        table = Table.read(path) if path else None
        if table and len(table.rows) != self.count:
            raise InputError(f"{path}: has {len(table.rows):,} draws, but {PARAMETERS} has {self.count:,}")
        return table

    def needed(self, name: str, holding: str) -> Table:
        if table := self.optional(name):
            return table
        raise InputError(f"{self.folder}: lacks {name}, which holds {holding}; --point takes the mode alone")

    def repeated(self, values: Floats) -> Floats:
        return np.repeat(values[..., None], self.count, axis=-1)


class Selectivity:
    """Each draw's own curve, if one of the mode's logistic curves gives the gear's selectivity in every year."""

    def __init__(self, fit: Fit, chain: Chain, gear: int) -> None:
        ages, mode = np.array(fit.ages)[:, None], fit.selectivity[gear]
        self.by_year, self.is_drawn = list(mode[..., None]), False
        rows = [row.split() for row in fit.report.blocks.get("sel_par", "").splitlines()]
        words = [word for row in rows if len(row) == 4 and row[0] == str(gear + 1) for word in row[2:]]
        blocks = numbers_in(words, f"{fit.report.path}: sel_par").reshape(-1, 2)
        middles, widths = (chain.parameters.every(f"{name}{gear + 1}") for name in ("sel_g", "sel_sd"))
        if not 0 < len(blocks) == len(middles) == len(widths):
            return
        gaps = np.abs(mode[:, :, None] - _logistic(ages, *blocks.T)).max(axis=1)
        if gaps.min(axis=1).max() < 10 * ROUNDING:
            drawn = [_logistic(ages, middle, width) for middle, width in zip(middles, widths, strict=True)]
            self.by_year, self.is_drawn = [drawn[block] for block in gaps.argmin(axis=1)], True


def _logistic(ages: Floats, middle: Floats, width: Floats) -> Floats:
    return 1 / (1 + np.exp((middle - ages) / width))
