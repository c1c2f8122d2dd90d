"""Past values to draw from, such as recruits or shares that moved."""

from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.quantity import Bounds, Quantity, variables_of
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.recruitment import HistorySpec
from riskproj.arrays import Floats


@dataclass(frozen=True, eq=False)
class History:
    years: tuple[Quantity, ...]

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.years)

    def of(self, inputs: Inputs) -> Floats:
        """The values, of shape (years, trajectories or 1)."""

        def make(whole: Inputs) -> Floats:
            return np.array(np.broadcast_arrays(*(year.of(whole) for year in self.years)))

        return inputs.cached(self, tuple(self.variables), make)


def history(scope: Scope, spec: HistorySpec, place: str, bounds: Bounds) -> History:
    if spec.column is not None and spec.years is not None:
        endings = [f".{year}" for year in range(spec.years[0], spec.years[1] + 1)]
        return History(tuple(scope.quantities_by(spec.column, f"{place}.column", bounds, [endings])))
    values = enumerate(spec.values or (), 1)
    return History(tuple(scope.quantity(value, f"{place}.values[{i}]", bounds) for i, value in values))
