"""The Kobe plot. Call it within `styled()`."""

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from riskproj.analysis.questions.catch_options.kobe import Status, known_median
from riskproj.analysis.results.catch_options import AdviceTables
from riskproj.report.common.numbers import plain
from riskproj.report.common.plot import Plot, panels
from riskproj.report.common.sheet import joined
from riskproj.report.common.style import INK, MUTED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DOTS, _MOST_TRACKS = 400, 9
_HIGHEST_F_RATIO = 4.0
_GREEN, _YELLOW, _ORANGE, _RED = "#d5ecd4", "#fdf3c4", "#fde0bf", "#f6cfcb"


def plots(found: AdviceTables) -> Iterator[Plot]:
    cells = [each for each in found.kobe.cells if None not in (each.b_ratio, each.f_ratio)] if found.kobe else []
    if not (found.kobe and cells):
        return
    import seaborn as sns

    figure, (axes,) = panels(1, height_in=4.0)
    tracks = [(catch_t, list(group)) for catch_t, group in groupby(cells, lambda each: each.catch_t)]
    tracks = tracks[:: -(-len(tracks) // _MOST_TRACKS)]
    for (catch_t, track), colour in zip(tracks, sns.color_palette("mako_r", len(tracks) + 2)[2:], strict=True):
        b, f = np.array([(each.b_ratio, each.f_ratio) for each in track], dtype=float).T
        axes.plot(b, f, color=colour, linewidth=1.4, marker="o", markersize=2.5, label=f"{plain(catch_t)} t", zorder=4)
        axes.plot(b[-1], f[-1], color=colour, marker="s", markersize=6, zorder=4, clip_on=f[-1] > 0)
    past = _history(axes, found)
    right, top = 1.1 * max(axes.dataLim.xmax, 1.8), min(1.1 * max(axes.dataLim.ymax, 1.8), _HIGHEST_F_RATIO)
    is_cut = axes.dataLim.ymax > top
    status = _status(axes, found, found.kobe.status) if found.kobe.status else ""
    for x, y, colour in (((1, right), (0, 1), _GREEN), ((0, 1), (0, 1), _YELLOW), ((1, right), (1, top), _ORANGE)):
        axes.fill_between(x, *y, color=colour, linewidth=0, zorder=0)
    axes.fill_between((0, 1), 1, top, color=_RED, linewidth=0, zorder=0)
    axes.axhline(1, color=MUTED, linewidth=0.8)
    axes.axvline(1, color=MUTED, linewidth=0.8)
    axes.grid(False)
    axes.set(xlim=(0, right), ylim=(0, top), xlabel="Spawners / B_MSY", ylabel="F / F_MSY")
    figure.legend(loc="outside right upper", fontsize=9)
    first, last = found.ahead.name(cells[0].year), found.ahead.name(cells[-1].year)
    lines = f"Each line follows the medians under one constant catch, from {first} to a square in {last}."
    if first == last:
        lines = f"Each square is the median under one catch in {first}."
    cut = f"F goes beyond the top, at {top:g} times F_MSY." if is_cut else ""
    yield Plot("kobe", "The Kobe plot", joined(lines, past, status, cut), figure)


def _history(axes: "Axes", found: AdviceTables) -> str:
    history = found.ahead.study.assessed.history if found.ahead.study.assessed else None
    if history is None or not found.ahead.has_history_of_spawners:
        return ""
    known = np.isfinite(history.spawners) & np.isfinite(history.fishing_mortality) & (history.years < found.ahead.year)
    if not known.any():
        return ""
    b, f = history.spawners[known] / found.marks["b_msy"].value, history.fishing_mortality[known]
    years, f = history.years[known], f / found.marks["f_msy"].value
    axes.plot(b, f, color=MUTED, linewidth=0.9, marker=".", markersize=3, label=f"{years[0]} to {years[-1]}", zorder=2)
    axes.plot(b[-1], f[-1], color=MUTED, marker="^", markersize=6, zorder=3)
    return f"The grey line is the assessed past, against the median points, and ends at a triangle in {years[-1]}."


def _status(axes: "Axes", found: AdviceTables, status: Status) -> str:
    """The dots are spread evenly over the weight."""
    weights, year = status.weights, found.ahead.name(status.year)
    dots = np.searchsorted(np.cumsum(weights.values), (np.arange(_MOST_DOTS) + 0.5) / _MOST_DOTS * weights.total)
    axes.scatter(status.b_ratios[dots], status.f_ratios[dots], s=5, color=INK, alpha=0.2, linewidth=0, zorder=1)
    b, f = (known_median(weights, each) or 0.0 for each in (status.b_ratios, status.f_ratios))
    axes.plot(b, f, "o", color="white", markeredgecolor=INK, markeredgewidth=1.5, markersize=8, label=year, zorder=5)
    return f"The ring is the median of {year}, among dots for a sample of the draws."
