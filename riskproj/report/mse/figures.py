"""The figures of a closed-loop test."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from riskproj.arrays import TONNES_PER_KT
from riskproj.mse.performance import Course
from riskproj.mse.results import Simulation
from riskproj.mse.trade_off import Point, TradeOff
from riskproj.report.common.numbers import cut, percent
from riskproj.report.common.plot import Plot, amount_axis, fan, label, legend, panels, whole_numbers
from riskproj.report.common.sheet import capital
from riskproj.report.common.style import INK, MUTED, PALETTE, thousands
from riskproj.report.mse.sentences import yield_words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BANDS = (
    "The bands hold 50% and 90% of the trajectories. The thin lines are the same few trajectories under each rule, "
    "picked without regard to how they turn out."
)
_MOST_RULES = 12
_WORDS = {"biomass_t": "biomass", "spawning_output": "spawning output", "catch_t": "catch", "bycatch_t": "bycatch"}


def trade_off_plot(found: TradeOff) -> Plot:
    figure, (axes,) = panels(1, height_in=3.9)
    curve = found.offered
    limits, (x, y) = curve.accepted_risks, found.axes
    meeting = [p[0].risk <= limits[0] and p[1].risk <= limits[1] for p in found.grid]
    for wanted, name, style in (
        (True, "meets both risks", {"color": PALETTE[0], "marker": "o", "alpha": 0.35}),
        (False, "fails a risk", {"color": MUTED, "marker": "x", "alpha": 0.5}),
    ):
        if points := [p for p, meets in zip(found.grid, meeting, strict=True) if meets == wanted]:
            axes.plot(*_catches(points), linestyle="", markersize=3, label=name, **style)  # type: ignore[arg-type]
    if corner := curve.corner:
        axes.plot(*_catches(curve.points), color=PALETTE[0], linewidth=2.2, label="trade-off curve")
        name = f"corner: {x.parameter} {cut(corner[0].value)}, {y.parameter} {cut(corner[1].value)}"
        axes.plot(*_catches([corner]), "D", color=PALETTE[1], markersize=8, label=label(name))
    axes.set_xlabel(label(f"Mean {yield_words(x)} (thousand t a year)", 60, 2))
    axes.set_ylabel(label(f"Mean {yield_words(y)} (thousand t a year)", 45, 2))
    for axis in (axes.xaxis, axes.yaxis):
        thousands(axis)
    legend(figure, 2)
    caption = (
        f"Each dot or cross is one pair of {x.parameter} and {y.parameter}. The {x.name} risk "
        f"may be {percent(limits[0])} and the {y.name} risk {percent(limits[1])}. "
    )
    caption += f"The corner has the most {x.name} that keeps the most {y.name}." if corner else "No pair meets both."
    return Plot("trade-off", "The trade-off" + (" for added risk" if found.added else ""), caption, figure)


def course_plots(found: Simulation) -> Iterator[Plot]:
    """One figure for each biomass and catch, with a panel for each rule."""
    groups: dict[tuple[str, str, str, str | None], list[Course]] = {}
    for course in found.courses:
        if course.of or course.percentiles_t.any():
            groups.setdefault((course.model, course.stock, course.quantity, course.of), []).append(course)
    several = len({each.model for each in found.basis}) > 1
    for (model, stock, quantity, of), courses in groups.items():
        shown = courses[:_MOST_RULES]
        across = 2 if len(shown) in (2, 4) else 3
        figure, all_axes = panels(len(shown), across, height_in=2.1, sharex=True, sharey=True)
        for axes, course in zip(all_axes, shown, strict=True):
            _draw(axes, course)
        highest_t = max(max(c.percentiles_t.max(), c.examples_t.max(), c.threshold_t or 0) for c in shown)
        for axes in all_axes[::across]:
            amount_axis(axes, f"{_WORDS[quantity].capitalize()} (thousand {shown[0].unit})")
            axes.set_ylim(0, 1.04 * highest_t / TONNES_PER_KT or 1)  # of all panels, not of this one
        legend(figure, 4)
        title = f"{capital(stock)} {_WORDS[quantity]}" + (f" of the risk '{of}'" if of else "")
        caption = f"Only the first {_MOST_RULES} rules are shown." if len(courses) > _MOST_RULES else ""
        name = "-".join(filter(None, [_WORDS[quantity], stock, of, model if several else None]))
        yield Plot(name, title + (f", in the model '{model}'" if several else ""), caption, figure)


def _draw(axes: "Axes", course: Course) -> None:
    fan(axes, course.years, course.percentiles_t.T / TONNES_PER_KT, "median")
    for row, colour in zip(course.examples_t / TONNES_PER_KT, (PALETTE[2], PALETTE[3], PALETTE[4]), strict=True):
        axes.plot(course.years, row, color=colour, linewidth=0.8, label="single trajectories" * (colour == PALETTE[2]))
    if course.threshold_t is not None:
        axes.axhline(course.threshold_t / TONNES_PER_KT, color=INK, ls="--", linewidth=1, label="median threshold")
    axes.set_title(label(course.rule, 26, 2), fontsize=10)
    whole_numbers(axes.xaxis, 4)


def _catches(points: Sequence[Point]) -> np.ndarray:
    return np.array([[side.catch_t for side in point] for point in points]).T / TONNES_PER_KT
