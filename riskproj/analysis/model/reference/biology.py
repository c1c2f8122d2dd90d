"""What the year that repeats holds besides fishing and recruits, and the spawners that are counted."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from riskproj.analysis.engine.timeline import Phase
from riskproj.analysis.model.at_age import schedule
from riskproj.analysis.model.events.movement import Movement
from riskproj.analysis.model.events.survival import Survival
from riskproj.analysis.model.measure import Measure, measure
from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.model.reference.basis import Basis, calm, calmed
from riskproj.analysis.model.schedule import Schedule
from riskproj.analysis.model.stock import MORTALITY


@dataclass(frozen=True, eq=False)
class Counted:
    measure: Measure
    time: int
    phase: Phase
    ages: range


@dataclass(frozen=True, eq=False)
class Biology:
    mortality: Sequence[Schedule]
    movements: Sequence[tuple[int, Movement]]
    survivals: Sequence[tuple[int, Survival]]
    counts: Sequence[Counted]
    """The spawners that are reported; and then those that the curve reads, if they are others."""

    @property
    def obstacle(self) -> str | None:
        return None if self.counts else 'it is not clear which fish are the spawners; give [reference] of = "NAME"'

    @cached_property
    def variables(self) -> frozenset[str]:
        moves = (part for _, each in self.movements for part in (each.share, each.ratio))
        factors = (factor for _, each in self.survivals for factor in each.factors)
        return variables_of(*self.mortality, *moves, *factors, *(each.measure for each in self.counts))


def biology(basis: Basis, parents: Measure | None) -> Biology:
    stock, given = basis.stock, basis.spec.mortality
    mortality = stock.mortality
    if given is not None:
        mortality = [schedule(stock.scope, given, "reference.mortality", MORTALITY, c) for c in range(len(mortality))]
    counts = []
    if spawners := _spawners(basis, parents):
        counts.append(_counted(basis, spawners, _changed(basis, spawners)))
        if parents and parents.spec != spawners.spec:
            counts.append(_counted(basis, parents, parents))
    movements = [(time, calmed(event)) for time, event in basis.happening(Movement, basis.year)]
    survivals = [(time, calmed(event)) for time, event in basis.happening(Survival, basis.year)]
    return Biology([calm(each) for each in mortality], movements, survivals, counts)


def _spawners(basis: Basis, parents: Measure | None) -> Measure | None:
    """Those of [reference], of [years] or of the curve; or else the one table that can be meant."""
    spec = basis.stock.scope.spec
    if basis.spec.of is not None:
        return measure(basis.stock, basis.spec.of, "reference.of")
    if spec.years:
        return measure(basis.stock, spec.years.spawners, "years.spawners")
    mature = [name for name, each in spec.biomass.items() if each.maturity is not None or each.per_fish is not None]
    names = [name for name in spec.biomass if name == "spawners"] or mature or list(spec.biomass)
    return parents or (measure(basis.stock, names[0], "reference.of") if len(names) == 1 else None)


def _changed(basis: Basis, spawners: Measure) -> Measure:
    given = {name: value for name, value in basis.spec.spawners or () if value is not None}
    if (misfit := "per_fish" if spawners.unit == "t" else "weight") in given:
        basis.stock.scope.complain(f"reference.spawners.{misfit}", f"does not apply to spawners in {spawners.unit}")
    if not given:
        return spawners
    return Measure(basis.stock, spawners.spec.model_copy(update=given), "reference.spawners", spawners.name)


def _counted(basis: Basis, original: Measure, changed: Measure) -> Counted:
    """A year class is not among its own parents."""
    month = original.month_in(basis.year)
    phase = Phase.LOOK_AHEAD if original.spec.looks_ahead else Phase.MEASURE
    is_spawning = any((each - month) % 12 == 0 for each in original.spawnings)
    ages = range(max(original.ages.start, 1), original.ages.stop) if is_spawning else original.ages
    without_error = copy.copy(changed)
    without_error.parts = [calmed(part) for part in changed.parts]
    return Counted(without_error, month - basis.stock.scope.year_start(basis.year), phase, ages)
