"""Events that are each fine alone, but cannot go together, or may not be meant together."""

from collections import defaultdict
from collections.abc import Sequence

from riskproj.analysis import dates
from riskproj.analysis.engine.timeline import Phase
from riskproj.analysis.model.events.catch import Catch
from riskproj.analysis.model.events.event import Event
from riskproj.analysis.model.events.movement import Movement
from riskproj.analysis.model.events.recruits import Recruits
from riskproj.analysis.model.fishing import Haul
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.scope import Scope
from riskproj.errors import listing

_MOST_NESTED = 3
"""Each target that another must look past multiplies the work about tenfold."""


def check(scope: Scope, events: Sequence[Event], hauls: Sequence[Haul]) -> None:
    recruits = [event for event in events if isinstance(event, Recruits)]
    _check_continuous(scope, events, hauls)
    _check_look_ahead(scope, hauls)
    _check_targets(scope, [order for event in events if isinstance(event, Catch) for order in event.orders])
    _check_recruits(scope, recruits)
    _check_year_classes(scope, recruits)
    _check_movements(scope, recruits, [event for event in events if isinstance(event, Movement)])


def _check_continuous(scope: Scope, events: Sequence[Event], hauls: Sequence[Haul]) -> None:
    """F is solved at the start of its period, so nothing else may change the numbers within it."""
    changes: dict[int, dict[tuple[float, float, str, bool], None]] = defaultdict(dict)
    for haul in hauls:
        changes[haul.fleet.component][haul.start, haul.end, haul.place, True] = None
    for event in (event for event in events if not event.is_period):
        for component in event.components:
            changes[component] |= {(month, month, event.place, False): None for month, _ in event.months}
    for mine in changes.values():
        periods = {(start, end): place for start, end, place, _ in reversed(mine) if end > start}
        for (first, last), period in periods.items():
            for start, end, place, is_fishing in mine:
                within = (start < last and end > first) or (is_fishing and start == first)
                if within and (start, end) != (first, last):
                    cause = "split that catch into periods, or give continuous catches the same months"
                    scope.complain(place, f"falls within the continuous catch of {period}; {cause}")


def _check_look_ahead(scope: Scope, hauls: Sequence[Haul]) -> None:
    for reading in scope.made(Reading):
        measure = reading.measure
        if measure.spec.fishing_before is None and not measure.spec.year_mean:
            continue
        first, last = measure.season_from(reading.month)
        span = "year" if last - first == 12 else f"of {dates.period(first, last - 1)}"
        for haul in hauls:
            within = (
                haul.fleet.component in measure.components
                and haul.start < last
                and first < haul.end + (not haul.years) / 4
            )
            if within and (haul.start > first or haul.end != last):
                cause = f"counts part of the year's F, so {haul.place} must be continuous over the whole {span}"
                scope.complain(measure.place, f"{cause}; or give the month of spawning instead")


def _check_targets(scope: Scope, orders: Sequence[Order]) -> None:
    """A target is met by trying efforts on what follows, which may hold other targets."""
    targets = sorted(((t, order) for order in orders for t in order.targets), key=lambda pair: pair[0].month)
    depth = [1] * len(targets)
    for index, (target, order) in reversed(list(enumerate(targets))):
        for later, (other, its) in enumerate(targets[index + 1 :], index + 1):
            if other.month > target.until:
                break
            if _exclude_each_other(order, its):
                continue
            depth[index] = max(depth[index], depth[later] + 1)
            is_linked = other.month == target.month and set(order.pattern.components) & set(its.pattern.components)
            if is_linked and ((target.median and other.median) or (target.reading and other.reading)):
                scope.complain(
                    other.place, f"cannot be solved beside {target.place}; join them, with fleets = {{ ... }}"
                )
        if depth[index] > _MOST_NESTED:
            cause = f"its target depends on more than {_MOST_NESTED - 1} others that each have to be solved in turn"
            return scope.complain(target.place, f'{cause}; join catches with fleets = {{ ... }}, or split = "catch"')


def _exclude_each_other(one: Order, other: Order) -> bool:
    return one.only_with in other.unless or other.only_with in one.unless


def _check_recruits(scope: Scope, events: Sequence[Recruits]) -> None:
    first: dict[tuple[int, int, int], Recruits] = {}
    for event in (event for event in events if not event.spec.stocked):
        for component in event.components:
            for month, _ in event.months:
                other = first.setdefault((component, month, event.age), event)
                if other is not event and None in (event.spec.shares, other.spec.shares):
                    cause = f"{other.place} already gives the recruits of {dates.month_name(month)}"
                    scope.complain(event.place, f"{cause}; to add released fish, set stocked = true")


def _check_year_classes(scope: Scope, events: Sequence[Recruits]) -> None:
    """A model gives a whole year's recruits each time that it is named, unless shares say otherwise."""
    uses: dict[tuple[str, int], list[Recruits]] = defaultdict(list)
    for event in events:
        for year_class in event.classes.values():
            for each in year_class.chances:
                uses[each.name, year_class.year].append(event)
    for (name, _), named in uses.items():
        whole, spec = [event for event in named if event.spec.shares is None], scope.spec.recruitment[name]
        places, model = listing(event.place for event in named), f"recruitment.{name}"
        entered = [component for event in named for component in event.components]
        if any(entered.count(event.components[0]) > 1 for event in whole):
            cause = f"each brings a whole year class of {model}, so a year gets it more than once"
            scope.caution(places, f"{cause}; give each its part, such as shares = 0.5, or shares = 1 to keep this")
        elif whole and len(named) > 1 and spec.deviation is None and (spec.spawners or spec.sigma != 0):
            scope.caution(
                places,
                f"each component gets a whole year class of {model}, with a deviation of its own, so their total "
                "varies too little if they are one stock. Split one year class with shares = { ... }, or set "
                f'{model}.deviation = "shared" or "independent"',
            )


def _check_movements(scope: Scope, recruits: Sequence[Recruits], movements: Sequence[Movement]) -> None:
    for move in (each for each in movements if each.spec.ages.first == 0 and each.spec.after_recruits is None):
        for event in (each for each in recruits if each.phase == Phase.RECRUITS and move.origin in each.components):
            if set(move.months) & set(event.months):
                cause = f"moves fish of age 0 just before those of {event.place} enter on the same date, so they stay"
                scope.caution(move.place, f"{cause}; set after_recruits = true to move them, or false to keep this")
