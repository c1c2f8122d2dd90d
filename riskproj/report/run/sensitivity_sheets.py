"""The sensitivity results as tables for reading."""

from collections.abc import Collection, Iterator, Sequence

from riskproj.analysis.engine.inputs import is_set
from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.questions.sensitivity.sweep import Mixture
from riskproj.analysis.results.sensitivity import Sensitivity
from riskproj.draws.sample import counted
from riskproj.report.common import numbers
from riskproj.report.common.sheet import Sheet, joined, without_blanks
from riskproj.report.run import sentences
from riskproj.report.run.sentences import UNRELIABLE

_MOST_DRIVERS, _MOST_SCENARIOS = 10, 12


def sensitivity_sheets(found: Sensitivity, explained: Collection[str] = ()) -> Iterator[Sheet]:
    """`explained` names the variables whose effect on the risk another table has already explained."""
    if found.sweep:
        yield _sweep(found, explained)
    if found.mixture:
        yield from _mixture(found, found.mixture)
    if found.survey_results:
        yield _survey_results(found)
    if found.drivers:
        yield _drivers(found)
    if found.alternatives:
        yield _alternatives(found)
    yield _precision(found)


def _header(found: Sensitivity) -> list[str]:
    return ["risk with none", *(f"limit at {numbers.target(limit)}" for limit in found.limits)]


def _cells(limits: Sequence[Limit]) -> list[str]:
    return [numbers.percent(limits[0].risk_at_zero), *map(numbers.amount, limits)]


def _caption(found: Sensitivity) -> str:
    return f"The largest {sentences.control_words(found.control)}."


def _note(limits: Sequence[Limit]) -> str:
    return "" if all(limit.reliable for limit in limits) else UNRELIABLE


def _sweep(found: Sensitivity, explained: Collection[str]) -> Sheet:
    study, name = found.study, found.control.name
    is_none = study.variables[name] == 0 and name not in found.swept
    own = (
        []
        if is_none
        else [f"risk at the set {study.label(name)}" if is_set(study.variables, name) else "risk as planned"]
    )
    header = [*(sentences.heading(study, each) for each in found.swept), *own, *_header(found), "effective draws"]
    rows = [
        [
            *map(numbers.plain, point.variables.values()),
            *(numbers.percent(point.risk) for _ in own),
            *_cells(point.limits),
            f"{point.limits[0].effective_draws:,.0f}",
        ]
        for point in found.sweep
    ]
    title = f"The limit against {' and '.join(map(study.label, found.swept))}"
    note, grid = _note([point.limits[0] for point in found.sweep]), {}
    if list(found.swept) != list(explained):
        grid = {each: [point.variables[each] for point in found.sweep] for each in found.swept}
    note = joined(note, sentences.reversal_words(study, found.control, grid))
    return Sheet("sweep", title, _caption(found), header, rows, note, len(found.swept))


def _mixture(found: Sensitivity, mixture: Mixture) -> Iterator[Sheet]:
    study = found.study
    names = list(dict.fromkeys(each.variable for each in mixture.scenarios))
    rows = [["as the analysis stands", *_cells(found.limits)], ["over all scenarios", *_cells(mixture.limits)]]
    title = f"One limit that allows for not knowing {' and '.join(map(study.label, names))}"
    yield Sheet("uncertain_limits", title, _caption(found), ["", *_header(found)], rows, _note(mixture.limits))

    rows = []
    for name in names:
        scenarios = [each for each in mixture.scenarios if each.variable == name]
        size = 1 if len(scenarios) <= _MOST_SCENARIOS else -(-len(scenarios) // 5)
        for group in (scenarios[at : at + size] for at in range(0, len(scenarios), size)):
            values = " to ".join(dict.fromkeys(numbers.rough(each.value) for each in (group[0], group[-1])))
            weights = sum(each.weight_before for each in group), sum(each.weight_after for each in group)
            rows.append([study.label(name), values, *map(numbers.percent, weights)])
    if mixture.limits[0].updated:
        header = ["variable", "value", "weight before", "weight after"]
        yield Sheet("uncertain_scenarios", "What the survey says about those scenarios", "", header, rows)


def _survey_results(found: Sensitivity) -> Sheet:
    header = ["result (t)", "chance of about this", "effective draws", *_header(found)]
    beyond = ["beyond the draws", *[""] * len(found.limits)]
    rows = [
        [
            numbers.plain(each.result_t),
            numbers.percent(each.chance_nearest),
            f"{each.effective_draws:,.0f}",
            *(_cells(each.limits) if each.limits else beyond),
        ]
        for each in found.survey_results
    ]
    note = "The chance is that of a result nearer to this row than to any other, as the draws saw it beforehand."
    if not all(each.limits for each in found.survey_results):
        note += " Beyond the draws: too few resemble that result, and the assessment would need refitting."
    return Sheet("survey_results", "The limit for each possible survey result", _caption(found), header, rows, note)


def _drivers(found: Sensitivity) -> Sheet:
    rows = [
        [
            sentences.input_words(found.study, each.name),
            f"{each.correlation:+.2f}",
            *("" if risk is None else numbers.percent(risk) for risk in (each.risk_if_low, each.risk_if_high)),
        ]
        for each in found.drivers[:_MOST_DRIVERS]
    ]
    caption = f"With the {found.control.words} at {numbers.cut(found.drivers_at)}{sentences.unit(found.control)}."
    header = ["input", "rank correlation with safety", "risk in its lowest third", "in its highest third"]
    note = "Inputs are correlated with one another, so this shows what goes with the risk, not what causes it."
    return Sheet("drivers", "What drives the risk", caption, header, rows, note)


def _alternatives(found: Sensitivity) -> Sheet:
    failed = ["not run", *[""] * len(found.limits)]
    rows = [["As the analysis stands", *_cells(found.limits)]]
    rows += [[each.title, *(_cells(each.limits) if each.limits else failed)] for each in found.alternatives]
    note = _note([limit for each in found.alternatives for limit in each.limits])
    return Sheet("alternatives", "Other readings", _caption(found), ["", *_header(found)], rows, note)


def _precision(found: Sensitivity) -> Sheet:
    rows = [
        [
            numbers.target(limit),
            numbers.amount(limit),
            numbers.interval(limit),
            "" if each.error is None else numbers.percent(each.error),
            ""
            if each.draws_needed is None or found.study.draws.count == 1
            else f"about {float(f'{each.draws_needed:.2g}'):,.0f}",
        ]
        for limit, each in zip(found.limits, found.precision, strict=True)
    ]
    wanted = f"draws for +/- {100 * found.precision[0].target_error:.3g}%"
    draws, repeats = found.study.draws.count, found.study.engine.repeats
    basis = counted(draws, "draw") + f" of {repeats:,} trajectories" * (repeats > 1)
    caption = f"From {basis}. More shrink this error, but not the stock's uncertainty."
    header = ["accepted risk", "limit", "90% interval", "+/-", wanted]
    return Sheet("precision", "Monte Carlo error", caption, *without_blanks(header, rows))
