"""The breakpoint, and the stock-recruit curves that are fitted to each draw."""

from collections.abc import Iterator

import numpy as np

from riskproj.analysis.model.fits import Fitted
from riskproj.analysis.model.quantity import kt_per_unit
from riskproj.analysis.results import Findings
from riskproj.analysis.study import Study
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.recruitment.curves import CURVES
from riskproj.report import numbers
from riskproj.report.figures import plot
from riskproj.report.figures.distributions import SHARE
from riskproj.report.figures.plot import FAN_LEVELS, TAIL_WORDS, Plot
from riskproj.report.style import INK, MUTED, thousands
from riskproj.risk.weights import Layout, Weights


def breakpoints(found: Findings) -> Iterator[Plot]:
    study, note = plot.for_figures(found.study)
    if (spec := study.spec.breakpoint) is None:
        return
    columns, samples = study.engine.columns, {}
    if fit := study.model.breakpoint:
        samples[f"fitted here to {fit.years[0]} to {fit.years[-1]}"] = fit.result(columns).b * TONNES_PER_KT
    for name in (name for name in (spec.column, spec.compare_with) if name and name in columns):
        samples[f"the draws' own, {name}"] = _tonnes(study, name)
    if not samples:
        return
    weights = _own_weights(study)
    edges = plot.bin_edges([(weights, each) for each in samples.values()])
    figure, [axes] = plot.panels(1, height_in=2.4)
    for index, (name, tonnes) in enumerate(samples.items()):
        median = numbers.rough(weights.quantiles(tonnes, [0.5])[0])
        plot.histogram(axes, weights, tonnes, edges, index, f"{name}: median {median} t")
    plot.chance_axis(axes, SHARE)
    axes.set_xlabel("Breakpoint (t)")
    plot.legend(figure, 2)
    caption = plot.joined(
        "The biomass of spawners below which recruitment starts to suffer.",
        f"{spec.compare_with} is shown for comparison only." if spec.compare_with in columns else "",
        plot.weighting_words(study, False),
        TAIL_WORDS,
        note,
    )
    yield Plot("breakpoints", "Breakpoints", caption, figure)


def stock_recruit(found: Findings) -> Iterator[Plot]:
    study, note = plot.for_figures(found.study, 500)
    weights, columns = _own_weights(study), study.engine.columns
    for number, fit in enumerate(study.model.scope.made(Fitted), 1):
        curve, result = CURVES[fit.kind], fit.result(columns)
        spawners = np.array(
            [weights.quantiles(_tonnes(study, name), [0.05, 0.5, 0.95]) for name in fit.spawner_columns]
        )
        recruits = np.array([weights.quantiles(columns[name], [0.05, 0.5, 0.95]) for name in fit.recruit_columns])
        tonnes = 1.05 * spawners[:, 2].max() * np.linspace(0, 1, 61) ** 2  # finer where the curves bend
        expected = (curve.recruits(np.array([each / TONNES_PER_KT]), result.a, result.b) for each in tonnes)

        figure, [axes] = plot.panels(1, height_in=3.2)
        quantiles = np.array([weights.quantiles(each, np.divide(FAN_LEVELS, 100)) for each in expected])
        plot.fan(axes, tonnes, quantiles, f"{curve.label} curves")
        axes.hlines(recruits[:, 1], spawners[:, 0], spawners[:, 2], color=MUTED, linewidth=0.6, alpha=0.5)
        axes.vlines(spawners[:, 1], recruits[:, 0], recruits[:, 2], color=MUTED, linewidth=0.6, alpha=0.5)
        years = f"the years {fit.years[0]} to {fit.years[-1]}"
        axes.plot(spawners[:, 1], recruits[:, 1], "o", color=INK, markersize=4, label=years)
        thousands(axes.xaxis)
        axes.set(xlabel="Spawners (t)", xlim=(0, tonnes[-1]))
        plot.amount_axis(axes, "Recruits (billions)")
        plot.legend(figure)
        caption = plot.joined(
            f"Each dot is one year's median of {fit.series.spawners} and {fit.series.recruits}, with bars from 5% to "
            "95%. Every draw has its own curve: the line is their median, and the bands hold 50% and 90% of them.",
            plot.weighting_words(study, False),
            note,
        )
        yield Plot("stock_recruit" + f"_{number}" * (number > 1), "Spawners and recruits", caption, figure)


def _tonnes(study: Study, column: str) -> Floats:
    return study.engine.columns[column] * kt_per_unit(column) * TONNES_PER_KT


def _own_weights(study: Study) -> Weights:
    """One for each draw, before any survey."""
    weights, _ = study.answer_one(study.case(), [])
    by_draw = study.layout.sum_by_draw(weights.values)
    return Weights(by_draw / by_draw.max(), Layout(study.draws.count))
