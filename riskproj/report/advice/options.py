"""The catch options as a table, with what they assume above it."""

from collections.abc import Callable, Iterable

from riskproj.analysis.questions.catch_options.options import Scenario
from riskproj.analysis.results.catch_options import AdviceTables
from riskproj.report.common.numbers import cut, percent, rough
from riskproj.report.common.sheet import Sheet, joined

_SHORT, _MARKED_WEIGHT = "*", 0.01
_Column = tuple[str, Callable[[Scenario], str]]


def interim_sheet(found: AdviceTables) -> Sheet:
    rows = [
        [each.label + (f" ({each.unit})" if each.unit else ""), each.source, _number(each.value, not each.unit)]
        for each in found.marks.values()
    ]
    title, caption = (
        "What all the options share",
        f"F is {found.f_words}. What is projected or estimated is the median over the draws.",
    )
    return Sheet("interim", title, caption, ["Quantity", "Source", "Value"], rows, labels=2)


def options_sheet(found: AdviceTables) -> Sheet:
    columns, rows, reasons = _columns(found), [], []
    for each in found.scenarios:
        if each.status == "met":
            rows.append([each.basis + short_mark(each.shortfall_weight), *(cell(each) for _, cell in columns)])
        else:
            verdict = "not known" if each.status == "unknown" else "cannot be met"
            rows.append([f"{each.basis}: {verdict}", *["-"] * len(columns)])
            reasons.append(f"{each.basis}: {each.note}.")
    catches = [found.marks[name] for name in ("last_tac", "last_catch") if name in found.marks]
    against = [each.label for each in (found.marks.get("unchanged"), *catches[:1]) if each and each.value]
    names = [each if each.startswith("TAC") else each[0].lower() + each[1:] for each in against]
    changes = f"Changes are from the {' and the '.join(names)}." if names else ""
    caption = joined("Medians over the draws.", changes, f"The risk is the chance that {found.risk_words}.")
    note = joined(*reasons, short_note(each.shortfall_weight for each in found.scenarios))
    header, title = ["Basis", *(name for name, _ in columns)], f"Catch options for {found.ahead.name(found.ahead.year)}"
    return Sheet("catch-options", title, caption, header, rows, note)


def short_mark(weight: float | None) -> str:
    return f" {_SHORT}" if (weight or 0) >= _MARKED_WEIGHT else ""


def short_note(weights: Iterable[float | None]) -> str:
    note = f"{_SHORT} At least {_MARKED_WEIGHT:.0%} of the draws cannot supply this catch in full."
    return note if any(map(short_mark, weights)) else ""


def _columns(found: AdviceTables) -> list[_Column]:
    """Those that apply."""
    ahead = found.ahead

    def tonnes(row: Scenario, value: float | None) -> str:
        return cut(value) if row.is_limit and value else _number(value)

    def change(heading: str, field: str) -> list[_Column]:
        is_known = any(getattr(each, field) is not None for each in found.scenarios)
        return [(f"{heading} change", lambda row: _signed(getattr(row, field)))] if is_known else []

    columns: list[_Column] = [("Catch (t)", lambda row: tonnes(row, row.catch_t))]
    if ahead.has_discards:
        columns.append(("Landings (t)", lambda row: tonnes(row, row.landings_t)))
        columns.append(("Discards (t)", lambda row: _number(row.discards_t)))
    columns.append(("F", lambda row: _number(row.fishing_mortality, is_f=True)))
    if ahead.before and len({each.spawners_before for each in found.scenarios} - {None}) > 1:
        start = f"Spawners {ahead.when(ahead.before)} ({ahead.spawners.unit})"
        columns.append((start, lambda row: _number(row.spawners_before)))
    left = f"Spawners {ahead.when(ahead.after)} ({ahead.spawners.unit})"
    columns.append((left, lambda row: _number(row.spawners_after)))
    columns += change("Spawners", "spawners_change")
    columns += change("TAC" if "last_tac" in found.marks else "Catch", "catch_change")
    columns += change("Advice", "advice_change")
    if "blim" in found.marks and any(each.risk_below_blim != each.risk for each in found.scenarios):
        columns.append((f"Below Blim {ahead.when(ahead.after)}", lambda row: percent(row.risk_below_blim or 0)))
    return [*columns, ("Risk", lambda row: percent(row.risk or 0))]


def _number(value: float | None, is_f: bool = False) -> str:
    if not value:
        return "-" if value is None else "0"
    return f"{value:.{3 if value >= 0.01 else 5}f}" if is_f else rough(value)


def _signed(change: float | None) -> str:
    if change is None:
        return "-"
    return "0.0%" if abs(change) < 0.05 else f"{change:+,.1f}%"
