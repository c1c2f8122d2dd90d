"""The results of a run as tables for reading."""

from collections.abc import Iterator, Sequence

from riskproj.analysis.engine.inputs import is_set
from riskproj.analysis.questions.limits import Limit, targets_of
from riskproj.analysis.questions.tables import Cell, RiskTable
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.study import Study
from riskproj.report.common import numbers
from riskproj.report.common.sheet import Sheet, joined
from riskproj.report.run import sentences
from riskproj.report.run.advice_sheets import advice_sheets
from riskproj.report.run.origin import members_sheet, replay_sheets
from riskproj.report.run.sentences import UNRELIABLE
from riskproj.report.run.year_sheets import year_sheets


def run_sheets(found: Findings) -> Iterator[Sheet]:
    if len(found.limits) > len(found.answer.limits if found.answer else ()):
        yield limits_sheet(found)
    if found.members:
        yield members_sheet(found.study, found.members, found.answer)
    spec = found.study.spec
    if found.risks.keys() - {
        spec.limit.risk if spec.limit and found.answer else "",
        *(t.risk for t in spec.tables.values()),
    }:
        yield risks_sheet(found)
    yield from (table_sheet(found.study, name, table) for name, table in found.tables.items())
    if found.predictions:
        yield predictions_sheet(found)
    yield from year_sheets(found)
    yield from advice_sheets(found)
    yield from replay_sheets(found.study)


def limits_sheet(found: Findings) -> Sheet:
    assert found.answer is not None
    study, control, targets = found.study, found.answer.control, targets_of(found.study)
    scenarios = study.spec.limit.scenarios if study.spec.limit else {}
    names = list(scenarios)
    after = f", {sentences.weighting(study, found.limits[0].updated)}" if study.model.surveys else ""
    caption = f"The largest {sentences.control_words(control)} at each accepted risk{after}."
    note = "" if all(limit.reliable for limit in found.limits) else UNRELIABLE
    if not names:
        header = ["accepted risk", "limit", "90% Monte Carlo interval", "risk reached"]
        rows = [
            [numbers.target(x), numbers.amount(x), numbers.interval(x), numbers.percent(x.risk)] for x in found.limits
        ]
        return Sheet("limits", "Limits", caption, header, rows, note)

    def cell(limit: Limit) -> str:
        return numbers.amount(limit) + (f" ({numbers.percent(limit.risk)})" if limit.status == "met" else "")

    columns = [found.limits[at : at + len(targets)] for at in range(0, len(found.limits), len(targets))]
    header = [", ".join(numbers.plain(each[0].variables.get(name, "uncertain")) for name in names) for each in columns]
    rows = [[numbers.target(target), *(cell(each[row]) for each in columns)] for row, target in enumerate(targets)]
    rows.append(["risk with none", *(numbers.percent(each[0].risk_at_zero) for each in columns)])
    note = joined(
        "In brackets is the risk reached.",
        "Unreachable means that even no fishing is too risky." * any(x.status == "unreachable" for x in found.limits),
        note,
        sentences.reversal_words(study, control, scenarios),
    )
    over = ", ".join(sentences.heading(study, name) for name in names)
    return Sheet("limits", "Limits", caption, ["accepted risk", *header], rows, note, over=over)


def risks_sheet(found: Findings) -> Sheet:
    study, risks = found.study, found.risks.values()
    rows = [
        [each.outcome, numbers.percent(each.risk) + " !" * (not each.support.reliable), numbers.points(each.risk_se)]
        for each in risks
    ]
    conditions = []
    if found.answer:
        name, at_limit = found.answer.control.name, found.projection.variables if found.projection else {}
        if name in at_limit:
            conditions.append(f"with {study.label(name)} at {numbers.cut(at_limit[name])}")
        elif is_set(own := study.case().variables, name):
            conditions.append(f"with {sentences.held(study, {name: own[name]})}")
    conditions += [sentences.weighting(study, True)] if study.model.surveys else []
    caption = f"Taken {'; '.join(conditions)}." if conditions else ""
    note = "" if all(each.support.reliable for each in risks) else UNRELIABLE
    return Sheet("risks", "Risks", caption, ["the chance that", "risk", "Monte Carlo error"], rows, note)


def table_sheet(study: Study, name: str, table: RiskTable) -> Sheet:
    """Beside published values, chances take the fractions' form in which those are given."""

    def cell(each: Cell) -> str:
        text = numbers.percent(each.risk)
        if each.published is not None:
            text = f"{each.risk:.3f} [{each.published:.3f}]{'*' if each.matched else ' '}"
        return text + " !" * (not each.support.reliable)

    def values(each: Cell, names: Sequence[str]) -> list[str]:
        return [numbers.plain(each.variables[name]) for name in names]

    lines = [table.cells[at : at + table.width] for at in range(0, len(table.cells), table.width)]
    header = [sentences.heading(study, each) for each in table.rows]
    header += [", ".join(values(each, table.columns)) or "risk" for each in lines[0]]
    conditions = [
        sentences.held(study, table.held),
        sentences.weighting(study, table.updated) if study.model.surveys else "",
    ]
    caption = f"The chance that {'; '.join(filter(None, [table.outcome, *conditions]))}."
    error = max(each.risk_se for each in table.cells)
    notes = [f"Monte Carlo error is at most {numbers.points(error)}."]
    if study.spec.published and table.cells[0].published is not None:
        notes = [f"Monte Carlo error is at most {error:.3f}.", f"[ ]: {study.spec.published.source}."]
    if any(each.matched for each in table.cells):
        notes.append("*: the draws were matched to this cell.")
    if not all(each.support.reliable for each in table.cells):
        notes.append(UNRELIABLE)
    rows = [[*values(line[0], table.rows), *map(cell, line)] for line in lines]
    over = ", ".join(sentences.heading(study, each) for each in table.columns)
    return Sheet(f"table_{name}", table.title, caption, header, rows, " ".join(notes), len(table.rows), over)


def predictions_sheet(found: Findings) -> Sheet:
    def beside(ours: float, published: float | None) -> str:
        return numbers.rough(ours) + ("" if published is None else f" [{numbers.rough(published)}]")

    rows, notes, units = [], [], {each.unit for each in found.predictions.values()}
    for each in found.predictions.values():
        tonnes = each.biomass_t
        spread = f"{numbers.rough(tonnes.percentiles[5])} to {numbers.rough(tonnes.percentiles[95])}"
        middle = beside(tonnes.median, each.published_median_t), beside(tonnes.mean, each.published_mean_t)
        rows.append(
            [
                each.title + f" ({each.unit})" * (len(units) > 1),
                *middle,
                spread,
                "" if each.observed_t is None else numbers.rough(each.observed_t),
            ]
        )
        what = sentences.columns_in_words(found.study, each.what)
        after = sentences.weighting(found.study, True) if each.updated else ""
        notes.append(
            f"{each.title}: {'; '.join(filter(None, [what, sentences.held(found.study, each.variables), after]))}."
        )
    if any(each.published_median_t or each.published_mean_t for each in found.predictions.values()):
        notes.append("[ ]: published.")
    title = "Predictions" + f" ({min(units)})" * (len(units) == 1)
    return Sheet("predictions", title, "", ["", "median", "mean", "5% to 95%", "observed"], rows, " ".join(notes))
