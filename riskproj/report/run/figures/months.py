"""A biomass month by month."""

from collections.abc import Iterator

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.model.measure import Measure, Reading
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.years import monthly
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.probes import Threshold
from riskproj.analysis.study.study import Study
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
    months = whole.spec.stock.end - whole.spec.stock.start + 1
    if measure is None or not 1 < months <= _MOST_MONTHS:
        return
    changes, setting = _at_limit(found)
    study, note = context.for_figures(whole, months)
    case, yearly = study.case(changes), _yearly(study, measure) if answer else []
    if yearly:
        weights, counts = study.answer_one(case, list(map(Seen, yearly)), update=True)
        tonnes = {each.month: count for each, count in zip(yearly, counts, strict=True)}
        title, what, ages = "The spawners at the limit", measure.words(), ""
    else:
        weights, tonnes = monthly(study, measure, case, update=True)
        title = f"{'Biomass' if measure.unit == 't' else 'Spawning output'} month by month"
        what = f"{measure.words(look_ahead=False)} on the first of each month"
        ages = f"Ages advance every 1 {dates.NAMES[study.spec.stock.start % 12]}."
        ages += " Unlike the tables, this leaves out deaths later in the year." * measure.spec.looks_ahead

    figure, [axes] = plot.panels(1, height_in=3)
    quantiles = np.array([weights.quantiles(each, np.divide(FAN_LEVELS, 100)) for each in tonnes.values()])
    plot.fan(axes, list(tonnes), quantiles, "median")
    threshold = ""
    if level:
        _, (levels,) = study.answer_one(case, [Threshold(level)])
        context.threshold(axes, weights.quantiles(levels, [0.05, 0.5, 0.95]))
        threshold = f"The threshold is {level.words(case.variables)}."
        if outcome and len(outcome.readings) == 1 and not measure.spec.looks_ahead:
            threshold += f" The risk tests it only on {dates.first_of(outcome.readings[0].month)}."
    month_axis(axes, min(tonnes), max(tonnes), min(len(tonnes) - 1, 8))
    plot.amount_axis(axes, context.measure_words(measure.unit))
    plot.legend(figure)
    after = context.weighting_words(study, True)
    caption = plot.joined(f"{capital(what)}{setting}.", FAN_WORDS, ages, threshold, after, note)
    yield Plot("monthly", title, caption, figure)


def _yearly(study: Study, measure: Measure) -> list[Reading]:
    """Spawners of a fixed weight do not grow between their counts, so the months would show dips that are not there."""
    spec = measure.spec
    has_own_weight = spec.weight is not None or spec.per_fish is not None
    if measure is not study.model.spawners or len(study.model.yearly) < 2 or not has_own_weight:
        return []
    is_counted_at_end = not spec.looks_ahead and (study.spec.stock.end - study.model.yearly[0].month) % 12 == 0
    return [*study.model.yearly, *([Reading(measure, study.spec.stock.end)] if is_counted_at_end else [])]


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
