"""Turn what fleets are to catch into steps. Fleets that fish a component at the same time are solved jointly."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.quantity import not_negative, share, variables_of
from riskproj.analysis.model.schedule import only_ages, schedule
from riskproj.analysis.model.stock import WEIGHT, Stock
from riskproj.analysis.spec.stock import FleetSpec
from riskproj.arrays import Floats
from riskproj.population.biomass import weight_within_year
from riskproj.population.continuous import continuous
from riskproj.population.fleet import Demand, Landing, fishing_at_age
from riskproj.population.pulse import pulse

CATCH, SHORTFALL, FISHING_MORTALITY = range(3)
"""The rows of a haul's record. The first two are in kt."""


class Fleet:
    """A fleet as it meets one component."""

    def __init__(self, stock: Stock, name: str, spec: FleetSpec, component: int) -> None:
        scope, place = stock.scope, f"fleets.{name}"
        self.stock, self.name, self.component, self._as_given = (
            stock,
            name,
            component,
            spec.weight is not None,
        )
        self.ages = scope.ages(spec.ages, f"{place}.ages")
        bounds = not_negative("selectivity")
        self.selectivity = schedule(scope, spec.selectivity, f"{place}.selectivity", bounds, component, self.ages)
        if spec.weight is None:
            self.weight = stock.weight(component)
        else:
            self.weight = schedule(scope, spec.weight, f"{place}.weight", WEIGHT, component, self.ages)
        self._fraction = None
        if spec.weight_at is not None:
            self._fraction = scope.quantity(spec.weight_at, f"{place}.weight_at", share("a fraction of the year"))
        self.variables = variables_of(self.selectivity, self.weight, self._fraction)

    def demand(self, run: Run, month: float, amount: Floats, is_catch: bool) -> Demand:
        scope, year = self.stock.scope, self.stock.scope.year_of(month)

        def masked(inputs: Inputs) -> Floats:
            return self.selectivity.at(inputs, year) * only_ages(scope, self.ages)

        def grown(inputs: Inputs) -> Floats:
            fraction = self._fraction.of(inputs) if self._fraction else self.stock.fraction(month)
            return weight_within_year(self.weight.at(inputs, year), fraction)

        inputs, uses = run.inputs, tuple(self.variables)
        if self.ages == scope.all_ages:
            selectivity = self.selectivity.at(inputs, year)
        else:
            selectivity = inputs.cached((self, "selectivity", self.selectivity.version(year)), uses, masked)
        if self._as_given:
            weight = self.weight.at(inputs, year)
        else:
            weight = inputs.cached((self, "weight", self.weight.version(year), month % 12), uses, grown)
        return Demand(selectivity, weight, amount, is_catch)


def fleet(stock: Stock, name: str | None, component: int, place: str) -> Fleet:
    """The fleet that a catch names. With no [fleets] table there is one, with every key at its default."""
    scope, plain = stock.scope, FleetSpec.model_validate({})
    if name is None and len(scope.spec.fleets) > 1:
        scope.complain(place, f"there are several fleets, so name one of {', '.join(scope.spec.fleets)}")
    chosen = name or next(iter(scope.spec.fleets), "fishery")
    spec = scope.spec.fleets.get(chosen, plain) if name is None else scope.named("fleets", name, place)
    spec = spec or FleetSpec.model_validate({"selectivity": 1, "weight": 1})
    return scope.once(("fleet", chosen, component), lambda: Fleet(stock, chosen, spec, component))


@dataclass(frozen=True, eq=False)
class Haul:
    """One pulse, at `start`, or one stretch of continuous fishing. It is also the key of its own record."""

    fleet: Fleet
    start: float
    end: float
    amount: Callable[[Run], Floats]
    """The catch in kt; or else the effort, as a harvest rate for a pulse and as F a year otherwise."""
    is_catch: bool = True
    variables: frozenset[str] = frozenset()
    place: str = ""


def fishing_steps(stock: Stock, hauls: Iterable[Haul]) -> list[Step]:
    together: dict[tuple[int, float, float], list[Haul]] = defaultdict(list)
    for haul in hauls:
        together[haul.fleet.component, haul.start, haul.end].append(haul)
    steps = []
    for (component, start, end), group in together.items():
        variables = variables_of(*group, *(haul.fleet for haul in group))
        if start == end:
            steps.append(Step(start, Phase.PULSE, partial(_pulse, stock, group), variables, tuple(group)))
        else:
            steps.append(Step(start, Phase.FISHING_STARTS, partial(_open, stock, group), variables, tuple(group)))
            steps.append(Step(end, Phase.FISHING_ENDS, partial(_close, component)))
    return steps


def _pulse(stock: Stock, hauls: list[Haul], run: Run) -> None:
    """A pulse's fishing mortality is −ln(1 − h) at the age that loses most, recorded once for all its fleets."""
    component, amounts = hauls[0].fleet.component, [haul.amount(run) for haul in hauls]
    if not any(amount.any() for amount in amounts):
        run.records.update(dict.fromkeys(hauls, np.zeros((3, 1))))
        return
    demands = [h.fleet.demand(run, h.start, amount, h.is_catch) for h, amount in zip(hauls, amounts, strict=True)]
    numbers = run.state.numbers[component]
    harvest, landings = pulse(numbers, demands, stock.spec.max_harvest_rate)
    heaviest = -np.log1p(-np.minimum(harvest.max(axis=0), 1 - 1e-16))
    survivors = np.subtract(1, harvest, out=harvest)  # N (1 − h), in the array that is already in the cache
    survivors *= numbers
    run.state = run.state.with_numbers(component, survivors)
    _record(run, hauls, landings, [heaviest, *(np.zeros_like(heaviest) for _ in hauls[1:])])


def _open(stock: Stock, hauls: list[Haul], run: Run) -> None:
    first = hauls[0]
    component, years, middle = (
        first.fleet.component,
        (first.end - first.start) / 12,
        (first.start + first.end) / 2,
    )
    demands = [h.fleet.demand(run, middle, h.amount(run) * (1 if h.is_catch else years), h.is_catch) for h in hauls]
    mortality = stock.mortality[component].at(run.inputs, stock.scope.year_of(middle))
    most = stock.spec.max_fishing_mortality * years
    efforts, landings = continuous(run.state.numbers[component], mortality * years, demands, most)
    run.state = run.state.with_fishing(component, fishing_at_age(demands, [effort / years for effort in efforts]))
    _record(run, hauls, landings, efforts)


def _close(component: int, run: Run) -> None:
    run.state = run.state.with_fishing(component, None)


def _record(run: Run, hauls: list[Haul], landings: list[Landing], mortalities: list[Floats]) -> None:
    for haul, landing, mortality in zip(hauls, landings, mortalities, strict=True):
        run.records[haul] = np.array([landing.catch_kt, landing.shortfall_kt, mortality])
