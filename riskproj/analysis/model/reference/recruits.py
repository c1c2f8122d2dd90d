"""The recruits of the year that repeats: when and where they enter, and how many replace themselves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.timeline import Phase
from riskproj.analysis.model.events.recruits import SHARE, Recruits
from riskproj.analysis.model.measure import Measure
from riskproj.analysis.model.quantity import Quantity, positive, variables_of
from riskproj.analysis.model.recruitment import Recruitment, recruitment
from riskproj.analysis.model.reference.basis import Basis
from riskproj.arrays import Floats
from riskproj.errors import listing
from riskproj.population.equilibrium import recruits as solved

Chances = Mapping[Recruitment, float]
_CURE = "give [reference] recruitment = NAME, or recruits = BILLIONS"


@dataclass(frozen=True, eq=False)
class Settlement:
    """`size` / `bias` times the recruits of `chances`; with no model, so many billions."""

    time: int
    phase: Phase
    age: int
    component: int
    size: Quantity
    bias: Quantity = field(default_factory=lambda: Quantity(1.0))
    chances: Chances = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class YearlyRecruits:
    year: int
    settlements: Sequence[Settlement]
    chances: Chances = field(default_factory=dict)
    """The model or mixture that all settlements share, if one does."""
    billions: Quantity | None = None
    """Or else the number that they share."""
    is_known: bool = True
    """If not, results hold for each recruit only."""
    obstacle: str | None = None

    @property
    def spawners(self) -> Measure | None:
        return next((model.measure for model in self.chances if model.measure), None)

    @property
    def has_curve(self) -> bool:
        return self.spawners is not None

    @cached_property
    def variables(self) -> frozenset[str]:
        own = (part for each in self.settlements for part in (each.size, each.bias, *each.chances))
        return variables_of(*own, *self.chances, self.billions)

    def entering(self, inputs: Inputs) -> list[Floats]:
        """Each settlement's fish, for each recruit of `at_equilibrium`."""
        sizes = [each.size.of(inputs) / each.bias.of(inputs) for each in self.settlements]
        if not (self.chances or self.billions):
            means = (self._mean(each.chances, inputs, np.zeros(1)) if each.chances else 1 for each in self.settlements)
            return [size * mean for size, mean in zip(sizes, means, strict=True)]
        if any(each.chances for each in self.settlements):
            return sizes
        return [size / np.maximum(sum(sizes), 1e-300) for size in sizes]

    def at_equilibrium(self, inputs: Inputs) -> Callable[[Floats], Floats]:
        """Billions of recruits from the spawners per recruit."""
        if len(self.chances) == 1:
            return _settled(next(iter(self.chances)), inputs, self.year)
        if self.has_curve:
            return lambda phi: solved.of_any_curve(phi, lambda spawners: self._mean(self.chances, inputs, spawners))
        number = self.billions.of(inputs) if self.billions else np.ones(1)
        return lambda phi: number

    def _mean(self, chances: Chances, inputs: Inputs, spawners: Floats) -> Floats:
        each = (p * model.without_error(inputs, self.year, spawners) for model, p in chances.items())
        return sum(each, np.zeros(1)) / sum(chances.values())


def _settled(model: Recruitment, inputs: Inputs, year: int) -> Callable[[Floats], Floats]:
    """R = t curve(φ R) is t times the equilibrium of the curve alone at t φ."""
    times, closed_form = model.multiple(inputs, year), solved.SOLVED.get(model.spec.kind)
    stages = [_settled(each, inputs, year) for each in model.stages]
    parameters = model.parameters(inputs) if model.curve else []
    if not (model.curve or stages):
        mean = times * model.expected(inputs, np.zeros(1))
        return lambda phi: mean

    def alone(phi: Floats) -> Floats:
        if stages:
            return solved.of_stages(phi, [each(phi) for each in stages], [t.known(inputs) for t in model.thresholds])
        if closed_form is None or model.added:
            return solved.of_any_curve(phi, lambda spawners: model.expected(inputs, spawners))
        number = closed_form(phi, *parameters)
        return number if model.cap is None else np.minimum(number, model.cap.of(inputs))

    return lambda phi: times * alone(np.maximum(times * phi, 1e-100))


def yearly_recruits(basis: Basis) -> YearlyRecruits:
    """Those of the nearest year whose recruits come from a model, or else of the nearest that has any."""
    scope, spec = basis.stock.scope, basis.spec
    years = sorted([*basis.years, basis.years.stop], key=lambda year: (abs(year - basis.year), -year))
    tables = [[pair for pair in basis.happening(Recruits, year) if not pair[1].spec.stocked] for year in years]
    chosen = max(tables, key=lambda pairs: (any(event.classes for _, event in pairs), bool(pairs)))
    made = YearlyRecruits(basis.year, _settlements(basis, chosen))
    if spec.recruits is not None:
        made = replace(made, billions=scope.quantity(spec.recruits, "reference.recruits", positive("recruits")))
    elif spec.recruitment and (found := scope.named("recruitment", spec.recruitment, "reference.recruitment")):
        made = replace(made, chances={recruitment(basis.stock, spec.recruitment, found, "reference", basis.year): 1.0})
    else:
        return _as_projected(made, [event for _, event in chosen])
    if len({bool(each.chances) for each in made.settlements}) > 1:
        return replace(made, obstacle="some recruits are shares and others numbers; give [reference] recruit_shares")
    return made


def _as_projected(made: YearlyRecruits, events: Sequence[Recruits]) -> YearlyRecruits:
    places = listing(event.place for event in events)
    if any(len(event.spec.models) > 1 and event.spec.choose == "trajectory" for event in events):
        return replace(made, obstacle=f"in {places}, each trajectory keeps one of several models; {_CURE}")
    measures = [model.measure.spec for each in made.settlements for model in each.chances if model.measure]
    if not measures:
        return replace(made, is_known=bool(events))
    is_shared = all(event.spec.models == events[0].spec.models for event in events)
    if not is_shared or any(each != measures[0] for each in measures):
        return replace(made, obstacle=f"the recruits of {places} do not all come from one stock-recruit curve; {_CURE}")
    return replace(made, chances=made.settlements[0].chances)


def _settlements(basis: Basis, tables: Sequence[tuple[int, Recruits]]) -> list[Settlement]:
    """With no [[recruits]], all enter on the first day, evenly among the components."""
    scope, youngest, changes = basis.stock.scope, basis.stock.scope.all_ages[0], basis.spec.recruit_shares
    if changes is not None and len(changes) != len(tables):
        places = listing(event.place for _, event in tables) or "none"
        scope.complain("reference.recruit_shares", f"needs one entry for each [[recruits]] of that year: {places}")
        changes = None
    if not tables:
        phase, count = Phase.OLDER_RECRUITS if youngest else Phase.RECRUITS, len(scope.components)
        return [Settlement(0, phase, youngest, component, Quantity(1 / count)) for component in range(count)]
    found = []
    for number, (time, event) in enumerate(tables):
        sizes = {c: (share, Quantity(1.0)) for c, share in event.shares.items()} | event.given
        chances = next((each.chances for each in event.classes.values()), {})
        if changes is not None:
            given, place = changes[number], f"reference.recruit_shares[{number + 1}]"
            if not isinstance(given, dict) and len(event.components) == 1:
                given = {scope.components[event.components[0]]: given}
            entries = scope.by_component(given, place)
            sizes = {c: (scope.quantity(raw, at, SHARE), Quantity(1.0)) for c, raw, at in entries}
            chances = chances or _modelled(basis, tables, place)
        found += [Settlement(time, event.phase, event.age, c, *size, chances) for c, size in sizes.items()]
    return found


def _modelled(basis: Basis, tables: Sequence[tuple[int, Recruits]], place: str) -> Chances:
    """Given numbers can take shares only of recruits that [reference] supplies."""
    if basis.spec.recruits is None and basis.spec.recruitment is None:
        basis.stock.scope.complain(place, f"is for a table of numbers, and not of a model, so also {_CURE}")
    return next((each.chances for _, event in tables for each in event.classes.values()), {})
