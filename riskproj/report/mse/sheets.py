"""The tables of a closed-loop test, ready to read."""

import math
from collections.abc import Iterator, Sequence

from riskproj.arrays import TONNES_PER_KT
from riskproj.mse.results import Simulation
from riskproj.mse.statistics import Statistic
from riskproj.mse.trade_off import TradeOff
from riskproj.report.common.numbers import cut, percent
from riskproj.report.common.sheet import Sheet, assumptions_text
from riskproj.report.common.text import wrapped
from riskproj.report.mse import sentences
from riskproj.report.mse.verdict import verdict, verdict_sheets

_WORDS = {
    "risk": "risk",
    "mean_tac_t": "mean TAC",
    "median_tac_t": "median TAC",
    "mean_catch_t": "mean catch",
    "median_catch_t": "median catch",
    "mean_landings_t": "mean landings",
    "median_landings_t": "median landings",
    "catch_change": "yearly change in catch",
    "mean_shortfall_t": "mean shortfall",
    "exceptional_years": "exceptional years",
    "mean_tab_t": "mean TAB",
    "median_tab_t": "median TAB",
    "mean_bycatch_t": "mean bycatch",
    "median_bycatch_t": "median bycatch",
    **{
        f"{when}_{name}": f"{when} {words}"
        for when in ("final", "lowest")
        for name, words in (
            ("biomass_t", "biomass"),
            ("spawning_output", "spawning output"),
            ("to_capacity", "/ capacity"),
            ("to_threshold", "/ threshold"),
            ("to_start", "/ start"),
        )
    },
}
ERRORS = "Masses are in thousand tonnes. Brackets hold Monte Carlo standard errors, in points for a percentage."


def simulation_text(found: Simulation) -> str:
    lead = [found.title, verdict(found), *sentences.findings(found), *found.notices]
    details = [*curve_sheets(found), *rule_sheets(found, worst=False)]
    parts = [*map(wrapped, lead), *(sheet.text() for sheet in verdict_sheets(found))]
    parts += [wrapped(f"{sentences.basis(found)} {terms(found)}"), *(sheet.text() for sheet in details)]
    return "\n\n".join(filter(None, [*parts, assumptions_text([*found.notes, *found.assumptions])]))


def terms(found: Simulation) -> str:
    has_allowance = any(each.statistic == "mean_tab_t" for each in found.statistics)
    return ERRORS + " TAB is the total allowable bycatch." * has_allowance


def rule_sheets(found: Simulation, worst: bool) -> Iterator[Sheet]:
    """One table for each stock and operating model, with a column for each rule."""
    for number, basis in enumerate(found.basis, 1):
        mine = [each for each in found.statistics if (each.model, each.stock) == (basis.model, basis.stock)]
        rules = list(dict.fromkeys(each.rule for each in mine))
        title = sentences.stock_title(found, basis) + (": the worst 10%" if worst else ": all trajectories")
        yield Sheet(
            f"{'worst' if worst else 'rules'}-{number}", title, "", ["", *rules], list(_rows(mine, rules, worst))
        )


def curve_sheets(found: Simulation) -> Iterator[Sheet]:
    if (trade_off := found.trade_off) and trade_off.offered.points:
        title = "The trade-off curve" + (" for added risk" if trade_off.added else "")
        header = ["", *(axis.parameter for axis in trade_off.axes)]
        header += [*map(sentences.yield_words, trade_off.axes), *(f"{axis.name} risk" for axis in trade_off.axes)]
        yield Sheet("curve", title, "", header, list(_curve_rows(trade_off)))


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
    units = {each.of: each.spawners_unit for each in statistics if each.spawners_unit}
    risks, order = [of for name, of in cells if name == "risk"], list(_WORDS)

    def place(key: tuple[str, str | None]) -> tuple[int, int]:
        is_biomass = key[0].startswith(("final", "lowest"))
        return risks.index(key[1]) + 1 if is_biomass else 0, order.index(key[0])

    for name, of in sorted(cells, key=place):
        is_named = of is not None and (len(risks) > 1 or name.startswith("mean"))
        unit = f" ({units[of]})" if name.endswith("spawning_output") else ""
        yield [
            _WORDS[name] + unit + (f": {of}" if is_named else ""),
            *(cells[name, of].get(rule, "") for rule in rules),
        ]


def _cell(name: str, value: float, se: float) -> str:
    """A value and its error to the same place."""
    if not math.isfinite(value):
        return "undefined"
    if name in ("risk", "exceptional_years"):
        return f"{percent(value)} ({100 * se:.1f})"
    if name.endswith("_t"):
        value, se = value / TONNES_PER_KT, se / TONNES_PER_KT
    if value == se == 0:
        return "0"
    if value >= 1e9:
        return f"{value:.3g} ({se:.1g})"
    places = sum(value < size for size in (1000, 10, 1))
    return f"{value:,.{places}f} ({se:,.{places}f})"
