"""What every kind of event offers the model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.timeline import Step


class Event(ABC):
    """One entry of the analysis file, such as a [[movement]], with all its yearly repeats."""

    place: str
    months: Sequence[tuple[int, int]]
    """The first and the last month of each repeat."""
    components: Sequence[int]
    """The components whose numbers it changes."""
    steps: Sequence[Step] = ()
    is_period: bool = False
    """Whether it runs through its months, rather than happening on the first of one."""

    @abstractmethod
    def words(self, variables: Variables) -> str:
        """What happens, for the timeline in words."""
