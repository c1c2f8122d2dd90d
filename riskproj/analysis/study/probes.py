"""Things to work out for each trajectory, beyond the biomasses and margins that the model itself offers."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing import CATCH, FISHING_MORTALITY, SHORTFALL, Haul
from riskproj.analysis.model.level import Level
from riskproj.analysis.model.model import Model
from riskproj.analysis.model.outcome import Outcome
from riskproj.analysis.model.quantity import Quantity
from riskproj.arrays import TONNES_PER_KT, Bools, Floats


@dataclass(frozen=True)
class Fails:
    """Whether an outcome occurs, in each of its rows."""

    outcome: Outcome

    @property
    def keys(self) -> tuple[Hashable, ...]:
        return self.outcome.keys

    @property
    def variables(self) -> frozenset[str]:
        return self.outcome.variables

    def __call__(self, run: Run) -> Bools:
        return self.outcome(run) < 0


@dataclass(frozen=True)
class Threshold:
    """A level, in tonnes."""

    level: Level

    @property
    def keys(self) -> tuple[Hashable, ...]:
        return (self.level.reading,) if self.level.reading else ()

    @property
    def variables(self) -> frozenset[str]:
        return self.level.variables

    def __call__(self, run: Run) -> Floats:
        return self.level.of(run) * TONNES_PER_KT


@dataclass(frozen=True)
class Amount:
    """A quantity of the analysis file."""

    quantity: Quantity
    keys: tuple[Hashable, ...] = ()

    @property
    def variables(self) -> frozenset[str]:
        return self.quantity.variables

    def __call__(self, run: Run) -> Floats:
        return self.quantity.of(run.inputs)


@dataclass(frozen=True)
class Short:
    """Whether any of some catches could not be taken in full."""

    keys: tuple[Haul, ...]
    variables: frozenset[str] = frozenset()

    def __call__(self, run: Run) -> Bools:
        short = np.zeros(run.inputs.size, dtype=bool)
        for haul in self.keys:
            short |= run[haul][SHORTFALL] > 0
        return short


@dataclass(frozen=True)
class Fished:
    """Some hauls together: tonnes caught, tonnes short, and the F of the component that is fished hardest."""

    keys: tuple[Haul, ...]
    variables: frozenset[str] = frozenset()

    @cached_property
    def _components(self) -> list[int]:
        return sorted({haul.fleet.component for haul in self.keys})

    def __call__(self, run: Run) -> Floats:
        total = np.zeros((3, run.inputs.size))
        for component in self._components:
            part = sum((run[haul] for haul in self.keys if haul.fleet.component == component), np.zeros((3, 1)))
            total[[CATCH, SHORTFALL]] += part[[CATCH, SHORTFALL]] * TONNES_PER_KT
            total[FISHING_MORTALITY] = np.maximum(total[FISHING_MORTALITY], part[FISHING_MORTALITY])
        return total


@dataclass(frozen=True)
class NumbersAtAge:
    """The whole state on the first of a month, of shape (components, ages, trajectories). It is its own record."""

    month: int
    variables: frozenset[str] = frozenset()

    @property
    def keys(self) -> tuple[Hashable, ...]:
        return (self,)

    def step(self) -> Step:
        return Step(
            self.month,
            Phase.MEASURE,
            lambda run: run.records.update({self: np.array(run.state.numbers)}),
            gives=(self,),
        )

    def __call__(self, run: Run) -> Floats:
        return run[self]


def short_before(model: Model, month: float) -> Short:
    return Short(tuple(haul for haul in model.hauls if haul.start < month and haul.is_catch))


def fished_by_year(model: Model, components: Collection[int]) -> list[Fished]:
    hauls = [haul for haul in model.hauls if haul.fleet.component in components]
    return [Fished(tuple(h for h in hauls if model.scope.year_of(h.start) == year)) for year in model.whole_years]
