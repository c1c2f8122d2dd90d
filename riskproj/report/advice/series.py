"""The decision table and the Kobe matrix as tables."""

from collections.abc import Iterator
from itertools import groupby

from riskproj.analysis.questions.catch_options.decision import ALL, DecisionTable, Outlook, State
from riskproj.analysis.questions.catch_options.kobe import KobeCell
from riskproj.analysis.results.catch_options import AdviceTables
from riskproj.report.advice.options import short_mark, short_note
from riskproj.report.common.numbers import percent, plain, rough
from riskproj.report.common.sheet import Sheet, capital, joined

_KOBE_TESTS = {
    "chance_f": "F is at most F_MSY",
    "chance_b": "the spawners are at least B_MSY",
    "chance_both": "both hold",
}
_MOST_YEARS = 12


def decision_sheet(found: AdviceTables) -> Sheet:
    ahead, table = found.ahead, found.decision
    cells = {(each.series, each.state, each.year): each for each in table.rows}
    parts = {"spawners": f"spawners ({ahead.spawners.unit})", "share_of_unfished": "of unfished", "risk_below": "risk"}
    parts = {name: words for name, words in parts.items() if any(getattr(e, name) is not None for e in table.rows)}
    rows = []
    for series, group in groupby((each for each in table.rows if each.state == ALL), lambda each: each.series):
        for at, whole in enumerate(group):
            catch = "-" if whole.catch_t is None else rough(whole.catch_t) + short_mark(whole.shortfall_weight)
            states = (cells[series, state.name, whole.year] for state in table.states)
            row = [_outlook(each, name) for each in states for name in parts]
            rows.append([series if at == 0 else "", ahead.name(whole.year), catch, *row])
    is_one = len(table.states) == 1
    headings = [capital(words) if is_one else f"{s.name}: {words}" for s in table.states for words in parts.values()]
    risk = f"The risk is the chance that the year's spawners are below {table.level}." if table.level else ""
    caption = joined("Medians under each series of catches.", _states_words(table), risk)
    note = short_note(each.shortfall_weight for each in table.rows if each.state == ALL)
    return Sheet("decision", "Decision table", caption, ["Series", "Year", "Catch (t)", *headings], rows, note, 2)


def _outlook(row: Outlook, field: str) -> str:
    if (value := getattr(row, field)) is None:
        return "-"
    if field == "share_of_unfished":
        return f"{value:.3f}"
    return rough(value) if field == "spawners" else percent(value)


def _states_words(table: DecisionTable) -> str:
    def words(state: State) -> str:
        span = " to ".join(dict.fromkeys(map(rough, state.interval_range or ())))
        return f"{state.name} ({', '.join(filter(None, [span, f'chance {percent(state.weight)}']))})"

    if table.ranked_by and len(table.states) == 1:
        return f"There is one state of nature, since the draws do not differ in {table.ranked_by}."
    kind = f"ranges of the draws by {table.ranked_by}" if table.ranked_by else "the ensemble's members"
    return f"The states of nature are {kind}: {'; '.join(map(words, table.states))}."


def _kobe_rows(found: AdviceTables) -> list[list[KobeCell]]:
    """For each catch, the years that are shown: all of a few, and otherwise every so many up to the last."""
    rows = [list(group) for _, group in groupby(found.kobe.cells if found.kobe else (), lambda each: each.catch_t)]
    return [row[::-1][:: -(-len(row) // _MOST_YEARS)][::-1] for row in rows]


def kobe_shading(found: AdviceTables) -> Iterator[tuple[str, int, int, int]]:
    """The sheet, row and column of each chance of at least a half, and its depth of green in percent."""
    for field in _KOBE_TESTS:
        for row, cells in enumerate(_kobe_rows(found), 1):
            for column, cell in enumerate(cells, 1):
                if (chance := getattr(cell, field) or 0) >= 0.5:
                    yield field.replace("chance_", "kobe-"), row, column, round(50 * chance - 17)


def kobe_sheets(found: AdviceTables) -> Iterator[Sheet]:
    rows = _kobe_rows(found)
    for field, test in _KOBE_TESTS.items():
        if not any(getattr(cell, field) is not None for row in rows for cell in row):
            continue
        header = ["Catch (t)", *(found.ahead.name(cell.year) for cell in rows[0])]
        labels = [plain(row[0].catch_t) + short_mark(max(cell.shortfall_weight for cell in row)) for row in rows]
        chances = [["-" if (p := getattr(cell, field)) is None else percent(p) for cell in row] for row in rows]
        caption = {
            "chance_f": f"Each catch is taken every year from {found.ahead.name(found.ahead.year)} on.",
            "chance_b": "A year's spawners do not show the fishing that follows their count.",
        }.get(field, "")
        note = short_note(cell.shortfall_weight for row in rows for cell in row)
        body = [[label, *cells] for label, cells in zip(labels, chances, strict=True)]
        name = field.replace("chance_", "kobe-")
        yield Sheet(name, f"Kobe II matrix: the chance that {test}", caption, header, body, note)
