"""The breakpoint, and the stock-recruit curves that are fitted to each draw."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from riskproj.analysis.model.fits import Fitted
from riskproj.analysis.model.quantity import kt_per_unit
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.study import Study
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.recruitment.curves import CURVES
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import FAN_LEVELS, TAIL_WORDS, Plot
from riskproj.report.common.style import INK, MUTED
from riskproj.report.run.figures import context
from riskproj.report.run.figures.distributions import SHARE
from riskproj.risk.weights import Layout, Weights

if TYPE_CHECKING:
    from matplotlib.axis import Axis


def breakpoints(found: Findings) -> Iterator[Plot]:
    study, note = context.for_figures(found.study)
    if (spec := study.spec.breakpoint) is None:
        return
    columns, samples = study.engine.columns, {}
    if fit := study.model.breakpoint:
        samples[f"fitted to the years {fit.years[0]} to {fit.years[-1]}"] = fit.result(columns).b * TONNES_PER_KT
    for name in (name for name in (spec.column, spec.compare_with) if name and name in columns):
        samples[f"the draws' own, {name}"] = _tonnes(study, name)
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
        "Each draw has its own.",
        f"{spec.compare_with} is shown for comparison only." if spec.compare_with in columns else "",
        context.weighting_words(study, False),
        TAIL_WORDS,
        note,
    )
    yield Plot("breakpoints", "Breakpoints", caption, figure)


def stock_recruit(found: Findings) -> Iterator[Plot]:
    study, note = context.for_figures(found.study, 500)
    weights, columns = _own_weights(study), study.engine.columns
    for number, fit in enumerate(study.model.scope.made(Fitted), 1):
        curve, result = CURVES[fit.kind], fit.result(columns)
        spawners = np.array(
            [weights.quantiles(_tonnes(study, name), [0.05, 0.5, 0.95]) for name in fit.spawner_columns]
        )
        recruits = np.array([weights.quantiles(columns[name], [0.05, 0.5, 0.95]) for name in fit.recruit_columns])
        tonnes = np.geomspace(0.9 * spawners.min(), 1.1 * spawners.max(), 61)
        expected = (curve.recruits(np.array([each / TONNES_PER_KT]), result.a, result.b) for each in tonnes)

        figure, [axes] = plot.panels(1, height_in=3.2)
        quantiles = np.array([weights.quantiles(each, np.divide(FAN_LEVELS, 100)) for each in expected])
        plot.fan(axes, tonnes, quantiles, f"{curve.label} curves")
        axes.hlines(recruits[:, 1], spawners[:, 0], spawners[:, 2], color=MUTED, linewidth=0.6, alpha=0.5)
        axes.vlines(spawners[:, 1], recruits[:, 0], recruits[:, 2], color=MUTED, linewidth=0.6, alpha=0.5)
        years = f"the years {fit.years[0]} to {fit.years[-1]}"
        axes.plot(spawners[:, 1], recruits[:, 1], "o", color=INK, markersize=4, label=years)
        axes.set(xlabel="Spawners (t)", ylabel="Recruits (billions)", xscale="log", yscale="log")
        axes.set(xlim=(tonnes[0], tonnes[-1]), ylim=(recruits.min() / 1.5, recruits.max() * 1.5))
        _plain_logs(axes.xaxis)
        _plain_logs(axes.yaxis)
        plot.legend(figure)
        caption = plot.joined(
            f"Each dot is one year's median of {fit.series.spawners} and {fit.series.recruits}, with bars from 5% to "
            "95%. Every draw has its own curve: the line is their median, and the bands hold 50% and 90% of them.",
            "Both axes are logarithmic, as the fit is.",
            context.weighting_words(study, False),
            note,
        )
        yield Plot("stock_recruit" + f"_{number}" * (number > 1), "Spawners and recruits", caption, figure)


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
