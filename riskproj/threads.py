"""Share work among the cores. Threads are enough, because NumPy and hashlib release the GIL."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def usual_threads() -> int:
    """More than four mostly wait for one another."""
    return min(local_cores(), 4)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item], threads: int | None = None) -> Iterator[Result]:
    """Yield the results in order. An error or an interruption cancels what has not begun."""
    with ThreadPoolExecutor(threads or usual_threads()) as pool:
        yield from pool.map(work, items)
