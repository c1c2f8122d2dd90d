"""Whole results as plain text."""

from typing import TYPE_CHECKING

from riskproj.analysis.results.run import Answer, Findings
from riskproj.analysis.review.describe import assumptions, timeline
from riskproj.analysis.study.loading import fingerprint
from riskproj.analysis.study.study import Study
from riskproj.draws.sample import counted
from riskproj.report.common.sheet import assumptions_text
from riskproj.report.common.text import wrapped
from riskproj.report.run import sentences
from riskproj.report.run.origin import members_sheet
from riskproj.report.run.sheets import run_sheets

if TYPE_CHECKING:
    from riskproj.analysis.results.sensitivity import Sensitivity


def run_text(found: Findings) -> str:
    lead = _lead(found.study, found.answer, sentences.terms(found.study, found.limits))
    parts = [lead, *(sheet.text() for sheet in run_sheets(found)), assumptions_text(found.assumptions)]
    return "\n\n".join(filter(None, parts))


def limit_text(study: Study, answer: Answer) -> str:
    members = [members_sheet(study, answer.members, answer).text()] if answer.members else []
    return "\n\n".join([_lead(study, answer, sentences.terms(study, answer.limits)), *members])


def _lead(study: Study, answer: Answer | None, *more: str) -> str:
    """The answer, and `more` paragraphs after it."""
    paragraphs = filter(None, [*(sentences.answer(study, answer) if answer else ()), *more])
    parts = [wrapped(study.spec.title), "\n".join(map(wrapped, paragraphs)), wrapped(study.notice or "")]
    return "\n\n".join(filter(None, parts))


def sensitivity_text(found: "Sensitivity") -> str:
    from riskproj.report.run.lead import largest_sensitivity
    from riskproj.report.run.sensitivity_sheets import sensitivity_sheets

    more = largest_sensitivity(found), sentences.terms(found.study, found.limits)
    lead = _lead(found.study, Answer(found.control, found.limits).with_others(found.study), *more)
    return "\n\n".join([lead, *(sheet.text() for sheet in sensitivity_sheets(found))])


def check_text(study: Study) -> str:
    used = f"{len(study.draws.columns):,} columns are used"
    draws = f"{counted(study.draws.count, 'draw')} from {study.draws.source}; {used}."
    events = [wrapped(f"{entry.when}: {entry.words}.", "    ", "  ") for entry in timeline(study)]
    parts = [
        wrapped(study.spec.title),
        "\n".join(filter(None, [wrapped(draws), f"Fingerprint: {fingerprint(study)}", wrapped(study.notice or "")])),
        "\n".join(["Timeline", *events]),
        assumptions_text(assumptions(study)),
        f"{study.path}: can be run.",
    ]
    return "\n\n".join(filter(None, parts))
