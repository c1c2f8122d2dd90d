"""The yield curve. Call it within `styled()`."""

from riskproj.analysis.questions.reference import YieldCurve
from riskproj.analysis.results.reference import ReferencePoints
from riskproj.report.common.plot import FAN_WORDS, Plot, amount_axis, fan, label, legend, line_style, panels
from riskproj.report.common.sheet import capital

_MOST_MARKS = 6


def yield_plot(found: ReferencePoints, curve: YieldCurve) -> Plot:
    figure, (above, below) = panels(2, across=1, height_in=2.4, sharex=True)
    fan(above, curve.f, curve.yields)
    fan(below, curve.f, curve.spawners)
    marks: dict[float, list[str]] = {}  # points with the same F share a line
    for point in found.points:
        if (f := point.summaries["f"]) and f.median <= curve.f[-1]:
            marks.setdefault(float(f"{f.median:.4g}"), []).append(point.label)
    for index, (median, names) in enumerate(list(marks.items())[:_MOST_MARKS], 1):
        for axes in (above, below):
            axes.axvline(median, linewidth=1.2, label=" = ".join(names), **line_style(index))
    if curve.per_recruit:
        amount_axis(above, "Yield per recruit (g)")
        amount_axis(below, "SPR (% of unfished)")
    else:
        amount_axis(above, "Yield (t)")
        amount_axis(below, f"Spawners ({found.spawners_unit})")
    below.set(xlabel=label(capital(f"F: {found.f_words}"), 90), xlim=(0, curve.f[-1]))
    legend(figure, across=_MOST_MARKS)
    caption = f"At equilibrium, for each constant F. {FAN_WORDS} An upright line is the median F of a reference point."
    return Plot("yield-curve", "The yield curve", caption, figure)
