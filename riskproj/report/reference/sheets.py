"""Reference points as a table, for the terminal and the page."""

from riskproj.analysis.questions.estimate import Summary
from riskproj.analysis.results.reference import ReferencePoints
from riskproj.analysis.spec.reference import ASPECTS
from riskproj.report.common.numbers import rough
from riskproj.report.common.sheet import Sheet, assumptions_text
from riskproj.report.common.text import wrapped


def points_sheet(found: ReferencePoints) -> Sheet:
    headings = {"f": "F", "spawners": f"Spawners ({found.spawners_unit})", "yield": "Yield (t)"}
    aspects = [each for each in ASPECTS if any(point.summaries[each] for point in found.points)] or ["f"]
    rows = [[point.label, *(_cell(point.summaries[each]) for each in aspects)] for point in found.points]
    if found.unfished:
        rows.insert(0, ["Unfished", *(_cell(found.unfished) if each == "spawners" else "0" for each in aspects)])
    header = ["Point", *(headings.get(each, "Harvest rate") for each in aspects)]
    caption = f"The median over the draws, with the 5% and 95% points. F is {found.f_words}."
    return Sheet("reference", "Reference points", caption, header, rows)


def reference_text(found: ReferencePoints) -> str:
    parts = [wrapped(found.title), wrapped(found.notice or ""), points_sheet(found).text()]
    return "\n\n".join(filter(None, [*parts, assumptions_text(found.assumptions)]))


def _cell(summary: Summary | None) -> str:
    if summary is None:
        return "none"
    low, high = rough(summary.percentiles[5]), rough(summary.percentiles[95])
    return rough(summary.median) if low == high else f"{rough(summary.median)} ({low} to {high})"
