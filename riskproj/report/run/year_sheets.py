"""The results by year as tables for reading."""

import math
from collections.abc import Iterator, Mapping, Sequence

from riskproj.analysis import dates
from riskproj.analysis.questions.breakdowns import Breakdown
from riskproj.analysis.questions.estimate import Summary
from riskproj.analysis.questions.years import Projection
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.study import Study
from riskproj.report.common import numbers
from riskproj.report.common.sheet import Sheet, joined, without_blanks
from riskproj.report.common.text import SPREAD
from riskproj.report.run import sentences

_HEADINGS = {
    "catch_t": "catch (t)",
    "fishing_mortality": "F",
    "landings_t": "landings (t)",
    "discards_t": "dead discards (t)",
    "released_t": "released alive (t)",
    "catch_billions": "catch (billions)",
    "mean_fishing_mortality": "mean F",
}
_CATCHES = ("catch_t", "landings_t", "catch_billions")


def year_sheets(found: Findings) -> Iterator[Sheet]:
    study, ahead, more = found.study, found.projection, found.breakdowns
    if ahead:
        yield _years(study, ahead, setting(found))
    if ahead and ahead.years and ahead.years[0].details:
        rows = [Breakdown({"year": year.year}, year.details) for year in ahead.years]
        yield _summaries(study, "years_in_detail", "The fishing in detail", rows)
    if more["fleets"]:
        yield _summaries(study, "fleets", "Catch by fleet", more["fleets"])
    if more["recruits"]:
        yield _recruits(more["recruits"])
    if more["numbers"]:
        yield _numbers(study, more["numbers"])
    if found.decision_table:
        yield _decisions(study, found.decision_table)


def _spread(summary: Summary, scale: float = 1.0, is_catch: bool = False) -> list[str]:
    """A catch that most draws take alike was set. It may be a limit, and so is not rounded up."""
    is_set = is_catch and math.isclose(summary.percentiles[50], summary.percentiles[95])
    shown = numbers.cut if is_set else numbers.rough
    low, median, high = (shown(scale * summary.percentiles[level]) for level in (5, 50, 95))
    return [median, f"{low} to {high}" * (low != high)]


def _chance(risk: float | None) -> list[str]:
    return [] if risk is None else [numbers.percent(risk)]


def _years(study: Study, ahead: Projection, setting: str) -> Sheet:
    risk = ["chance below"] if ahead.threshold else []
    header = ["date", f"spawners ({ahead.unit})", SPREAD, *risk, "catch (t)", SPREAD, "F"]
    rows = [
        [
            year.spawners_on,
            *_spread(year.spawners_t),
            *_chance(year.risk_below),
            *_spread(year.catch_t, is_catch=True),
            f"{year.fishing_mortality.median:.3f}",
        ]
        for year in ahead.years
    ]
    rows.append([f"{ahead.final_on} (end)", *_spread(ahead.final_t), *_chance(ahead.final_risk_below), "", "", ""])
    start = dates.NAMES[study.spec.stock.start % 12]
    caption = f"Medians of {ahead.what}, and of the catch and F in the year from 1 {start}"
    caption += f"; {sentences.weighting(study, True)}." if study.model.surveys else "."
    below = f"The chance is that of being below {ahead.threshold}." if ahead.threshold else ""
    return Sheet(
        "years", "Year by year", joined(caption, setting, below), *without_blanks(header, rows), final_note(study)
    )


def _summaries(study: Study, name: str, title: str, found: Sequence[Breakdown]) -> Sheet:
    """A field that is nothing throughout, as fish released alive often are, is left out."""
    keys = found[0].keys
    fields = [field for field in found[0].values if any(row.values[field].mean for row in found)] or found[0].values
    header = [*keys, *(each for field in fields for each in (_HEADINGS[field], SPREAD))]
    rows = [
        [*map(str, row.keys.values()), *(c for f in fields for c in _spread(row.values[f], is_catch=f in _CATCHES))]
        for row in found
    ]
    ages = study.model.stock.mean_f_ages
    caption = joined(
        "Medians.", f"Mean F is over {study.model.scope.ages_words(ages)}." if isinstance(ages, range) else ""
    )
    return Sheet(name, title, caption, *without_blanks(header, rows), labels=len(keys))


def _recruits(found: Sequence[Breakdown]) -> Sheet:
    unit, scale = numbers.count_unit(max(row.values["billions"].median for row in found))
    rows = [[str(row.keys["year"]), *_spread(row.values["billions"], scale)] for row in found]
    caption = f"Each year class at age {found[0].keys['age']}."
    return Sheet("recruits", f"Recruits ({unit})", caption, *without_blanks(["year", "median", SPREAD], rows))


def _numbers(study: Study, found: Sequence[Breakdown]) -> Sheet:
    unit, scale = numbers.count_unit(max(row.values["billions"].median for row in found))
    labels = ["component", "age"] if len(study.spec.stock.components) > 1 else ["age"]
    lines: dict[tuple[str, ...], list[str]] = {}
    for row in found:
        line = lines.setdefault(tuple(str(row.keys[each]) for each in labels), [])
        line.append(numbers.rough(scale * row.values["billions"].median))
    header = [*labels, *dict.fromkeys(str(row.keys["year"]) for row in found)]
    caption = f"Medians on 1 {dates.NAMES[study.spec.stock.start % 12]}."
    rows = [[*names, *line] for names, line in lines.items()]
    return Sheet("numbers", f"Numbers at age ({unit})", caption, header, rows, labels=len(labels))


def _decisions(study: Study, table: Sequence[Projection]) -> Sheet:
    def cell(spawners: Summary, risk: float | None) -> str:
        return joined(numbers.rough(spawners.median), *(f"({each})" for each in _chance(risk)))

    first = table[0]
    names: Mapping[str, object] = study.spec.years.scenarios if study.spec.years else {}
    header = [*(sentences.heading(study, name) for name in names), *(year.spawners_on for year in first.years)]
    rows = [
        [
            *(numbers.plain(each.variables[name]) for name in names),
            *(cell(year.spawners_t, year.risk_below) for year in each.years),
            cell(each.final_t, each.final_risk_below),
        ]
        for each in table
    ]
    caption = f"Median {first.what} ({first.unit})"
    caption += f", and in brackets the chance that it is below {first.threshold}." if first.threshold else "."
    header.append(f"{first.final_on} (end)")
    return Sheet("decision_table", "Decision table", caption, header, rows, labels=len(names))


def setting(found: Findings) -> str:
    """What the years take for the variable that the limit solves for, lest they be read as those of the limit."""
    if not (found.answer and found.projection):
        return ""
    study, control, lead = found.study, found.answer.control, found.answer.limits[0]
    if (value := found.projection.variables.get(control.name)) is not None:
        why = f"the limit for {numbers.target(lead)}" if lead.value is not None else "as there is no limit"
        return f"The {control.words} is {numbers.cut(value)}{sentences.unit(control)}, {why}."
    value_set = study.variables[control.name]
    amount = f"{numbers.plain(value_set)}{sentences.unit(control)}" if isinstance(value_set, float) else "as planned"
    return f"The {control.words} is {amount}, not the limit."


def final_note(study: Study) -> str:
    """Where the last count differs in kind from the yearly ones, it says how."""
    spawners, stock = study.model.spawners, study.spec.stock
    words = "The end shows the last catch's effect"
    if spawners and spawners.spec.looks_ahead:
        return f"{words}. It counts no deaths before spawning, so it stands higher than a yearly count would."
    if study.model.yearly and (stock.end - study.model.yearly[0].month) % 12:
        return f"{words}. It falls in another month than the yearly counts."
    return f"{words}."
