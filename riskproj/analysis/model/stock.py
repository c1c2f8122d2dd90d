"""The stock itself: its starting numbers, natural mortality, weights and ageing."""

import re
from dataclasses import replace

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.at_age import schedule
from riskproj.analysis.model.derived import Derived
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative, variables_of
from riskproj.analysis.model.schedule import Schedule, only_ages
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.stock import BiomassSpec
from riskproj.arrays import Floats
from riskproj.population.state import State
from riskproj.population.transitions import aged

WEIGHT = not_negative("a weight")
MORTALITY = Bounds("natural mortality must lie between 0 and 50 a year", high=50)


class Stock:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.spec = scope, scope.spec.stock
        components = range(len(scope.components))
        self.start_ages = scope.ages(self.spec.start_ages, "stock.start_ages")
        self.mortality = [schedule(scope, self.spec.mortality, "stock.mortality", MORTALITY, c) for c in components]
        bounds = not_negative("numbers")
        self.numbers = [
            schedule(scope, self.spec.numbers, "stock.numbers", bounds, c, self.start_ages) for c in components
        ]
        self.mean_f_ages = scope.ages(self.spec.mean_f_ages, "stock.mean_f_ages") if self.spec.mean_f_ages else None
        self.spawnings: dict[int, list[BiomassSpec]] = {}
        """The dates on which a curve turns spawners into fish of age 0 at once, and the biomasses that it reads."""
        self.has_discards = any(each.discards for each in scope.spec.fleets.values())
        self.is_detailed = bool(self.mean_f_ages) or self.has_discards
        """Whether hauls record their landings, numbers and mean F too. A catch in numbers turns it on."""
        _check_numbers(self)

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
        when = self.scope.when(month)
        return [each.at(inputs, *when) for each in self.mortality]

    def steps(self) -> list[Step]:
        """Natural mortality changes only at a step, so each season in which it may has one."""
        scope, start, end = self.scope, self.spec.start, self.spec.end
        derived = variables_of(*scope.made(Derived))  # type: ignore[type-abstract]
        steps = [Step(start, Phase.START, self._start, variables_of(*self.numbers, *self.mortality) | derived)]
        steps += [Step(month, Phase.AGEING, self._age) for month in range(start + 12, end + 1, 12)]
        if any(each.is_seasonal for each in self.mortality):
            turns = (month for season in scope.seasons[1:] for month in range(start + season[0], end, 12))
            steps += [Step(month, Phase.START, lambda run: None) for month in turns]
        return steps

    def _start(self, run: Run) -> None:
        present = only_ages(self.scope, self.start_ages) * np.ones(run.inputs.size)
        numbers = tuple(each.at(run.inputs, self.scope.year_of(self.spec.start)) * present for each in self.numbers)
        run.state = State(self.spec.start, numbers, (None,) * len(numbers))

    def _age(self, run: Run) -> None:
        run.state = replace(run.state, numbers=tuple(aged(n, self.spec.plus_group) for n in run.state.numbers))


def _check_numbers(stock: Stock) -> None:
    """Refuse columns that would drop the oldest fish, or count the same fish twice; and warn of errors that cancel."""
    scope, oldest = stock.scope, stock.scope.all_ages[-1]
    errors = [each.error for each in stock.numbers if each.error]
    undecided = [each.name for each in errors if scope.spec.at_age[each.name].correlation is None]
    for name in undecided if len(errors) * len(stock.start_ages) > 1 else ():
        scope.caution(
            f"at_age.{name}",
            "its errors in the starting numbers are independent by age, so they largely average out, and the stock's "
            "size is much less uncertain than its cv. Set correlation = 1 for one error in all ages, or 0 to keep this",
        )
    rows = [row.quantities[scope.rows(stock.start_ages)] for each in stock.numbers for row in each.rows]
    if scope.draws is None or not isinstance(stock.spec.numbers, str):
        return
    names = [tuple(each.columns) for row in rows for each in row]
    if all(names) and len(set(names)) < len(names) and not _is_shared_out(rows):
        scope.complain("stock.numbers", "needs a column for each component and age, as STEM.COMPONENT.AGE")
    for name in (name for row in rows if row for name in row[-1].columns if name.endswith(f".{oldest}")):
        if scope.has(beyond := f"{name.rpartition('.')[0]}.{oldest + 1}"):
            scope.complain("stock.ages", f"end at {oldest}, but the draws have older fish in '{beyond}'")


def _is_shared_out(rows: list[tuple[Quantity, ...]]) -> bool:
    """Whether arithmetic on the age spreads one column over the ages, as in "recruits * exp(-0.2 * age)"."""
    return len(rows) == 1 and "age" in re.findall(r"\w+", rows[0][0].text)
