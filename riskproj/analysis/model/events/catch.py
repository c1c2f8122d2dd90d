"""The event [[catch]]. Its keys and its steps are in `fishing/`, since rules and the closed loop use them too."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.events.event import Event
from riskproj.analysis.model.fishing import Haul, words
from riskproj.analysis.model.fishing.allocation import pattern
from riskproj.analysis.model.fishing.keys import CatchKeys
from riskproj.analysis.model.fishing.order import CATCHES, Kind, Order
from riskproj.analysis.model.fishing.pattern import Pattern
from riskproj.analysis.model.level import level
from riskproj.analysis.model.management import Claim
from riskproj.analysis.model.measure import measure
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative, share
from riskproj.analysis.model.rule import kind_set_by
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.document import UnsetSpec
from riskproj.analysis.spec.values import RawAtAge
from riskproj.arrays import TONNES_PER_KT, Floats

_F = Bounds("a fishing mortality must lie between 0 and 100", high=100)
_BOUNDS = {
    "tonnes": not_negative("a catch", tonnes=True),
    "billions": not_negative("a catch"),
    "fishing_mortality": _F,
    "mean_fishing_mortality": _F,
    "harvest_rate": share("a harvest rate"),
}


class CatchSpec(CatchKeys):
    """Fishing in one period."""

    def resolve(self, stock: Stock, place: str) -> "Catch":
        scope = stock.scope
        first, last = (scope.on_timeline(month, f"{place}.months") for month in self.months)
        months = [(first + shift, last + shift) for shift in scope.shifts(last, self.every_year_until, place)]
        if months[-1][1] == stock.spec.end and self.months[1] <= stock.spec.end:
            scope.complain(place, f"runs through {dates.month_name(stock.spec.end)}, past stock.end on its first day")
        starts = [start for start, _ in months]
        claims = list(self._claims(stock, place, starts))
        orders = list(self._left(stock, place, starts) if self.leaves else self._given(stock, place, starts))
        patterns = [*(each.pattern for each in claims), *(each.pattern for each in orders)]
        components = list(dict.fromkeys(component for each in patterns for component in each.components))
        return Catch(stock, place, months, components, Phase.FISHING_STARTS, self, claims, orders)

    def pattern_of(self, stock: Stock, place: str, kind: str, components: list[int] | None = None) -> Pattern:
        scope, timing = stock.scope, self.timing_of(kind)
        made = pattern(stock, self, place, timing, components)
        if timing == "continuous" and len(scope.seasons) == 1 and len({scope.year_of(m) for m in self.months}) > 1:
            scope.complain(f"{place}.months", "a continuous catch cannot span the date when ages advance; split it")
        if timing != "continuous" and stock.spec.pool_discards:
            scope.complain(place, 'needs timing = "continuous", since stock.pool_discards is true')
        if kind == "mean_fishing_mortality" and not stock.mean_f_ages:
            scope.complain(place, "sets a mean fishing mortality, so stock.mean_f_ages is needed")
        discarding = [gear.name for gear in made.gears if gear.retention]
        if discarding and kind in CATCHES and self.counts is None:
            cause = f"fleets.{discarding[0]} discards, so the landings differ from the dead catch"
            scope.complain(place, f'{cause}, so choose counts = "landings" or "dead"')
        stock.is_detailed |= kind == "billions" or self.counts == "landings"
        return made

    def _given(self, stock: Stock, place: str, starts: list[int]) -> Iterator[Order]:
        scope, kind = stock.scope, self.amount_key
        if kind == "rule":
            return
        given, where = getattr(self, kind), f"{place}.{kind}"
        entries: list[tuple[list[int] | None, RawAtAge, str]] = [(None, given, where)]
        if isinstance(given, dict):
            entries = [([component], raw, at) for component, raw, at in scope.by_component(given, where)]
        for components, raw, at in entries:
            shared = self.pattern_of(stock, place, kind, components)
            if not isinstance(raw, tuple):
                amounts = [scope.quantity(raw, at, _BOUNDS[kind])] * len(starts)
            else:
                amounts = [scope.quantity(each, f"{at}[{n}]", _BOUNDS[kind]) for n, each in enumerate(raw, 1)]
            if len(amounts) != len(starts):
                scope.complain(at, f"has {len(amounts)} values, but the catch is taken in {len(starts)} year(s)")
            for start, amount in zip(starts, amounts, strict=False):
                asked = partial(_amount, amount, TONNES_PER_KT if kind == "tonnes" else 1.0)
                order = Order(stock, place, start, shared, cast(Kind, kind), asked, amount.variables, quantity=amount)
                yield self._finished(order)

    def _left(self, stock: Stock, place: str, starts: list[int]) -> Iterator[Order]:
        assert self.leaves is not None
        scope, where, shared = stock.scope, f"{place}.leaves", self.pattern_of(stock, place, "leaves")
        counted = measure(stock, self.leaves.of, f"{where}.of")
        goal = level(scope, self.leaves.level, f"{where}.level", counted)
        after = starts[0] + shared.months
        month = self.leaves.on or next(m for y in (0, 1) if (m := counted.month_in(scope.year_of(after) + y)) >= after)
        if month + counted.spec.looks_ahead <= starts[0] + shared.portions[0].start:
            scope.complain(f"{where}.on", f"comes before the fishing of {place}.months")
        if goal.reading and goal.reading.month + goal.reading.looks_ahead > starts[0]:
            scope.complain(f"{where}.level", f"is counted after the fishing of {place}.months has begun")
        for start in starts:
            reading = counted.on(month + start - starts[0], where)
            order = Order(stock, place, start, shared, "leaves", goal.of, goal.variables, reading=reading)
            yield self._finished(replace(order, needs=tuple(filter(None, [goal.reading]))))

    def _finished(self, order: Order) -> Order:
        scope = order.stock.scope
        unset = sorted(name for name in order.variables if isinstance(scope.spec.variables[name], UnsetSpec))
        switches = unset or sorted(order.variables if self.replaces else ())  # the file may give it a value
        if len(switches) != self.replaces:
            cure = "replaces = true goes with an amount that has one variable, declared as { unset = true }"
            scope.complain(order.place, cure)
        by_median, switch = self.met_by == "median", next(iter(switches), None)
        return replace(order, counts=self.counts or "dead", by_median=by_median, only_with=switch)

    def _claims(self, stock: Stock, place: str, starts: list[int]) -> Iterator[Claim]:
        """Components that name one rule are fished at one rate."""
        scope, where = stock.scope, f"{place}.rule"
        if self.rule is None:
            return
        if self.replaces:
            scope.complain(place, "replaces = true goes with an amount that has one variable, not with a rule")
        by_rule: dict[str, list[int]] = {self.rule: []} if isinstance(self.rule, str) else {}
        for component, name, _ in () if isinstance(self.rule, str) else scope.by_component(self.rule, where):
            by_rule.setdefault(name, []).append(component)
        for name, components in by_rule.items():
            if len(components) > 1:
                cure = f'write rule = "{name}" and components = [...] to say so, or give each a rule of its own'
                scope.caution(where, f"the components share the one TAC of rules.{name}, at one fishing rate; {cure}")
            if found := scope.named("rules", name, where):
                shared = self.pattern_of(stock, place, kind_set_by(found), components or None)
                if kind_set_by(found) == "harvest_rate" and shared.timing == "continuous":
                    scope.complain(f"{place}.timing", f"cannot be continuous, since rules.{name} sets a harvest rate")
                yield from (Claim(name, place, start, shared, self.share, self.counts) for start in starts)


@dataclass(frozen=True, eq=False)
class Catch(Event):
    """`plan` turns its claims on rules into further orders, and adds the rules' decisions."""

    spec: CatchSpec
    claims: list[Claim]
    orders: list[Order]
    decisions: list[Step] = field(default_factory=list)
    is_period = True

    @property
    def key(self) -> str:
        return self.spec.amount_key

    @property
    def hauls(self) -> list[Haul]:
        return [haul for order in self.orders for haul in order.hauls]

    @property
    def steps(self) -> list[Step]:
        return [*self.decisions, *(step for order in self.orders for step in order.steps)]

    def words(self, variables: Variables) -> str:
        return words.of_catch(self.stock, self.spec, self.orders, self.claims, variables)


def _amount(quantity: Quantity, unit: float, run: Run) -> Floats:
    return quantity.of(run.inputs) / unit
