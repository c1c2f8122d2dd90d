"""Join the catches of a file into one plan: which replace others, and how those that name a rule share its decision."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

from riskproj.analysis.model.events.catch import Catch
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.management import Claim, Decision
from riskproj.analysis.model.rule import HarvestRule, harvest_rule
from riskproj.analysis.model.stock import Stock
from riskproj.errors import listing

_FORGETFUL = ("constant_catch", "constant_harvest_rate", "ramp", "f_ramp")


def plan(stock: Stock, catches: Sequence[Catch]) -> list[Decision]:
    """Complete each catch's orders and steps."""
    scope, by_place = stock.scope, {catch.place: catch for catch in catches}
    replacing = [order for catch in catches for order in catch.orders if order.only_with]
    for catch in catches:
        catch.orders[:] = [_unless(order, replacing) for order in catch.orders]
    claims: dict[str, list[Claim]] = defaultdict(list)
    for claim in sorted((claim for catch in catches for claim in catch.claims), key=lambda claim: claim.first):
        claims[claim.rule].append(claim)
    by_rule = []
    for name, mine in claims.items():
        table, source = scope.spec.rules[name], f"{scope.origin}, rules.{name}.parameters"
        own = scope.own_rules.get(name) if table.kind == "python" else None
        make = partial(harvest_rule, stock, name, scope.year_of(mine[0].first), table, own, source)
        by_rule.append(decisions_of(stock, scope.once(("rule", name), make), mine, replacing))
    decisions = [decision for each in by_rule for decision in each]
    for order in (order for decision in decisions for order in decision.orders):
        by_place[order.place].orders.append(order)
    for each in by_rule:
        remember(each, [order for catch in catches for order in catch.orders])
    for decision in decisions:
        by_place[decision.orders[0].place].decisions.append(decision.step())
    return decisions


def decisions_of(
    stock: Stock, rule: HarvestRule, claims: Sequence[Claim], replacing: Sequence[Order] = ()
) -> list[Decision]:
    """One for each year in which a rule is claimed, with the orders that carry it out. Claims come by date."""
    decisions: list[Decision] = []
    first_year = stock.scope.year_of(claims[0].first)
    for year, group in groupby(claims, lambda claim: stock.scope.year_of(claim.first)):
        mine, is_due = list(group), (year - first_year) % rule.spec.every == 0
        decision = Decision(stock, rule, year, mine[0].first, is_due, decisions[-1] if decisions else None)
        for claim, share in zip(mine, rule_shares(stock, mine), strict=True):
            decision.orders += [
                _unless(each, replacing) if replacing else each for each in decision.orders_for(claim, share)
            ]
        _check(decision)
        decisions.append(decision)
    return decisions


def remember(decisions: Sequence[Decision], every_order: Sequence[Order]) -> None:
    """Tell each of one rule's decisions what set the catch before it."""
    if decisions[0].sets_tac and _remembers(decisions[0].rule):
        own = [order for decision in decisions for order in decision.orders]
        for decision in decisions:
            decision.remembered = _remembered(decision, own, every_order)


def _unless(order: Order, replacing: Sequence[Order]) -> Order:
    over = [each for each in replacing if each.first <= order.last and order.first <= each.last and not order.only_with]
    for each in over:
        if order.first < each.first or each.last < order.last:
            order.stock.scope.complain(
                each.place, f"would replace only a part of the months of {order.place}; split it"
            )
    return replace(order, unless=tuple(dict.fromkeys(filter(None, (each.only_with for each in over)))))


def rule_shares(stock: Stock, claims: Sequence[Claim]) -> list[float]:
    """Catches that give no share divide what is left of the year's decision in proportion to their months."""
    if all(claim.times for claim in claims):  # a closed loop, whose multiples share it out
        return [1.0 if claim.share is None else claim.share for claim in claims]
    scope, rule, places = stock.scope, f"rules.{claims[0].rule}", listing(claim.place for claim in claims)
    given = sum(claim.share or 0 for claim in claims)
    months = sum(claim.pattern.months for claim in claims if claim.share is None)
    if given > 1 + 1e-3:
        scope.complain(places, f"their shares of {rule} add up to {given:g}, which is more than the whole")
    if len({claim.counts for claim in claims} - {None}) > 1:
        scope.complain(places, f"share the TAC of {rule}, so they cannot differ in what it counts")
    if sum(claim.share is None for claim in claims) > 1:
        cause = f"{rule} makes one decision a year, so they share it, in proportion to their months"
        scope.caution(places, f"{cause}; give each a share, such as share = 0.5, to say how")
    return [max(1 - given, 0) * each.pattern.months / months if each.share is None else each.share for each in claims]


def _remembers(rule: HarvestRule) -> bool:
    is_limited = bool({"max_rise", "max_drop"} & rule.parameters.keys())
    return is_limited or rule.spec.every > 1 or rule.spec.kind not in _FORGETFUL


def _remembered(decision: Decision, own: Sequence[Order], every_order: Sequence[Order]) -> list[Order]:
    """The orders of the last year in which the rule's fleets had any, but for those that go on beside the rule."""
    scope, before = decision.stock.scope, decision.before
    if before is None and decision.rule.first_previous:
        _doubt_previous(decision, every_order)
        return []
    if before and before.year == decision.year - 1 and not any(order.unless for order in before.orders):
        return before.orders
    years, gears = {scope.year_of(each.first) for each in own}, {gear for each in own for gear in each.pattern.gears}
    others = [each for each in every_order if each not in own and each.last < decision.month]
    beside = {each.place for each in every_order if scope.year_of(each.first) in years and not each.only_with}
    components = {gear.component for gear in gears}
    for year in range(decision.year - 1, before.year if before else scope.year_of(scope.spec.stock.start) - 1, -1):
        then = [each for each in others if scope.year_of(each.first) == year and each.place not in beside]
        if mine := [each for each in then if gears.intersection(each.pattern.gears)]:
            if any(not gears.issuperset(each.pattern.gears) for each in mine):
                cause = f"last year's TAC is taken to be the whole of {mine[0].place}, which other fish share"
                scope.caution(f"rules.{decision.rule.name}", f"in {decision.year}, {cause}; split it if that is wrong")
            return mine
        if near := [each for each in then if components.intersection(each.pattern.components)]:
            cause = f"{near[0].place} of {year} is of another fleet, so it does not count as last year's TAC"
            cure = "give it the rule's fleet if it should, or add a catch of 0 t by that fleet"
            scope.caution(f"rules.{decision.rule.name}", f"{cause}; {cure}")
    if before is None:
        return []
    if before.year < decision.year - 1 and decision.rule.spec.every == 1:
        cause = f"its fleets have no catch in {decision.year - 1}, so it then starts from the TAC of {before.year}"
        cure = "add a catch of 0 t for that year to free the change, or that year's real catch"
        scope.caution(f"rules.{decision.rule.name}", f"{cause}; {cure}")
    replaced = {name for order in before.orders for name in order.unless}
    return [*before.orders, *(o for o in others if o.only_with in replaced and scope.year_of(o.first) == before.year)]


def _doubt_previous(decision: Decision, every_order: Sequence[Order]) -> None:
    """The file may state last year's TAC twice: as previous_tac_t, and as a catch."""
    scope, stated = decision.stock.scope, decision.rule.first_previous
    gears = {gear for order in decision.orders for gear in order.pattern.gears}
    theirs = [each for each in every_order if gears.intersection(each.pattern.gears) and not each.only_with]
    beside = {each.place for each in theirs if scope.year_of(each.first) == decision.year}
    last = [each for each in theirs if scope.year_of(each.first) == decision.year - 1 and each.place not in beside]
    amounts = [each.quantity.text if each.quantity and each.kind == "tonnes" else None for each in last]
    if last and stated and amounts != [stated.text] and decision.observe is None:
        place = f"rules.{decision.rule.name}.previous_tac_t"
        cause = f"limits on change start from it, and not from {last[0].place}, the catch of {decision.year - 1}"
        scope.cautions += scope.doubt(place, f"{place}: {cause}; remove it to start from that catch")


def _check(decision: Decision) -> None:
    scope, rule, first = decision.stock.scope, decision.rule, decision.orders[0]
    if rule.spec.look_ahead and rule.measure.month_in(decision.year) + rule.measure.spec.looks_ahead <= decision.month:
        scope.complain(f"rules.{rule.name}.look_ahead", f"rules.{rule.name}.of is counted before {first.place} begins")
