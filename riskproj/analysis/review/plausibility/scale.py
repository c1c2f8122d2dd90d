"""Sizes so far from one another that a unit is probably wrong."""

from collections.abc import Iterator

import numpy as np

from riskproj.analysis.model.events.recruits import Entered
from riskproj.analysis.model.fishing import Fleet
from riskproj.analysis.model.fits import Fitted
from riskproj.analysis.model.level import Level
from riskproj.analysis.model.measure import Measure
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.model.quantity import ByYear
from riskproj.analysis.model.recruitment import Recruitment
from riskproj.analysis.model.recruitment.variation import Resampled
from riskproj.analysis.model.rule import SEEN_LEVELS
from riskproj.analysis.review.plausibility.sample import Sample, typical
from riskproj.arrays import TONNES_PER_KT, sum_product
from riskproj.errors import listing

UNITS = "numbers are in billions, weights in grams, columns of biomass in kt, and catches and surveys in tonnes"
_TINY_T = 1000  # few assessed stocks are this small, but most are once kg have been read as grams
_FAR = 100  # a ratio beyond this is nearer to a slip of a thousand than to none
_RULE_TACS = ("catch_t", "maximum_t", "previous_tac_t")


def _fished_kt(sample: Sample, gears: list[Fleet], month: float) -> float:
    """The starting biomass of some fleets' components, in those fleets' own weights."""
    rows, total = sample.scope.rows(sample.model.stock.start_ages), 0.0
    for gear in {each.component: each for each in reversed(gears)}.values():
        weight = gear.gear(sample.inputs, month).weight
        total += typical(sum_product(sample.start_numbers(gear.component), weight[rows]))
    return total


def _stock(sample: Sample) -> Iterator[str]:
    total = sum(typical(sample.start_numbers(each).sum(axis=0)) for each in range(len(sample.scope.components)))
    if total > 20_000:
        found = f"the stock starts with {total:,.0f} billion fish; are the numbers in thousands or millions?"
        yield from sample.doubt("stock.numbers", f"{found} ({UNITS})")
    hauls = sample.model.hauls
    if hauls and 0 < (t := TONNES_PER_KT * _fished_kt(sample, [h.fleet for h in hauls], hauls[0].start)) < _TINY_T:
        yield from sample.doubt(
            "stock", f"the fished stock starts with only {t:.3g} t; are the weights in kg? ({UNITS})"
        )


def _recruits(sample: Sample) -> Iterator[str]:
    """Set each source of recruits against all the fish that the stock starts with."""
    by_age = sum(sample.start_numbers(each) for each in range(len(sample.scope.components)))
    total, sizes = typical(np.sum(by_age, axis=0)), dict[str, float]()
    for event in sample.recruits:
        first = event.months[0][0]
        if event.given:
            for (number, _), row in zip(event.given.values(), sample.run[Entered(event, first)], strict=True):
                sizes[number.place] = typical(row)
    for model in sample.scope.made(Recruitment):
        spawners = sample.start_kt(model.measure) if model.measure else 0.0
        if not model.stages and (spawners or not model.measure):
            expected = model.expected(sample.inputs, np.array([spawners]))
            if isinstance(model.variation, Resampled):  # the largest that it can draw
                expected = model.variation.past(sample.inputs).max(axis=0) * (expected if model.spec.ratios else 1)
            times = [each.of(sample.inputs) for each in model.times.quantities.values()]
            sizes[model.place] = max(typical(expected * each) for each in times)
    cohorts = np.atleast_2d(by_age)[: -1 if sample.model.stock.spec.plus_group else None]
    strongest = typical(np.max(cohorts, axis=0, initial=0)) or total
    for place, billions in sizes.items() if total else ():
        if billions > min(_FAR * total, max(3 * _FAR * strongest, 10 * total)):
            found = f"{place} is {billions / total:,.0f} times the starting numbers; is it in billions?"
            yield from sample.doubt(place, f"{found} ({UNITS})")
        elif 0 < billions == max(sizes.values()) < total / 1000:
            found = f"{place} is only 1/{total / billions:,.0f} of the starting numbers; are both in billions?"
            yield from sample.doubt(place, f"{found} ({UNITS})")


def _catches(sample: Sample) -> Iterator[str]:
    """Compare each catch, and each that a table tries, with the starting biomass in the fleet's own weights."""
    ratios: dict[str, float] = {}
    tried = [{**spec.rows, **spec.columns} for spec in sample.study.spec.tables.values()]
    base = sample.inputs.variables
    sample.inputs.variables = {**base, **{name: max(values) for grid in tried for name, values in grid.items()}}
    stocks: dict[object, float] = {}
    for order in (order for order in sample.model.orders if order.is_catch and order.quantity):
        if order.pattern not in stocks:
            numbers = sum(typical(sample.start_numbers(each).sum(axis=0)) for each in order.pattern.components)
            in_kt = _fished_kt(sample, order.pattern.gears, order.hauls[0].start)
            stocks[order.pattern] = in_kt if order.kind == "tonnes" else numbers
        if stocks[order.pattern] > 0 and (catch := typical(order.amount(sample.run))) > 0:
            ratios[order.place] = max(catch / stocks[order.pattern], ratios.get(order.place, 0))
    sample.inputs.variables = base
    if large := [place for place, ratio in ratios.items() if ratio > 10 and place not in sample.study.spec.meant]:
        found = f"{listing(large)}: the catch is up to {max(ratios.values()):,.0f} times the starting biomass"
        yield from sample.doubt(large[0], f"{found}. Likely causes are weights in kg, or a catch in kg ({UNITS})")
    elif ratios and max(ratios.values()) < 5e-4:
        found = f"every catch is under 1/{1 / max(ratios.values()):,.0f} of the starting biomass"
        causes = "catches typed in thousand tonnes, or numbers in millions or thousands"
        yield from sample.doubt("catch", f"{found}. Likely causes are {causes} ({UNITS})")


def _surveys(sample: Sample) -> Iterator[str]:
    for survey in sample.model.surveys:
        observed, predicted = survey.observed.of(sample.inputs), survey.predicted(sample.run)
        if not (middle := typical(predicted)):
            continue
        ratio, unit = typical(observed) / middle, survey.predicted.reading.measure.unit
        found = f"{survey.place} is {typical(observed):,.0f} {unit} where the draws expect about {middle:,.0f} {unit}"
        with np.errstate(divide="ignore"):
            misses = np.abs(np.log(observed / predicted)) / survey.log_sd(survey.cv.of(sample.inputs))
        if not 1 / _FAR < ratio < _FAR:
            slip, other = ("kg", "the weights") if ratio > 1 else ("thousand tonnes", "the numbers")
            yield f"{found}. A wrong unit is likely: is it in {slip}? If not, check {other} ({UNITS})"
        elif misses.min() > 3 and not predicted.min() < typical(observed) < predicted.max():
            yield f"{found}, and lies outside what the draws can represent"


def _compared(sample: Sample, place: str, measure: Measure, biomass_kt: float, level_kt: float) -> Iterator[str]:
    if biomass_kt and level_kt and not 1 / (3 * _FAR) < level_kt / biomass_kt < _FAR:
        biomass, level = (f"{each * TONNES_PER_KT:,.0f} {measure.unit}" for each in (biomass_kt, level_kt))
        found = f"{place} compares a biomass of about {biomass} with about {level}"
        yield from sample.doubt(place, f"{found}. A wrong unit is likely ({UNITS})")


def _thresholds(sample: Sample) -> Iterator[str]:
    run, model = sample.run, sample.model
    for name, outcome in model.outcomes.items():
        if isinstance(outcome, LowBiomass):
            biomass, threshold = typical(run[outcome.readings[0]]), typical(outcome.threshold.of(run))
            yield from _compared(sample, f"risks.{name}", outcome.measure, biomass, threshold)
    for order in (order for order in model.orders if order.reading):
        assert order.reading is not None
        start, level = sample.start_kt(order.reading.measure), typical(order.asked(run))
        yield from _compared(sample, f"{order.place}.leaves", order.reading.measure, start, level)
    for place, measure, given in _levels(sample):
        if given and not given.reading:
            yield from _compared(sample, place, measure, sample.start_kt(measure), typical(given.known(sample.inputs)))


def _rules(sample: Sample) -> Iterator[str]:
    for rule in dict.fromkeys(decision.rule for decision in sample.model.decisions):
        start, place = sample.start_kt(rule.measure), f"rules.{rule.name}"
        given = {key: each for key, each in rule.parameters.items() if isinstance(each, ByYear)}
        tonnes = {
            key: max(typical(q.of(sample.inputs)) for q in each.quantities.values()) for key, each in given.items()
        }
        tonnes["previous_tac_t"] = typical(rule.previous_tac_t(sample.inputs))
        for key, value in tonnes.items():
            is_tiny_tac = key in _RULE_TACS and rule.measure.unit == "t" and value < 5e-4 * start * TONNES_PER_KT
            if key in SEEN_LEVELS or is_tiny_tac:
                where = f"{place}.{key}" if key == "previous_tac_t" else f"{place}.parameters.{key}"
                yield from _compared(sample, where, rule.measure, start, value / TONNES_PER_KT)


def _levels(sample: Sample) -> Iterator[tuple[str, Measure, Level | None]]:
    """Each other level, with its place and the biomass that it is set against."""
    model = sample.model
    if model.spawners:
        yield "years.below", model.spawners, model.yearly_threshold
    for each in (each for each in sample.scope.made(Recruitment) if each.measure):
        assert each.measure is not None
        if each.spec.b0 or (each.spec.b and each.spec.kind != "proportional"):
            yield f"{each.place}.{'b' if each.spec.b else 'b0'}", each.measure, each.b
        yield from ((f"{each.place}.thresholds", each.measure, edge) for edge in each.thresholds)
    for year_class in (year_class for event in sample.recruits for year_class in event.classes.values()):
        for each, past in zip(year_class.chances, year_class.spawners, strict=True):
            is_own = each.spec.past_spawners or each.spec.past_spawners_t  # those of the fit are judged with it
            if isinstance(past, Level) and each.measure and is_own:
                yield f"{each.place}.past_spawners", each.measure, past
    for rule in dict.fromkeys(decision.rule for decision in model.decisions):
        levels = ((key, given) for key, given in rule.parameters.items() if isinstance(given, Level))
        yield from ((f"rules.{rule.name}.parameters.{key}", rule.measure, given) for key, given in levels)


def _histories(sample: Sample) -> Iterator[str]:
    """The breakpoint's own history is judged by the first biomass that is set against it."""
    fits: dict[str, tuple[Fitted, Measure]] = {
        f"{each.place}.fit": (each.fit, each.measure)
        for each in sample.scope.made(Recruitment)
        if each.fit and each.measure
    }
    if point := sample.model.breakpoint:
        risks = [each for each in sample.model.outcomes.values() if isinstance(each, LowBiomass)]
        levels = [*((each.measure, each.threshold) for each in risks), *((m, level) for _, m, level in _levels(sample))]
        for measure, level in levels:
            if level and any(point.column("b") in part.columns for part in level.parts):
                fits.setdefault("breakpoint.fit", (point, measure))
    for place, (fit, measure) in fits.items():
        past = [typical(sample.inputs.column(name)) * fit.kt_per_unit for name in fit.spawner_columns]
        if (today := sample.start_kt(measure)) and not 1 / _FAR < float(np.median(past)) / today < _FAR:
            low, high = (
                f"{each / today:,.0f}" if each > 10 * today else f"{each / today:.2g}"
                for each in (min(past), max(past))
            )
            found = f"{place}: the past spawners in {fit.series.spawners} are {low} to {high} times today's"
            yield from sample.doubt(place, f"{found}. A wrong unit is likely ({UNITS})")


CHECKS = _stock, _recruits, _catches, _surveys, _thresholds, _rules, _histories
