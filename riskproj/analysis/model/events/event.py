"""What every kind of event offers the model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.stock import Stock


@dataclass(frozen=True, eq=False)
class Event(ABC):
    """One entry of the analysis file, such as a [[movement]], with all its yearly repeats."""

    stock: Stock
    place: str
    months: Sequence[tuple[int, int]]
    """The first and the last month of each repeat."""
    components: Sequence[int]
    """The components whose numbers it changes."""
    phase: Phase
    is_period: ClassVar[bool] = False
    """Whether it runs through its months, rather than happening on the first of one."""

    @property
    def steps(self) -> Sequence[Step]:
        return ()

    @abstractmethod
    def words(self, variables: Variables) -> str:
        """What happens, for the timeline in words."""

    def assumption(self) -> str | None:
        """A sentence to show with the results, if it assumes something that a reader should know."""
        return None
