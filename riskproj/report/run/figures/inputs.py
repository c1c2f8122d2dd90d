"""What went in, by age, so that a wrong unit or a shifted age is seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.model.measure import Measure
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.results.inputs import ByAge, by_age
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.study import Study
from riskproj.errors import listing
from riskproj.report.common import numbers, plot
from riskproj.report.common.plot import Plot, label
from riskproj.report.common.sheet import capital, joined
from riskproj.report.common.style import MUTED
from riskproj.report.run import origin
from riskproj.report.run.figures import context

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Item = TypeVar("Item")
_MOST_TRAJECTORIES = 2000
_MOST_LINES, _MOST_PANELS = 4, 9


@dataclass(frozen=True)
class _Panel:
    title: str
    lines: Sequence[tuple[str, ByAge]]
    scale: float = 1.0


def sample(whole: Study) -> tuple[Study, str]:
    """Fewer trajectories of each draw change what went in too little to mention."""
    study, note = context.for_figures(whole, most=_MOST_TRAJECTORIES)
    return study, note * (study.draws.count < whole.draws.count)


def at_age(found: Findings) -> Iterator[Plot]:
    """Each panel has at most four lines, and each figure nine panels, however many components and fleets there are."""
    study, note = sample(found.study)
    stock, scope, spawners = study.spec.stock, study.model.scope, _spawners(found)
    month = found.answer.control.hauls[0].start if found.answer else stock.start
    series, start = by_age(study, month, spawners), scope.year_start(scope.year_of(month))
    has_bands = any((each.quantiles[:, 0] < each.quantiles[:, -1]).any() for each in series)
    bands = joined("Lines are medians, and bands hold 90% of the draws.", note) if has_bands else ""
    when = dates.period(start, start + 11)
    caption = f"The numbers are those of {dates.first_of(stock.start)}, and the rest is as in {when}."
    caption = joined(caption, bands, context.weighting_words(study, False))
    yield from _figures(study, "inputs_stock", "The stock by age", caption, _of_stock(study, series, spawners))
    caption = joined(f"Each fleet as it fishes in {when}, or else nearest to then.", bands)
    yield from _figures(study, "inputs_fleets", "The fleets by age", caption, _of_fleets(study, series))


def replay(found: Findings) -> Iterator[Plot]:
    quantities = list(origin.by_quantity(found.study).items())[:_MOST_PANELS]
    if all(len(rows) == 1 for _, rows in quantities):  # the table says all
        return
    figure, axes = plot.panels(len(quantities), 3 if len(quantities) > 4 else 2, 1.6)
    for panel, (name, rows) in zip(axes, quantities, strict=True):
        years, theirs, ours = np.array(sorted((each.year, each.theirs, each.ours) for each in rows)).T
        panel.plot(years, theirs, "o", color=MUTED, markerfacecolor="none", label="the assessment's")
        panel.plot(years, ours, marker=".", markersize=4, label="our replay", **plot.line_style(0))
        panel.set_title(label(capital(name), 26, 2), fontsize=9.5)
        plot.amount_axis(panel, "")
        plot.whole_numbers(panel.xaxis, 4)
    plot.legend(figure)
    yield Plot("replay", "The replay year by year", "Each point of ours should lie in its ring.", figure)


def _spawners(found: Findings) -> Measure | None:
    model = found.study.model
    outcomes = [*([found.answer.control.outcome] if found.answer else []), *model.outcomes.values()]
    return model.spawners or next((each.measure for each in outcomes if isinstance(each, LowBiomass)), None)


def _named(study: Study, series: Sequence[ByAge]) -> list[tuple[str, ByAge]]:
    count = len(study.spec.stock.components)
    names = [listing(each.components, 2 if len(each.components) == 2 else 1) for each in series]
    return [(name * (len(each.components) < count), each) for name, each in zip(names, series, strict=True)]


def _mass_unit(series: Sequence[ByAge]) -> tuple[str, float]:
    return ("kg", 1e-3) if any(each.quantiles[:, 2].max() >= 1000 for each in series) else ("g", 1.0)


def _of_stock(study: Study, series: Sequence[ByAge], spawners: Measure | None) -> Iterator[_Panel]:
    def of(what: str) -> list[ByAge]:
        return [each for each in series if (each.what, each.fleet) == (what, None)]

    fish, per_billion = numbers.count_unit(max(each.quantiles[:, 2].max() for each in of("numbers")))
    mass, per_gram = _mass_unit([*of("weight"), *of("spawning weight")])
    has_maturity = bool(spawners and spawners.spec.maturity is not None)
    titles = {
        "numbers": (f"Starting numbers ({fish})", per_billion),
        "mortality": ("Natural mortality (per year)", 1.0),
        "weight": (f"Weight ({mass})", per_gram),
        "spawning weight": (
            f"{'Weight at spawning' if has_maturity else 'Mature weight of a fish'} ({mass})",
            per_gram,
        ),
        "output": (f"Output of a fish ({spawners and spawners.unit})", 1.0),
        "maturity": ("Share counted as spawners", 1.0),
    }
    for what, (title, scale) in titles.items():
        yield _Panel(title, _named(study, of(what)), scale)


def _of_fleets(study: Study, series: Sequence[ByAge]) -> Iterator[_Panel]:
    mass, per_gram = _mass_unit([each for each in series if each.fleet and each.what == "weight"])
    titles = {
        "selectivity": ("selectivity", 1.0),
        "retention": ("share landed", 1.0),
        "weight": (f"weight ({mass})", per_gram),
    }
    fleets = dict.fromkeys(each.fleet for each in series if each.fleet)
    for what, (title, scale) in titles.items():
        for fleet in fleets:
            mine = [each for each in series if (each.what, each.fleet) == (what, fleet)]
            yield _Panel(f"{fleet}: {title}" if len(fleets) > 1 else capital(title), _named(study, mine), scale)


def _figures(study: Study, name: str, title: str, caption: str, whole: Iterator[_Panel]) -> Iterator[Plot]:
    panels = [_Panel(each.title, lines, each.scale) for each in whole for lines in _evenly(each.lines, _MOST_LINES)]
    for number, some in enumerate(_evenly(panels, _MOST_PANELS), 1):
        across = 3 if len(some) > 4 else 2
        figure, axes = plot.panels(len(some), across, 1.7)
        for panel, each in zip(axes, some, strict=True):
            _draw(panel, study, each)
            panel.set_title(label(each.title, 78 // across, 2), fontsize=9.5)
        for panel in axes[-across:]:
            panel.set_xlabel("Age")
        if number == 1:
            yield Plot(name, title, caption, figure)
        else:
            yield Plot(f"{name}_{number}", f"{title}, continued", "", figure)


def _evenly(items: Sequence[Item], most: int) -> list[Sequence[Item]]:
    count = -(-len(items) // most)
    return [items[len(items) * at // count : len(items) * (at + 1) // count] for at in range(count)]


def _draw(axes: "Axes", study: Study, panel: _Panel) -> None:
    ages, start_ages = study.model.scope.all_ages, study.model.stock.start_ages
    for index, (name, each) in enumerate(panel.lines):
        low, _, median, _, high = each.quantiles.T * panel.scale
        if each.what == "numbers":  # the other ages enter later, as recruits
            median = np.where([age in start_ages for age in ages], median, np.nan)
            low = np.where(np.isnan(median), np.nan, low)
        style = plot.line_style(index)
        axes.fill_between(ages, low, high, color=style["color"], alpha=0.18, linewidth=0)
        axes.plot(ages, median, marker="o" * (len(ages) < 16), markersize=3, label=label(name, 26, 2), **style)
    plot.amount_axis(axes, "")
    plot.whole_numbers(axes.xaxis, 6)
    if any(name for name, _ in panel.lines):
        axes.legend(fontsize=7.5, handlelength=2, labelspacing=0.2, borderaxespad=0.2)
