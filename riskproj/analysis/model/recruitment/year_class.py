"""One year's recruits from a model, or from a mixture of models."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.noise import WHOLE_STOCK
from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.model.recruitment.keys import RecruitsKeys
from riskproj.analysis.model.recruitment.models import Recruitment
from riskproj.analysis.model.recruitment.resolving import Spawners, recruitment, spawners_for
from riskproj.analysis.model.recruitment.words import words
from riskproj.analysis.model.stock import Stock
from riskproj.arrays import Floats

_ROUNDS = 30


@dataclass(frozen=True, eq=False)
class YearClass:
    year: int
    sharer: str
    """The component whose random numbers it has, or the whole stock."""
    chances: Mapping[Recruitment, float]
    spawners: Sequence[Spawners]
    """For each model."""
    is_chosen_yearly: bool

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.chances, *self.spawners)

    @property
    def readings(self) -> tuple[Reading, ...]:
        return tuple(each for each in self.spawners if isinstance(each, Reading))

    def foreseen(self, month: float) -> tuple[Reading, ...]:
        """The counts of spawners that are still to come when recruits enter on a date."""
        return tuple(each for each in self.readings if each.month >= month)

    def billions(self, run: Run, supposing: Callable[[Floats], Run]) -> Floats:
        """Fish that enter before they are spawned take part of a quota, and so alter their own parents a little.

        `supposing` gives the run that follows from a number of them, and is repeated until the two agree.
        """
        if not self.foreseen(run.state.month):
            return self._from(run)
        guess = np.zeros(run.inputs.size)
        for _ in range(_ROUNDS):
            found = self._from(run, supposing(guess))
            if not (unsettled := np.abs(found - guess) > 1e-12 * found).any():
                break
            guess = np.where(unsettled, found, guess)
        return guess

    def _from(self, run: Run, later: Run | None = None) -> Floats:
        each = []
        for model, source in zip(self.chances, self.spawners, strict=True):
            if isinstance(source, Reading):
                spawners = (later or run)[source]
            elif source is not None:
                spawners = source.of(run)
            else:
                spawners = model.measure.now(run) if model.measure else np.zeros(1)
            each.append(model.recruits(run.inputs, self.year, spawners))
        if len(each) == 1:
            return each[0]
        edges = np.cumsum(list(self.chances.values()))
        uniform = run.inputs.uniform("mixture", self.sharer, self.year if self.is_chosen_yearly else "all years")
        return np.select([uniform * edges[-1] < edge for edge in edges[:-1]], each[:-1], each[-1])

    def words(self) -> str:
        return " or ".join(words(model) + f" ({chance:.0%})" * (chance < 1) for model, chance in self.chances.items())


def year_classes(
    stock: Stock, spec: RecruitsKeys, months: Sequence[int], age: int, component: int, place: str
) -> dict[int, YearClass]:
    """Those that a table brings on each of its dates."""
    scope, youngest = stock.scope, stock.scope.all_ages[0]

    def sharer(table: RecruitsKeys) -> str:
        named = [scope.spec.recruitment.get(name) for name in table.models]
        if len(scope.components) == 1:
            return scope.components[0]
        is_shared = table.shares is not None or any(each and each.deviation == "shared" for each in named)
        return WHOLE_STOCK if is_shared else table.component or ""

    def cohort(month: int, entering: int | None) -> int:
        return scope.year_of(max(month, stock.spec.start)) - ((youngest if entering is None else entering) - youngest)

    tables = [each for each in scope.spec.events.values() if isinstance(each, RecruitsKeys) and each.models]
    first_year = min(cohort(each.on, each.age) for each in tables if sharer(each) == sharer(spec))
    chances = {}
    for name, chance in spec.models.items():
        if (found := scope.named("recruitment", name, f"{place}.model")) and chance > 0:
            chances[recruitment(stock, name, found, sharer(spec), first_year)] = chance
            if found.deviation == "independent" and sharer(spec) == WHOLE_STOCK != scope.components[component]:
                scope.complain(place, f"shares one year class, but recruitment.{name}.deviation is independent")
    return {
        month: YearClass(
            cohort(month, age),
            sharer(spec),
            chances,
            [spawners_for(stock, model, month, age, f"{place}.on", spec.before_spawning) for model in chances],
            spec.choose == "year",
        )
        for month in months
    }
