"""A column that is zero in every draw, where there must be fish, is more often a lost value than a true one."""

from collections.abc import Iterator

import numpy as np

from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.quantity import Quantity
from riskproj.analysis.model.recruitment import Recruitment
from riskproj.analysis.model.schedule import Schedule
from riskproj.analysis.review.plausibility.sample import Sample
from riskproj.errors import listing


def _zero_columns(sample: Sample) -> Iterator[str]:
    columns, by_place = sample.study.draws.columns, dict[str, dict[str, None]]()
    levels = [each for each in sample.scope.quantities if each.bounds.rule.startswith(("a biomass", "spawners"))]
    for quantity in [*_living(sample), *_counted(sample), *levels, *_recruits(sample)]:
        for name in (name for name in quantity.columns if name in columns and not columns[name].any()):
            if not any(term.parts for term in quantity.terms):
                by_place.setdefault(quantity.place, {})[name] = None
    for place, names in by_place.items():
        yield from sample.doubt(place, f"{place}: {listing(names)} is zero in every draw; was a value lost?")


def _recruits(sample: Sample) -> Iterator[Quantity]:
    yield from (number for event in sample.recruits for number, _ in event.given.values())
    for model in sample.scope.made(Recruitment):
        yield from filter(None, [model.a, *(model.past.years if model.past else ())])


def _living(sample: Sample) -> Iterator[Quantity]:
    """The starting numbers, but for those that recruits or movement have yet to fill, or that may be unborn."""
    stock, scope = sample.model.stock, sample.scope
    first_year = scope.year_of(stock.spec.start)
    for component, numbers in enumerate(stock.numbers):
        mine = [event for event in sample.recruits if component in event.components]
        cohorts = [event.cohort(event.months[0][0]) for event in mine]
        is_filled_later = bool(mine) or any(move.destination == component for move in sample.movements)
        if is_filled_later and not sample.start_numbers(component).any():
            continue
        for row in numbers.rows:
            by_age = zip(scope.all_ages, row.quantities, strict=False)
            for age, quantity in (each for each in by_age if each[0] in stock.start_ages):
                is_born = all(cohort > first_year - (age - scope.all_ages[0]) for cohort in cohorts)
                if is_born and (age or _counts_age_0_later(sample)):
                    yield quantity


def _counts_age_0_later(sample: Sample) -> bool:
    """Whether any biomass counts the fish that start at age 0, then or when they are older."""
    scope = sample.scope
    for reading in scope.made(Reading):
        age = min((reading.month - scope.spec.stock.start) // 12, scope.all_ages[-1])
        grams = reading.measure.per_fish(sample.inputs, reading.month)
        if age in reading.measure.ages and any(each[age].any() for each in grams):
            return True
    return False


def _counted(sample: Sample) -> Iterator[Quantity]:
    """The stock's weights above age 0. A biomass's own factors may leave out the young, and a survey's the old too."""
    scope = sample.scope
    spawners = [sample.model.spawners, *(model.measure for model in scope.made(Recruitment))]
    for measure in dict.fromkeys(filter(None, [*spawners, *(reading.measure for reading in scope.made(Reading))])):
        for part in measure.parts:
            if measure.spec.weight is None and measure.spec.per_fish is None:
                yield from (each for row in part.weight.rows for each in row.quantities[scope.all_ages[0] == 0 :])
            for factor in (part.weight, *part.shares):
                yield from _after_the_first(sample, factor, to_the_oldest=measure in spawners)


def _after_the_first(sample: Sample, factor: Schedule, to_the_oldest: bool) -> Iterator[Quantity]:
    for row in (row for row in factor.rows if row.quantities):
        if (some := np.flatnonzero([each.of(sample.inputs).any() for each in row.quantities])).size:
            yield from row.quantities[some[0] : None if to_the_oldest else some[-1]]


CHECKS = (_zero_columns,)
