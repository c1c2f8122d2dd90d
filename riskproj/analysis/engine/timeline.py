"""The steps of a projection, in order."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any, Protocol


class Phase(IntEnum):
    """The order of things that happen at the same instant."""

    START = auto()
    FISHING_ENDS = auto()
    BEFORE_AGEING = auto()
    AGEING = auto()
    AFTER_AGEING = auto()
    OLDER_RECRUITS = auto()  # those that enter at age 1 or above can move at once
    BEFORE_MOVEMENT = auto()
    MOVEMENT = auto()
    RECRUITS = auto()
    BEFORE_LATE_MOVEMENT = auto()
    LATE_MOVEMENT = auto()
    MEASURE = auto()
    DECISION = auto()
    TARGET = auto()  # the effort that meets a target is found
    FISHING_STARTS = auto()
    LOOK_AHEAD = auto()  # a biomass counted after part of the year's fishing needs that year's F
    PULSE = auto()


class OnRequest(Protocol):
    """A record that the timeline makes only if something asks for it, such as a biomass on a date."""

    def step(self) -> "Step": ...


@dataclass(frozen=True)
class Step:
    month: float
    phase: Phase
    apply: Callable[[Any], None]
    """Given a `Run`, it replaces the run's state, or adds to its records."""
    variables: frozenset[str] = frozenset()
    """Every variable that it reads. The step is run again only when one of these, or an earlier one, changes."""
    gives: tuple[Hashable, ...] = ()
    needs: tuple[OnRequest, ...] = ()
    foresees: tuple[Hashable, ...] = ()
    """Later records that it reads in a `Run.trial`. It then also depends on all the steps up to those."""


class Timeline:
    def __init__(self, steps: Iterable[Step], wanted: Iterable[OnRequest] = ()) -> None:
        events = list(steps)
        requests = dict.fromkeys([*wanted, *(need for step in events for need in step.needs)])
        self.steps = sorted([*events, *(each.step() for each in requests)], key=lambda s: (s.month, s.phase))
        self.position = {key: index for index, step in enumerate(self.steps) for key in step.gives}
        reads = [step.variables for step in self.steps]
        for index, step in reversed(list(enumerate(self.steps))):
            if step.foresees:
                last = max(self.position[key] for key in step.foresees)
                reads[index] = reads[index].union(*reads[index : last + 1])
        self.first_use: dict[str, int] = {}
        for index, names in enumerate(reads):
            for name in sorted(names):
                self.first_use.setdefault(name, index)

    def variables_behind(self, keys: Iterable[Hashable]) -> frozenset[str]:
        """The variables that can affect any of some records. Those of the first step affect everything."""
        last = max((self.position[key] for key in keys), default=0)
        return frozenset(name for name, index in self.first_use.items() if index <= last)
