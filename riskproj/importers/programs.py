"""The programs whose files can be imported. Each has a reader, which is loaded only when it is needed."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from riskproj.errors import InputError
from riskproj.importers.assessment import Assessment
from riskproj.importers.options import FLAGS, Options


class Reader(Protocol):
    """A module or folder that knows one program's files and conventions, and never changes them."""

    OPTIONS: Collection[str]
    """Those of `options.FLAGS` that it takes. Any other is refused."""

    def recognises(self, source: Path) -> bool:
        """Whether this file or folder is the program's, even if damaged. It is quick to say no."""

    def read(self, source: Path, options: Options) -> Assessment:
        """Raises InputError for whatever cannot be carried over."""


@dataclass(frozen=True)
class Program:
    name: str
    """As the command names it. Its reader is `riskproj.importers.NAME`."""
    title: str
    is_refused: bool = False
    """Whether its reader knows the files only to say why they cannot be imported."""

    @property
    def reader(self) -> Reader:
        return cast(Reader, import_module(f"riskproj.importers.{self.name}"))

    def read(self, source: Path, options: Options) -> Assessment:
        given = [name for name in FLAGS if getattr(options, name) is not None]
        if unused := [FLAGS[name] for name in given if name not in self.reader.OPTIONS and not self.is_refused]:
            raise InputError(f"{source}: {' and '.join(unused)} cannot be used with the files of {self.title}")
        return self.reader.read(source, options)


PROGRAMS: tuple[Program, ...] = (
    # Those that are known by a file's name or first line come before those that must parse an R file.
    Program("agepro", "AGEPRO"),
    Program("lowestoft", "Lowestoft"),
    Program("sam", "SAM"),
    Program("flr", "FLR"),
)


def recognise(source: Path) -> Program | None:
    """The program whose file or folder this is, if any."""
    return next(candidates(source), None)


def candidates(source: Path) -> Iterator[Program]:
    """There may be several, as one R file can hold the fits of different programs."""
    for program in PROGRAMS:
        try:
            is_known = program.reader.recognises(source)
        except (InputError, OSError):
            continue
        if is_known:
            yield program
