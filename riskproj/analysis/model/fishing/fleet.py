"""A [fleets] table, as it meets one component."""

from dataclasses import dataclass
from functools import cached_property

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.at_age import schedule
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative, share, variables_of
from riskproj.analysis.model.schedule import Schedule, only_ages
from riskproj.analysis.model.stock import WEIGHT, Stock
from riskproj.analysis.spec.stock import FleetSpec
from riskproj.arrays import Floats
from riskproj.population.biomass import weight_within_year
from riskproj.population.gear import Gear


@dataclass(frozen=True, eq=False)
class Fleet:
    stock: Stock
    name: str
    spec: FleetSpec
    component: int
    ages: range
    selectivity: Schedule
    weight: Schedule
    weight_at: Quantity | None
    retention: Schedule | None
    """As the file gives it: the share landed, or else the share `discarded`."""
    discard_mortality: Schedule | None
    discard_weight: Schedule | None
    catch_weight: Schedule | None

    @cached_property
    def variables(self) -> frozenset[str]:
        discards = self.retention, self.discard_mortality, self.discard_weight, self.catch_weight
        return variables_of(self.selectivity, self.weight, self.weight_at, *discards)

    def gear(self, inputs: Inputs, month: float) -> Gear:
        """What its effort does at an instant."""
        when = self.stock.scope.when(month)
        selectivity, weight = self._selectivity(inputs, when), self._weight(inputs, when, month)
        if self.retention is None or self.discard_mortality is None:
            return Gear(selectivity, weight, discard_weight=weight)
        given = self.retention.at(inputs, *when)
        return Gear(
            selectivity,
            weight,
            given if self.spec.discarded is None else 1 - given,
            self.discard_mortality.at(inputs, *when),
            self.discard_weight.at(inputs, *when) if self.discard_weight else weight,
            self.catch_weight.at(inputs, *when) if self.catch_weight else None,
        )

    def _selectivity(self, inputs: Inputs, when: tuple[int, int]) -> Floats:
        scope = self.stock.scope
        if self.ages == scope.all_ages:
            return self.selectivity.at(inputs, *when)

        def masked(whole: Inputs) -> Floats:
            return self.selectivity.at(whole, *when) * only_ages(scope, self.ages)

        key = self, "selectivity", self.selectivity.version(inputs, *when)
        return inputs.cached(key, tuple(self.variables), masked)

    def _weight(self, inputs: Inputs, when: tuple[int, int], month: float) -> Floats:
        if self.spec.weight is not None:
            return self.weight.at(inputs, *when)

        def grown(whole: Inputs) -> Floats:
            fraction = self.weight_at.of(whole) if self.weight_at else self.stock.fraction(month)
            return weight_within_year(self.weight.at(whole, *when), fraction)

        key = self, "weight", self.weight.version(inputs, *when), month % 12
        return inputs.cached(key, tuple(self.variables), grown)


def fleet_table(stock: Stock, name: str | None, place: str) -> tuple[str, FleetSpec]:
    """The fleet that a catch names. With no [fleets] table there is one, with every key at its default."""
    scope, plain = stock.scope, FleetSpec.model_validate({})
    if name is None and len(scope.spec.fleets) > 1:
        scope.complain(place, f"there are several fleets, so name one of {', '.join(scope.spec.fleets)}")
    chosen = name or next(iter(scope.spec.fleets), "fishery")
    spec = scope.spec.fleets.get(chosen, plain) if name is None else scope.named("fleets", name, place)
    return chosen, spec or FleetSpec.model_validate({"selectivity": 1, "weight": 1})


def fleet(stock: Stock, name: str | None, component: int, place: str) -> Fleet:
    chosen, spec = fleet_table(stock, name, place)
    if spec.components and (mine := stock.scope.components[component]) not in spec.components:
        stock.scope.complain(place, f"is to fish {mine}, but fleets.{chosen}.components leaves that out")
    return stock.scope.once(("fleet", chosen, component), lambda: _resolve(stock, chosen, spec, component))


def _resolve(stock: Stock, name: str, spec: FleetSpec, component: int) -> Fleet:
    scope, place = stock.scope, f"fleets.{name}"
    ages = scope.ages(spec.ages, f"{place}.ages")

    def by_age(key: str, bounds: Bounds) -> Schedule | None:
        given = getattr(spec, key)
        return None if given is None else schedule(scope, given, f"{place}.{key}", bounds, component, ages)

    if stock.spec.pool_discards and spec.discard_mortality != 1:
        scope.complain(f"{place}.discard_mortality", "cannot go with stock.pool_discards, under which all discards die")
    fraction = share("a fraction of the year")
    return Fleet(
        stock,
        name,
        spec,
        component,
        ages,
        selectivity=schedule(
            scope, spec.selectivity, f"{place}.selectivity", not_negative("selectivity"), component, ages
        ),
        weight=by_age("weight", WEIGHT) or stock.weight(component),
        weight_at=None if spec.weight_at is None else scope.quantity(spec.weight_at, f"{place}.weight_at", fraction),
        retention=by_age("retention", share("a retention")) or by_age("discarded", share("a discarded share")),
        discard_mortality=by_age("discard_mortality", share("a discard mortality")) if spec.discards else None,
        discard_weight=by_age("discard_weight", WEIGHT),
        catch_weight=by_age("catch_weight", WEIGHT),
    )
