"""Spawners, catch and fishing mortality year by year, and biomass month by month."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from riskproj.analysis import dates
from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.model.fishing import CATCH, FISHING_MORTALITY, LANDINGS, MEAN_F, NUMBERS, RELEASED, SHORTFALL
from riskproj.analysis.model.measure import Measure, Reading
from riskproj.analysis.model.model import Model
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions.estimate import Summary, Support, chance, summary, support
from riskproj.analysis.questions.frames import in_unit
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
    details: dict[str, Summary]
    """Those of `fishing_details` that apply."""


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
    final_risk_below: float | None
    final_risk_below_se: float | None
    support: Support
    unit: str
    """That of `spawners_t` and `final_t`: "t", or the unit of a spawning output that is not a mass."""

    def records(self) -> list[dict[str, Any]]:
        rows = [asdict(year) for year in self.years]
        rows = [{name: value for name, value in row.items() if name != "details"} | row["details"] for row in rows]
        return [{**self.variables, **in_unit(row, "spawners_t", self.unit)} for row in rows]

    def final_record(self) -> dict[str, Any]:
        chance = {"risk_below": self.final_risk_below, "risk_below_se": self.final_risk_below_se}
        return in_unit(
            {"spawners_on": self.final_on, "spawners_t": asdict(self.final_t), **chance}, "spawners_t", self.unit
        )


def fishing_details(model: Model, fishing: Floats) -> dict[str, Floats]:
    """What a `Fished` holds beyond catch and F, as far as the analysis has discards, numbers or a mean F."""
    details = {}
    if model.stock.has_discards:
        landings, discards = fishing[LANDINGS], fishing[CATCH] - fishing[LANDINGS]
        details = {"landings_t": landings, "discards_t": discards, "released_t": fishing[RELEASED]}
    if any(order.kind == "billions" for order in model.orders):
        details["catch_billions"] = fishing[NUMBERS]
    return details | ({"mean_fishing_mortality": fishing[MEAN_F]} if model.stock.mean_f_ages else {})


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

    def below(biomass: Floats) -> tuple[float, float] | tuple[None, None]:
        return chance(weights, biomass[None] < arrays[-1]) if level else (None, None)

    years = []
    for index, (year, reading) in enumerate(zip(model.whole_years, model.yearly, strict=True)):
        biomass, fishing, start = arrays[index], arrays[len(model.yearly) + index], scope.year_start(year)
        risk_below, risk_below_se = below(biomass)
        years.append(
            Year(
                year=year,
                spawners_on=dates.iso(reading.month),
                spawners_t=summary(weights, biomass),
                risk_below=risk_below,
                risk_below_se=risk_below_se,
                catch_from=dates.iso(start),
                catch_to=dates.iso(start + 11),
                catch_t=summary(weights, fishing[CATCH]),
                fishing_mortality=summary(weights, fishing[FISHING_MORTALITY]),
                shortfall_weight=weights.mean(fishing[SHORTFALL] > 0),
                details={name: summary(weights, each) for name, each in fishing_details(model, fishing).items()},
            )
        )
    what, threshold = model.yearly[0].measure.words(), level.words(study.case(changes).variables) if level else None
    end, (risk, risk_se), unit = dates.iso(study.spec.stock.end), below(final), model.yearly[0].measure.unit
    last = end, summary(weights, final), risk, risk_se
    return Projection(dict(changes), what, threshold, tuple(years), *last, support(weights), unit)


def monthly(study: Study, measure: Measure, case: Case, update: bool) -> tuple[Weights, dict[int, Floats]]:
    """A biomass in tonnes on the first of every month, before any of that month's deaths."""
    months = range(study.spec.stock.start, study.spec.stock.end + 1)
    weights, arrays = study.answer_one(case, [Seen(Reading(measure, m, look_ahead=False)) for m in months], update)
    return weights, dict(zip(months, arrays, strict=True))
