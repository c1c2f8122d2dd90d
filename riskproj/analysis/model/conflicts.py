"""Events that are each fine alone, but cannot go together, or may not be meant together."""

from collections import defaultdict
from collections.abc import Sequence

from riskproj.analysis import dates
from riskproj.analysis.engine.timeline import Phase
from riskproj.analysis.model.events.catch import Catch
from riskproj.analysis.model.events.event import Event
from riskproj.analysis.model.events.movement import Movement
from riskproj.analysis.model.events.recruits import Recruits
from riskproj.analysis.model.events.survival import Survival
from riskproj.analysis.model.fishing import Haul
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.scope import Scope
from riskproj.errors import listing

_MOST_NESTED = 3
"""Each target that another must look past multiplies the work about tenfold."""
_MOST_OF_A_CLASS = 1.5
"""Shares may add up to a little over 1, where they allow for deaths between entering and being counted."""


def check(scope: Scope, events: Sequence[Event], hauls: Sequence[Haul]) -> None:
    recruits = [event for event in events if isinstance(event, Recruits)]
    orders = [order for event in events if isinstance(event, Catch) for order in event.orders]
    _check_continuous(scope, events, orders)
    _check_look_ahead(scope, hauls)
    _check_targets(scope, orders)
    _check_replaced(scope, orders)
    _check_recruits(scope, recruits)
    _check_year_classes(scope, recruits)
    _check_shares(scope, recruits)
    _check_survival(scope, recruits, [event for event in events if isinstance(event, Survival)])
    _check_movements(scope, recruits, [event for event in events if isinstance(event, Movement)])


def _check_continuous(scope: Scope, events: Sequence[Event], orders: Sequence[Order]) -> None:
    """F is solved at the start of its period, so nothing else may change the numbers within it."""
    changes: dict[int, dict[tuple[float, float, str, Order | None], None]] = defaultdict(dict)
    for order in orders:
        for haul in order.hauls:
            changes[haul.fleet.component][haul.start, haul.end, haul.place, order] = None
    for event in (event for event in events if not event.is_period):
        for component in event.components:
            changes[component] |= {(month, month, event.place, None): None for month, _ in event.months}
    for mine in changes.values():
        periods: dict[tuple[float, float], list[Order]] = defaultdict(list)
        for start, end, _, its in (each for each in mine if each[1] > each[0]):
            periods[start, end] += filter(None, [its])
        for (first, last), running in periods.items():
            for start, end, place, its in mine:
                within = (start < last and end > first) or (its and start == first)
                if within and (start, end) != (first, last):
                    beside = [each for each in running if not (its and start == end and _exclude_each_other(its, each))]
                    cause = "split that catch into periods, or give continuous catches the same months"
                    for each in beside[:1]:
                        scope.complain(place, f"falls within the continuous catch of {each.place}; {cause}")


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


def _check_replaced(scope: Scope, orders: Sequence[Order]) -> None:
    """A catch replaces all others of its months, even those of components that it does not fish."""
    for order in (each for each in orders if each.unless):
        over = [o for o in orders if o.only_with in order.unless and o.first <= order.last and order.first <= o.last]
        if lost := set(order.pattern.components).difference(*(each.pattern.components for each in over)):
            names, place = listing(scope.components[each] for each in sorted(lost)), over[0].place
            cause = f"once {over[0].only_with} is set it replaces {order.place} too, and nothing then fishes {names}"
            scope.cautions += scope.doubt(place, f"{place}: {cause}")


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
        elif whole and len(named) > 1 and spec.deviation is None:
            cause = f"each component gets a whole year class of {model}"
            cure = f'Split one year class with shares = {{ ... }}, or set {model}.deviation = "shared" or "independent"'
            if _varies(whole[0], name):
                effect = "with a deviation of its own, so their total varies too little if they are one stock"
                scope.caution(places, f"{cause}, {effect}. {cure}")
            elif spec.spawners:
                scope.caution(places, f"{cause}, from the same spawners, so a year gets it more than once. {cure}")


def _varies(event: Recruits, name: str) -> bool:
    models = event.classes[event.months[0][0]].chances
    return len(models) > 1 or any(each.is_random for each in models if each.name == name)


def _check_shares(scope: Scope, events: Sequence[Recruits]) -> None:
    """Unlike the shares of a catch, those of a year class are not scaled to add up to 1."""
    for event in (event for event in events if len(event.shares) > 1):
        total = sum(share.factor for share in event.shares.values() if not share.terms)
        if total >= _MOST_OF_A_CLASS:
            cause = f"add up to {total:g}, so a year gets {total:g} year classes; they are fractions, and not a ratio"
            scope.cautions += scope.doubt(f"{event.place}.shares", f"{event.place}.shares: {cause}")


def _check_survival(scope: Scope, recruits: Sequence[Recruits], survivals: Sequence[Survival]) -> None:
    """A factor that a list gives to one age alone is lost if that age has yet to enter."""
    for survival in (each for each in survivals if isinstance(each.spec.factor, tuple) and not each.spec.before_ageing):
        factors = zip(scope.all_ages, survival.factors[0].rows[0].quantities, strict=True)
        changed = [age for age, factor in factors if factor.terms or factor.factor != 1]
        for event in (each for each in recruits if changed == [each.age] and set(each.months) & set(survival.months)):
            cause = (
                f"acts on age {event.age} just before the fish of {event.place} enter, so it leaves them as they are"
            )
            scope.cautions += scope.doubt(survival.place, f"{survival.place}: {cause}; give it a later month")


def _check_movements(scope: Scope, recruits: Sequence[Recruits], movements: Sequence[Movement]) -> None:
    for move in (each for each in movements if each.spec.ages.first == 0 and each.spec.after_recruits is None):
        for event in (each for each in recruits if each.phase == Phase.RECRUITS and move.origin in each.components):
            if set(move.months) & set(event.months):
                cause = f"moves fish of age 0 just before those of {event.place} enter on the same date, so they stay"
                scope.caution(move.place, f"{cause}; set after_recruits = true to move them, or false to keep this")
