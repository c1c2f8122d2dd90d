"""The event [[recruits]]: observed numbers, or those of a model or a mixture of models."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model import words
from riskproj.analysis.model.events.event import Event
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative, positive, variables_of
from riskproj.analysis.model.recruitment.keys import RecruitsKeys
from riskproj.analysis.model.recruitment.year_class import YearClass, year_classes
from riskproj.analysis.model.stock import Stock
from riskproj.arrays import Floats
from riskproj.population.transitions import recruited

SHARE = Bounds("a share of a year class is a fraction such as 0.5, not a percentage", high=5)


class RecruitsSpec(RecruitsKeys):
    """Fish that enter the stock."""

    def resolve(self, stock: Stock, place: str) -> "Recruits":
        scope = stock.scope
        age = scope.all_ages[0] if self.age is None else self.age
        if age not in scope.all_ages:
            scope.complain(
                f"{place}.age", f"must be one of the stock's ages, {scope.all_ages[0]} to {scope.all_ages[-1]}"
            )
            age = scope.all_ages[0]
        months = scope.repeats(self.on, self.every_year_until, place)
        given, shares = self._given(stock, place), self._shares(stock, place)
        classes = year_classes(stock, self, months, age, next(iter(shares)), place) if shares else {}
        phase, periods = Phase.OLDER_RECRUITS if age else Phase.RECRUITS, [(month, month) for month in months]
        return Recruits(stock, place, periods, [*given, *shares], phase, self, age, given, shares, classes)

    def _given(self, stock: Stock, place: str) -> dict[int, tuple[Quantity, Quantity]]:
        scope, given = stock.scope, {}
        for component, raw, where in (
            () if self.billions is None else scope.by_component(self.billions, f"{place}.billions")
        ):
            endings = f".{scope.components[component]}", ""
            bias, bias_place = scope.entry(1.0 if self.bias is None else self.bias, component, f"{place}.bias", 1.0)
            number = scope.quantity(raw, where, not_negative("recruits"), endings)
            given[component] = number, scope.quantity(bias, bias_place, positive("a survey bias"), endings)
        return given

    def _shares(self, stock: Stock, place: str) -> dict[int, Quantity]:
        scope, where = stock.scope, f"{place}.shares"
        if isinstance(self.shares, dict):
            return {c: scope.quantity(raw, at, SHARE) for c, raw, at in scope.by_component(self.shares, where)}
        if self.model is None:
            return {}
        part = scope.quantity(self.shares, where, SHARE) if isinstance(self.shares, float | str) else Quantity(1.0)
        return {scope.component(self.component, f"{place}.component"): part}


@dataclass(frozen=True)
class Entered:
    """The record of the billions that an event brings on a date: a row for each component, or the whole year class."""

    event: "Recruits"
    month: int


@dataclass(frozen=True, eq=False)
class Recruits(Event):
    spec: RecruitsSpec
    age: int
    given: dict[int, tuple[Quantity, Quantity]]
    """Each component's number, and the survey's bias."""
    shares: dict[int, Quantity]
    classes: dict[int, YearClass]
    """By the date of entry. It is empty where the numbers are given."""

    def cohort(self, month: int) -> int:
        """The year in which the fish that enter on a date have the stock's youngest age."""
        return self.stock.scope.year_of(month) - (self.age - self.stock.scope.all_ages[0])

    @property
    def steps(self) -> list[Step]:
        steps, numbers = [], [each for pair in self.given.values() for each in pair]
        for month, _ in self.months:
            record, source = Entered(self, month), self.classes.get(month)
            variables = variables_of(*numbers, *self.shares.values(), source)
            needs, foresees = (source.readings, source.foreseen(month)) if source else ((), ())
            steps.append(Step(month, self.phase, partial(self._enter, record), variables, (record,), needs, foresees))
        return steps

    def _enter(self, record: Entered, run: Run) -> None:
        inputs, before = run.inputs, run.state

        def add(billions: Floats) -> None:
            """N[age] += the component's own row, or its share of the year class."""
            run.state = replace(before, parents=before.parents or before.numbers) if self.age == 0 else before
            for row, component in enumerate(self.components):
                part = billions[0] * self.shares[component].of(inputs) if self.shares else billions[row]
                numbers = recruited(before.numbers[component], part, self.age - self.stock.scope.all_ages[0])
                run.state = run.state.with_numbers(component, numbers)
            run.records[record] = billions

        def supposing(billions: Floats) -> Run:
            add(billions[None])
            return run.trial(record, billions[None])

        if source := self.classes.get(record.month):
            add(source.billions(run, supposing)[None])
        else:
            add(np.array(np.broadcast_arrays(*(n.of(inputs) / bias.of(inputs) for n, bias in self.given.values()))))

    def words(self, variables: Variables) -> str:
        scope = self.stock.scope
        entering = f"{'stocked fish' if self.spec.stocked else 'recruits'} enter at age {self.age}"
        if self.classes:
            into = words.of_components(scope, self.components)
            part = "" if self.spec.shares is None else ", as parts of one year class"
            return f"{into}{entering}{part}, {self.classes[self.months[0][0]].words()}"
        parts = [
            f"{number.words(variables)} billion {words.of_components(scope, [component])}".strip()
            + (f" / {bias.words(variables)}" if self.spec.bias else "")
            for component, (number, bias) in self.given.items()
        ]
        return f"{entering}: {', '.join(parts)}"

    def assumption(self) -> str | None:
        when = "Each year" if len(self.months) > 1 else f"On {dates.first_of(self.months[0][0])}"
        return f"{when}, {self.words({})}." if self.classes else None
