"""Values that the model works out for each draw, such as reference points. The file names them like columns."""

from abc import ABC, abstractmethod

from riskproj.analysis.engine.inputs import Inputs
from riskproj.arrays import Floats


class Derived(ABC):
    """Offer a family of them by putting a function `(name, place) -> Derived` in `Scope.derived`, under their stem.

    It may be named before the model is complete: `variables` is first read once it is, and `of` later still.
    """

    origin: str
    """The analysis file, for messages."""
    is_amount: bool = False
    """Whether it is in tonnes, or in the spawners' own unit."""

    @property
    @abstractmethod
    def variables(self) -> frozenset[str]:
        """Those that it depends on. When one changes, the projection starts afresh."""

    @abstractmethod
    def words(self) -> str:
        """What to call it in a sentence."""

    @abstractmethod
    def of(self, inputs: Inputs) -> Floats:
        """Its value in each trajectory, and NaN where it has none. `Inputs.by_draw` saves making it twice."""

    @abstractmethod
    def why_none(self, value: float) -> str:
        """What it means that it is NaN or infinite."""
