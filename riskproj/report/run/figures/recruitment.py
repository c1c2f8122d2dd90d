"""The breakpoint, and each model of recruitment with its data."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from riskproj.analysis.model.fits import Fitted
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.quantity import kt_per_unit
from riskproj.analysis.model.recruitment import Recruitment
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.results.inputs import recruit_curve, recruitments, spread_of
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.study import Study
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.recruitment.curves import CURVES
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import FAN_LEVELS, TAIL_WORDS, Plot, label
from riskproj.report.common.style import INK, MUTED, PALETTE, thousands
from riskproj.report.run import sentences
from riskproj.report.run.figures import context
from riskproj.report.run.figures.distributions import SHARE
from riskproj.report.run.figures.inputs import sample
from riskproj.risk.weights import Layout, Weights

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_MOST_MODELS = 6


def breakpoints(found: Findings) -> Iterator[Plot]:
    study, note = context.for_figures(found.study)
    if (spec := study.spec.breakpoint) is None:
        return
    columns, samples = study.engine.columns, {}
    if fit := study.model.breakpoint:
        samples[f"fitted to the years {fit.years[0]} to {fit.years[-1]}"] = fit.result(columns).b * TONNES_PER_KT
    for name in (name for name in (spec.column, spec.compare_with) if name and name in columns):
        samples[f"the draws' own {sentences.input_words(study, name)}"] = _tonnes(study, name)
    if not samples:
        return
    weights = _own_weights(study)
    edges = plot.bin_edges([(weights, each) for each in samples.values()])
    figure, [axes] = plot.panels(1, height_in=2.4)
    for index, (name, tonnes) in enumerate(samples.items()):
        median = numbers.rough(weights.quantiles(tonnes, [0.5])[0])
        plot.histogram(axes, weights, tonnes, edges, f"{name}: median {median} t", **plot.line_style(index))
    plot.chance_axis(axes, SHARE)
    axes.set_xlabel("Breakpoint (t)")
    plot.legend(figure, 1)
    caption = plot.joined(
        f"The draws' own {sentences.input_words(study, spec.compare_with or '')} is shown for comparison only."
        if spec.compare_with in columns
        else "",
        context.weighting_words(study, False),
        TAIL_WORDS,
        note,
    )
    yield Plot("breakpoints", "Breakpoints", caption, figure)


def stock_recruit(found: Findings) -> Iterator[Plot]:
    study, note = context.for_figures(found.study, 500)
    weights, columns = _own_weights(study), study.engine.columns
    for number, fit in enumerate(study.model.scope.made(Fitted), 1):
        curve, result, per_unit = CURVES[fit.kind], fit.result(columns), fit.kt_per_unit * TONNES_PER_KT
        spawners, recruits = (
            np.array([weights.quantiles(columns[name], [0.05, 0.5, 0.95]) for name in names])
            for names in (fit.spawner_columns, fit.recruit_columns)
        )
        unit, scale = numbers.count_unit(recruits[:, 1].max())
        spawners, recruits = spawners * per_unit, recruits * scale
        tonnes = np.geomspace(0.9 * spawners.min(), 1.1 * spawners.max(), 61)
        expected = (scale * curve.recruits(np.array([each / TONNES_PER_KT]), result.a, result.b) for each in tonnes)

        figure, [axes] = plot.panels(1, height_in=3.2)
        quantiles = np.array([weights.quantiles(each, np.divide(FAN_LEVELS, 100)) for each in expected])
        plot.fan(axes, tonnes, quantiles, f"{curve.label} curves")
        axes.hlines(recruits[:, 1], spawners[:, 0], spawners[:, 2], color=MUTED, linewidth=0.6, alpha=0.5)
        axes.vlines(spawners[:, 1], recruits[:, 0], recruits[:, 2], color=MUTED, linewidth=0.6, alpha=0.5)
        years = f"the years {fit.years[0]} to {fit.years[-1]}"
        axes.plot(spawners[:, 1], recruits[:, 1], "o", color=INK, markersize=4, label=years)
        axes.set(xlabel=label(f"Spawners ({fit.unit})"), ylabel=f"Recruits ({unit})", xscale="log", yscale="log")
        axes.set(xlim=(tonnes[0], tonnes[-1]), ylim=(recruits.min() / 1.5, recruits.max() * 1.5))
        _plain_logs(axes.xaxis)
        _plain_logs(axes.yaxis)
        plot.legend(figure)
        stems = (sentences.input_words(study, each) for each in (fit.series.spawners, fit.series.recruits))
        caption = plot.joined(
            f"Each dot is one year's median of {' and '.join(stems)}, with bars from 5% to 95%.",
            "Every draw has its own curve: the line is their median, and the bands hold 50% and 90% of them.",
            "Both axes are logarithmic, as the fit is.",
            context.weighting_words(study, False),
            note,
        )
        yield Plot("stock_recruit" + f"_{number}" * (number > 1), "Spawners and recruits", caption, figure)


def models(found: Findings) -> Iterator[Plot]:
    """The models of recruitment that are given, not fitted, beside the past that they should resemble."""
    study, note = sample(found.study)
    given = [(model, year) for model, year in recruitments(study).items() if model.fit is None]
    if not given:
        return
    figure, axes = plot.panels(len(given[:_MOST_MODELS]), 2, 2.8 if len(given) == 1 else 2.1)
    for panel, (model, year) in zip(axes, given, strict=False):
        if model.measure and (model.curve or model.stages):
            _against_spawners(panel, found, study, model, year)
        else:
            _against_years(panel, study, model, year)
        panel.set_title(label(model.name.replace("_", " "), 38, 1) * (len(given) > 1), fontsize=9.5)
    plot.legend(figure)
    caption = plot.joined(
        "The line is the median of what is expected, and bands hold 50% and 90% of the draws of that.",
        f"Only the first {_MOST_MODELS} of {len(given)} models are drawn." * (len(given) > _MOST_MODELS),
        context.weighting_words(study, False),
        note,
    )
    yield Plot("recruitment", "Recruitment", caption, figure)


def _against_spawners(axes: "Axes", found: Findings, study: Study, model: Recruitment, year: int) -> None:
    assert model.measure is not None
    points = np.empty((0, 2))
    if past := context.history(study):  # the recruits of a year were spawned as many years before as they are old
        parents = dict(zip(past.years.tolist(), past.spawners, strict=True))
        points = np.array(
            [[parents.get(each - study.spec.stock.ages[0], np.nan) for each in past.years], past.recruits]
        ).T
        points = points[np.isfinite(points).all(axis=1)]
    weights, (start,) = study.answer_one(study.case(), [Seen(Reading(model.measure, study.spec.stock.start, False))])
    ahead = found.projection.years if found.projection and model.measure is study.model.spawners else ()
    marks = [*points[:, 0], *weights.quantiles(start, [0.95]), *(each.spawners_t.percentiles[75] for each in ahead)]
    spawners = np.linspace(0, (1.1 if len(points) else 2) * max(marks) or 1.0, 61)
    _recruits(axes, spawners, recruit_curve(study, model, year, spawners), points)
    thousands(axes.xaxis, 4)
    axes.set(xlabel=label(f"Spawners ({model.measure.unit})"), xlim=(0, spawners[-1]))


def _against_years(axes: "Axes", study: Study, model: Recruitment, year: int) -> None:
    past, points = context.history(study), np.empty((0, 2))
    span = model.spec.history.years if model.spec.history else None
    if past and np.isfinite(past.recruits).any():
        points = np.array([past.years, past.recruits]).T[np.isfinite(past.recruits)]
    elif model.past:
        medians = spread_of(study, [model.past.of])[0][:, 2]
        points = np.array([np.arange(len(medians)) + (span[0] if span else 1), medians]).T
    ends = np.array([points[0, 0] - 0.5, points[-1, 0] + 0.5] if len(points) else [year - 1, year])
    _recruits(axes, ends, recruit_curve(study, model, year, np.ones(2)), points)
    plot.whole_numbers(axes.xaxis, 6)
    axes.set_xlabel("Year" if past or span or not len(points) else "Past values, in order")


def _recruits(axes: "Axes", x: Floats, curves: list[Floats], points: Floats) -> None:
    expected, with_error = curves
    unit, scale = numbers.count_unit(max([expected[:, 2].max(), *points[:, 1]]))
    plot.fan(axes, x, scale * expected, "expected")
    if not np.allclose(expected, with_error, atol=0):
        for at, name in ((0, "5% and 95% with random error"), (-1, None)):
            axes.plot(x, scale * with_error[:, at], color=PALETTE[0], linestyle=":", linewidth=1.2, label=name)
    if len(points):
        axes.plot(points[:, 0], scale * points[:, 1], "o", color=INK, markersize=3, label="past years")
    plot.amount_axis(axes, f"Recruits ({unit})")


def _plain_logs(axis: "Axis") -> None:
    from matplotlib.ticker import LogLocator, NullLocator

    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 30 * low else (1, 3) if high < 1000 * low else (1,)))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda value, _: numbers.plain(value))


def _tonnes(study: Study, column: str) -> Floats:
    return study.engine.columns[column] * kt_per_unit(column) * TONNES_PER_KT


def _own_weights(study: Study) -> Weights:
    """One for each draw, before any survey."""
    weights, _ = study.answer_one(study.case(), [])
    by_draw = study.layout.sum_by_draw(weights.values)
    return Weights(by_draw / by_draw.max(), Layout(study.draws.count))
