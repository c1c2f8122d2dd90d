"""Choose the year that is to repeat, and its events."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeVar

from riskproj.analysis.engine.timeline import Phase
from riskproj.analysis.model.events.catch import Catch
from riskproj.analysis.model.events.event import Event
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.schedule import Schedule
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.reference import ReferenceSpec

Kind = TypeVar("Kind", bound=Event)
Holder = TypeVar("Holder")


@dataclass(frozen=True, eq=False)
class Basis:
    """Times within the year are in months from its start."""

    stock: Stock
    events: Sequence[Event]

    @cached_property
    def spec(self) -> ReferenceSpec:
        return self.stock.scope.spec.reference or ReferenceSpec.model_validate({})

    @property
    def orders(self) -> list[Order]:
        return [order for each in self.events if isinstance(each, Catch) for order in each.orders]

    @cached_property
    def years(self) -> range:
        scope = self.stock.scope
        return range(scope.year_of(self.stock.spec.start), scope.year_of(self.stock.spec.end - 1) + 1)

    @cached_property
    def year(self) -> int:
        """By default the last in which a catch starts, and a whole one if there is any."""
        scope = self.stock.scope
        if self.spec.year is not None:
            if self.spec.year not in self.years:
                scope.complain("reference.year", f"must be a year of the timeline, {self.years[0]} to {self.years[-1]}")
            return self.spec.year
        fished = {scope.year_of(first) for each in self.events if isinstance(each, Catch) for first, _ in each.months}
        unfinished = scope.year_of(self.stock.spec.end)
        return max(self.years, key=lambda year: (year in fished, year != unfinished, year))

    def month(self, time: float) -> float:
        return self.stock.scope.year_start(self.year) + time

    def when(self, time: float) -> tuple[int, int]:
        return self.stock.scope.when(self.month(time))

    def happening(self, kind: type[Kind], year: int) -> list[tuple[int, Kind]]:
        """The events of a year, in the file's order, each with its time.

        The starting numbers may already hold what happens on the first day, which is then taken from a year later.
        """
        start = self.stock.scope.year_start(year)
        dated = [(month - start, each) for each in self.events if isinstance(each, kind) for month, _ in each.months]
        on_first_day = [(each.components, each.phase) for time, each in dated if time == 0]
        found = []
        for time, event in dated:
            if event.phase == Phase.BEFORE_AGEING:
                found += [(time, event)] * (time == 12)
            elif 0 <= time < 12:
                found.append((time, event))
            elif time == 12 and year == self.years[0] and (event.components, event.phase) not in on_first_day:
                found.append((0, event))
        return found


def calm(schedule: Schedule) -> Schedule:
    """The same values by age, without random error."""
    return replace(schedule, error=None, walk=None)


def calmed(holder: Holder) -> Holder:
    """A copy of a dataclass whose values by age have no random error."""

    def without_error(value: Any) -> Any:
        if isinstance(value, tuple | list):
            return type(value)(map(without_error, value))
        return calm(value) if isinstance(value, Schedule) else value

    thing: Any = holder
    return replace(
        thing, **{each.name: without_error(getattr(thing, each.name)) for each in fields(thing) if each.init}
    )
