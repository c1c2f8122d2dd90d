"""The tables of future recruitment: its models, and when each year class enters."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import TypeVar

from riskproj.importers.assessment import Assessment, Table
from riskproj.importers.parts import Model, Recruitment, Settlement
from riskproj.importers.writer.stock import ONLY_MODEL, SPAWNERS, yearly
from riskproj.recruitment.curves import CURVES

T = TypeVar("T")


def recruitment_tables(assessment: Assessment) -> Iterator[Table]:
    recruitment = assessment.recruitment
    first = recruitment.first_year or assessment.start_year + 1
    every_year = dict.fromkeys(range(assessment.start_year, assessment.last_year + 2), 1.0)
    models = recruitment.mixture or (Model(ONLY_MODEL, recruitment.source, recruitment.keys, every_year),)
    yield from (_model_table(model.name, model) for model in models)
    for settlement in recruitment.settlements or (Settlement({}),):
        yield from _entries(assessment, settlement, models, first)


def reference_tables(assessment: Assessment) -> Iterator[Table]:
    keys = dict(assessment.reference)
    if isinstance(own := keys.get("recruitment"), Recruitment):
        yield _model_table("benchmark", own)
        keys["recruitment"] = "benchmark"
    if keys:
        yield Table("reference", keys, "For `riskproj reference`, as the program reckons its reference points.")


def runs(by_year: Mapping[int, T]) -> Iterator[tuple[int, int, T]]:
    """The first year, the last year and the value of each stretch of years that are alike."""
    for value, group in groupby(by_year, by_year.__getitem__):
        years = list(group)
        yield years[0], years[-1], value


def _model_table(name: str, model: Model | Recruitment) -> Table:
    keys = {**model.keys, "spawners": SPAWNERS if _reads_spawners(model) else None}
    return Table("recruitment", keys, model.source, name)


def _reads_spawners(model: Model | Recruitment) -> bool:
    return model.keys["kind"] in (*CURVES, "stages")


def _entries(assessment: Assessment, settlement: Settlement, models: tuple[Model, ...], first: int) -> Iterator[Table]:
    youngest = assessment.ages[0]
    age = youngest if settlement.age is None else settlement.age
    # Fish of age 0 on the timeline's last day would need that year's spawners.
    last = assessment.last_year + (age > 0 and settlement.month == 1)
    spawning = assessment.spawning
    is_late = spawning.fishing_before is not None or spawning.natural_before is not None
    is_early = age == 0 and settlement.month < spawning.month + is_late and any(map(_reads_spawners, models))
    mixtures = {
        year: {model.name: model.chances[year] for model in models if model.chances.get(year)}
        for year in range(settlement.first_year or first + age - youngest, last + 1)
    }
    for since, until, mixture in runs(mixtures):
        keys = {
            **yearly(since, until, settlement.month),
            "model": mixture if len(mixture) > 1 else next(iter(mixture)),
            "age": None if age == youngest else age,
            "before_spawning": is_early or None,
            "shares": {name: float(share) for name, share in settlement.shares.items()} or None,
        }
        yield Table("recruits", keys, "Earlier year classes are among the starting numbers.")
