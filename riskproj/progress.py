"""What is under way. Long work states its stage here, and the command line shows it if the wait grows long."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")


@dataclass(eq=False)
class Stage:
    label: str
    done: int = 0
    total: int = 0

    def __str__(self) -> str:
        return f"{self.label}: {self.done:,} of {self.total:,}" if self.total > 1 else self.label


under_way: list[Stage] = []
"""The outermost first."""


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Name the work of a block. It may call what this yields with how much is done, and of how much."""
    stage = Stage(label)

    def report(done: int, total: int) -> None:
        stage.done, stage.total = done, total

    under_way.append(stage)
    try:
        yield report
    finally:
        under_way.remove(stage)


def tracked(label: str, items: Sequence[Item]) -> Iterator[Item]:
    """The items, as a stage that counts them."""
    with progress(label) as report:
        for done, item in enumerate(items):
            report(done, len(items))
            yield item
