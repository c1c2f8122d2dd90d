"""Warnings about inputs that are allowed but probably not meant. They come from a spread of a few draws."""

from collections.abc import Iterator

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import CHUNK
from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.events.movement import Movement
from riskproj.analysis.model.events.recruits import Recruits
from riskproj.analysis.model.fishing import Haul
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.study.names import variables_named
from riskproj.analysis.study.study import Study
from riskproj.analysis.study.subsample import subsample
from riskproj.arrays import TONNES_PER_KT, Floats, sum_product
from riskproj.errors import listing

_UNITS = "numbers are in billions, weights in grams, columns of biomass in kt, and catches and surveys in tonnes"
_TINY_T = 1000  # few assessed stocks are this small, but most are once kg have been read as grams
_FAR = 100  # a ratio beyond this is nearer to a slip of a thousand than to none


def warnings(study: Study) -> list[str]:
    model, engine = study.model, study.engine
    sample = subsample(study, CHUNK // 4).engine
    inputs = sample.inputs(max(sample.blocks(), key=len))
    run = Run(engine.timeline([*model.surveys, *model.outcomes.values()]), engine.mortality, inputs)
    scenarios = study.case().scenarios
    run.set(scenarios[len(scenarios) // 2])
    checks = _sizes, _catches, _surveys, _thresholds, _missing_cohorts, _doubled_cohort, _shadowed_columns, _unused
    return list(dict.fromkeys(warning for check in checks for warning in check(study, run)))


def _start_numbers(study: Study, run: Run, component: int) -> Floats:
    stock, scope = study.model.stock, study.model.scope
    return stock.numbers[component].at(run.inputs, scope.year_of(stock.spec.start))[scope.rows(stock.start_ages)]


def _start_biomass_kt(study: Study, run: Run, haul: Haul) -> float:
    """The starting biomass of a haul's component, in its fleet's own weights."""
    weight = haul.fleet.demand(run, haul.start, np.zeros(1), True).weight
    rows = study.model.scope.rows(study.model.stock.start_ages)
    return _typical(sum_product(_start_numbers(study, run, haul.fleet.component), weight[rows]))


def _sizes(study: Study, run: Run) -> Iterator[str]:
    components = range(len(study.spec.stock.components))
    total = sum(_typical(_start_numbers(study, run, each).sum(axis=0)) for each in components)
    if total > 20_000:
        yield f"the stock starts with {total:,.0f} billion fish; are the numbers in thousands or millions? ({_UNITS})"
    fished = {haul.fleet.component: haul for haul in reversed(study.model.hauls)}
    if 0 < (tonnes := TONNES_PER_KT * sum(_start_biomass_kt(study, run, haul) for haul in fished.values())) < _TINY_T:
        yield f"the fished stock starts with only {tonnes:.3g} t; are the weights in kg? ({_UNITS})"
    for event in study.model.events:
        for number, _ in event.given.values() if isinstance(event, Recruits) else ():
            if total and (billions := _typical(number.of(run.inputs))) > _FAR * total:
                yield f"{number.place} is {billions / total:,.0f} times the starting numbers; is it in billions?"


def _catches(study: Study, run: Run) -> Iterator[str]:
    """Compare each catch, and each that a table tries, with the starting biomass in the fleet's own weights."""
    model = study.model
    ratios: dict[str, float] = {}
    tried = [{**spec.rows, **spec.columns} for spec in study.spec.tables.values()]
    base = run.inputs.variables
    run.inputs.variables = {**base, **{name: max(values) for grid in tried for name, values in grid.items()}}
    for haul in (haul for catch in model.catches if catch.key == "tonnes" for haul in catch.hauls if haul.is_catch):
        stock_kt = _start_biomass_kt(study, run, haul)
        if stock_kt > 0 and (catch_kt := _typical(haul.amount(run))) > 0:
            ratios[haul.place] = max(catch_kt / stock_kt, ratios.get(haul.place, 0))
    run.inputs.variables = base
    if large := [place for place, ratio in ratios.items() if ratio > 10]:
        yield (
            f"{listing(large)}: the catch is up to {max(ratios.values()):,.0f} times the starting biomass. "
            f"Likely causes are weights in kg, or a catch in kg ({_UNITS})"
        )
    elif ratios and max(ratios.values()) < 5e-4:
        yield (
            f"every catch is under 1/{1 / max(ratios.values()):,.0f} of the starting biomass. Likely causes "
            f"are catches typed in thousand tonnes, or numbers in millions or thousands ({_UNITS})"
        )


def _surveys(study: Study, run: Run) -> Iterator[str]:
    for survey in study.model.surveys:
        observed, predicted = survey.observed.of(run.inputs), survey.predicted(run)
        if not (middle := _typical(predicted)):
            continue
        ratio = _typical(observed) / middle
        found = f"{survey.place} is {_typical(observed):,.0f} t where the draws expect about {middle:,.0f} t"
        with np.errstate(divide="ignore"):
            misses = np.abs(np.log(observed / predicted)) / survey.log_sd(survey.cv.of(run.inputs))
        if not 1 / _FAR < ratio < _FAR:
            unit, other = ("kg", "the weights") if ratio > 1 else ("thousand tonnes", "the numbers")
            yield f"{found}. A wrong unit is likely: is it in {unit}? If not, check {other} ({_UNITS})"
        elif misses.min() > 3 and not predicted.min() < _typical(observed) < predicted.max():
            yield f"{found}, and lies outside what the draws can represent"


def _thresholds(study: Study, run: Run) -> Iterator[str]:
    for name, outcome in study.model.outcomes.items():
        if isinstance(outcome, LowBiomass):
            biomass, threshold = _typical(run[outcome.readings[0]]), _typical(outcome.threshold.of(run))
            if biomass and threshold and not 1 / (3 * _FAR) < threshold / biomass < _FAR:
                yield (
                    f"risks.{name} compares a biomass of about {biomass * TONNES_PER_KT:,.0f} t with about "
                    f"{threshold * TONNES_PER_KT:,.0f} t. A wrong unit is likely ({_UNITS})"
                )


def _missing_cohorts(study: Study, run: Run) -> Iterator[str]:
    """A biomass that counts an age which no recruits have filled is too low."""
    model, scope = study.model, study.model.scope
    first_year, youngest = scope.year_of(study.spec.stock.start), scope.all_ages[0]
    filled = {
        (c, first_year - (age - youngest)) for c in range(len(scope.components)) for age in model.stock.start_ages
    }
    for event in (event for event in model.events if isinstance(event, Recruits)):
        filled |= {(c, event.cohort(month)) for c in event.components for month, _ in event.months}
    for move in (event for event in model.events if isinstance(event, Movement)):
        filled |= {(move.destination, year) for component, year in filled if component == move.origin}
    empty: dict[str, set[int]] = {}
    for reading in scope.made(Reading):
        measure = reading.measure
        for component, grams in zip(measure.components, measure.per_fish(run.inputs, reading.month), strict=True):
            for row in (age - youngest for age in measure.ages):
                entered = scope.year_of(reading.month) - row
                if entered >= first_year and (component, entered) not in filled and grams[row].any():
                    empty.setdefault(scope.components[component], set()).add(entered)
    for component_name, years in empty.items():
        yield (
            f"no recruits enter {component_name} in the year(s) starting {dates.NAMES[study.spec.stock.start % 12]} "
            f"{listing(sorted(years))}, yet a biomass counts that age; it is too low unless you add [[recruits]]"
        )


def _doubled_cohort(study: Study, run: Run) -> Iterator[str]:
    youngest = study.model.scope.all_ages[0]
    for event in (event for event in study.model.events if isinstance(event, Recruits)):
        is_early = (
            event.months[0][0] < study.spec.stock.start + 12 and event.age == youngest in study.model.stock.start_ages
        )
        if is_early and any(_start_numbers(study, run, each)[0].any() for each in event.components):
            yield (
                f"{event.place} adds to the fish of age {youngest} that the stock starts with; if those are "
                f'the same fish, they count twice unless you set stock.start_ages = "{youngest + 1}+"'
            )


def _shadowed_columns(study: Study, run: Run) -> Iterator[str]:
    for name, value in study.variables.items():
        if value != name and study.model.scope.has(name):
            yield f"'{name}' is both a variable and a column of the draws; the variable is used"


def _unused(study: Study, run: Run) -> Iterator[str]:
    """A variable that is changed but feeds nothing gives the same answer at every value."""
    spec, used = study.spec, variables_of(*study.model.scope.quantities)
    changed = set(study.overrides)
    changed |= {name for place, names in variables_named(spec) if place != "labels" for name in names}
    for name in (name for name in spec.variables if name in changed - used):
        yield f"nothing in the file uses the variable {name}, so changing it has no effect"


def _typical(values: Floats) -> float:
    return float(np.sort(values)[len(values) // 2])
