"""What goes into a projection, as the engine itself reads it, with its spread over the draws before any survey."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.events.recruits import Recruits
from riskproj.analysis.model.fishing.fleet import Fleet
from riskproj.analysis.model.measure import Measure, Part
from riskproj.analysis.model.recruitment import Recruitment
from riskproj.analysis.model.schedule import Schedule, only_ages
from riskproj.analysis.study.probes import ByDraw
from riskproj.analysis.study.study import Study
from riskproj.arrays import TONNES_PER_KT, Floats

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
Reader = Callable[[Inputs], Floats]


@dataclass(frozen=True)
class ByAge:
    what: str
    """Such as 'numbers' or 'selectivity'."""
    fleet: str | None
    components: tuple[str, ...]
    """All that have these very values."""
    quantiles: Floats
    """A row for each age, at the LEVELS."""


def spread_of(study: Study, readers: Sequence[Reader]) -> list[Floats]:
    """For each reader of (rows, trajectories), the quantiles of each row."""
    probes = [ByDraw(each, frozenset(study.variables)) for each in readers]
    weights, found = study.answer_one(study.case(), probes)
    return [
        np.array([weights.quantiles(row, LEVELS) if np.ptp(row) else np.full(len(LEVELS), row[0]) for row in rows])
        for rows in found
    ]


def by_age(study: Study, month: float, spawners: Measure | None) -> list[ByAge]:
    """The starting numbers, and all else as it is in a month; a fleet's values are those of its nearest catch."""
    asked = [*_of_stock(study, month, spawners), *_of_fleets(study, month)]
    alike: dict[tuple[str, str | None, bytes], tuple[list[str], Floats]] = {}
    for (what, fleet, component, _), values in zip(asked, spread_of(study, [each[3] for each in asked]), strict=True):
        names, _ = alike.setdefault((what, fleet, values.tobytes()), ([], values))
        names.append(study.spec.stock.components[component])
    return [ByAge(what, fleet, tuple(names), values) for (what, fleet, _), (names, values) in alike.items()]


def _of_stock(study: Study, month: float, spawners: Measure | None) -> Iterator[tuple[str, None, int, Reader]]:
    stock, scope = study.model.stock, study.model.scope

    def at(schedule: Schedule, ages: range = scope.all_ages, on: float = month) -> Reader:
        return lambda inputs: schedule.at(inputs, *scope.when(on)) * only_ages(scope, ages)

    def counted(part: Part, ages: range, inputs: Inputs) -> Floats:
        return np.prod(np.broadcast_arrays(only_ages(scope, ages), *(at(each)(inputs) for each in part.shares)), axis=0)

    for component in range(len(scope.components)):
        yield "numbers", None, component, at(stock.numbers[component], stock.start_ages, stock.spec.start)
        yield "mortality", None, component, at(stock.mortality[component])
        with suppress(KeyError):  # weights that nothing uses are not read
            yield "weight", None, component, at(scope.made_as(("weight", component)))
    for part in spawners.parts if spawners else ():
        assert spawners is not None
        if spawners.spec.per_fish is not None:
            yield "output", None, part.component, at(part.weight, spawners.ages)
        elif spawners.spec.weight is not None:
            yield "spawning weight", None, part.component, at(part.weight, spawners.ages)
        if part.shares or spawners.ages != scope.all_ages:
            yield "maturity", None, part.component, partial(counted, part, spawners.ages)


def _of_fleets(study: Study, month: float) -> Iterator[tuple[str, str, int, Reader]]:
    def gear(fleet: Fleet, on: float, field: str, inputs: Inputs) -> Floats:
        return getattr(fleet.gear(inputs, on), field)

    hauls = study.model.hauls
    for fleet in dict.fromkeys(haul.fleet for haul in hauls):
        on = min((haul.start for haul in hauls if haul.fleet is fleet), key=lambda start: abs(start - month))
        fields = {"selectivity": True, "retention": fleet.retention, "weight": fleet.spec.weight is not None}
        for field in (field for field, is_given in fields.items() if is_given):
            yield field, fleet.name, fleet.component, partial(gear, fleet, on, field)


def recruitments(study: Study) -> dict[Recruitment, int]:
    """One model for each [recruitment] table in use, with the last year in which it gives a year class."""
    classes = [each for event in study.model.events if isinstance(event, Recruits) for each in event.classes.values()]
    last = {model.name: (model, each.year) for each in sorted(classes, key=lambda c: c.year) for model in each.chances}
    return dict(last.values())


def recruit_curve(study: Study, model: Recruitment, year: int, spawners: Floats) -> list[Floats]:
    """The quantiles of billions at some tonnes of spawners: without random error, and with it."""

    def across(recruits: Callable[[Inputs, int, Floats], Floats], inputs: Inputs) -> Floats:
        return np.array(np.broadcast_arrays(*(recruits(inputs, year, np.array([s / TONNES_PER_KT])) for s in spawners)))

    return spread_of(study, [partial(across, model.without_error), partial(across, model.recruits)])
