"""How far the draws can be trusted: their weights and their chains."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.results.run import Findings
from riskproj.analysis.review.cautions import deciding_outcome, margin_chains
from riskproj.analysis.study.study import Study
from riskproj.arrays import Floats
from riskproj.draws.sample import counted
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import TAIL_WORDS, Plot, label
from riskproj.report.common.style import GRID, INK, PALETTE, thousands
from riskproj.report.run import sentences
from riskproj.report.run.figures import context
from riskproj.report.run.figures.distributions import SHARE
from riskproj.risk.autocorrelation import autocovariance
from riskproj.risk.convergence import convergence

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CHAINS, _MOST_POINTS, _MOST_LAGS = 4, 300, 30


def survey_update(found: Findings) -> Iterator[Plot]:
    """What the last survey was expected to see, and how evenly the weight lies before and after."""
    study = found.study
    if not study.model.surveys and study.draws.log_weight is None:
        return
    figure, axes = plot.panels(2 if study.model.surveys else 1, height_in=2.7)
    caption = "The further a curve of weight rises above the diagonal, the fewer draws carry the result."
    if study.model.surveys:
        caption = f"{_seen(study, axes[0])} Right: {caption[0].lower()}{caption[1:]}"
    axes[-1].plot([0, 1], [0, 1], color=GRID, linewidth=1)
    for update in (False, True) if study.model.surveys else (True,):
        weights, _ = study.answer_one(study.case(), [], update)
        running = np.cumsum([0, *np.sort(study.layout.sum_by_draw(weights.values))[::-1]]) / weights.total
        shares = np.linspace(0, 1, 101) ** 2
        k = "" if weights.pareto_k is None else f", Pareto k {weights.pareto_k:.2f}"
        when = f"{sentences.weighting(study, update)}: " if study.model.surveys else ""
        name = f"{when}{weights.effective_draws:,.0f} effective draws of {study.draws.count:,}{k}"
        held = np.interp(shares, np.linspace(0, 1, len(running)), running)
        axes[-1].plot(shares, held, label=name, **plot.weighting_style(update))
    plot.chance_axis(axes[-1], "Share of the weight")
    axes[-1].xaxis.set_major_formatter(lambda share, _: f"{100 * share:.0f}")
    axes[-1].set(xlabel="Heaviest draws (%)", xlim=(0, 1))
    plot.legend(figure, 1)
    yield Plot("weights", "The weights of the draws", caption, figure)


def chains(found: Findings) -> Iterator[Plot]:
    study = found.study
    outcome = deciding_outcome(study, found.answer.control if found.answer else None)
    if outcome is None or study.layout.order is None:
        return
    series = margin_chains(study, outcome)
    shortest = min(map(len, series))
    aligned = np.array([each[-shortest:] for each in series])
    if (mixing := convergence(aligned)) is None:
        return
    ordered = np.sort(np.concatenate(series))

    def ranks(values: Floats) -> Floats:
        return np.searchsorted(ordered, values) / len(ordered)

    figure, (trace, lags) = plot.panels(2, height_in=2.4, width_ratios=[3, 2])
    for index, each in enumerate(series[:_MOST_CHAINS]):
        at = np.arange(0, len(each), -(-len(each) // _MOST_POINTS))
        trace.plot(at + 1, ranks(each[at]), color=PALETTE[index], linewidth=0.7, alpha=0.8)
    thousands(trace.xaxis)
    trace.set_xlabel("Place in the chain")
    plot.chance_axis(trace, "Rank among all draws")
    covariance = autocovariance(ranks(aligned) - ranks(aligned).mean()).mean(axis=0)[
        : min(_MOST_LAGS, shortest // 2) + 1
    ]
    lags.bar(range(len(covariance)), covariance / covariance[0], color=PALETTE[0], linewidth=0)
    lags.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    lags.set(xlabel="Lag (draws)", ylabel="Autocorrelation")
    caption = plot.joined(
        "Each draw's margin of safety from the outcome to be avoided, by rank. Sound chains overlap without drift, and "
        f"their autocorrelation dies away. R-hat is {mixing.r_hat:.2f} (1 is ideal), and the effective sample size "
        f"{mixing.ess_bulk:,.0f}, from {counted(len(series), 'chain')} of {shortest:,} draws.",
        f"The first {_MOST_CHAINS} chains are drawn." if len(series) > _MOST_CHAINS else "",
    )
    yield Plot("chains", "Mixing of the chains", caption, figure)


def _seen(whole: Study, axes: "Axes") -> str:
    """Draw the last survey's prediction, and return its caption."""
    study, note = context.for_figures(whole)
    case, survey = study.case(), study.model.last_survey
    observed = survey.observed.number(case.variables)
    answers = [study.answer_one(case, [survey.predicted], update) for update in (False, True)]
    samples = [(weights, tonnes) for weights, (tonnes,) in answers]
    edges = plot.bin_edges(samples, [observed or 0.0])
    for update, sample in zip((False, True), samples, strict=True):
        plot.histogram(axes, *sample, edges, None, **plot.weighting_style(update))
    if observed is not None:
        axes.axvline(observed, color=INK, label=f"survey result: {numbers.rough(observed)} t")
    thousands(axes.xaxis, 4)
    axes.set_xlabel(label(f"Predicted {dates.month_name(survey.spec.on)} survey (t)", 38))
    plot.chance_axis(axes, SHARE)
    return plot.joined("Left: the survey shifts weight to the draws that predict its result best.", TAIL_WORDS, note)
