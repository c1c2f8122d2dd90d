"""Spawners, catch and fishing mortality year by year, and biomass month by month."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from riskproj.analysis import dates
from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.estimate import Summary, summary
from riskproj.analysis.frames import frame
from riskproj.analysis.model.fishing import CATCH, FISHING_MORTALITY, SHORTFALL
from riskproj.analysis.model.measure import Measure, Reading
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.probes import Fished, Threshold
from riskproj.analysis.study import Case, Study
from riskproj.arrays import Floats
from riskproj.risk.weights import Weights

if TYPE_CHECKING:
    import pandas as pd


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

    def records(self) -> list[dict[str, Any]]:
        return [{**self.variables, **asdict(year)} for year in self.years]

    def to_frame(self) -> "pd.DataFrame":
        return frame(self.records())


def projection(study: Study, changes: Mapping[str, float], source: str = "") -> Projection:
    """Project the file's [years], with the weights after any surveys."""
    model, scope, spawners, level = (
        study.model,
        study.model.scope,
        study.model.spawners,
        study.model.yearly_threshold,
    )
    assert spawners is not None
    case, end = study.case(changes, source), study.spec.stock.end
    hauls = [haul for haul in model.hauls if haul.fleet.component in spawners.components]
    fished = [Fished(tuple(h for h in hauls if scope.year_of(h.start) == year)) for year in model.whole_years]
    probes: list[Probe] = [Seen(Reading(spawners, end, look_ahead=False)), *map(Seen, model.yearly), *fished]
    weights, (final, *arrays) = study.answer_one(case, [*probes, *([Threshold(level)] if level else [])], update=True)

    years = []
    for index, (year, reading) in enumerate(zip(model.whole_years, model.yearly, strict=True)):
        biomass, fishing, start = arrays[index], arrays[len(fished) + index], scope.year_start(year)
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
    threshold = level.words(case.variables) if level else None
    return Projection(dict(changes), spawners.words(), threshold, tuple(years), dates.iso(end), summary(weights, final))


def monthly(study: Study, measure: Measure, case: Case, update: bool) -> tuple[Weights, dict[int, Floats]]:
    """A biomass in tonnes on the first of every month, before any of that month's deaths."""
    months = range(study.spec.stock.start, study.spec.stock.end + 1)
    weights, arrays = study.answer_one(case, [Seen(Reading(measure, m, look_ahead=False)) for m in months], update)
    return weights, dict(zip(months, arrays, strict=True))
