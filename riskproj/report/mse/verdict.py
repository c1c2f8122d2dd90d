"""Which rules meet the accepted risks, and what each yields."""

from collections.abc import Iterator, Sequence

from riskproj.mse.results import Simulation, Verdict
from riskproj.mse.spec import NO_CATCH
from riskproj.report.common.numbers import percent
from riskproj.report.common.sheet import Sheet
from riskproj.report.mse.sentences import about, stock_title


def verdict(found: Simulation) -> str:
    """A rule passes if it meets every accepted risk, of every stock, in every model that it ran in."""
    judged = [each for each in found.verdicts if each.meets is not None]
    rules = list(dict.fromkeys(each.rule for each in judged if each.rule != NO_CATCH))
    if not rules:
        return "No model sets an accepted risk, so the rules are compared and not judged."
    failing = {each.rule for each in judged if not each.meets}
    passing = [rule for rule in rules if rule not in failing]
    risks = "the accepted risk" if len({(each.model, each.stock) for each in judged}) == 1 else "every accepted risk"
    parts = [
        f"{rule} meets {risks}{_where(found, rule)}, and yields about {_yields(found, rule)} a year."
        for rule in passing
    ]
    if not passing:
        parts.append(f"No rule meets {risks}.")
    elif others := [rule for rule in rules if rule in failing]:
        parts.append(f"{_and(others)} {'does' if len(others) == 1 else 'do'} not.")
    if hopeless := list(dict.fromkeys(each.stock for each in judged if each.rule == NO_CATCH and not each.meets)):
        whose = "" if hopeless == ["stock"] else f" to {_and(hopeless)}"
        parts.append(f"The risk{whose} is too high even with no catch.")
    return " ".join(parts)


def verdict_sheets(found: Simulation) -> Iterator[Sheet]:
    for number, basis in enumerate(found.basis, 1):
        mine = [each for each in found.verdicts if (each.model, each.stock) == (basis.model, basis.stock)]
        header = ["Rule", "Risk", "Mean catch (t)"]
        rows = [[each.rule, percent(each.risk), about(each.mean_catch_t)] for each in mine]
        caption = f"The risk is '{basis.risk}'."
        if basis.accepted_risk is not None:
            caption = f"The risk '{basis.risk}' may be at most {percent(basis.accepted_risk)}."
            header.insert(2, "Met?")
            for row, each in zip(rows, mine, strict=True):
                row.insert(2, ("yes" if each.meets else "no") + (", narrowly" if each.is_close else ""))
            caption += " Narrowly means within Monte Carlo error." * any(each.is_close for each in mine)
        yield Sheet(f"verdict-{number}", stock_title(found, basis), caption, header, rows)


def _where(found: Simulation, rule: str) -> str:
    """What a search gives is run only in the model that was searched."""
    models = {each.model for each in found.verdicts if each.rule == rule}
    return "" if models == {each.model for each in found.basis} else f" of the model '{min(models)}'"


def _yields(found: Simulation, rule: str) -> str:
    by_stock: dict[str, list[Verdict]] = {}
    for each in (each for each in found.verdicts if each.rule == rule):
        by_stock.setdefault(each.stock, []).append(each)
    parts = []
    for stock, models in by_stock.items():
        span = " to ".join(dict.fromkeys(about(end(each.mean_catch_t for each in models)) for end in (min, max)))
        parts.append(f"{span} t" + (f" of {stock}" if len(by_stock) > 1 else ""))
    return _and(parts)


def _and(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
