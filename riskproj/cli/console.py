"""All that goes to standard output and standard error. Users' text is never read as markup.

Every line fits its terminal, and a command that takes long says what it is doing without being asked to.
"""

import sys
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from riskproj.files.plain import json_text, one_line, printable
from riskproj.progress import progress, under_way
from riskproj.report.common.text import fitted, fold, length, width

__all__ = ["library_warnings", "note", "progress", "show", "show_json", "tell", "warn", "watched"]

QUIET_SECONDS = 2.0
_TICK_SECONDS = 0.1


class _Status:
    """The line of progress. A terminal has it redrawn in place; a log gets a new one ever more rarely."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.started = self.due = time.monotonic()
        self._drawn = 0

    def update(self) -> None:
        with self.lock:
            if (now := time.monotonic()) < self.due:
                return
            seconds = now - self.started
            stages = one_line("; ".join(map(str, under_way))) or "working"
            line = fold(f"[{seconds:.0f} s] {stages}", width(sys.stderr) - 1)[0]
            if sys.stderr.isatty():
                print(f"\r{line}{' ' * (self._drawn - length(line))}", end="", file=sys.stderr, flush=True)
                self._drawn = length(line)
            else:
                print(line, file=sys.stderr, flush=True)
                self.due = now + max(QUIET_SECONDS, min(seconds / 2, 60))

    def write(self, text: str, stream: TextIO) -> None:
        with self.lock:
            if self._drawn:
                print(f"\r{' ' * self._drawn}\r", end="", file=sys.stderr, flush=True)
                self._drawn = 0
            print(text, end="", file=stream, flush=True)
            if stream is sys.stdout:  # whatever it is piped to may be about to print it
                self.due = time.monotonic() + QUIET_SECONDS


_status = _Status()


def show(text: str) -> None:
    """Print a result on standard output."""
    _status.write(fitted(printable(text), width()) + "\n", sys.stdout)


def show_json(document: Any) -> None:
    """Print one JSON document, with null for any number that is not finite."""
    _status.write(json_text(document), sys.stdout)


def tell(text: str) -> None:
    """Print a message on standard error. Its later lines are indented."""
    _status.write(fitted(printable(text), width(sys.stderr)) + "\n", sys.stderr)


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
def watched() -> Iterator[None]:
    """Show the time taken and the stages under way, once the block has run for QUIET_SECONDS."""
    over = threading.Event()

    def watch() -> None:
        with suppress(OSError):  # a closed log must not stop the work
            while not over.wait(_TICK_SECONDS):
                _status.update()

    _status.started = time.monotonic()
    _status.due = _status.started + QUIET_SECONDS
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()
        _status.write("", sys.stderr)
