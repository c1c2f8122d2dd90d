"""A quantity by age, which may change with the year and the season, and carry random error."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.frame import Frame
from riskproj.analysis.model.noise import ProcessError, RandomWalk
from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.model.row import Row
from riskproj.arrays import Floats

Rows = dict[tuple[int, int | None], Row]
"""By the year from which each holds, and by its season, counted from 0; None is every season."""


@dataclass(frozen=True, eq=False)
class Schedule:
    members: tuple[Rows, ...]
    """The means: one set, or one for each member of an ensemble."""
    times: Row | None = None
    error: ProcessError | None = None
    walk: RandomWalk | None = None
    scale_to_one: bool = False
    _found: dict[tuple[int, int, int], Row] = field(default_factory=dict, init=False)

    @property
    def rows(self) -> list[Row]:
        return [row for rows in self.members for row in rows.values()]

    @cached_property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.rows, self.times, self.error and self.error.cv, self.walk and self.walk.sd)

    @property
    def is_seasonal(self) -> bool:
        return any(season is not None for rows in self.members for _, season in rows)

    def version(self, inputs: Inputs, year: int, season: int = 0) -> tuple[Row, int | None]:
        """The same for all the years and seasons that have the same values."""
        key = inputs.member % len(self.members), year, season
        if key not in self._found:
            rows = self.members[key[0]]
            self._found[key] = in_force(rows, year, season) or next(iter(rows.values()))
        return self._found[key], year if self.walk or (self.error and self.error.yearly) else None

    def at(self, inputs: Inputs, year: int, season: int = 0) -> Floats:
        """The values, of shape (ages, trajectories or 1)."""
        version = self.version(inputs, year, season)

        def make(whole: Inputs) -> Floats:
            values = version[0].of(whole) if self.times is None else version[0].of(whole) * self.times.of(whole)
            if self.walk:
                values = values * self.walk.factor(whole, year)
            if self.error:
                values = self.error.apply(values, whole, year)
            return values / np.maximum(values.max(axis=0), 1e-300) if self.scale_to_one else values

        return inputs.cached((self, version), tuple(self.variables), make)


def in_force(rows: Rows, year: int, season: int | None) -> Row | None:
    """The latest row that has begun. In the same year, that of the season comes before that of every season."""
    begun = [key for key in rows if key[0] <= year and key[1] in (season, None)]
    return rows[max(begun, key=lambda key: (key[0], key[1] is not None))] if begun else None


def only_ages(frame: Frame, ages: range) -> Floats:
    """A column of ones at some ages and zeros at the others."""
    return np.array([[float(age in ages)] for age in frame.all_ages])
