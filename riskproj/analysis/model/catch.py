"""The event [[catch]]."""

from collections.abc import Callable, Mapping
from functools import partial

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Step
from riskproj.analysis.model.event import Event
from riskproj.analysis.model.fishing import Fleet, Haul, fleet
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative, share, variables_of
from riskproj.analysis.model.rule import HarvestRule
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.events import CatchSpec
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.rules.general import Rule

_BOUNDS = {
    "tonnes": not_negative("a catch", tonnes=True),
    "fishing_mortality": Bounds("a fishing mortality must lie between 0 and 100", high=100),
    "harvest_rate": share("a harvest rate"),
}
_TIMING = {"pulse": "in one pulse at the midpoint", "monthly": "month by month", "continuous": "continuously"}


class Catch(Event):
    is_period = True

    def __init__(self, stock: Stock, spec: CatchSpec, place: str, own_rules: Mapping[str, Rule]) -> None:
        scope = self.scope = stock.scope
        self.spec, self.place = spec, place
        self.key = next(key for key in (*_BOUNDS, "rule") if getattr(spec, key) is not None)
        first, last = (scope.on_timeline(month, f"{place}.months") for month in spec.months)
        self.months = [(first + shift, last + shift) for shift in scope.shifts(last, spec.every_year_until, place)]
        if self.months[-1][1] == stock.spec.end and spec.months[1] <= stock.spec.end:
            scope.complain(place, f"runs through {dates.month_name(stock.spec.end)}, past stock.end on its first day")
        if spec.how == "continuous" and scope.year_of(first) != scope.year_of(last):
            scope.complain(f"{place}.months", "a continuous catch cannot span the date when ages advance; split it")

        self.amounts: dict[Fleet, Quantity | HarvestRule] = {}
        for component, raw, where in scope.by_component(getattr(spec, self.key), f"{place}.{self.key}"):
            gear = fleet(stock, spec.fleet, component, f"{place}.fleet")
            if self.key != "rule":
                self.amounts[gear] = scope.quantity(raw, where, _BOUNDS[self.key])
            elif found := scope.named("rules", raw, where):
                make = partial(HarvestRule, stock, raw, found, own_rules.get(raw))
                self.amounts[gear] = scope.once(("rule", raw, gear), make)
        self.components = [gear.component for gear in self.amounts]
        self.hauls = [haul for gear in self.amounts for period in self.months for haul in self._hauls(gear, *period)]
        rules = [amount for amount in self.amounts.values() if isinstance(amount, HarvestRule)]
        self.steps: list[Step] = [rule.decision(first) for rule in rules for first, _ in self.months]

    def words(self, variables: Variables) -> str:
        parts = []
        for gear, amount in self.amounts.items():
            if isinstance(amount, HarvestRule):
                size = f"what the rule {amount.name} gives for {amount.measure.words(look_ahead=False)}"
            else:
                pattern = {"tonnes": "{} t", "fishing_mortality": "F = {}", "harvest_rate": "a share {}"}[self.key]
                size = pattern.format(amount.words(variables))
                if (limit := self.scope.spec.limit) and limit.solve in amount.variables:
                    size = f"{amount.text} (what the limit solves for)"
                elif amount.variables:
                    size += f" ({', '.join(sorted(amount.variables))})"
            parts.append(size + (f" {self.scope.components[gear.component]}" if len(self.scope.components) > 1 else ""))
        name = next(iter(self.amounts)).name if len(self.scope.spec.fleets) > 1 else ""
        return f"{name} catch of {' and '.join(parts)}, {_TIMING[self.spec.how]}".strip()

    def _hauls(self, gear: Fleet, first: int, last: int) -> list[Haul]:
        source = self.amounts[gear]
        whole: Callable[[Run], Floats]
        if isinstance(source, HarvestRule):
            whole = partial(source.catch_kt, first)
        else:
            whole = partial(_amount, source, TONNES_PER_KT if self.key == "tonnes" else 1.0)
        is_catch, variables = self.key in ("tonnes", "rule"), variables_of(source)
        return [
            Haul(gear, start, end, partial(_share_of, whole, part), is_catch, variables, self.place)
            for start, end, part in spread(first, last, self.spec.how, self.spec.shares)
        ]


def spread(first: int, last: int, timing: str, shares: tuple[float, ...] | None) -> list[tuple[float, float, float]]:
    """When a period's catch is taken: the start, the end and the share of each haul."""
    if timing == "continuous":
        return [(first, last + 1, 1.0)]
    if timing == "pulse":
        return [((first + last + 1) / 2,) * 2 + (1.0,)]
    shares = shares or (1.0,) * (last - first + 1)
    return [(first + i + 0.5, first + i + 0.5, each / sum(shares)) for i, each in enumerate(shares) if each]


def _amount(quantity: Quantity, unit: float, run: Run) -> Floats:
    return quantity.of(run.inputs) / unit


def _share_of(whole: Callable[[Run], Floats], part: float, run: Run) -> Floats:
    return whole(run) * part
