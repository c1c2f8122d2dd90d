"""Posterior draws in memory: one array for each named quantity."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from riskproj.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Draws:
    """Named columns of equal length, one entry for each draw."""

    columns: Mapping[str, Floats]
    """The columns that were read, without `chain`, `draw` and `log_weight`."""
    count: int
    source: str
    """What to call these draws in a message, such as the file's name."""
    names: tuple[str, ...] = ()
    """Every column on offer, read or not, so that a message can suggest the nearest one."""
    chain: Ints | None = None
    """Each draw's chain, if known."""
    draw: Ints | None = None
    """Each draw's position within its chain, if known. Without it the draws count as independent."""
    log_weight: Floats | None = None
    notes: tuple[str, ...] = ()
    """What was left out or assumed in reading, in plain words."""
    warnings: tuple[str, ...] = ()
    notice: str | None = None
    """A line that the file asks to have shown with every result made from it."""
    locate: Callable[[str, int], str] | None = None
    """Gives the file and place of a column's entry, such as `chain.csv, line 212`."""

    def where(self, column: str, index: int) -> str:
        """Name the place of one entry for a message."""
        return self.locate(column, index) if self.locate else f"{self.source}, draw {index + 1}"
