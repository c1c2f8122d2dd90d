"""An analysis in words: its timeline and its assumptions."""

from dataclasses import dataclass

from riskproj.analysis import dates
from riskproj.analysis.engine.timeline import Phase
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.review import reference
from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.study.study import Study


@dataclass(frozen=True)
class Entry:
    """One line of the timeline."""

    kind: str
    """`start`, `survey`, `risk`, or the table of an event, such as `catch`."""
    months: tuple[tuple[int, int], ...]
    """The first and last month of each yearly repeat. All but a catch happen on the first of the month."""
    words: str
    phase: Phase = Phase.MEASURE

    @property
    def when(self) -> str:
        first = dates.period(*self.months[0]) if self.kind == "catch" else dates.first_of(self.months[0][0])
        return first if len(self.months) == 1 else f"{first}, and yearly to {self.months[-1][1] // 12}"


def timeline(study: Study) -> list[Entry]:
    model, stock, variables = study.model, study.spec.stock, study.case().variables
    ages = f"ages {stock.ages[0]} to {stock.ages[1]}{'+' if stock.plus_group else ''}"
    start = f"start from the draws ({ages}); ages advance every 1 {dates.NAMES[stock.start % 12]}"
    entries = [Entry("start", ((stock.start, stock.start),), start, Phase.START)]
    entries += [Entry(e.place.partition("[")[0], tuple(e.months), e.words(variables), e.phase) for e in model.events]
    for survey in model.surveys:
        seen = survey.predicted.reading.measure
        estimate = f"{survey.observed.words(variables)} {seen.unit} (CV {survey.cv.words(variables)})"
        words = f"a survey of {seen.words()} gives {estimate} and reweights the draws"
        entries.append(Entry("survey", ((survey.spec.on, survey.spec.on),), words))
    for outcome in model.outcomes.values():
        month = int(outcome.until)
        first = outcome.readings[0].month if isinstance(outcome, LowBiomass) else month
        entries.append(
            Entry(
                "risk",
                tuple((m, m) for m in range(first, month + 1, 12)),
                f"risk that {outcome.words(variables)}",
            )
        )
    return sorted(entries, key=lambda entry: (entry.months[0][0], entry.phase))


def assumptions(study: Study) -> list[str]:
    model, lines = study.model, list(study.spec.notes)
    if model.breakpoint:
        years, edge = model.breakpoint.years, model.breakpoint.result(study.engine.columns).at_edge.mean()
        lines.append(
            f"The breakpoint is fitted to each draw's {years[0]} to {years[-1]}; in {edge:.1%} of draws it lies at an "
            "end of the data."
        )
    lines += filter(None, (event.assumption() for event in model.events))
    lines += [
        f"The effort of {target.place} meets the median after the earlier surveys, even in results that leave them out."
        for target in model.targets
        if target.median and study.surveys_before(target)
    ]
    lines += reference.assumed(study)
    lines += [f"The draws have no {name}, so it is {value:g}." for name, value in model.scope.defaults_used.items()]
    for name, value in study.variables.items():
        if isinstance(value, UncertainSpec):
            values = value.scenarios()[0]
            lines.append(f"{name} is uncertain: {len(values)} scenarios from {values.min():.4g} to {values.max():.4g}.")
        elif name in study.overrides:
            lines.append(f"{name} is set to {value if isinstance(value, str) else format(value, ',.10g')}.")
    if any(each.log_weight is not None for each in study.sources.draws):
        lines.append("The draws carry their own weights (log_weight).")
    if study.spec.settings.smooth_weights:
        lines.append("The largest weights are Pareto smoothed.")
    if study.layout.order is None:
        lines.append("The draws have no order (no column 'draw'), so Monte Carlo errors take them as independent.")
    return list(dict.fromkeys([*lines, *(f"{note[0].upper()}{note[1:].rstrip('.')}." for note in study.draws.notes)]))
