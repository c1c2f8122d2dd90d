"""Events that are each fine alone, but cannot go together."""

from collections.abc import Sequence

from riskproj.analysis import dates
from riskproj.analysis.model.event import Event
from riskproj.analysis.model.fishing import Haul
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.recruits import Recruits
from riskproj.analysis.model.scope import Scope


def check(scope: Scope, events: Sequence[Event], hauls: Sequence[Haul]) -> None:
    _check_continuous(scope, events, hauls)
    _check_look_ahead(scope, hauls)
    _check_recruits(scope, events)


def _check_continuous(scope: Scope, events: Sequence[Event], hauls: Sequence[Haul]) -> None:
    """F is solved at the start of its period, so nothing else may change the numbers within it."""
    changes = [(haul.fleet.component, haul.start, haul.end, haul.place, True) for haul in hauls]
    for event in (event for event in events if not event.is_period):
        changes += [(c, month, month, event.place, False) for c in event.components for month, _ in event.months]
    for haul in (haul for haul in hauls if haul.end > haul.start):
        for component, start, end, place, is_fishing in changes:
            if component != haul.fleet.component or (start, end) == (haul.start, haul.end):
                continue
            if (start < haul.end and end > haul.start) or (is_fishing and start == haul.start):
                cause = "split that catch into periods, or give continuous catches the same months"
                scope.complain(place, f"falls within the continuous catch of {haul.place}; {cause}")


def _check_look_ahead(scope: Scope, hauls: Sequence[Haul]) -> None:
    for reading in scope.made(Reading):
        if reading.measure.spec.fishing_before is None and not reading.measure.spec.year_mean:
            continue
        year = reading.month, reading.month + 12
        for haul in hauls:
            within = haul.fleet.component in reading.measure.components and year[0] <= haul.start < year[1]
            if within and (haul.start, haul.end) != year:
                cause = f"counts part of the year's F, so {haul.place} must be continuous over the whole year"
                scope.complain(reading.measure.place, f"{cause}; or give the month of spawning instead")


def _check_recruits(scope: Scope, events: Sequence[Event]) -> None:
    first: dict[tuple[int, int], str] = {}
    for event in (event for event in events if isinstance(event, Recruits)):
        for component in event.components:
            for month, _ in event.months:
                if (other := first.setdefault((component, month), event.place)) != event.place:
                    scope.complain(event.place, f"{other} already gives the recruits of {dates.month_name(month)}")
