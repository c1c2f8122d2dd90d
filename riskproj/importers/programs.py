"""The programs whose files can be imported. Each has a reader, which is loaded only when it is needed."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, cast

from riskproj.errors import InputError, suggest
from riskproj.importers.options import FLAGS, Options

if TYPE_CHECKING:  # it loads NumPy, which --help does without
    from riskproj.importers.assessment import Assessment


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
    writes_folder: bool = False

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
    Program("synthesis", "Stock Synthesis", writes_folder=True),
    Program("iscam", "iSCAM", writes_folder=True),
    Program("sam", "SAM"),
    Program("wham", "WHAM"),
    Program("flr", "FLR"),
    Program("ageless", "a model with no ages", is_refused=True),
    # Last, as files of these two often lie beside a fit.
    Program("agepro", "AGEPRO"),
    Program("lowestoft", "Lowestoft"),
)
NAMES = tuple(program.name for program in PROGRAMS if not program.is_refused)


def split_program(words: Sequence[str]) -> tuple[str | None, list[Path]]:
    """The first of several words names the program, if it is a program's name."""
    first, *rest = words
    if rest and first.casefold() in NAMES:
        return first.casefold(), [*map(Path, rest)]
    if not os.path.exists(first) and first.isalnum() and (rest or first.casefold() in NAMES):  # noqa: PTH110
        from riskproj.importers import ageless

        if model := ageless.NAMES.get(first.casefold()):
            raise ageless.refusal(f"{model} is")
        if not rest:
            raise InputError(f"name the file or folder to import: riskproj import {first} SOURCE --out DIR")
        raise InputError(f"{first}: is neither a file nor a program that can be imported{suggest(first, NAMES)}")
    return None, [*map(Path, words)]


def read_source(source: Path, options: Options, name: str | None = None) -> tuple[Program, Assessment]:
    """Read with the program of this name, or else with the first that recognises the source and can read it."""
    if not os.path.exists(source):  # noqa: PTH110 (unlike Path.exists, it never raises)
        raise InputError(f"{source}: there is no such file or folder")
    refusal = None
    unreadable: list[str] = []
    for program in [each for each in PROGRAMS if each.name == name] or candidates(source, unreadable):
        try:
            return program, program.read(source, options)
        except InputError as error:
            refusal = refusal or error
            if options.object_name is None:
                break
    if name and (other := recognise(source)) and not any(each.name == name for each in candidates(source)):
        if other.is_refused:
            other.read(source, options)
        raise InputError(f"{source}: holds files of {other.title}; leave out '{name}', or write '{other.name}'")
    raise InputError(*unreadable[:1], *refusal.problems) if refusal else _unknown(source, unreadable)


def _unknown(source: Path, unreadable: Sequence[str]) -> InputError:
    from riskproj.importers.unknown import likely_cure

    if unreadable:
        return InputError(unreadable[0])
    if cure := likely_cure(source, _is_run):
        return InputError(f"{source}: {cure}")
    titles = ", ".join(program.title for program in PROGRAMS if not program.is_refused)
    return InputError(
        f"{source}: is not recognised as the files of {titles}. Name the program before it to hear what is missing; "
        "for plain draws, use `riskproj init`"
    )


def _is_run(folder: Path) -> bool:
    """Asks only the programs that write a folder of named files, which is quick."""
    try:
        return folder.is_dir() and any(each.reader.recognises(folder) for each in PROGRAMS if each.writes_folder)
    except (InputError, OSError):
        return False


def recognise(source: Path) -> Program | None:
    """The program whose file or folder this is, if any."""
    return next(candidates(source), None)


def candidates(source: Path, unreadable: list[str] | None = None) -> Iterator[Program]:
    """There may be several, as one R file can hold the fits of different programs.

    `unreadable` gains the problems of files that were too damaged to tell.
    """
    for program in PROGRAMS:
        try:
            is_known = program.reader.recognises(source)
        except InputError as error:
            if unreadable is not None:
                unreadable += error.problems
            continue
        except OSError:
            continue
        if is_known:
            yield program
