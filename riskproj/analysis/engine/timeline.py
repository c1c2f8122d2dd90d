"""The steps of a projection, in order."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import TYPE_CHECKING, Protocol, runtime_checkable

if TYPE_CHECKING:
    from riskproj.analysis.engine.run import Run


class Phase(IntEnum):
    """The order of things that happen at the same instant."""

    START = auto()
    FISHING_ENDS = auto()
    AGEING = auto()
    OLDER_RECRUITS = auto()  # those that enter at age 1 or above can move at once
    BEFORE_MOVEMENT = auto()
    MOVEMENT = auto()
    RECRUITS = auto()
    MEASURE = auto()
    DECISION = auto()
    FISHING_STARTS = auto()
    LOOK_AHEAD = auto()  # a biomass counted after part of the year's fishing needs that year's F
    PULSE = auto()


@runtime_checkable
class OnRequest(Protocol):
    """A record that the timeline makes only if something asks for it, such as a biomass on a date."""

    def step(self) -> "Step": ...


@dataclass(frozen=True)
class Step:
    month: float
    phase: Phase
    apply: Callable[["Run"], None]
    """Replaces the run's state, or adds to its records."""
    variables: frozenset[str] = frozenset()
    """Every variable that it reads. The step is run again only when one of these, or an earlier one, changes."""
    gives: tuple[Hashable, ...] = ()
    needs: tuple[OnRequest, ...] = ()


class Timeline:
    def __init__(self, steps: Iterable[Step], wanted: Iterable[OnRequest] = ()) -> None:
        events = list(steps)
        requests = dict.fromkeys([*wanted, *(need for step in events for need in step.needs)])
        self.steps = sorted([*events, *(each.step() for each in requests)], key=lambda s: (s.month, s.phase))
        self.position = {key: index for index, step in enumerate(self.steps) for key in step.gives}
        self.first_use: dict[str, int] = {}
        for index, step in enumerate(self.steps):
            for name in sorted(step.variables):
                self.first_use.setdefault(name, index)

    def variables_behind(self, keys: Iterable[Hashable]) -> frozenset[str]:
        """The variables that can affect any of some records."""
        last = max((self.position[key] for key in keys), default=-1)
        return frozenset(name for name, index in self.first_use.items() if index <= last)
