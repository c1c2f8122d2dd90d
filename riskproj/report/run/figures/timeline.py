"""The analysis file's events along a calendar."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from riskproj.analysis import dates
from riskproj.analysis.results.run import Findings
from riskproj.analysis.review.describe import timeline
from riskproj.report.common.plot import Plot, label
from riskproj.report.common.sheet import capital
from riskproj.report.common.style import INK, PALETTE, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ENTRIES = 20
_MARKS = {
    "start": ("o", INK),
    "movement": (">", PALETTE[3]),
    "recruits": ("P", PALETTE[2]),
    "survey": ("D", PALETTE[4]),
    "risk": ("X", PALETTE[1]),
}


def timeline_chart(found: Findings) -> Iterator[Plot]:
    stock, entries = found.study.spec.stock, timeline(found.study)
    kept = sorted(range(len(entries)), key=lambda at: entries[at].kind == "risk")[:_MOST_ENTRIES]  # events before risks
    shown = [entries[at] for at in sorted(kept)]
    figure = new_figure(height_in=1.0 + 0.42 * len(shown))
    axes = figure.subplots()
    for row, entry in enumerate(shown):
        if entry.kind == "catch":
            spans = [(first, last + 1 - first) for first, last in entry.months]
            edge = 0.8 if len(spans) < 30 else 0
            axes.broken_barh(spans, (row - 0.18, 0.36), facecolor=PALETTE[0], edgecolor="white", linewidth=edge)
        else:
            marker, colour = _MARKS.get(entry.kind, _MARKS["start"])
            months = [first for first, _ in entry.months]
            size = 8 if len(months) < 20 else 3
            axes.plot(months, [row] * len(months), marker, color=colour, markersize=size, clip_on=False)
    axes.set_yticks(range(len(shown)), [label(capital(entry.words), 62) for entry in shown], fontsize=8)
    axes.set_ylim(len(shown) - 0.5, -0.5)
    axes.tick_params(axis="y", pad=8)
    month_axis(axes, stock.start, stock.end, 4)
    caption = "Bars are periods of fishing. All else happens on the first of a month, in the order shown."
    more = f" Only {len(shown)} of {len(entries)} events are drawn." * (len(shown) < len(entries))
    yield Plot("timeline", "What happens, and when", caption + more, figure)


def month_axis(axes: "Axes", first: int, last: int, most_ticks: int = 8) -> None:
    steps = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400)
    step = next((each for each in steps if (last - first) / each <= most_ticks), steps[-1])
    months = range(first, last + 1, step)
    axes.set_xticks(months, [f"{dates.NAMES[month % 12][:3]}\n{month // 12}" for month in months])
    axes.set_xlim(first, max(last, first + 1))
