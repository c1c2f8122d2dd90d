"""The stock itself: its starting numbers, natural mortality, weights and ageing."""

from dataclasses import replace

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.quantity import Bounds, not_negative, variables_of
from riskproj.analysis.model.schedule import Schedule, only_ages, schedule
from riskproj.analysis.model.scope import Scope
from riskproj.arrays import Floats
from riskproj.population.state import State
from riskproj.population.transitions import aged

WEIGHT = not_negative("a weight")
_MORTALITY = Bounds("natural mortality must lie between 0 and 50 a year", high=50)


class Stock:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.spec = scope, scope.spec.stock
        components = range(len(scope.components))
        self.start_ages = scope.ages(self.spec.start_ages, "stock.start_ages")
        self.mortality = [schedule(scope, self.spec.mortality, "stock.mortality", _MORTALITY, c) for c in components]
        bounds = not_negative("numbers")
        self.numbers = [
            schedule(scope, self.spec.numbers, "stock.numbers", bounds, c, self.start_ages) for c in components
        ]
        self._check_numbers()

    def weight(self, component: int) -> Schedule:
        """The start-of-year weights. They are read only if something uses them."""
        return self.scope.once(
            ("weight", component),
            lambda: schedule(self.scope, self.spec.weight, "stock.weight", WEIGHT, component),
        )

    def fraction(self, month: float) -> float:
        """How far through the stock's year an instant lies."""
        return (month - self.spec.start) % 12 / 12

    def mortality_from(self, inputs: Inputs, month: float) -> list[Floats]:
        return [each.at(inputs, self.scope.year_of(month)) for each in self.mortality]

    def steps(self) -> list[Step]:
        start = Step(self.spec.start, Phase.START, self._start, variables_of(*self.numbers, *self.mortality))
        birthdays = range(self.spec.start + 12, self.spec.end + 1, 12)
        return [start, *(Step(month, Phase.AGEING, self._age) for month in birthdays)]

    def _start(self, run: Run) -> None:
        present = only_ages(self.scope, self.start_ages) * np.ones(run.inputs.size)
        numbers = tuple(each.at(run.inputs, self.scope.year_of(self.spec.start)) * present for each in self.numbers)
        run.state = State(self.spec.start, numbers, (None,) * len(numbers))

    def _age(self, run: Run) -> None:
        run.state = replace(run.state, numbers=tuple(aged(n, self.spec.plus_group) for n in run.state.numbers))

    def _check_numbers(self) -> None:
        """Refuse columns that would drop the oldest fish, or count the same fish twice."""
        scope, oldest = self.scope, self.scope.all_ages[-1]
        rows = [row.quantities[scope.rows(self.start_ages)] for each in self.numbers for row in each.rows.values()]
        if scope.draws is None or not isinstance(self.spec.numbers, str):
            return
        names = [tuple(term.name for term in each.terms if not term.is_variable) for row in rows for each in row]
        if all(names) and len(set(names)) < len(names):
            scope.complain("stock.numbers", "needs a column for each component and age, as STEM.COMPONENT.AGE")
        for term in (term for row in rows for term in row[-1].terms if term.name.endswith(f".{oldest}")):
            if scope.has(beyond := f"{term.name.rpartition('.')[0]}.{oldest + 1}"):
                scope.complain("stock.ages", f"end at {oldest}, but the draws have older fish in '{beyond}'")
