"""How the limit responds to variables, to the survey's result and to other readings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.questions.sensitivity.sweep import Point
from riskproj.analysis.results.sensitivity import Sensitivity
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import Plot, label
from riskproj.report.common.sheet import capital
from riskproj.report.common.style import GRID, MUTED, PALETTE, new_figure, thousands
from riskproj.report.run import sentences

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES, _MOST_ROWS, _MOST_DRIVERS = 6, 20, 10
_BANDS = "Bands are 90% Monte Carlo intervals."


def sweep(found: Sensitivity) -> Iterator[Plot]:
    if not found.sweep:
        return
    study, (first, *second) = found.study, found.swept
    lines: dict[str, list[Point]] = defaultdict(list)
    for point in sorted(found.sweep, key=lambda each: each.variables[first]):
        lines[sentences.held(study, {name: point.variables[name] for name in second})].append(point)

    figure, (*limits, risk) = plot.panels(len(found.limits) + 1, 3, 2.6, sharex=True)
    for index, (name, points) in enumerate(list(lines.items())[:_MOST_LINES]):
        x, style = [each.variables[first] for each in points], plot.line_style(index)
        for at, axes in enumerate(limits):
            _limit_line(axes, x, [each.limits[at] for each in points], **style)
        risk.plot(x, [each.risk for each in points], marker="o", markersize=3, label=label(name, 40), **style)
    for axes, limit in zip(limits, found.limits, strict=True):
        _limit_axis(found, axes)
        axes.set_title(f"Limit at {numbers.target(limit)}", fontsize=9.5)
    value = study.variables[found.control.name]
    at_value = ""
    if found.control.name not in found.swept and isinstance(value, float):
        at_value = f" at {numbers.plain(value)}{sentences.unit(found.control)}" if value else " with none"
    risk.set_title(f"Risk{at_value}", fontsize=9.5)
    plot.chance_axis(risk)
    for axes in (*limits, risk):
        thousands(axes.xaxis, 3)
        axes.tick_params(axis="x", labelrotation=45 if axes.get_xlim()[1] >= 10_000 else 0)
        axes.set_xlabel(label(capital(sentences.heading(study, first)), 20))
    plot.legend(figure, 2)
    more = f"Only the first {_MOST_LINES} values of the second variable are drawn." * (len(lines) > _MOST_LINES)
    title = f"Limit and risk against {' and '.join(map(study.label, found.swept))}"
    marks = _marks([limit for point in found.sweep for limit in point.limits])
    yield Plot("sweep", title, plot.joined(f"Limits on the {found.control.words}.", _BANDS, marks, more), figure)


def survey_results(found: Sensitivity) -> Iterator[Plot]:
    if not (results := found.survey_results):
        return
    figure, (limits, chances) = plot.panels(2, 1, 1.9, sharex=True, height_ratios=[5, 2])
    places = list(range(len(results)))
    for at, own in enumerate(found.limits):
        row = [each.limits[at] if each.limits else None for each in results]
        _limit_line(limits, places, row, label=f"limit at {numbers.target(own)}", **plot.line_style(at))
    for place in (place for place in places if not results[place].limits):
        limits.axvspan(place - 0.5, place + 0.5, color=GRID, linewidth=0, zorder=0, label="beyond the draws")
    _limit_axis(found, limits)
    chances.bar(places, [each.chance_nearest for each in results], color=MUTED, width=0.6)
    named = places[:: -(-len(places) // 10)]
    chances.set_xticks(named, [numbers.plain(results[at].result_t) for at in named], fontsize=8)
    chances.set(xlabel="Survey result (t), in steps that are not equal", xlim=(-0.5, len(places) - 0.5))
    plot.chance_axis(chances, "Chance")
    plot.legend(figure)
    caption = plot.joined(
        f"Limits on the {found.control.words}, and below them how likely each result was beforehand.",
        _BANDS,
        _marks([limit for each in results for limit in each.limits]),
    )
    yield Plot("survey_results", "What the survey's result does to the limit", caption, figure)


def drivers(found: Sensitivity) -> Iterator[Plot]:
    if not (ranked := found.drivers[:_MOST_DRIVERS]):
        return
    figure = new_figure(height_in=1.2 + 0.25 * len(ranked))
    axes = figure.subplots()
    colours = [PALETTE[0] if each.correlation > 0 else PALETTE[1] for each in ranked]
    axes.barh(range(len(ranked)), [each.correlation for each in ranked], color=colours, height=0.65)
    axes.set_yticks(
        range(len(ranked)), [label(sentences.input_words(found.study, each.name), 44, 1) for each in ranked]
    )
    axes.set(xlabel="Rank correlation with the margin of safety", xlim=(-1, 1), ylim=(len(ranked) - 0.5, -0.5))
    caption = "A bar to the right means that draws with more of this input tend to be safer; to the left, riskier."
    yield Plot("drivers", "The inputs that go with the risk", caption, figure)


def alternatives(found: Sensitivity) -> Iterator[Plot]:
    rows = [("As the analysis stands", found.limits), *((e.title, e.limits) for e in found.alternatives if e.limits)]
    rows = rows[:_MOST_ROWS]
    shown = [at for at in range(len(found.limits)) if any(limits[at].value is not None for _, limits in rows)]
    if len(rows) == 1 or not shown:
        return
    figure = new_figure(height_in=1.3 + 0.34 * len(rows))
    panels = figure.subplots(1, len(shown), squeeze=False, sharey=True)[0]
    for axes, at in zip(panels, shown, strict=True):
        for row, limit in enumerate(limits[at] for _, limits in rows):
            if limit.value is None or limit.interval is None:
                axes.text(0.02, row, limit.status, transform=axes.get_yaxis_transform(), va="center", fontsize=8)
                continue
            axes.plot([limit.interval[0], limit.interval[1] or limit.value], [row, row], color=PALETTE[0], alpha=0.5)
            axes.plot(limit.value, row, "o", color=PALETTE[0], markerfacecolor=None if limit.reliable else "white")
        if (own := found.limits[at].value) is not None:
            axes.axvline(own, color=MUTED, linestyle=":", linewidth=1)
        thousands(axes.xaxis, 4 // len(shown))
        axes.set_xlim(left=0)
        axes.set_xlabel(f"Limit at {numbers.target(found.limits[at])}{_unit(found)}")
    panels[0].set_yticks(range(len(rows)), [label(title, 42, 2) for title, _ in rows], fontsize=8.5)
    panels[0].set_ylim(len(rows) - 0.5, -0.5)
    caption = f"Limits on the {found.control.words}. Bars are 90% Monte Carlo intervals."
    caption = plot.joined(caption, _marks([each for _, limits in rows for each in limits if each.status == "met"]))
    yield Plot("alternatives", "The limit under other readings of the method", caption, figure)


def _limit_line(axes: "Axes", x: Sequence[float], limits: Sequence[Limit | None], **style: Any) -> None:
    """The line breaks wherever there is no limit, so that none is made up."""
    points = [(e.value, *e.interval) if e and e.interval else (None, None, None) for e in limits]
    value, low, high = np.array(points, dtype=float).T
    axes.fill_between(x, low, np.fmax(high, value), color=style["color"], alpha=0.18, linewidth=0)
    axes.plot(x, value, marker="o" * (len(x) < 40), markersize=3.5, **style)
    if poor := [at for at, each in enumerate(limits) if each and not each.reliable]:
        axes.plot(np.take(x, poor), value[poor], "o", color=style["color"], markerfacecolor="white", markersize=6)
    for status, marker, height in (("unreachable", "x", 0), ("unbounded", "^", 1)):
        if at := [place for place, each in zip(x, limits, strict=True) if each and each.status == status]:
            on_edge: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False, "zorder": 5}
            axes.plot(at, [height] * len(at), marker, color=style["color"], markeredgewidth=1.3, **on_edge)


def _limit_axis(found: Sensitivity, axes: "Axes") -> None:
    plot.amount_axis(axes, f"Limit{_unit(found)}")
    if not any(line.get_transform() == axes.transData and np.isfinite(line.get_ydata()).any() for line in axes.lines):
        axes.set_yticks([])
        axes.text(0.5, 0.5, "no limit exists", transform=axes.transAxes, ha="center", color=MUTED)


def _unit(found: Sensitivity) -> str:
    return sentences.control_words(found.control).removeprefix(found.control.words)


def _marks(limits: Sequence[Limit]) -> str:
    """Explain the marks that these limits need."""
    statuses = {each.status for each in limits}
    return plot.joined(
        "A cross on the axis marks an accepted risk that is unreachable." * ("unreachable" in statuses),
        "A triangle at the top marks an accepted risk that sets no limit." * ("unbounded" in statuses),
        "Too few draws carry a limit with an open circle." * (not all(each.reliable for each in limits)),
    )
