"""The event [[movement]]."""

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated

from pydantic import Discriminator, Tag

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Inputs, Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.at_age import schedule
from riskproj.analysis.model.events.event import Event
from riskproj.analysis.model.history import History, history
from riskproj.analysis.model.quantity import Quantity, not_negative, share, variables_of
from riskproj.analysis.model.schedule import Schedule, only_ages
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.events import EventSpec
from riskproj.analysis.spec.recruitment import HistorySpec
from riskproj.analysis.spec.stock import table_or_plain
from riskproj.analysis.spec.values import AgeRange, Ages, AtAge, Flag, Month, Value, key
from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.population.transitions import moved
from riskproj.recruitment.variation import resampled

Share = Quantity | History | Schedule


class MovementSpec(EventSpec):
    """Fish that leave one component for another."""

    on: Month = key("Fish move on the first of this month, after ages advance.")
    origin: str = key("The component that they leave.", alias="from")
    to: str = key("The component that they join.")
    ages: Ages = key("The ages that move.", AgeRange())
    share: Annotated[
        Annotated[AtAge, Tag("<plain>")] | Annotated[HistorySpec, Tag("<table>")], Discriminator(table_or_plain)
    ] = key("The share that moves: one value, a list or table by age, or a history to resample each year.")
    older_ratio: Value | None = key("Fish older than `ages` move at this multiple of the share.", None)
    after_recruits: Flag | None = key("Move after that date's fish of age 0 have entered, not before.", None)

    def resolve(self, stock: Stock, place: str) -> "Movement":
        scope = stock.scope
        ends = [scope.component(self.origin, f"{place}.from"), scope.component(self.to, f"{place}.to")]
        if self.origin == self.to:
            scope.complain(place, "from and to name the same component")
        ages, where, bounds = scope.ages(self.ages, f"{place}.ages"), f"{place}.share", share("a share")
        moving: Share
        if isinstance(self.share, HistorySpec):
            moving = history(scope, self.share, where, bounds)
        elif isinstance(self.share, tuple) or _is_by_age(
            scope, self.share, (f".{ages[0]}", f".{self.origin}.{ages[0]}")
        ):
            moving = schedule(scope, self.share, where, bounds, ends[0], ages)
        else:
            moving = scope.quantity(self.share, where, bounds)
        months = [(month, month) for month in scope.repeats(self.on, self.every_year_until, place)]
        phase = Phase.LATE_MOVEMENT if self.after_recruits else Phase.MOVEMENT
        return Movement(stock, place, months, ends, phase, self, ages, moving, self._ratio(stock, place, ages, moving))

    def _ratio(self, stock: Stock, place: str, ages: range, moving: Share) -> Quantity | None:
        scope, place = stock.scope, f"{place}.older_ratio"
        if self.older_ratio is None:
            return None
        if isinstance(moving, Schedule):
            scope.complain(place, "cannot go with a share by age")
            return None
        if ages[-1] == scope.all_ages[-1]:
            scope.complain(place, "has no effect, since `ages` already reaches the oldest age")
        ratio = scope.quantity(self.older_ratio, place, not_negative("a ratio"))
        for each in moving.years if isinstance(moving, History) else [moving]:
            older = replace(each, bounds=share("the share of older fish"), text=f"{each.text} * {ratio.text}")
            scope.quantities.append(replace(older, factor=each.factor * ratio.factor, terms=each.terms + ratio.terms))
        return ratio


def _is_by_age(scope: Scope, raw: float | str, endings: tuple[str, ...]) -> bool:
    """Whether it names a quantity by age or a stem of columns by age, or is a function of age."""
    if not isinstance(raw, str) or raw in scope.spec.variables:
        return False
    names = [name for name in re.findall(r"[\w.]+", raw) if name not in scope.spec.variables and not scope.has(name)]
    by_age = (name in ("age", "logistic") or any(scope.has(name + ending) for ending in endings) for name in names)
    return scope.is_at_age(raw) or any(by_age)


@dataclass(frozen=True)
class BeforeMovement:
    """The record of a component's numbers before any fish move on a date."""

    component: int
    month: int
    phase: Phase

    def step(self) -> Step:
        def apply(run: Run) -> None:
            run.records[self] = run.state.numbers[self.component]

        return Step(self.month, self.phase, apply, gives=(self,))


@dataclass(frozen=True, eq=False)
class Movement(Event):
    """All movements of a date take their shares of the numbers before any of them, so their order is immaterial."""

    spec: MovementSpec
    ages: range
    share: Share
    ratio: Quantity | None

    @property
    def origin(self) -> int:
        return self.components[0]

    @property
    def destination(self) -> int:
        return self.components[1]

    @property
    def starts(self) -> list[BeforeMovement]:
        phase = Phase.BEFORE_LATE_MOVEMENT if self.spec.after_recruits else Phase.BEFORE_MOVEMENT
        return [BeforeMovement(self.origin, month, phase) for month, _ in self.months]

    @property
    def steps(self) -> list[Step]:
        variables = variables_of(self.share, self.ratio)
        return [Step(at.month, self.phase, partial(self._move, at), variables, needs=(at,)) for at in self.starts]

    def _move(self, before: BeforeMovement, run: Run) -> None:
        """leaving[a] = N[a] × by_age[a] × share."""
        moving = self.share_on(run.inputs, before.month)
        if not moving.any():
            return
        origin, leaving = run.state.numbers[self.origin], run[before] * self.by_age(run.inputs) * moving
        if (leaving - origin > 1e-9 * run[before]).any():
            cause = f"the shares that leave {self.spec.origin} on {dates.first_of(before.month)} add up to more than 1"
            raise InputError(f"{self.stock.scope.origin}, {self.place}: {cause}")
        left, joined = moved(origin, run.state.numbers[self.destination], leaving)
        run.state = run.state.with_numbers(self.origin, left).with_numbers(self.destination, joined)

    def share_on(self, inputs: Inputs, month: int) -> Floats:
        if isinstance(self.share, Schedule):
            return self.share.at(inputs, *self.stock.scope.when(month))
        if isinstance(self.share, History):
            return resampled(self.share.of(inputs), inputs.uniform("movement", self.spec.origin, self.spec.to, month))
        return self.share.of(inputs)

    def by_age(self, inputs: Inputs) -> Floats:
        """1 at the ages that move, the ratio at older ones, and 0 at the rest."""
        scope = self.stock.scope
        if self.ratio is None:
            return only_ages(scope, self.ages)
        older = only_ages(scope, range(self.ages.stop, scope.all_ages.stop))
        return only_ages(scope, self.ages) + older * self.ratio.of(inputs)

    def words(self, variables: Variables) -> str:
        amount = "resampled from past years" if isinstance(self.share, History) else "by age"
        if isinstance(self.share, Quantity):
            amount = self.share.words(variables)
        ages = self.stock.scope.ages_words(self.ages)
        words = f"a share {amount} of {self.spec.origin} fish of {ages} moves to {self.spec.to}"
        return "; ".join(filter(None, [words, self._older_words()]))

    def assumption(self) -> str | None:
        ages, older = self.stock.scope.ages_words(self.ages), self._older_words()
        return f"Movement from {self.spec.origin} to {self.spec.to} is of {ages}; {older}." if older else None

    def _older_words(self) -> str:
        scope = self.stock.scope
        if self.ages[-1] == scope.all_ages[-1]:
            return ""
        if self.ratio is None or scope.defaults_used.get(self.ratio.text, self.ratio.factor) == 0:
            return "older fish do not move"
        return f"older fish move at {self.ratio.text} times that share"
