"""The page of an analysis: the answer first, then the controls, and then the evidence."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from riskproj.analysis.results.run import Answer
from riskproj.analysis.results.what_if import WhatIf
from riskproj.analysis.review.describe import assumptions, timeline
from riskproj.analysis.study.study import Study
from riskproj.report.common import numbers
from riskproj.report.common.documents import in_parts
from riskproj.report.common.html import Picture, render_page
from riskproj.report.common.sheet import Sheet, capital, joined, sentence
from riskproj.report.run import origin, sentences
from riskproj.report.run.page.live import live_values

# With the live numbers, these keep a page under 5 MB.
_MOST_FIGURE_BYTES, _MOST_TABLE_BYTES = 1_300_000, 400_000

# Sheets and figures stand in this order, by the start of their names. Any other joins the first section.
_SECTIONS = {
    ("results", "Risks and limits"): "limits members risks risk_curves advice table_ rule_table",
    (
        "stock",
        "The stock",
    ): "history years fleets recruits numbers decision_table monthly distribution_ predictions prediction_",
    ("sensitivity", "Sensitivity"): "sweep uncertain_ survey_results drivers alternatives precision",
    ("inputs", "What went in"): "inputs_ recruitment stock_recruit breakpoints survey_biases replay",
    ("draws", "The draws"): "weights chains",
    ("method", "Method"): "timeline",
}


@dataclass(frozen=True)
class Contents:
    """What the page and the documents of tables both say."""

    study: Study
    answer: Answer | None
    warnings: Sequence[str]
    sheets: Sequence[Sheet]
    provenance: Mapping[str, Any]
    largest_sensitivity: str
    terms: str


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    parts: list[Sheet | Picture]


def report_page(contents: Contents, pictures: Sequence[Picture], what_if: WhatIf | None) -> str:
    study, answer = contents.study, contents.answer
    events = [[entry.when, capital(entry.words)] for entry in timeline(study)]
    sheets = list(contents.sheets)
    sheets.append(Sheet("timeline", "Timeline", "", ["when", "what"], events, labels=2))
    shown, room = list(_fitting(pictures)), _MOST_TABLE_BYTES // len(sheets)
    sections = _sections([*shown, *(part for each in sheets for part in in_parts(_shortened(each, room)))])
    live = live_values(study, what_if, answer) if what_if and answer else None
    alerts = origin.alerts(study)
    first = [("answer", "The answer")] * bool(answer) + [("what-if", "What if?")] * bool(live)
    return render_page(
        "run/page/report.html",
        scripts=[f"run/page/{name}.js" for name in ("risk", "chart", "live", "link")] if live else [],
        styles=["run/page/live.css"] if live else [],
        title=study.spec.title,
        notice=study.notice,
        contents=[*first, *((each.id, each.title) for each in sections)],
        answer=sentences.answer(study, answer) if answer else [],
        largest_sensitivity=contents.largest_sensitivity,
        terms=contents.terms,
        limits=answer.limits if answer else (),
        alerts=alerts,
        warnings=[each for each in (sentence(line) for line in contents.warnings) if each not in alerts],
        notes=list(map(sentence, study.spec.notes)),
        live=live,
        sections=sections,
        figures_left_out=len(pictures) - len(shown),
        assumptions=[each for each in assumptions(study) if each not in study.spec.notes],
        facts=list(_facts(study, contents.provenance)),
    )


def _sections(parts: Sequence[Sheet | Picture]) -> list[Section]:
    order = [(section, start) for section, starts in _SECTIONS.items() for start in starts.split()]

    def rank(part: Sheet | Picture) -> int:
        return next((at for at, (_, start) in enumerate(order) if part.name.startswith(start)), 0)

    ranked = sorted(parts, key=rank)
    sections = [Section(*key, [part for part in ranked if order[rank(part)][0] == key]) for key in _SECTIONS]
    return [section for section in sections if section.parts]


def _fitting(pictures: Sequence[Picture]) -> Iterator[Picture]:
    left = _MOST_FIGURE_BYTES
    for picture in pictures:
        if len(picture.svg) <= left:
            left -= len(picture.svg)
            yield picture


def _shortened(sheet: Sheet, most_bytes: int) -> Sheet:
    """Keep the first columns and rows of a table that is too large for the page, and say so."""
    width = min(len(sheet.header), sheet.labels + 60)
    row_bytes = max((sum(len(cell) + 10 for cell in row[:width]) for row in sheet.rows), default=0)
    height = max(most_bytes // (row_bytes + 50 * sheet.labels * (1 + width // 7)), 1)
    if width == len(sheet.header) and height >= len(sheet.rows):
        return sheet
    rows = [row[:width] for row in sheet.rows[:height]]
    note = f"Only the first {len(rows):,} rows and {width} columns fit here; the files of tables have all. {sheet.note}"
    return replace(sheet, header=sheet.header[:width], rows=rows, note=note)


def _facts(study: Study, made: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if spec := study.spec.assessment:
        yield (
            "Assessment",
            joined(f"{spec.origin or spec.program or 'Imported'}".rstrip(".") + ".", origin.replay_words(study)),
        )
    draws = f"{study.draws.count:,}, with {study.engine.trajectories:,} trajectories in all and seed {made['seed']}"
    yield "Draws", draws if study.engine.repeats > 1 else f"{study.draws.count:,}; seed {made['seed']}"
    values = (
        numbers.plain(each) if isinstance(each, float | str) else "uncertain" for each in study.variables.values()
    )
    if study.variables:
        yield "Variables", "; ".join(f"{name} = {value}" for name, value in zip(study.variables, values, strict=True))
    yield from ((each["name"], f"SHA-256 {each['sha256']}") for each in made["files"])
    yield "Versions", ", ".join(f"{name} {version}" for name, version in made["versions"].items())
