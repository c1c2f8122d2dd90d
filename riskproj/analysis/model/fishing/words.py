"""A [[catch]] in words."""

from collections.abc import Sequence

from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.model.fishing.keys import CatchKeys
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.management import Claim
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.model.words import of_components

NAMES = {
    "tonnes": "catch",
    "billions": "catch in numbers",
    "fishing_mortality": "fishing mortality",
    "mean_fishing_mortality": "mean fishing mortality",
    "harvest_rate": "harvest rate",
}
_SIZES = {
    "tonnes": "{} t",
    "billions": "{} billion fish",
    "fishing_mortality": "F = {}",
    "mean_fishing_mortality": "mean F = {}",
    "harvest_rate": "a share {}",
}
_TIMING = {"pulse": "in one pulse at the midpoint", "monthly": "month by month", "continuous": "continuously"}


def of_catch(
    stock: Stock, spec: CatchKeys, orders: Sequence[Order], claims: Sequence[Claim], variables: Variables
) -> str:
    scope, first = stock.scope, orders[0].first
    sized = [(_of_claim(stock, claim), claim.pattern) for claim in claims if claim.first == first]
    sized = sized or [(_of_order(order, variables), order.pattern) for order in orders if order.first == first]
    parts = [f"{size} {of_components(scope, pattern.components)}".strip() for size, pattern in sized]
    fleets, timing = list(dict.fromkeys(gear.name for _, each in sized for gear in each.gears)), sized[0][1].timing
    details = [
        _TIMING[timing] + " of each season" * (timing == "pulse" and not sized[0][1].whole.is_one_time),
        *["then as listed for each year"] * isinstance(getattr(spec, spec.amount_key), tuple),
        *[f"by {len(fleets)} fleets with fixed shares of the {spec.split}"] * (len(fleets) > 1),
        *["counting landings alone"] * (spec.counts == "landings"),
        *["met by the median trajectory"] * (spec.met_by == "median"),
        *[f"in place of the other catches once {orders[0].only_with} is set"] * spec.replaces,
    ]
    name = fleets[0] if len(fleets) == 1 < len(scope.spec.fleets) else ""
    return f"{name} catch of {' and '.join(parts)}, {', '.join(details)}".strip()


def _of_claim(stock: Stock, claim: Claim) -> str:
    part = "" if claim.share is None else f"{claim.share:.4g} of "
    return f"{part}what the rule {claim.rule} gives for {stock.scope.made_as(('rule', claim.rule)).seen_words()}"


def _of_order(order: Order, variables: Variables) -> str:
    amount, limit = order.quantity, order.stock.scope.spec.limit
    if order.reading or amount is None:
        return f"what leaves the {order.reading and order.reading.words()} at its target"
    if limit and limit.solve in amount.variables:
        return f"the amount that the limit solves for ({amount.text})"
    if order.only_with and amount.number(variables) is None:
        return f"any amount given for {order.only_with}"
    named = f" ({', '.join(sorted(amount.variables))})" if amount.variables else ""
    return _SIZES[order.kind].format(amount.words(variables)) + named
