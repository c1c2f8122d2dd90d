"""The same analysis with other fishing from the advice year on: a rule, or a series of catches."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from riskproj.analysis import dates
from riskproj.analysis.model.events.catch import Catch
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.plan import rule_shares
from riskproj.analysis.model.rule import kind_set_by
from riskproj.analysis.questions.catch_options.year import AdviceYear
from riskproj.analysis.study.loading import altered
from riskproj.analysis.study.probes import Amount
from riskproj.analysis.study.study import Study
from riskproj.errors import InputError

Table = dict[str, Any]
Own = Callable[[Order], tuple[str, Any, Table]]
"""Gives one of the limit's orders its new key, its amount, and any other keys."""


def under_rule(ahead: AdviceYear, rule: str, place: str) -> Study:
    """The rule sets the advice year's catch, which is shared as the limit's is.

    Its TAC counts what it does in the file's own catches, or else what the limit's does.
    """
    study = ahead.study
    if kind_set_by(study.spec.rules[rule]) != "tonnes" and (why := _why_not_one_f(ahead)):
        raise InputError(f"{study.path}, {place}: rules.{rule} sets one F, but {why}")
    weights, amounts = study.answer_one(
        ahead.case(1.0), [Amount(each.quantity) for each in ahead.orders if each.quantity]
    )
    sizes = {order: weights.mean(each) * _years(order) for order, each in zip(ahead.orders, amounts, strict=True)}

    beside = (share for catch, share in _rule_shares(ahead, rule).items() if _fished(ahead, catch))
    left = max(1 - sum(beside), 0.0)
    stated = (claim.counts for each in study.model.catches for claim in each.claims if claim.rule == rule)
    counts = next(filter(None, stated), "landings" if ahead.counts_landings else "dead")

    def own(order: Order) -> tuple[str, Any, Table]:
        return "rule", rule, {"share": left * sizes[order] / (sum(sizes.values()) or 1.0), "counts": counts}

    return _with(ahead, _catches(ahead, 1, own), {}, place)


def _why_not_one_f(ahead: AdviceYear) -> str | None:
    if not set.intersection(*(set(each.pattern.components) for each in ahead.orders)):
        cure = 'give the option an f, or the catch components = "all"'
        return f"the limit's catches fish different components, so each would get a part; {cure}"
    quotas = (quota for each in ahead.orders if each.is_catch for quota in each.pattern.quotas)
    if len({frozenset(portion.gears[0].name for portion in each.portions) for each in quotas}) > 1:
        cure = 'give the option an f, or the fleets one catch with split = "effort"'
        return f"the limit's fleets have shares of the catch, which are not shares of F; {cure}"
    return None


def with_series(ahead: AdviceYear, names: Sequence[str], changes: Table) -> Study:
    """Each name is a new variable: one year's tonnes, from the advice year on."""

    def own(order: Order) -> tuple[str, Any, Table]:
        share = _share(ahead, order)
        return "tonnes", [f"{share} * {name}" for name in names], {}

    changes = changes | {f"variables.{name}": 1.0 for name in names}
    return _with(ahead, _catches(ahead, len(names), own), changes, "the series of catches")


def _with(ahead: AdviceYear, catches: Iterator[Table], changes: Table, source: str) -> Study:
    """The limit's variable is 1, so that it cancels in the shares.

    The advice year's catches no longer replace others, so their variables can no longer be declared as unset.
    """
    study = ahead.study
    switches = [order.only_with for catch in study.model.catches for order in _fished(ahead, catch)]
    values = {name: study.variables[name] for name in switches if name and name in study.overrides}
    changes = changes | {f"variables.{name}": value for name, value in (values | {ahead.control.name: 1.0}).items()}
    return altered(study, {**changes, "labels": {}, "catch": list(catches)}, source, same_points=True)


def _share(ahead: AdviceYear, order: Order) -> str:
    """An order's part of the limit's fishing in the advice year."""
    amounts = {each: each.quantity for each in ahead.orders if each.quantity}
    if all(amount.terms == amounts[order].terms for amount in amounts.values()):
        sizes = {each: amount.factor * _years(each) for each, amount in amounts.items()}
        if not any(sizes.values()):
            cause = (
                f"{ahead.control.name} is multiplied by 0 in {ahead.name(ahead.year)}, so there is nothing to advise on"
            )
            raise InputError(f"{ahead.study.path}, {order.place}: {cause}; write that year's amount as 0")
        return repr(sizes[order] / sum(sizes.values()))
    texts = {each: f"{_years(each)!r} * ({amount.text})" for each, amount in amounts.items()}
    return f"{texts[order]} / ({' + '.join(texts.values())})"


def _years(order: Order) -> float:
    """An F is a yearly rate, so its part of the fishing goes with the length of its period."""
    return 1.0 if order.is_catch else order.pattern.months / 12


def _fished(ahead: AdviceYear, catch: Catch) -> list[Order]:
    """Its orders of the advice year that are neither unset nor replaced."""
    scope, variables = ahead.study.model.scope, ahead.case().scenarios[0]
    return [each for each in catch.orders if scope.year_of(each.first) == ahead.year and each.is_on(variables)]


def _rule_shares(ahead: AdviceYear, rule: str) -> dict[Catch, float]:
    """Each catch's part of a rule's decision in the advice year, whether or not it is replaced."""
    model = ahead.study.model
    claims = {claim: catch for catch in model.catches for claim in catch.claims if claim.rule == rule}
    now = [claim for claim in claims if model.scope.year_of(claim.first) == ahead.year]
    return dict(zip((claims[each] for each in now), rule_shares(model.stock, now) if now else [], strict=True))


def _catches(ahead: AdviceYear, years: int, own: Own) -> Iterator[Table]:
    """The [[catch]] tables before the advice year, and then those of that year, repeated for so many years.

    One that simply goes on stays one table, since a rule tells it from last year's TAC by that.
    """
    scope = ahead.study.model.scope
    for catch, table in zip(ahead.study.model.catches, ahead.study.data["catch"], strict=True):
        earlier, orders = sum(scope.year_of(first) < ahead.year for first, _ in catch.months), _fished(ahead, catch)
        shares = _rule_shares(ahead, catch.claims[0].rule) if catch.claims else {}
        has_lost_partner = not all(_fished(ahead, each) for each in shares)
        is_changed = catch.spec.replaces or has_lost_partner or any(each in ahead.orders for each in orders)
        if repeats := [*range(earlier), *[earlier] * (years if orders and not is_changed else 0)]:
            yield _timed(table, catch.months[0], len(repeats)) | {catch.key: _each(table[catch.key], repeats)}
        if orders and is_changed:
            repeated = _timed(table, catch.months[earlier], years)
            yield from (
                [repeated | {"share": shares[catch]}] if shares else _repeated(ahead, catch, repeated, earlier, own)
            )


def _repeated(ahead: AdviceYear, catch: Catch, table: Table, repeat: int, own: Own) -> Iterator[Table]:
    """A table for each order. None replaces any other, since those that were replaced are left out."""
    amounts, leaves = _each(table[catch.key], repeat), catch.spec.leaves
    if leaves and leaves.on:
        amounts = amounts | {"on": dates.iso(leaves.on + 12 * repeat)}
    for order in _fished(ahead, catch):
        key, amount, more = catch.key, amounts, Table()
        kept = {name: value for name, value in table.items() if name not in (catch.key, "replaces")}
        if order in ahead.orders:
            key, amount, more = own(order)
            kept = {name: value for name, value in kept.items() if name != "met_by"} | {"counts": order.counts}
        if isinstance(amounts, dict) and not leaves:
            component = ahead.study.spec.stock.components[order.pattern.components[0]]
            amount = {component: amount if order in ahead.orders else amounts[component]}
        yield {**kept, "timing": order.pattern.timing, key: amount, **more}


def _timed(table: Table, months: tuple[int, int], years: int) -> Table:
    until = dates.iso(months[1] + 12 * (years - 1))
    return {**table, "months": [dates.iso(each) for each in months], "every_year_until": until}


def _each(amount: Any, repeats: int | list[int]) -> Any:
    """Some of the yearly repeats of an amount, which may be by component."""
    if isinstance(amount, dict):
        return amount if "level" in amount else {name: _each(each, repeats) for name, each in amount.items()}
    if not isinstance(amount, list):
        return amount
    return amount[repeats] if isinstance(repeats, int) else [amount[each] for each in repeats]
