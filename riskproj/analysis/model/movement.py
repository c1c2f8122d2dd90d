"""The event [[movement]]."""

from dataclasses import dataclass, replace
from functools import partial

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.event import Event
from riskproj.analysis.model.history import History, history
from riskproj.analysis.model.quantity import Quantity, not_negative, share, variables_of
from riskproj.analysis.model.schedule import only_ages
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.events import MovementSpec
from riskproj.analysis.spec.recruitment import HistorySpec
from riskproj.errors import InputError
from riskproj.population.transitions import moved
from riskproj.recruitment.variation import resampled


@dataclass(frozen=True)
class _BeforeMovement:
    """The record of a component's numbers before any fish move on a date."""

    component: int
    month: int

    def step(self) -> Step:
        def apply(run: Run) -> None:
            run.records[self] = run.state.numbers[self.component]

        return Step(self.month, Phase.BEFORE_MOVEMENT, apply, gives=(self,))


class Movement(Event):
    """All movements of a date take their shares of the numbers before any of them, so their order is immaterial."""

    def __init__(self, stock: Stock, spec: MovementSpec, place: str) -> None:
        scope = self.scope = stock.scope
        self.spec = spec
        self.origin, self.destination = (
            scope.component(spec.origin, f"{place}.from"),
            scope.component(spec.to, f"{place}.to"),
        )
        if spec.origin == spec.to:
            scope.complain(place, "from and to name the same component")
        self.components = [self.origin, self.destination]
        self.ages = scope.ages(spec.ages, f"{place}.ages")
        self.share: Quantity | History
        if isinstance(spec.share, HistorySpec):
            self.share = history(scope, spec.share, f"{place}.share", share("a share"))
        else:
            self.share = scope.quantity(spec.share, f"{place}.share", share("a share"))
        self.ratio = None
        if spec.older_ratio is not None:
            if self.ages[-1] == scope.all_ages[-1]:
                scope.complain(f"{place}.older_ratio", "has no effect, since `ages` already reaches the oldest age")
            ratio = self.ratio = scope.quantity(spec.older_ratio, f"{place}.older_ratio", not_negative("a ratio"))
            for each in self.share.years if isinstance(self.share, History) else [self.share]:
                older = replace(each, bounds=share("the share of older fish"), text=f"{each.text} * {ratio.text}")
                scope.quantities.append(
                    replace(older, factor=each.factor * ratio.factor, terms=each.terms + ratio.terms)
                )
        first = scope.on_timeline(spec.on, f"{place}.on")
        months = [first + shift for shift in scope.shifts(first, spec.every_year_until, place)]
        self.place, self.months = place, [(month, month) for month in months]
        variables = variables_of(self.share, self.ratio)
        starts = [_BeforeMovement(self.origin, month) for month in months]
        self.steps = [Step(at.month, Phase.MOVEMENT, partial(self._move, at), variables, needs=(at,)) for at in starts]

    def words(self, variables: Variables) -> str:
        amount = "resampled from past years" if isinstance(self.share, History) else self.share.words(variables)
        words = f"a share {amount} of {self.spec.origin} fish of {self.ages_words()} moves to {self.spec.to}"
        return "; ".join(filter(None, [words, self.older_words()]))

    def ages_words(self) -> str:
        return self.scope.ages_words(self.ages)

    def older_words(self) -> str:
        if self.ages[-1] == self.scope.all_ages[-1]:
            return ""
        if self.ratio is None or self.scope.defaults_used.get(self.ratio.text, self.ratio.factor) == 0:
            return "older fish do not move"
        return f"older fish move at {self.ratio.text} times that share"

    def _move(self, before: _BeforeMovement, run: Run) -> None:
        if isinstance(self.share, History):
            uniform = run.inputs.uniform("movement", self.spec.origin, self.spec.to, before.month)
            moving = resampled(self.share.of(run.inputs), uniform)
        else:
            moving = self.share.of(run.inputs)
        if not moving.any():
            return
        by_age = only_ages(self.scope, self.ages)
        if self.ratio is not None:
            older = only_ages(self.scope, range(self.ages.stop, self.scope.all_ages.stop))
            by_age = by_age + older * self.ratio.of(run.inputs)
        origin, leaving = run.state.numbers[self.origin], run[before] * by_age * moving
        if (leaving - origin > 1e-9 * run[before]).any():
            cause = f"the shares that leave {self.spec.origin} on {dates.first_of(before.month)} add up to more than 1"
            raise InputError(f"{self.scope.origin}, {self.place}: {cause}")
        left, joined = moved(origin, run.state.numbers[self.destination], leaving)
        run.state = run.state.with_numbers(self.origin, left).with_numbers(self.destination, joined)
