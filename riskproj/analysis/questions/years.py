"""Spawners, catch and fishing mortality year by year, and biomass month by month."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from riskproj.analysis import dates
from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.model.fishing import CATCH, FISHING_MORTALITY, SHORTFALL
from riskproj.analysis.model.measure import Measure, Reading
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.estimate import Summary, Support, summary, support
from riskproj.analysis.study.probes import Threshold, fished_by_year
from riskproj.analysis.study.study import Case, Question, Study
from riskproj.arrays import Floats
from riskproj.risk.weights import Weights


@dataclass(frozen=True)
class Year:
    """One of the stock's years, known by the calendar year in which it starts."""

    year: int
    spawners_on: str
    spawners_t: Summary
    risk_below: float | None
    risk_below_se: float | None
    catch_from: str
    catch_to: str
    catch_t: Summary
    fishing_mortality: Summary
    shortfall_weight: float


@dataclass(frozen=True)
class Projection:
    """The years at one setting of the variables. Catches are those from the spawners' components."""

    variables: dict[str, float]
    what: str
    threshold: str | None
    years: tuple[Year, ...]
    final_on: str
    final_t: Summary
    """The spawners' biomass at the very end, which shows the last catch's effect. No later deaths count."""
    support: Support

    def records(self) -> list[dict[str, Any]]:
        return [{**self.variables, **asdict(year)} for year in self.years]


def yearly_question(study: Study, changes: Mapping[str, float], source: str = "") -> Question:
    """What the file's [years] needs to know, with the weights after any surveys."""
    model, spawners, level = study.model, study.model.spawners, study.model.yearly_threshold
    assert spawners is not None
    fished = fished_by_year(model, spawners.components)
    final = Seen(Reading(spawners, study.spec.stock.end, look_ahead=False))
    probes: list[Probe] = [final, *map(Seen, model.yearly), *fished, *([Threshold(level)] if level else [])]
    return Question(study.case(changes, source), probes, update=True)


def projection(study: Study, changes: Mapping[str, float], weights: Weights, answers: Sequence[Floats]) -> Projection:
    """Summarise the answers to a `yearly_question`."""
    model, scope, level = study.model, study.model.scope, study.model.yearly_threshold
    final, *arrays = answers
    years = []
    for index, (year, reading) in enumerate(zip(model.whole_years, model.yearly, strict=True)):
        biomass, fishing, start = arrays[index], arrays[len(model.yearly) + index], scope.year_start(year)
        below = biomass < arrays[-1] if level else None
        years.append(
            Year(
                year=year,
                spawners_on=dates.iso(reading.month),
                spawners_t=summary(weights, biomass),
                risk_below=None if below is None else weights.mean(below),
                risk_below_se=None if below is None else weights.standard_error(below),
                catch_from=dates.iso(start),
                catch_to=dates.iso(start + 11),
                catch_t=summary(weights, fishing[CATCH]),
                fishing_mortality=summary(weights, fishing[FISHING_MORTALITY]),
                shortfall_weight=weights.mean(fishing[SHORTFALL] > 0),
            )
        )
    what, threshold = model.yearly[0].measure.words(), level.words(study.case(changes).variables) if level else None
    end = dates.iso(study.spec.stock.end)
    return Projection(dict(changes), what, threshold, tuple(years), end, summary(weights, final), support(weights))


def monthly(study: Study, measure: Measure, case: Case, update: bool) -> tuple[Weights, dict[int, Floats]]:
    """A biomass in tonnes on the first of every month, before any of that month's deaths."""
    months = range(study.spec.stock.start, study.spec.stock.end + 1)
    weights, arrays = study.answer_one(case, [Seen(Reading(measure, m, look_ahead=False)) for m in months], update)
    return weights, dict(zip(months, arrays, strict=True))
