"""Where an analysis comes from, for reading: the members of an ensemble, and an import with its replay."""

import math
from collections.abc import Iterator

from riskproj.analysis.questions.members import Member
from riskproj.analysis.results.run import Answer
from riskproj.analysis.study.assessed import Replayed
from riskproj.analysis.study.study import Study
from riskproj.report.common import numbers
from riskproj.report.common.sheet import Sheet, joined, sentence
from riskproj.report.run import sentences


def members_sheet(study: Study, members: tuple[Member, ...], answer: Answer | None) -> Sheet:
    whole = Member("all together", study.draws.count, 1.0, 1.0, answer.limits if answer else ())
    is_updated = answer.limits[0].updated if answer else bool(study.model.surveys)
    header = ["member", "draws", *(["weight before", "weight after"] if is_updated else ["weight"])]
    header += ["risk with none", *(f"limit at {numbers.target(each)}" for each in whole.limits)] * bool(answer)
    rows = [
        [
            each.name,
            f"{each.draws:,}",
            *map(numbers.percent, (each.weight_before, each.weight_after)[: 1 + is_updated]),
            *(numbers.percent(limit.risk_at_zero) for limit in each.limits[:1]),
            *map(numbers.amount, each.limits),
        ]
        for each in (*members, whole)
    ]
    caption = joined(
        f"The largest {sentences.control_words(answer.control)} if each alone were true." if answer else "",
        f"The weights are those before and {sentences.weighting(study, True)}." if is_updated else "",
    )
    note = sentences.UNRELIABLE * (not all(limit.reliable for each in (*members, whole) for limit in each.limits))
    return Sheet("members", "The ensemble's members", caption, header, rows, note)


def alerts(study: Study) -> list[str]:
    """What the import warned of. A page puts it above the answer."""
    spec = study.spec.assessment
    warnings = [sentence(each) for each in (spec.warnings if spec else ())]
    return warnings or ([replay_words(study)] if spec and spec.replay_status == "differs" else [])


def replay_words(study: Study) -> str:
    if (spec := study.spec.assessment) is None:
        return ""
    size = "" if spec.replay_error is None else f"the largest difference is {_relative(spec.replay_error)}"
    verdict = {
        "agrees": "The import reproduced the assessment's own figures",
        "differs": "The import did not reproduce the assessment's own figures",
        "none": "The import was not checked against the assessment's own figures",
    }
    return f"{': '.join(filter(None, [verdict[spec.replay_status], size]))}."


def by_quantity(study: Study) -> dict[str, list[Replayed]]:
    """The replay's rows, under each quantity's name in words."""
    found: dict[str, list[Replayed]] = {}
    units = {"spawners": f" ({study.model.spawners.unit})" if study.model.spawners else "", "recruits": " (billions)"}
    for row in study.assessed.replay if study.assessed else ():
        if math.isfinite(row.theirs) and math.isfinite(row.ours):
            words = row.quantity.removesuffix("_t").replace("_", " ") + " (t)" * row.quantity.endswith("_t")
            found.setdefault(words + units.get(words, ""), []).append(row)
    return found


def replay_sheets(study: Study) -> Iterator[Sheet]:
    rows = []
    for name, years in by_quantity(study).items():
        worst = max(years, key=_difference)
        span = " to ".join(dict.fromkeys(str(pick(each.year for each in years)) for pick in (min, max)))
        values = (f"{each:,.7g}" for each in (worst.theirs, worst.ours))
        rows.append([name, span, _relative(_difference(worst)), str(worst.year), *values])
    if rows:
        header = ["quantity", "years", "largest difference", "in", "the assessment's", "ours"]
        note = "This was checked at the import, so it does not cover later changes to the analysis file."
        yield Sheet("replay", "The assessment's own figures, replayed", replay_words(study), header, rows, note)


def _difference(row: Replayed) -> float:
    return abs(row.ours - row.theirs) / (abs(row.theirs) or abs(row.ours) or 1)


def _relative(share: float) -> str:
    return "under 0.0001%" if share < 1e-6 else f"{float(f'{100 * share:.2g}'):g}%"
