"""Fish that are missing or counted twice, and parts of the file that have nothing to act on."""

from collections.abc import Iterator

from riskproj.analysis import dates
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.outcome import LowBiomass
from riskproj.analysis.review.plausibility.sample import Sample
from riskproj.errors import listing


def _missing_cohorts(sample: Sample) -> Iterator[str]:
    """A biomass that counts an age which no recruits have filled is too low."""
    scope, start = sample.scope, sample.model.stock.spec.start
    first_year, youngest, empty = scope.year_of(start), scope.all_ages[0], dict[str, set[int]]()
    filled = {
        (c, event.cohort(month)) for event in sample.recruits for c in event.components for month, _ in event.months
    }
    filled |= {(c, first_year) for c in range(len(scope.components)) if youngest in sample.model.stock.start_ages}
    for move in sample.movements * 2:
        filled |= {(move.destination, year) for component, year in filled if component == move.origin}
    for reading in scope.made(Reading):
        measure = reading.measure
        for component, grams in zip(measure.components, measure.per_fish(sample.inputs, reading.month), strict=True):
            for row in (age - youngest for age in measure.ages):
                entered = scope.year_of(reading.month) - row
                if entered >= first_year and (component, entered) not in filled and grams[row].any():
                    empty.setdefault(scope.components[component], set()).add(entered)
    for name, years in empty.items():
        found = f"no recruits enter {name} in the year(s) starting {dates.NAMES[start % 12]} {listing(sorted(years))}"
        yield from sample.doubt(
            "recruits", f"{found}, yet a biomass counts that age; it is too low unless you add [[recruits]]"
        )


def _doubled_cohort(sample: Sample) -> Iterator[str]:
    stock, youngest = sample.model.stock, sample.scope.all_ages[0]
    for event in (event for event in sample.recruits if event.age == youngest and not event.spec.stocked):
        is_early = event.months[0][0] < stock.spec.start + 12 and youngest in stock.start_ages
        if is_early and any(sample.start_numbers(each)[0].any() for each in event.components):
            yield from sample.doubt(
                event.place,
                f"{event.place} adds to the fish of age {youngest} that the stock starts with; if those are "
                f'the same fish, they count twice unless you set stock.start_ages = "{youngest + 1}+"',
            )


def _idle_events(sample: Sample) -> Iterator[str]:
    run, why = sample.run, "on its date those ages or that component may still be empty"
    told = {line.partition(":")[0] for line in sample.scope.cautions}
    for move in (move for move in sample.movements if move.place not in told):
        if move.spec.after_recruits is None and not any(
            (run[at] * move.by_age(run.inputs)).any() for at in move.starts
        ):
            yield from sample.doubt(move.place, f"{move.place} finds no fish to move: {why}")
    for catch in sample.model.catches:
        by_pattern: dict[object, list[bool]] = {}
        for order in (order for order in catch.orders if not order.is_catch and not order.reading):
            if order.amount(run).any():
                by_pattern.setdefault(order.pattern, []).append(bool(order.taken(run).any()))
        if any(not any(taken) for taken in by_pattern.values()):
            cause = "on its date the ages that it selects are empty, or weigh nothing"
            yield from sample.doubt(catch.place, f"{catch.place} catches nothing in spite of its effort: {cause}")


def _empty_counts(sample: Sample) -> Iterator[str]:
    """A risk or a curve that reads a biomass of nothing from the outset."""
    outcomes = {f"risks.{name}": each for name, each in sample.model.outcomes.items()}
    counts = {place: each.readings[0] for place, each in outcomes.items() if isinstance(each, LowBiomass)}
    for event in (event for event in sample.recruits if event.classes):
        first = event.classes[event.months[0][0]]
        counts |= {m.place: s for m, s in zip(first.chances, first.spawners, strict=True) if isinstance(s, Reading)}
    for place, reading in counts.items():
        if not sample.run[reading].any():
            yield from sample.doubt(place, f"{place} reads the {reading.words()}, which is zero in every draw")


def _own_parents(sample: Sample) -> Iterator[str]:
    """Fish that enter before their parents are counted cannot be told from them."""
    for event in (event for event in sample.recruits if event.classes and event.age == 0):
        month = event.months[0][0]
        for reading in (each for each in event.classes[month].foreseen(month) if each.measure.ages[0] == 0):
            counted = zip(
                reading.measure.components, reading.measure.per_fish(sample.inputs, reading.month), strict=True
            )
            if any(grams[0].any() for component, grams in counted if component in event.components):
                found = f"{event.place} enter before {reading.measure.place} is counted, which includes age 0"
                yield from sample.doubt(event.place, f'{found}, so they are among their own parents; set ages = "1+"')


CHECKS = _missing_cohorts, _doubled_cohort, _idle_events, _empty_counts, _own_parents
