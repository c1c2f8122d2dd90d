"""Tables of a closed-loop file that are each fine alone, but cannot go together."""

from collections.abc import Collection, Iterator

from riskproj.errors import suggest
from riskproj.mse.plan import Plan, Problem
from riskproj.mse.spec import NO_CATCH
from riskproj.rules.settling import KINDS


def conflicts(plan: Plan, own_rules: Collection[str]) -> list[Problem]:
    """Each check takes it that those before it have passed."""
    checks = _of_stocks(plan), _of_rules(plan, own_rules), plan.conflicts(), _of_names(plan), _of_aims(plan)
    return next(filter(None, map(list, checks)), [])


def unknown(place: str, name: str | None, known: Collection[str], what: str) -> Iterator[Problem]:
    if name is not None and name not in known:
        yield place, f"there is no {what} '{name}'{suggest(name, known)}"


def _of_stocks(plan: Plan) -> Iterator[Problem]:
    if not plan.models and not plan.stocks:
        yield "models", "is missing; give [models.NAME] for one stock, or [stocks.NAME] for each of several"
    if plan.models and plan.stock in plan.stocks:
        yield f"stocks.{plan.stock}", "has the name of the stock of [models]; choose another"
    if not plan.models and "stock" in plan.model_fields_set:
        yield "stock", "names the stock of [models], and there is no such table"
    for name, rule in plan.rules.items():
        place = f"rules.{name}"
        if name == NO_CATCH:
            yield place, "is the name of the run with no catch, which is always made; choose another"
        if plan.models and not rule.kind:
            yield place, "the key 'kind' is missing"
        if not plan.models and rule.model_fields_set - {"stocks"}:
            yield place, f"there is no [models] table, so each stock's rule goes under [{place}.stocks.NAME]"
        for stock in rule.stocks:
            yield from unknown(f"{place}.stocks", stock, plan.stocks, "table [stocks] for")
        yield from ((place, f"the table 'stocks.{each}' is missing") for each in plan.stocks if each not in rule.stocks)


def _of_rules(plan: Plan, own_rules: Collection[str]) -> Iterator[Problem]:
    tables = [plan.rule_for(rule, stock) for rule in plan.rules for stock in plan.members(plan.model_names[0])]
    for table, place, _ in tables:
        if table.kind not in KINDS:
            yield f"rules.{place}.kind", f"unknown rule '{table.kind}'{suggest(table.kind, KINDS)}"
    wanted = {name: f"rules.{place}" for table, place, name in tables if table.kind == "python"}
    for name, place in wanted.items():
        if name not in own_rules:
            yield place, f"is a Python rule, so pass it as simulate(..., rules={{'{name}': function}})"
    for name in own_rules:
        if name not in wanted:
            yield "rules", f"a function was passed for '{name}', but no such rule has kind = \"python\""


def _of_names(plan: Plan) -> Iterator[Problem]:
    for place, search, control in plan.controls():
        table = place.partition(".")[0]
        for what, name, known in (("rule", search.rule, plan.rules), ("model", search.model, plan.model_names)):
            if name is None and len(known) > 1:
                yield f"{table}.{what}", f"there are several {what}s, so name one{suggest('', known)}"
            yield from unknown(f"{table}.{what}", name, known, what)
        yield from unknown(f"{place}.stock", control.stock, plan.members(plan.model_names[0]), "stock")
        for key in ("same_risk_as", "same_depletion_as"):
            yield from unknown(f"{place}.{key}", getattr(control, key, None), plan.rules, "rule")
        for name in control.changes(0):
            if not plan.models and plan.owner(name) is None:
                yield place, f"'{name}' must start with its stock, as in '{next(iter(plan.stocks))}.{name}'"


def _of_aims(plan: Plan) -> Iterator[Problem]:
    aims = plan.aims()
    for place, aim in aims.items():
        is_matched = aim.control.same_risk_as or getattr(aim.control, "same_depletion_as", None)
        if aim.accepted_risk is None and not is_matched:
            yield place, f"the key 'accepted_risk' is missing, here or for the risk '{aim.risk}' of {aim.stock}"
    if plan.trade_off:
        axes = plan.trade_off.axes.items()
        if len({(aims[f"trade_off.{name}"].stock, axis.yield_) for name, axis in axes}) == 1:
            yield "trade_off", "both of its tables have the same yield; give one of them another `stock` or `yield`"
