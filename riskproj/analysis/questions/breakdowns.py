"""The further tables by year: catches by fleet, recruits, and numbers at age."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from riskproj.analysis.engine.batch import Probe
from riskproj.analysis.model.events.recruits import Entered, Recruits
from riskproj.analysis.model.fishing import CATCH, FISHING_MORTALITY, Haul
from riskproj.analysis.model.fishing.tally import record_rows
from riskproj.analysis.model.model import Model
from riskproj.analysis.questions.estimate import Summary, summary
from riskproj.analysis.questions.years import fishing_details
from riskproj.analysis.study.probes import Fished, NumbersAtAge, Recruited
from riskproj.arrays import Floats
from riskproj.risk.weights import Weights


@dataclass(frozen=True)
class Breakdown:
    """One row: what it is of, such as a year and a fleet, and its summaries."""

    keys: dict[str, int | str]
    values: dict[str, Summary]

    def to_dict(self) -> dict[str, Any]:
        return {**self.keys, **{name: asdict(each) for name, each in self.values.items()}}


Rows = Iterator[tuple[dict[str, int | str], dict[str, Floats]]]


@dataclass(frozen=True)
class Part:
    """Some rows of one table, and the probe whose answer they come from."""

    table: str
    probe: Probe
    rows: Callable[[Floats], Rows]


def parts(model: Model) -> list[Part]:
    """Those of the tables that [years] asks for."""
    wanted = model.scope.spec.years.tables if model.scope.spec.years else ()
    return [part for name, make in _TABLES.items() if name in wanted for part in make(model)]


def breakdowns(
    asked: Sequence[Part], answers: Iterator[tuple[Weights, list[Floats]]]
) -> dict[str, tuple[Breakdown, ...]]:
    """Summarise the answer to each part. A table that was not asked for is empty."""
    tables: dict[str, list[Breakdown]] = {name: [] for name in _TABLES}
    for part, (weights, (answer,)) in zip(asked, answers, strict=False):
        for keys, values in part.rows(answer):
            tables[part.table].append(Breakdown(keys, {name: summary(weights, v) for name, v in values.items()}))
    return {name: tuple(rows) for name, rows in tables.items()}


def _by_fleet(model: Model) -> Iterator[Part]:
    def rows(year: int, fleet: str, fishing: Floats) -> Rows:
        values = {"catch_t": fishing[CATCH], "fishing_mortality": fishing[FISHING_MORTALITY]}
        yield {"year": year, "fleet": fleet}, values | fishing_details(model, fishing)

    hauls: dict[tuple[int, str], list[Haul]] = defaultdict(list)
    for haul in sorted(model.hauls, key=lambda haul: model.scope.year_of(haul.start)):
        hauls[model.scope.year_of(haul.start), haul.fleet.name].append(haul)
    for key, mine in hauls.items():
        yield Part("fleets", Fished(tuple(mine), record_rows(model.stock)), partial(rows, *key))


def _recruits(model: Model) -> Iterator[Part]:
    """A year class that is split by shares counts once, as a whole."""

    def rows(year: int, billions: Floats) -> Rows:
        yield {"year": year, "age": model.scope.all_ages[0]}, {"billions": billions}

    classes: dict[int, dict[Hashable, Entered]] = defaultdict(dict)
    for event in (event for event in model.events if isinstance(event, Recruits)):
        for month, _ in event.months:
            source = (event, month) if event.spec.shares is None else tuple(event.classes[month].chances)
            classes[event.cohort(month)].setdefault(source, Entered(event, month))
    for year in sorted(classes):
        yield Part("recruits", Recruited(tuple(classes[year].values())), partial(rows, year))


def _numbers(model: Model) -> Iterator[Part]:
    scope, stock = model.scope, model.stock.spec

    def rows(year: int, state: Floats) -> Rows:
        for component, by_age in zip(scope.components, state, strict=True):
            for age, billions in zip(scope.all_ages, by_age, strict=True):
                yield {"year": year, "component": component, "age": age}, {"billions": billions}

    for year in range(scope.year_of(stock.start), scope.year_of(stock.end) + 1):
        probe = NumbersAtAge(scope.year_start(year), rows=len(scope.components) * len(scope.all_ages))
        yield Part("numbers", probe, partial(rows, year))


_TABLES = {"fleets": _by_fleet, "recruits": _recruits, "numbers": _numbers}
