"""A biomass month by month."""

from collections.abc import Iterator

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.years import monthly
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.probes import Threshold
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import FAN_LEVELS, FAN_WORDS, Plot
from riskproj.report.common.sheet import capital
from riskproj.report.run import sentences
from riskproj.report.run.figures import context
from riskproj.report.run.figures.timeline import month_axis

_MOST_MONTHS = 600


def by_month(found: Findings) -> Iterator[Plot]:
    """The biomass that the limit's risk tests, or else the first that any risk tests, at the leading limit."""
    whole, answer = found.study, found.answer
    outcomes = [*([answer.control.outcome] if answer else []), *whole.model.outcomes.values()]
    outcome = next((each for each in outcomes if isinstance(each, LowBiomass)), None)
    measure, level = (outcome.measure, outcome.threshold) if outcome else (whole.model.spawners, None)
    end = whole.spec.stock.end
    months = end - whole.spec.stock.start + 1
    if measure is None or not 1 < months <= _MOST_MONTHS:
        return
    changes, setting = _at_limit(found)
    study, note = context.for_figures(whole, months)
    case = study.case(changes)
    # Fish of a fixed weight do not grow between counts, so the months between would show dips that are not there.
    is_fixed = measure.spec.weight is not None or measure.spec.per_fish is not None
    if is_yearly := bool(answer) and is_fixed and measure is study.model.spawners and len(study.model.yearly) > 1:
        readings = [
            *study.model.yearly,
            *([] if measure.spec.looks_ahead or measure.spec.month else [Reading(measure, end)]),
        ]
        weights, counts = study.answer_one(case, list(map(Seen, readings)), update=True)
        tonnes = dict(zip((each.month for each in readings), counts, strict=True))
    else:
        weights, tonnes = monthly(study, measure, case, update=True)

    figure, [axes] = plot.panels(1, height_in=3)
    quantiles = np.array([weights.quantiles(each, np.divide(FAN_LEVELS, 100)) for each in tonnes.values()])
    plot.fan(axes, list(tonnes), quantiles, "median")
    threshold = ""
    if level:
        context.threshold(axes, weights.quantiles(study.answer_one(case, [Threshold(level)])[1][0], [0.05, 0.5, 0.95]))
        threshold = f"The threshold is {level.words(case.variables)}."
        if outcome and len(outcome.readings) == 1 and not measure.spec.looks_ahead:
            threshold += f" The risk tests it only on {dates.first_of(outcome.readings[0].month)}."
    month_axis(axes, min(tonnes), max(tonnes))
    plot.amount_axis(axes, context.measure_words(measure.unit))
    plot.legend(figure)
    if is_yearly:
        caption = f"{capital(measure.words())}{setting}."
        caption = plot.joined(caption, FAN_WORDS, threshold, context.weighting_words(study, True), note)
        yield Plot("monthly", "The spawners at the limit", caption, figure)
        return
    caption = plot.joined(
        f"{capital(measure.words(look_ahead=False))} on the first of each month{setting}.",
        FAN_WORDS,
        f"Ages advance every 1 {dates.NAMES[study.spec.stock.start % 12]}.",
        threshold,
        "Unlike the tables, this leaves out deaths later in the year." if measure.spec.looks_ahead else "",
        context.weighting_words(study, True),
        note,
    )
    yield Plot("monthly", f"{'Biomass' if measure.unit == 't' else 'Spawning output'} month by month", caption, figure)


def _at_limit(found: Findings) -> tuple[dict[str, float], str]:
    """The first leading limit that exists, or else no fishing, as a change of variables and in words."""
    if found.answer is None:
        return {}, ""
    control = found.answer.control
    if limit := next((each for each in found.answer.limits if each.value is not None), None):
        amount = f"{numbers.cut(limit.value or 0.0)}{sentences.unit(control)}"
        words = f", with the {control.words} at {amount}, the limit for {numbers.target(limit)}"
        return {control.name: limit.value or 0.0}, words
    return {control.name: 0.0}, f", with no {control.words}"
