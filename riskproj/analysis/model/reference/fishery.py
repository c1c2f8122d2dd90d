"""The pattern of fishing that repeats: which fleets fish when, and in what shares."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from riskproj.analysis.model.at_age import schedule
from riskproj.analysis.model.events.catch import Catch
from riskproj.analysis.model.fishing.allocation import pattern
from riskproj.analysis.model.fishing.fleet import Fleet
from riskproj.analysis.model.fishing.keys import CatchKeys
from riskproj.analysis.model.fishing.order import CATCHES, Order
from riskproj.analysis.model.fishing.pattern import Pattern, Portion, Quota
from riskproj.analysis.model.plan import rule_shares
from riskproj.analysis.model.quantity import Quantity, not_negative, share, variables_of
from riskproj.analysis.model.reference.basis import Basis, calmed
from riskproj.analysis.model.rule import kind_set_by
from riskproj.errors import listing
from riskproj.population.gear import Counts

_CURE = "give the fleets' shares, as [reference] allocation = { FLEET = 1 }"


@dataclass(frozen=True, eq=False)
class Use:
    """One catch of the year."""

    pattern: Pattern
    start: int
    kind: str
    size: Quantity | None
    """Its amount, or anything in proportion to it. None if only a projection can tell."""
    counts: Counts = "dead"


@dataclass(frozen=True, eq=False)
class Fishery:
    uses: Sequence[Use] = ()
    fleets: dict[Fleet, Fleet] | None = None
    """Each of theirs, with the changes of [reference] and no random error."""
    obstacle: str | None = None
    """Why there is no pattern."""

    @cached_property
    def variables(self) -> frozenset[str]:
        shares = (each for use in self.uses for each in (use.size, use.pattern.whole))
        return variables_of(*shares, *(self.fleets or {}).values())

    @property
    def is_by_catch(self) -> bool:
        return len(self.parts) > 1

    @cached_property
    def parts(self) -> list[list[tuple[Use, Quota]]]:
        """Each holds the fishing whose efforts keep their proportions. Months always share effort, not catch."""
        if not any(use.kind in CATCHES for use in self.uses):
            return [[(use, use.pattern.whole) for use in self.uses]]
        return [[(use, quota)] for use in self.uses for quota in _quotas(use.pattern)]


def fishery(basis: Basis) -> Fishery:
    scope = basis.stock.scope
    for name in basis.spec.fleets:
        scope.named("fleets", name, "reference.fleets")
    uses = _of_year(basis)
    if basis.spec.allocation is not None:
        uses = [_allocated(basis, uses)]
    if not uses:
        return Fishery(obstacle=f"{basis.year} has no catch to take a pattern of fishing from; {_CURE}")
    if not (sized := _sized(basis, uses)):
        places = listing(dict.fromkeys(use.pattern.place for use in uses))
        return Fishery(obstacle=f"in {basis.year}, the amounts of {places} are in no fixed proportion; {_CURE}")
    made = Fishery(sized, {gear: _changed(basis, gear) for use in uses for gear in use.pattern.gears})
    if made.is_by_catch and basis.stock.spec.pool_discards:
        return Fishery(obstacle=f"stock.pool_discards needs shares of effort, but {basis.year} has quotas; {_CURE}")
    return made


def _of_year(basis: Basis) -> list[Use]:
    """A catch that replaces others once its variable is set counts only where the year has nothing else."""
    scope, start = basis.stock.scope, basis.stock.scope.year_start(basis.year)
    catches = [each for each in basis.events if isinstance(each, Catch)]
    claims = [claim for each in catches for claim in each.claims if 0 <= claim.first - start < 12]
    orders = [o for each in catches if not each.claims for o in each.orders if 0 <= o.first - start < 12]

    def use(order: Order) -> Use:
        return Use(order.pattern, order.first - start, order.kind, order.quantity, order.counts)

    uses = [use(order) for order in orders if not order.only_with]
    is_one_rule = not uses and len({claim.rule for claim in claims}) == 1
    for claim, part in zip(claims, rule_shares(basis.stock, claims) if is_one_rule else [0] * len(claims), strict=True):
        kind = kind_set_by(scope.spec.rules[claim.rule])
        size = Quantity(part * 12 / claim.pattern.months if kind == "fishing_mortality" else part)
        uses.append(
            Use(claim.pattern, claim.first - start, kind, size if is_one_rule else None, claim.counts or "dead")
        )
    return uses or [use(order) for order in orders]


def _allocated(basis: Basis, uses: Sequence[Use]) -> Use:
    """It keeps the months and the timing of the year's catches if they agree, and else is steady all year."""
    spec, scope, start = basis.spec, basis.stock.scope, basis.stock.scope.year_start(basis.year)
    periods = {(use.start, use.pattern.months, use.pattern.timing) for use in uses}
    first, months, timing = periods.pop() if len(periods) == 1 else (0, 12, "continuous")
    span = start + first, start + first + months - 1
    keys = CatchKeys.model_construct(fleets=spec.allocation, split=spec.split, months=span, tonnes=0.0)  # type: ignore[call-arg]
    fished = [gear for order in basis.orders for gear in order.pattern.gears]
    usual = {name: sorted({gear.component for gear in fished if gear.name == name}) for name in scope.spec.fleets}
    made = pattern(basis.stock, keys, "reference.allocation", timing, range(len(scope.components)), usual)
    return Use(made, first, "tonnes", Quantity(1.0), spec.counts)


def _sized(basis: Basis, uses: Sequence[Use]) -> list[Use]:
    """The catches with their relative sizes, or none if these are not fixed. A common factor cancels."""
    if len(uses) == 1:
        return [replace(uses[0], size=Quantity(1.0))]
    sizes, first = [use.size for use in uses if use.size], uses[0]
    is_linear = all(use.kind != "fishing_mortality" or use.pattern.timing == "continuous" for use in uses)
    is_alike = all((use.kind, use.counts) == (first.kind, first.counts) for use in uses)
    if len(sizes) < len(uses) or not (is_linear and is_alike) or first.kind == "mean_fishing_mortality":
        return []
    if not (some := [size for size in sizes if size.factor]):
        return []
    if all(size.terms == some[0].terms for size in some):
        return [replace(use, size=Quantity(size.factor)) for use, size in zip(uses, sizes, strict=True)]
    limit = basis.stock.scope.spec.limit
    is_open = any(size.derived or (limit and limit.solve in size.variables) for size in sizes)
    return [] if is_open else list(uses)


def _quotas(whole: Pattern) -> list[Quota]:
    if whole.split == "effort":
        return [whole.whole]
    if whole.timing != "monthly":
        return whole.quotas
    by_fleet: dict[tuple[Fleet, ...], list[Portion]] = {}
    for each in whole.portions:
        by_fleet.setdefault(each.gears, []).append(each)
    return [Quota(tuple(each)) for each in by_fleet.values()]


def _changed(basis: Basis, gear: Fleet) -> Fleet:
    scope, place, changes = basis.stock.scope, f"reference.fleets.{gear.name}", basis.spec.fleets.get(gear.name)
    given = {name: value for name, value in changes or () if value is not None}
    if not (gear.retention or "retention" in given):
        for name in given.keys() - {"selectivity", "weight"}:
            scope.complain(f"{place}.{name}", "applies only with a retention")
    elif gear.retention is None:
        given.setdefault("discard_mortality", 1.0)
    for name, value in given.items():
        bounds = share(name) if name in ("retention", "discard_mortality") else not_negative(name)
        gear = replace(gear, **{name: schedule(scope, value, f"{place}.{name}", bounds, gear.component, gear.ages)})  # type: ignore[arg-type]
    if given.keys() & {"discard_weight", "discard_mortality"} and "catch_weight" not in given:
        gear = replace(gear, catch_weight=None)
    if "retention" in given:
        given["discarded"] = None
    return calmed(replace(gear, spec=gear.spec.model_copy(update=given)))
