"""One fleet's fishing of one component at one time, and the record that it leaves."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.fishing.fleet import Fleet
from riskproj.arrays import Floats
from riskproj.population.gear import Counts

CATCH, SHORTFALL, FISHING_MORTALITY, LANDINGS, RELEASED, NUMBERS, LANDED_NUMBERS, MEAN_F = range(8)
"""The rows of a haul's record, in kt, billions and F over the haul. The catch is all that dies.

Those after the first three are there only if the stock `is_detailed`.
A quota's shortfall is divided equally among its hauls, so that it shows in every component that the quota covers.
"""


@dataclass(frozen=True, eq=False)
class Haul:
    """One pulse, at `start`, or one stretch of continuous fishing. It is also the key of its own record."""

    fleet: Fleet
    start: float
    end: float
    amount: Callable[[Run], Floats]
    """The catch in kt or billions; or else the effort, as a harvest rate for a pulse and as F a year otherwise."""
    is_on: Callable[[Mapping[str, object]], bool]
    """False while its catch is replaced, or waits for a value."""
    is_catch: bool = True
    variables: frozenset[str] = frozenset()
    place: str = ""
    counts: Counts = "dead"
    in_numbers: bool = False
    pool: Hashable = None
    """Hauls of one time and one pool take one `amount` together, with efforts in proportion to their `share`."""
    share: Callable[[Inputs], Floats] | None = None
    unmet: Callable[[Run], Floats] | None = None
    """Where its effort is that of a target, its part of what falls short of the catch that was asked."""

    @property
    def may_fall_short(self) -> bool:
        return self.is_catch or self.unmet is not None

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def years(self) -> float:
        return (self.end - self.start) / 12


def row_of(counts: Counts, in_numbers: bool) -> int:
    """The row that a quota is set against."""
    return ((CATCH, LANDINGS), (NUMBERS, LANDED_NUMBERS))[in_numbers][counts == "landings"]
