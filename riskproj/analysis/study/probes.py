"""Things to work out for each trajectory, beyond the biomasses and margins that the model itself offers."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, field

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing import CATCH, LANDINGS, RELEASED, SHORTFALL, Haul
from riskproj.analysis.model.fishing.tally import record_rows, total_of
from riskproj.analysis.model.fishing.target import MISSED, Target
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
class ByDraw:
    """A probe that needs no projection."""

    make: Callable[[Inputs], Floats]
    variables: frozenset[str]
    keys: tuple[Hashable, ...] = ()

    def __call__(self, run: Run) -> Floats:
        return self.make(run.inputs)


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
class Missed:
    """Whether no effort meets a target."""

    keys: tuple[Target]
    variables: frozenset[str] = frozenset()

    def __call__(self, run: Run) -> Bools:
        return run[self.keys[0]][MISSED] > 0


@dataclass(frozen=True)
class Fished:
    """Some hauls together, in the first `rows` rows of a haul's record, with masses in tonnes."""

    keys: tuple[Haul, ...]
    rows: int = 3
    variables: frozenset[str] = frozenset()

    def __call__(self, run: Run) -> Floats:
        total = np.empty((self.rows, run.inputs.size))
        for row in range(self.rows):
            unit = TONNES_PER_KT if row in (CATCH, SHORTFALL, LANDINGS, RELEASED) else 1.0
            total[row] = total_of(run, self.keys, row) * unit
        return total


@dataclass(frozen=True)
class Recruited:
    """Billions in one year class: the sum of what some events bring."""

    keys: tuple[Hashable, ...]
    variables: frozenset[str] = frozenset()

    def __call__(self, run: Run) -> Floats:
        return sum((run[key].sum(axis=0) for key in self.keys), np.zeros(1))


@dataclass(frozen=True)
class NumbersAtAge:
    """The whole state on the first of a month, of shape (components, ages, trajectories). It is its own record."""

    month: int
    variables: frozenset[str] = frozenset()
    rows: int = field(default=1, compare=False)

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
    return Short(tuple(haul for haul in model.hauls if haul.start < month and haul.may_fall_short))


def fished_by_year(model: Model, components: Collection[int]) -> list[Fished]:
    hauls = [haul for haul in model.hauls if haul.fleet.component in components]
    by_year = ((h for h in hauls if model.scope.year_of(h.start) == year) for year in model.whole_years)
    return [Fished(tuple(each), record_rows(model.stock)) for each in by_year]
