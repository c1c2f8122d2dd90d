"""Biomass and fishing through time."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.questions.estimate import Summary
from riskproj.analysis.questions.years import Projection, monthly
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.probes import Threshold
from riskproj.arrays import Floats
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import FAN_LEVELS, FAN_WORDS, Plot, label
from riskproj.report.common.sheet import capital
from riskproj.report.common.style import PALETTE
from riskproj.report.run import sentences
from riskproj.report.run.figures import context
from riskproj.report.run.figures.timeline import month_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MONTHS, _MOST_LINES = 600, 6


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
    case = study.case(changes)
    weights, tonnes = monthly(study, measure, case, update=True)

    figure, [axes] = plot.panels(1, height_in=3)
    quantiles = np.array([weights.quantiles(each, np.divide(FAN_LEVELS, 100)) for each in tonnes.values()])
    plot.fan(axes, list(tonnes), quantiles, "biomass")
    threshold = ""
    if level:
        _threshold(axes, weights.quantiles(study.answer_one(case, [Threshold(level)])[1][0], [0.05, 0.5, 0.95]))
        threshold = f"The threshold is {level.words(case.variables)}."
        if outcome and len(outcome.readings) == 1 and not measure.spec.looks_ahead:
            threshold += f" The risk tests it only on {dates.first_of(outcome.readings[0].month)}."
    month_axis(axes, min(tonnes), max(tonnes))
    plot.amount_axis(axes, "Biomass (t)")
    plot.legend(figure)
    caption = plot.joined(
        f"{capital(measure.words(look_ahead=False))} on the first of each month{setting}.",
        FAN_WORDS,
        f"Ages advance every 1 {dates.NAMES[study.spec.stock.start % 12]}.",
        threshold,
        "Unlike the tables, this leaves out deaths later in the year." if measure.spec.looks_ahead else "",
        context.weighting_words(study, True),
        note,
    )
    yield Plot("monthly", "Biomass month by month", caption, figure)


def by_year(found: Findings) -> Iterator[Plot]:
    if (ahead := found.projection) is None:
        return
    study, years = found.study, [each.year for each in ahead.years]
    figure, (spawners, catch, mortality) = plot.panels(3, 1, 1.8, sharex=True)
    plot.fan(spawners, years, _levels([each.spawners_t for each in ahead.years]))
    final = ahead.final_t.percentiles
    spread = [[final[50] - final[5]], [final[95] - final[50]]]
    spawners.errorbar(
        years[-1] + 1, final[50], spread, fmt="s", color=PALETTE[0], label=f"at the end, {ahead.final_on}"
    )
    if level := study.model.yearly_threshold:
        weights, (tonnes,) = study.answer_one(study.case(ahead.variables), [Threshold(level)], update=True)
        _threshold(spawners, weights.quantiles(tonnes, [0.05, 0.5, 0.95]))
    plot.fan(catch, years, _levels([each.catch_t for each in ahead.years]))
    plot.fan(mortality, years, _levels([each.fishing_mortality for each in ahead.years]))
    for axes, name in ((spawners, "Spawners (t)"), (catch, "Catch (t)"), (mortality, "F (per year)")):
        plot.amount_axis(axes, name)
    _year_axis(found, mortality)
    plot.legend(figure, 2)
    solved = [found.answer.control.name] if found.answer else []
    shown = {name: value for name in solved if isinstance(value := study.variables[name], float)} | ahead.variables
    setting = "".join(f", with {study.label(name)} at {numbers.cut(value)}" for name, value in shown.items())
    caption = plot.joined(f"{_dated(ahead)}{setting}.", FAN_WORDS, context.weighting_words(study, True))
    yield Plot("years", "Spawners, catch and fishing mortality by year", caption, figure)


def decision_table(found: Findings) -> Iterator[Plot]:
    study, table = found.study, found.decision_table
    if not table or study.spec.years is None:
        return
    figure, axes = plot.panels(2 if table[0].threshold else 1, 1, 2.3, sharex=True)
    for index, each in enumerate(table[:_MOST_LINES]):
        years = [year.year for year in each.years]
        style = {**plot.line_style(index), "marker": "o" * (len(years) < 13), "markersize": 4}
        name = sentences.held(study, {name: each.variables[name] for name in study.spec.years.scenarios})
        axes[0].plot(years, [year.spawners_t.median for year in each.years], label=label(name, 45), **style)
        axes[0].plot(years[-1] + 1, each.final_t.median, "s", color=style["color"], markersize=5)
        if each.threshold:
            axes[1].plot(years, np.array([year.risk_below for year in each.years]), **style)
    plot.amount_axis(axes[0], "Median spawners (t)")
    if table[0].threshold:
        plot.chance_axis(axes[1], "Chance below")
    _year_axis(found, axes[-1])
    plot.legend(figure, 2)
    caption = plot.joined(
        f"{_dated(table[0])}. Squares are the end, {table[0].final_on}.",
        f"The chance is that of being below {table[0].threshold}." if table[0].threshold else "",
        f"Only the first {_MOST_LINES} scenarios are drawn." if len(table) > _MOST_LINES else "",
        context.weighting_words(study, True),
    )
    yield Plot("decision_table", "The choices compared", caption, figure)


def _at_limit(found: Findings) -> tuple[dict[str, float], str]:
    """The first leading limit that exists, or else no fishing, as a change of variables and in words."""
    if found.answer is None:
        return {}, ""
    control = found.answer.control
    if limit := next((each for each in found.answer.limits if each.value is not None), None):
        amount = f"{numbers.cut(limit.value or 0.0)}{' t' * control.is_catch}"
        words = f", with the {control.words} at {amount}, the limit for {numbers.target(limit)}"
        return {control.name: limit.value or 0.0}, words
    return {control.name: 0.0}, f", with no {control.words}"


def _threshold(axes: "Axes", quantiles: Floats) -> None:
    low, median, high = quantiles
    axes.axhline(median, color=PALETTE[1], linestyle="--", label="threshold" + " (median)" * bool(low < high))
    if low < high:
        axes.axhline(low, color=PALETTE[1], linestyle=":", linewidth=1, label="its 5% and 95%")
        axes.axhline(high, color=PALETTE[1], linestyle=":", linewidth=1)


def _levels(summaries: Sequence[Summary]) -> Floats:
    return np.array([[each.percentiles[level] for level in FAN_LEVELS] for each in summaries])


def _dated(ahead: Projection) -> str:
    return f"Spawners are the {ahead.what}, counted yearly from {ahead.years[0].spawners_on}"


def _year_axis(found: Findings, axes: "Axes") -> None:
    from matplotlib.ticker import MaxNLocator

    axes.xaxis.set_major_locator(MaxNLocator(10, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.set_xlabel(f"Year from 1 {dates.NAMES[found.study.spec.stock.start % 12]}")
