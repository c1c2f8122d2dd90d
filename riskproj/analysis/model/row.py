"""One set of values by age. Each kind gives an array of shape (ages, trajectories or 1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.quantity import Quantity, variables_of
from riskproj.arrays import Floats


@dataclass(frozen=True, eq=False)
class Row:
    """One quantity for each of the stock's ages."""

    quantities: tuple[Quantity, ...]

    @cached_property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.quantities)

    @cached_property
    def _constant(self) -> Floats | None:
        return None if any(each.terms for each in self.quantities) else np.array([[q.factor] for q in self.quantities])

    def of(self, inputs: Inputs) -> Floats:
        if self._constant is not None:
            return self._constant
        values = [quantity.of(inputs) for quantity in self.quantities]
        result = np.empty((len(values), max(map(len, values))))
        for index, each in enumerate(values):
            result[index] = each
        return result


@dataclass(frozen=True, eq=False)
class FixedRow(Row):
    """A line of the at_age_file."""

    values: Floats
    place: str

    def of(self, inputs: Inputs) -> Floats:
        return self.values[:, None]


@dataclass(frozen=True, eq=False)
class MeanRow(Row):
    """The mean of some years' rows."""

    rows: Sequence[Row]

    def of(self, inputs: Inputs) -> Floats:
        return sum((row.of(inputs) for row in self.rows), np.zeros((1, 1))) / len(self.rows)
