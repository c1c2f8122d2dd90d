"""Reference points as names in the file's values, such as `reference.f_msy`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.derived import Derived
from riskproj.analysis.model.reference.points import Reference
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.reference import ASPECTS, UNFISHED, Aspect, Point, ReferenceSpec, named_point
from riskproj.arrays import Floats
from riskproj.errors import suggest

_RATE_KEY = re.compile(r"\.(fishing_mortality|mean_fishing_mortality|harvest_rate)\b")


@dataclass(eq=False)
class Named(Derived):
    scope: Scope
    find: Callable[[], Reference]
    name: str
    place: str
    point: Point | None
    """None for the unfished spawners."""
    aspect: Aspect

    def __post_init__(self) -> None:
        self.origin, self.is_amount = self.scope.origin, self.aspect in ("spawners", "yield")

    @property
    def variables(self) -> frozenset[str]:
        return self.find().variables if self.point else self.find().unfished_variables

    @cached_property
    def _points(self) -> tuple[Point, ...]:
        """All that the file names, since they are best found together."""
        return tuple(dict.fromkeys(each.point for each in self.scope.made(Named) if each.point))

    def of(self, inputs: Inputs) -> Floats:
        if self.point is None:
            return self.find().unfished(inputs)
        return self.find().table(inputs, self._points)[self._points.index(self.point), ASPECTS.index(self.aspect)]

    def words(self) -> str:
        what = {"f": "F", "harvest_rate": "harvest rate"}.get(self.aspect, self.aspect)
        return f"the {what} at {self.point.label}" if self.point else "unfished spawners"

    def why_none(self, value: float) -> str:
        if np.isinf(value) and self.point:
            what = (
                "the yield has no maximum"
                if self.point.kind in ("msy", "max")
                else f"{self.point.label} is not reached"
            )
            bounded = f"{'min' if value > 0 else 'max'}({self.name}, A NUMBER)"
            return f"{what} up to the highest F; write {bounded} to set a bound for those draws"
        return "they have no such equilibrium; `riskproj reference` says in how many"

    def check(self) -> None:
        scope, reference = self.scope, self.find()
        causes = reference.obstacles(fished=self.point is not None)
        if self.point and self.point.kind == "msy" and not reference.recruits.has_curve:
            causes.append("MSY needs a stock-recruit curve; the best F for each recruit is reference.f_max")
        if self.is_amount and not reference.recruits.is_known:
            causes.append("the analysis has no recruits; give [reference] recruits = BILLIONS")
        if self.aspect == "harvest_rate" and not reference.has_harvest_rate:
            causes.append(f"the catches of {reference.basis.year} are not pulses; use the point's F")
        if scope.spec.limit and scope.spec.limit.solve in self.variables:
            causes.append(f"it depends on {scope.spec.limit.solve}, which the limit solves for")
        for cause in causes:
            scope.complain(self.place, f"{self.name} cannot be found: {cause}")
        wanted = {"f": reference.f_key, "harvest_rate": "harvest_rate"}.get(self.aspect)
        units = {each.measure.unit for each in reference.biology.counts[:1] if self.aspect == "spawners"} - {"t"}
        for quantity in (each for each in scope.quantities if self in each.derived):
            if wanted and (key := _RATE_KEY.search(quantity.place)) and key[1] != wanted:
                scope.complain(quantity.place, f"{self.name} is another measure of fishing; give it as {wanted}")
            if units and quantity.bounds.tonnes and len(quantity.derived) == 1:
                scope.complain(quantity.place, f"stands for tonnes, but {self.name} is in {min(units)}")


def check_names(reference: Reference, scope: Scope) -> None:
    for each in scope.made(Named):
        each.check()
    orders = reference.basis.orders
    for order in (each for each in orders if each.quantity and each.quantity.is_one_term and each.pattern.months < 12):
        if order.quantity and order.quantity.derived and order.kind == reference.f_key:
            cause = f"{order.quantity.text} is a whole year's F, but is taken as a yearly rate for only some months"
            scope.caution(order.place, f"{cause}; to take all of it, multiply it by 12 / {order.pattern.months}")


def offer_names(scope: Scope, find: Callable[[], Reference]) -> None:
    """`find` is first called once the model's events are complete."""

    def named(name: str, place: str) -> Named:
        field = name.partition(".")[2]
        found = named_point(field)
        if found is None and field != UNFISHED:
            usual = ReferenceSpec.model_validate({}).points
            known = [f"reference.{each}" for each in (UNFISHED, *(p.field(a) for p in usual for a in ASPECTS))]
            scope.complain(place, f"'{name}' is not a reference point{suggest(name, known)}")
        return Named(scope, find, name, place, *(found or (None, "spawners")))

    scope.derived["reference"] = named
