"""What goes to standard output and standard error. Users' text is never read as markup."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from riskproj.files.plain import json_text, printable


def show(text: str) -> None:
    """Print a result on standard output."""
    print(printable(text), flush=True)


def show_json(document: Any) -> None:
    """Print one JSON document, with null for any number that is not finite."""
    print(json_text(document), end="", flush=True)


def tell(text: str) -> None:
    """Print a message on standard error."""
    print(printable(text), file=sys.stderr, flush=True)


def warn(messages: Iterable[object]) -> None:
    for message in messages:
        tell(f"warning: {message}")


def note(messages: Iterable[str]) -> None:
    for message in messages:
        tell(f"note: {message}")


@contextmanager
def library_warnings() -> Iterator[None]:
    """Show Python's warnings, such as that of a guessed code page, as ours are shown: without a line of source."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", UnicodeWarning)
        warnings.showwarning = lambda message, *_, **__: warn([message])
        yield


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield `report(done, total)`, which draws a bar on a terminal and prints each tenth elsewhere."""
    if not sys.stderr.isatty():
        last = -1

        def report(done: int, total: int) -> None:
            nonlocal last
            if (tenth := 10 * done // max(total, 1)) > last:
                last = tenth
                tell(f"{label}: {done:,} of {total:,}")

        yield report
        return

    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(printable(label)), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
