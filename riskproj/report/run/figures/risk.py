"""Risk against the catch or fishing mortality."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from riskproj.analysis.questions.limits import Limit, Target, curves, leading_targets
from riskproj.analysis.results.run import Findings
from riskproj.analysis.results.what_if import Scenario, WhatIf, reach
from riskproj.arrays import Floats
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import Plot, label
from riskproj.report.common.sheet import capital
from riskproj.report.common.style import PALETTE, thousands
from riskproj.report.run import sentences
from riskproj.report.run.figures import context
from riskproj.report.run.sentences import UNRELIABLE
from riskproj.risk.limit import Z_90

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES = 6


def risk_curves(found: Findings, what_if: WhatIf) -> Iterator[Plot]:
    """The limits that it marks come from all the draws, even where the curves are a subsample's."""
    study, control, targets = found.study, what_if.control, leading_targets(found.study)
    updated, changes = what_if.scenarios[0].curve.updated, [each.changes for each in what_if.scenarios]
    whole = (
        (each.curve for each in what_if.scenarios)
        if what_if.study is study
        else curves(study, control, changes, updated)
    )
    limits = [[curve.limit(target) for target in targets] for curve in whole]
    values = np.linspace(0, reach(what_if, [each.value for row in limits for each in row if each.value]), 61)

    count = len(changes)
    across = 3 if count > 6 else 2
    figure, axes = plot.panels(count, across, 2.2 if count > 1 else 3, sharex=True, sharey=True)
    for panel, scenario, marked in zip(axes, what_if.scenarios, limits, strict=True):
        _curves(found, panel, scenario, values)
        for index, (target, limit) in enumerate(zip(targets, marked, strict=True)):
            _mark(panel, target, limit, index)
        width = 84 // min(across, count)
        words = [label(context.scenario_words(study, scenario.changes), width)] * (count > 1)
        words.append(
            ("; " if across < 3 else "\n").join(_limit_words(each, sentences.unit(control)) for each in marked)
        )
        panel.set_title("\n".join(words), fontsize=8.5)
    for panel in axes:
        thousands(panel.xaxis, 10 // max(min(across, count), 2) - (across == 3))
        panel.set_xlim(0, values[-1])
    for panel in axes[::across]:
        plot.chance_axis(panel)
    for panel in axes[-across:]:
        panel.set_xlabel(label(capital(sentences.control_words(control)), 75 // min(across, count)))
    plot.legend(figure, 2)
    caption = plot.joined(
        "Bands are 90% Monte Carlo intervals. A dot marks a limit, where the curve meets the level accepted; a curve "
        "that starts above that level has none.",
        "" if all(each.reliable for row in limits for each in row) else UNRELIABLE,
        context.subsample_note(study, what_if.study),
        f"{what_if.left_out:,} more scenarios are not drawn." if what_if.left_out else "",
    )
    yield Plot("risk_curves", f"Risk against the {control.words}", caption, figure)


def table_lines(found: Findings) -> Iterator[Plot]:
    """Without a limit there are no exact curves, so the cells of each table stand in for them."""
    study = found.study
    for name, table in () if found.answer else found.tables.items():
        if len(table.rows) > 1 or len(table.cells) == table.width or table.width > _MOST_LINES:
            continue
        figure, [axes] = plot.panels(1)
        for index in range(table.width):
            cells = table.cells[index :: table.width]
            points = np.array(sorted((each.variables[table.rows[0]], each.risk, each.risk_se) for each in cells))
            words = sentences.held(study, {each: cells[0].variables[each] for each in table.columns})
            _band(axes, *points.T, label=label(words, 40), marker="o" * (len(cells) < 30), **plot.line_style(index))
        thousands(axes.xaxis)
        axes.set_xlabel(label(capital(sentences.heading(study, table.rows[0]))))
        plot.chance_axis(axes)
        plot.legend(figure, 2)
        caption = f"The chance that {table.outcome}. Bands are 90% Monte Carlo intervals."
        yield Plot(
            f"table_{name}", table.title, plot.joined(caption, context.weighting_words(study, table.updated)), figure
        )


def _curves(found: Findings, axes: "Axes", scenario: Scenario, values: Floats) -> None:
    study = found.study
    for curve in (scenario.curve, *([scenario.before.curve] if scenario.before else [])):
        risks, errors = np.transpose([curve.steps.risk(value) for value in values])
        name = sentences.weighting(study, curve.updated) if study.model.surveys else "risk"
        _band(axes, values, risks, errors, label=name, **plot.weighting_style(curve is scenario.curve))


def _band(axes: "Axes", x: Floats, risks: Floats, errors: Floats, **style: Any) -> None:
    low, high = np.clip([risks - Z_90 * errors, risks + Z_90 * errors], 0, 1)
    axes.fill_between(x, low, high, color=style["color"], alpha=0.18, linewidth=0)
    axes.plot(x, risks, **style)


def _mark(axes: "Axes", target: Target, limit: Limit, index: int) -> None:
    colour, level = PALETTE[1 + index], target.risk + limit.risk_at_zero * target.added
    dashes = (":", "-.")[index]
    axes.axhline(level, color=colour, linestyle=dashes, linewidth=1.2, label=f"accepted: {numbers.target(target)}")
    if limit.value is not None:
        axes.plot(limit.value, level, "o", color=colour, markeredgecolor="white", markersize=8, zorder=5, clip_on=False)


def _limit_words(limit: Limit, unit: str) -> str:
    unit *= limit.value is not None and limit.reliable
    return f"at {numbers.target(limit)}: {numbers.amount(limit)}{unit}"
