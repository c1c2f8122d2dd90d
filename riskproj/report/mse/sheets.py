"""The tables of a closed-loop test, ready to read."""

import math
from collections.abc import Iterator, Sequence

from riskproj.arrays import TONNES_PER_KT
from riskproj.mse.results import Simulation
from riskproj.mse.statistics import Statistic
from riskproj.mse.trade_off import TradeOff
from riskproj.report.common.numbers import cut
from riskproj.report.common.sheet import Sheet, assumptions_text, capital, wrapped
from riskproj.report.mse import sentences

_WORDS = {
    "risk": "risk",
    "mean_tac_t": "mean TAC",
    "median_tac_t": "median TAC",
    "mean_catch_t": "mean catch",
    "median_catch_t": "median catch",
    "catch_change": "yearly change in catch",
    "mean_shortfall_t": "mean shortfall",
    "exceptional_years": "share of years exceptional",
    "mean_tab_t": "mean TAB",
    "median_tab_t": "median TAB",
    "mean_bycatch_t": "mean bycatch",
    "median_bycatch_t": "median bycatch",
    **{
        f"{when}_{name}": f"{when} {words}"
        for when in ("final", "lowest")
        for name, words in (
            ("biomass_t", "biomass"),
            ("to_capacity", "/ capacity"),
            ("to_threshold", "/ threshold"),
            ("to_start", "/ start"),
        )
    },
}
_ERRORS = "Masses are in thousand tonnes. Monte Carlo standard errors are in brackets."


def simulation_text(found: Simulation) -> str:
    lead = [found.title, "\n".join(map(wrapped, sentences.findings(found))), *map(wrapped, found.notices)]
    sheets = [*curve_sheets(found), *rule_sheets(found, worst=False)]
    assumptions = assumptions_text([*found.notes, *found.assumptions])
    parts = [*lead, wrapped(f"{sentences.basis(found)} {_ERRORS}"), *(sheet.text() for sheet in sheets)]
    return "\n\n".join(filter(None, [*parts, assumptions]))


def rule_sheets(found: Simulation, worst: bool, note: bool = False) -> Iterator[Sheet]:
    """One table for each stock and operating model, with a column for each rule."""
    several = len({each.model for each in found.basis}) > 1
    for number, basis in enumerate(found.basis, 1):
        mine = [each for each in found.statistics if (each.model, each.stock) == (basis.model, basis.stock)]
        rules = list(dict.fromkeys(each.rule for each in mine))
        title = capital(basis.stock) + (f", in the model '{basis.model}'" if several else "")
        limit = basis.accepted_risk
        caption = "" if limit is None else f"The risk '{basis.risk}' may be at most {limit:g}."
        if worst:
            title += ": the worst 10%"
            caption = f"Those trajectories in which each rule brings the biomass '{basis.risk}' lowest."
        name, rows = f"{'worst' if worst else 'rules'}-{number}", list(_rows(mine, rules, worst))
        yield Sheet(name, title, caption, ["", *rules], rows, _ERRORS if note else "")


def curve_sheets(found: Simulation, note: bool = False) -> Iterator[Sheet]:
    if (trade_off := found.trade_off) and trade_off.offered.points:
        title = "The trade-off curve" + (" for added risk" if trade_off.added else "")
        header = ["", *(axis.parameter for axis in trade_off.axes)]
        header += [*map(sentences.yield_words, trade_off.axes), *(f"{axis.name} risk" for axis in trade_off.axes)]
        yield Sheet("curve", title, "", header, list(_curve_rows(trade_off)), _ERRORS if note else "")


def _curve_rows(found: TradeOff) -> Iterator[list[str]]:
    for point in found.offered.points:
        yield [
            "corner" if point == found.offered.corner else "",
            *(cut(side.value) for side in point),
            *(_cell("_t", side.catch_t, side.catch_se_t) for side in point),
            *(_cell("risk", side.risk, side.risk_se) for side in point),
        ]


def _rows(statistics: Sequence[Statistic], rules: Sequence[str], worst: bool) -> Iterator[list[str]]:
    cells: dict[tuple[str, str | None], dict[str, str]] = {}
    for each in statistics:
        numbers = (each.worst_value, each.worst_se) if worst else (each.value, each.se)
        cells.setdefault((each.statistic, each.of), {})[each.rule] = _cell(each.statistic, *numbers)
    risks, order = [of for name, of in cells if name == "risk"], list(_WORDS)

    def place(key: tuple[str, str | None]) -> tuple[int, int]:
        is_biomass = key[0].startswith(("final", "lowest"))
        return risks.index(key[1]) + 1 if is_biomass else 0, order.index(key[0])

    for name, of in sorted(cells, key=place):
        is_named = of is not None and (len(risks) > 1 or name.startswith("mean"))
        yield [_WORDS[name] + (f": {of}" if is_named else ""), *(cells[name, of].get(rule, "") for rule in rules)]


def _cell(name: str, value: float, se: float) -> str:
    """A value and its error to the same place: three figures, or three decimals for a small share."""
    if not math.isfinite(value):
        return "undefined"
    if name == "risk" and 0 < min(value, 1 - value) < 0.0005:
        return "under 0.001" if value < 0.5 else "over 0.999"
    if name.endswith("_t"):
        value, se = value / TONNES_PER_KT, se / TONNES_PER_KT
    if value == se == 0:
        return "0"
    places = 0 if value >= 1000 else 1 if value >= 10 else 2 if value >= 1 and name != "risk" else 3
    return f"{value:,.{places}f} ({se:,.{places}f})"
