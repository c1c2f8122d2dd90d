"""The recommended TAC and the rule's own table, for reading."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from riskproj.analysis.questions.advice import Advice
from riskproj.analysis.results.run import Findings
from riskproj.analysis.spec.questions import RuleTableSpec
from riskproj.analysis.study.study import combinations
from riskproj.report.common import numbers
from riskproj.report.common.sheet import Sheet

if TYPE_CHECKING:
    from riskproj.rules.calculator import Sweep


def advice_sheets(found: Findings) -> Iterator[Sheet]:
    advice, spec = found.advice, found.study.spec.advice
    if advice and advice.recommendations:
        yield _recommended(advice, found.answer is None or found.answer.limits[0].reliable)
    if advice and advice.table and spec and spec.table:
        yield _rule_table(advice.table, spec.table)


def _recommended(advice: Advice, reliable: bool) -> Sheet:
    margins = dict.fromkeys(each.margin_percent for each in advice.recommendations)
    rows: dict[str, list[str]] = {}
    for each in dict.fromkeys(advice.recommendations):
        limit = each.status if each.limit_t is None else numbers.cut(each.limit_t)
        row = rows.setdefault(numbers.target((each.accepted_risk, each.added)), [limit])
        row.append("none" if each.tac_t is None else numbers.cut(each.tac_t))
    caption = (
        f"The smaller of the {numbers.rough(advice.outputs[advice.tac_output])} t that the rule {advice.rule} gives"
        f"{' (as inferred from its published table)' * advice.inferred}, and the limit plus a margin."
    )
    none = any(each.tac_t is None for each in advice.recommendations)
    note = "None: no catch limit exists at that risk, so no TAC can be recommended from it." if none else ""
    if not reliable:
        note = f"Do not rely on these: too few draws carry the limit. {note}".strip()
    header = ["accepted risk", "limit", *(f"margin {margin:g}%" for margin in margins)]
    return Sheet("advice", "Recommended TAC (t)", caption, header, [[name, *row] for name, row in rows.items()], note)


def _rule_table(table: "Sweep", spec: RuleTableSpec) -> Sheet:
    """Results that are the same across a row stand once; the others have a column for each combination."""
    columns = combinations(spec.columns)
    lines = [table.rows[at : at + len(columns)] for at in range(0, len(table.rows), len(columns))]
    outputs = [name for name in table.columns if name not in table.swept]
    across = [name for name in outputs if any(len({row.get(name) for row in line}) > 1 for line in lines)]
    cells = [(name, at) for name in outputs for at in (range(len(columns)) if name in across else [0])]

    def title(name: str, at: int) -> str:
        values = ", ".join(map(numbers.plain, columns[at].values()))
        return _words(name) if name not in across else values if len(across) == 1 else f"{_words(name)}, {values}"

    header = [*map(_words, spec.rows), *(title(*cell) for cell in cells)]
    rows = [
        [
            *(numbers.plain(line[0][name]) for name in spec.rows),
            *(numbers.rough(line[at][name]) if name in line[at] else "" for name, at in cells),
        ]
        for line in lines
    ]
    varying, swept = " and ".join(map(_words, across)), ", ".join(map(_words, spec.columns))
    caption = f"Columns headed by a number give the {varying} at that {swept}."
    return Sheet("rule_table", spec.title, caption if across else "", header, rows, labels=len(spec.rows))


def _words(name: str) -> str:
    return name.removesuffix("_t").replace("_", " ").replace("tac", "TAC").replace("tab", "TAB")
