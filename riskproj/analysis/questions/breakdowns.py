"""The further tables by year: catches by fleet, recruits, and numbers at age."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from riskproj.analysis.model.events.recruits import Entered, Recruits
from riskproj.analysis.model.fishing import CATCH, FISHING_MORTALITY, Haul
from riskproj.analysis.model.fishing.tally import record_rows
from riskproj.analysis.questions.estimate import Summary, summary
from riskproj.analysis.questions.years import fishing_details
from riskproj.analysis.study.probes import Fished, NumbersAtAge, Recruited
from riskproj.analysis.study.study import Case, Question, Study


@dataclass(frozen=True)
class Breakdown:
    """One row: what it is of, such as a year and a fleet, and its summaries."""

    keys: dict[str, int | str]
    values: dict[str, Summary]

    def to_dict(self) -> dict[str, Any]:
        return {**self.keys, **{name: asdict(each) for name, each in self.values.items()}}


def breakdowns(study: Study, changes: Mapping[str, float]) -> dict[str, tuple[Breakdown, ...]]:
    """Those that [years] asks for, with the weights after any surveys. The others are empty."""
    wanted, case = study.spec.years.tables if study.spec.years else (), study.case(changes)
    kinds = {"fleets": _by_fleet, "recruits": _recruits, "numbers": _numbers}
    return {name: tuple(make(study, case)) if name in wanted else () for name, make in kinds.items()}


def _by_fleet(study: Study, case: Case) -> Iterator[Breakdown]:
    model = study.model
    hauls: dict[tuple[int, str], list[Haul]] = defaultdict(list)
    for haul in sorted(model.hauls, key=lambda haul: model.scope.year_of(haul.start)):
        hauls[model.scope.year_of(haul.start), haul.fleet.name].append(haul)
    questions = [Question(case, [Fished(tuple(each), record_rows(model.stock))], True) for each in hauls.values()]
    for (year, fleet), (weights, (fishing,)) in zip(hauls, study.answer(questions), strict=True):
        values = {"catch_t": fishing[CATCH], "fishing_mortality": fishing[FISHING_MORTALITY]}
        summaries = {name: summary(weights, each) for name, each in (values | fishing_details(model, fishing)).items()}
        yield Breakdown({"year": year, "fleet": fleet}, summaries)


def _recruits(study: Study, case: Case) -> Iterator[Breakdown]:
    """A year class that is split by shares counts once, as a whole."""
    classes: dict[int, dict[Hashable, Entered]] = defaultdict(dict)
    for event in (event for event in study.model.events if isinstance(event, Recruits)):
        for month, _ in event.months:
            source = (event, month) if event.spec.shares is None else tuple(event.classes[month].chances)
            classes[event.cohort(month)].setdefault(source, Entered(event, month))
    years = sorted(classes)
    weights, found = study.answer_one(case, [Recruited(tuple(classes[year].values())) for year in years], True)
    for year, billions in zip(years, found, strict=True):
        yield Breakdown({"year": year, "age": study.spec.stock.ages[0]}, {"billions": summary(weights, billions)})


def _numbers(study: Study, case: Case) -> Iterator[Breakdown]:
    scope = study.model.scope
    years = range(scope.year_of(study.spec.stock.start), scope.year_of(study.spec.stock.end) + 1)
    at_once = max(1, 30_000_000 // (len(scope.components) * len(scope.all_ages) * study.engine.trajectories))
    for some in (years[at : at + at_once] for at in range(0, len(years), at_once)):
        weights, states = study.answer_one(case, [NumbersAtAge(scope.year_start(year)) for year in some], True)
        for year, state in zip(some, states, strict=True):
            for component, by_age in zip(scope.components, state, strict=True):
                for age, billions in zip(scope.all_ages, by_age, strict=True):
                    keys: dict[str, int | str] = {"year": year, "component": component, "age": age}
                    yield Breakdown(keys, {"billions": summary(weights, billions)})
