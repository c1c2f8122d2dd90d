"""Spawners and fishing year by year, joined to the assessed years where the analysis has them."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.estimate import Summary
from riskproj.analysis.questions.years import Projection
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.assessed import History
from riskproj.analysis.study.probes import Threshold
from riskproj.analysis.study.study import Study
from riskproj.arrays import Floats
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import FAN_LEVELS, FAN_WORDS, Plot, label
from riskproj.report.common.sheet import joined
from riskproj.report.common.style import INK, MUTED, PALETTE
from riskproj.report.run import sentences
from riskproj.report.run.figures import context
from riskproj.report.run.year_sheets import final_note, setting

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES, _RECENT_YEARS = 6, 10
_SHARES = np.divide(FAN_LEVELS, 100)


def by_year(found: Findings) -> Iterator[Plot]:
    study, ahead, past = found.study, found.projection, context.history(found.study)
    if ahead is None or not ahead.years:
        return
    years, since = _years(ahead), ahead.years[0].year - _RECENT_YEARS
    figure, (spawners, *chance, catch, mortality) = plot.panels(4 if ahead.threshold else 3, 1, 1.5, sharex=True)
    _spawners(spawners, study, ahead, since)
    for axes in chance:
        axes.plot(years, _chances(ahead), color=PALETTE[1], marker="o" * (len(years) < 13), markersize=4)
        plot.chance_axis(axes, "Chance below")
    is_mean = bool(study.model.stock.mean_f_ages)
    rates = [each.details["mean_fishing_mortality"] if is_mean else each.fishing_mortality for each in ahead.years]
    for axes, name, summaries, assessed in (
        (catch, "Catch (t)", [each.catch_t for each in ahead.years], past.catch_t if past else None),
        (mortality, "Mean F" if is_mean else "F (per year)", rates, past.fishing_mortality if past else None),
    ):
        plot.fan(axes, years[:-1], _levels(summaries))
        if past and assessed is not None:
            _assessed(axes, past, assessed, since, (years[0], summaries[0].median))
        plot.amount_axis(axes, name)
    _year_axis(study, mortality)
    plot.legend(figure, 4)
    caption = joined(_dated(study, ahead), setting(found), FAN_WORDS, context.weighting_words(study, True))
    yield Plot("years", "Spawners, catch and fishing mortality by year", caption, figure)


def with_history(found: Findings) -> Iterator[Plot]:
    study, ahead, past = found.study, found.projection, context.history(found.study)
    if ahead is None or not ahead.years or not (past or study.model.unfished):
        return
    figure, axes = plot.panels(2 if study.model.unfished else 1, 1, 2.1, sharex=True)
    _spawners(axes[0], study, ahead, -np.inf)
    words = _share_of_unfished(axes[1], study, ahead) if study.model.unfished else ""
    _year_axis(study, axes[-1])
    plot.legend(figure, 4)
    has_band = past is not None and np.isfinite(past.spawners_low).any()
    caption = joined("The grey band is the assessment's 90% interval." * bool(has_band), words, setting(found))
    yield Plot("history", "The spawners, assessed and projected" if past else "The spawners", caption, figure)


def decision_table(found: Findings) -> Iterator[Plot]:
    study, table = found.study, found.decision_table
    if not table or not table[0].years or study.spec.years is None:
        return
    figure, axes = plot.panels(2 if table[0].threshold else 1, 1, 2.3, sharex=True)
    for index, each in enumerate(table[:_MOST_LINES]):
        years = _years(each)
        style = {**plot.line_style(index), "marker": "o" * (len(years) < 13), "markersize": 4}
        name = sentences.held(study, {name: each.variables[name] for name in study.spec.years.scenarios})
        axes[0].plot(years, [count.median for count in _counts(each)], label=label(name, 45), **style)
        if each.threshold:
            axes[1].plot(years, _chances(each), **style)
    plot.amount_axis(axes[0], f"Median spawners ({table[0].unit})")
    if table[0].threshold:
        plot.chance_axis(axes[1], "Chance below")
    _year_axis(study, axes[-1])
    plot.legend(figure, 2)
    more = f"Only the first {_MOST_LINES} scenarios are drawn." if len(table) > _MOST_LINES else ""
    caption = joined(_dated(study, table[0]), more, context.weighting_words(study, True))
    yield Plot("decision_table", "The choices compared", caption, figure)


def _spawners(axes: "Axes", study: Study, ahead: Projection, since: float) -> None:
    past = context.history(study)
    plot.fan(axes, _years(ahead), _levels(_counts(ahead)), "projected" if past else None)
    if past:
        first = ahead.years[0]
        _assessed(axes, past, past.spawners, since, (first.year, first.spawners_t.median))
        shown = (past.years >= since) & (past.years <= first.year)
        low, high = past.spawners_low[shown], past.spawners_high[shown]
        axes.fill_between(past.years[shown], low, high, color=MUTED, alpha=0.18, linewidth=0)
    if level := study.model.yearly_threshold:
        weights, (tonnes,) = study.answer_one(study.case(ahead.variables), [Threshold(level)], update=True)
        context.threshold(axes, weights.quantiles(tonnes, [0.05, 0.5, 0.95]))
    plot.amount_axis(axes, f"Spawners ({ahead.unit})")


def _share_of_unfished(axes: "Axes", whole: Study, ahead: Projection) -> str:
    """Each trajectory is set against its own unfished level. The assessed years have only the median of those."""
    model, past = whole.model, context.history(whole)
    assert model.unfished is not None and model.spawners is not None
    study, note = context.for_figures(whole, len(ahead.years) + 2)
    readings = [*model.yearly, Reading(model.spawners, study.spec.stock.end, look_ahead=False)]
    probes: list[Probe] = [Threshold(model.unfished), *map(Seen, readings)]
    weights, (unfished, *counts) = study.answer_one(study.case(ahead.variables), probes, update=True)
    shares = np.array([weights.quantiles(100 * each / unfished, _SHARES) for each in counts])
    plot.fan(axes, _years(ahead), shares)
    [median] = weights.quantiles(unfished, [0.5])
    if past:
        _assessed(axes, past, 100 * past.spawners / median, -np.inf, (ahead.years[0].year, shares[0, 2]))
    plot.amount_axis(axes, "Share of unfished (%)")
    words = f"Unfished spawners are {numbers.rough(median)} {ahead.unit}"
    if unfished.min() == unfished.max():
        return f"{words}."
    divided = "; the assessed years are divided by that, and each projected draw by its own" * bool(past)
    return joined(f"{words} at the median{divided}.", note)


def _assessed(axes: "Axes", past: History, values: Floats, since: float, first: tuple[int, float]) -> None:
    """Draw the years before the projection's `first` point, and join them to it."""
    shown = (past.years >= since) & (past.years <= first[0]) & np.isfinite(values)
    if not shown.any():
        return
    years, values = past.years[shown], values[shown]
    axes.plot(years, values, color=INK, linewidth=1.3, marker="." * (len(years) < 13), label="assessed")
    if years[-1] < first[0]:
        axes.plot([years[-1], first[0]], [values[-1], first[1]], color=MUTED, linewidth=1)


def _years(ahead: Projection) -> list[int]:
    return [*(each.year for each in ahead.years), ahead.years[-1].year + 1]


def _counts(ahead: Projection) -> list[Summary]:
    return [*(each.spawners_t for each in ahead.years), ahead.final_t]


def _chances(ahead: Projection) -> Floats:
    return np.array([*(each.risk_below for each in ahead.years), ahead.final_risk_below])


def _levels(summaries: Sequence[Summary]) -> Floats:
    return np.array([[each.percentiles[level] for level in FAN_LEVELS] for each in summaries])


def _dated(study: Study, ahead: Projection) -> str:
    counted = f"counted yearly from {ahead.years[0].spawners_on} and at the end, {ahead.final_on}"
    below = f"The chance is that of being below {ahead.threshold}." if ahead.threshold else ""
    unlike = final_note(study).partition(". ")[2].replace("It ", "The end ", 1)
    return joined(f"Spawners are the {ahead.what}, {counted}.", unlike, below)


def _year_axis(study: Study, axes: "Axes") -> None:
    plot.whole_numbers(axes.xaxis, 10)
    start = study.spec.stock.start % 12
    axes.set_xlabel(f"Year from 1 {dates.NAMES[start]}" if start else "Year")
