"""The advice as text."""

from riskproj.analysis.results.catch_options import AdviceTables
from riskproj.report.advice.options import interim_sheet, options_sheet
from riskproj.report.advice.series import decision_sheet, kobe_sheets
from riskproj.report.common.sheet import Sheet, assumptions_text
from riskproj.report.common.text import wrapped


def sheets(found: AdviceTables) -> list[Sheet]:
    every = [interim_sheet(found), options_sheet(found), decision_sheet(found)]
    return [each for each in (*every, *kobe_sheets(found)) if each.rows]


def advice_text(found: AdviceTables) -> str:
    parts = [wrapped(found.title), wrapped(found.notice or ""), *(each.text() for each in sheets(found))]
    return "\n\n".join(filter(None, [*parts, wrapped(found.left_out or ""), assumptions_text(found.assumptions)]))
