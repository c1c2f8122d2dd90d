"""Plot a rule with this year's place on it, or the results of a sweep. Call these within `styled()`."""

import itertools
import math
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from riskproj.arrays import Floats
from riskproj.report.common.style import DASHES, INK, SEQUENTIAL, literal, new_figure, thousands
from riskproj.rules.calculator import Calculation, Sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_IN_LEGEND = 12


def rule_figure(result: Calculation) -> "Figure":
    figure, panels = _panels(result, len(result.curves))
    for axes, curve in zip(panels, result.curves, strict=True):
        for (label, line), dashes in zip(curve.lines.items(), itertools.cycle(DASHES)):
            axes.plot(curve.x, _broken_at_jumps(line), dashes, label=label)
        result_is, y_label = f"{curve.point[1]:.4g}", curve.title
        if curve.unit == "t":
            result_is, y_label = f"{curve.point[1]:,.0f} t", "TAC (t)"
            thousands(axes.yaxis)
        axes.plot(*curve.point, "o", color=INK, label=f"This calculation: {result_is}", clip_on=False)
        axes.set(title=curve.title, xlabel=curve.x_label, ylabel=y_label, xlim=(0, curve.x[-1]))
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        thousands(axes.xaxis)
        axes.legend(loc="best")
    return figure


def sweep_figure(result: Sweep) -> "Figure":
    """Each result against the first swept value, with one line for each combination of the others."""
    import seaborn as sns

    across, *others = result.swept
    outputs = [name for name in result.columns if name not in result.swept]
    groups: dict[str, list[Any]] = {}
    for row in result.rows:
        groups.setdefault(", ".join(f"{name} = {row[name]}" for name in others), []).append(row)
    figure, panels = _panels(result, len(outputs))
    for axes, output in zip(panels, outputs, strict=True):
        for (label, rows), colour in zip(groups.items(), sns.color_palette(SEQUENTIAL, len(groups)), strict=True):
            ordered = sorted(rows, key=lambda row: row[across])
            x, y = [row[across] for row in ordered], [row.get(output, np.nan) for row in ordered]
            axes.plot(x, y, "o-", markersize=3, color=colour, label=literal(label))
        axes.set(title=output, xlabel=across)
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
        if output.endswith("_t"):
            thousands(axes.yaxis)
        if across.endswith("_t"):
            thousands(axes.xaxis)
    if others and len(groups) <= _MOST_IN_LEGEND:
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _panels(result: Calculation | Sweep, count: int) -> tuple["Figure", list[Any]]:
    columns = min(count, 2 if count == 4 else 3)
    rows = math.ceil(count / columns)
    figure = new_figure(2 + 4.5 * columns, 0.8 + 3.4 * rows)
    title = textwrap.shorten(result.title, 60, placeholder="...") + (" (inferred)" if result.inferred else "")
    figure.suptitle(literal(title), x=0.01, horizontalalignment="left")
    panels = [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
    return figure, panels


def _broken_at_jumps(line: Floats) -> Floats:
    """Leave a gap where the rule jumps: at a step several times the size of both of its neighbours."""
    steps = np.abs(np.diff(line))
    around = np.maximum(np.r_[steps[1:], 0], np.r_[0, steps[:-1]])
    return np.where(np.r_[steps > 4 * around + 0.01 * np.max(line), False], np.nan, line)
