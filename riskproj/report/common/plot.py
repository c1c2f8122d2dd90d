"""A figure with its words, and what the figures share."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from riskproj.arrays import Floats
from riskproj.report.common.sheet import joined as joined
from riskproj.report.common.style import DASHES, MUTED, PALETTE, literal, new_figure, thousands
from riskproj.risk.weights import Weights

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

FAN_LEVELS = (5, 25, 50, 75, 95)
FAN_WORDS = "The line is the median, and the bands hold 50% and 90% of the draws."
TAIL_WORDS = "The highest 1% may lie beyond the axis."


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    caption: str
    figure: "Figure"

    def finished(self, notice: str | None) -> "Figure":
        """The figure with the draws' notice at its foot, since it may be copied out alone."""
        if notice:
            self.figure.supxlabel(label(notice, 135, 6), x=0.01, ha="left", fontsize=6.5, color=MUTED)
        return self.figure


def label(text: str, width: int = 70, most_lines: int = 3) -> str:
    """A user's text, wrapped, and cut in the middle if it would crowd out the plot: its end often has the value."""
    lines = textwrap.wrap(text, width)
    if len(lines) > most_lines:
        lines = [*lines[: most_lines - 1], f"... {text[4 - width :]}"]
    return "\n".join(map(literal, lines))


def panels(count: int, across: int = 2, height_in: float = 2.6, **shared: Any) -> tuple["Figure", list["Axes"]]:
    """A figure of the standard width. Panels that share an x axis label it only at the foot of each column."""
    across = min(across, count)
    down = -(-count // across)
    figure = new_figure(height_in=1.0 + down * height_in)
    axes = list(figure.subplots(down, across, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    for lowest in axes[count - across : count]:
        lowest.tick_params(labelbottom=True)
    return figure, axes[:count]


def legend(figure: "Figure", across: int = 3) -> None:
    """One key above all the panels."""
    keys: dict[str, Any] = {}
    for axes in figure.axes:
        handles, names = axes.get_legend_handles_labels()
        keys |= {name: handle for name, handle in zip(names, handles, strict=True) if name not in keys}
    if keys:
        figure.legend(keys.values(), keys, loc="outside upper left", ncols=across, fontsize=9)


def line_style(index: int) -> dict[str, Any]:
    """Lines differ in their dashes too, so that they stay apart in grey print."""
    return {"color": PALETTE[index % len(PALETTE)], "linestyle": DASHES[index % len(DASHES)]}


def weighting_style(updated: bool) -> dict[str, Any]:
    """The same two looks, in every figure, for after the surveys and without them."""
    return line_style(0) if updated else {"color": MUTED, "linestyle": "--"}


def chance_axis(axes: "Axes", name: str = "Risk") -> None:
    """A y axis for shares, shown in percent from 0."""
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.6g}")
    axes.yaxis.get_major_locator().set_params(nbins=5, steps=[1, 2, 5, 10])  # type: ignore[call-arg]
    axes.set_ylabel(f"{name} (%)")
    highest = max(each.dataLim.ymax for each in axes.get_shared_y_axes().get_siblings(axes))
    axes.set_ylim(0, min(max(1.06 * highest, 0.01), 1.02))


def amount_axis(axes: "Axes", name: str) -> None:
    """A y axis from 0."""
    thousands(axes.yaxis)
    axes.set_ylabel(label(name, 22))
    axes.set_ylim(0, 1.06 * axes.dataLim.ymax if 0 < axes.dataLim.ymax < np.inf else 1)


def whole_numbers(axis: "Axis", most_steps: int) -> None:
    """Label an axis of years or ages."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator(most_steps, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axis.set_major_formatter("{x:.0f}")


def fan(axes: "Axes", x: Sequence[Any] | Floats, quantiles: Floats, name: str | None = None) -> None:
    """`quantiles` has one row for each x, at the FAN_LEVELS."""
    low, lower, median, upper, high = np.transpose(quantiles)
    if len(median) == 1:
        axes.vlines([x[0]] * 2, [*low, *lower], [*high, *upper], color=PALETTE[0], alpha=0.2, linewidth=24)
    for band in ((low, high), (lower, upper)):
        axes.fill_between(x, *band, color=PALETTE[0], alpha=0.18, linewidth=0)
    axes.plot(x, median, color=PALETTE[0], marker="o" if len(median) < 13 else "", markersize=4, label=name)


def bin_edges(samples: Sequence[tuple[Weights, Floats]], marks: Sequence[float] = (), from_zero: bool = True) -> Floats:
    """Bins that hold all but the highest 1% of each sample, and every marked value."""
    high = max([*(weights.quantiles(values, [0.99])[0] for weights, values in samples), *marks])
    low = 0.0 if from_zero else min(values.min() for _, values in samples)
    pad = 0.05 * (high - low or high or 1)
    count = np.clip(1.5 * np.sqrt(min(weights.effective_draws for weights, _ in samples)), 12, 50)
    return np.linspace(max(low - pad, 0), high + pad, int(count) + 1)


def histogram(axes: "Axes", weights: Weights, values: Floats, edges: Floats, name: str | None, **style: Any) -> None:
    import seaborn as sns

    shares, _ = np.histogram(values, edges, weights=weights.values / weights.total)
    sns.histplot(
        x=(edges[1:] + edges[:-1]) / 2, weights=shares, bins=edges.tolist(), element="step", alpha=0.18,
        linewidth=1.5, label=name and label(name, 80), ax=axes, **style,
    )  # fmt: skip
    axes.set_xlim(edges[0], edges[-1])
    axes.set_ylabel("")
    thousands(axes.xaxis)
