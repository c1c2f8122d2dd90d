"""Open what an analysis reads from other files: its draws and tables by age, or those of each member."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np

from riskproj.analysis.model.at_age_file import AtAgeFile, read_at_age
from riskproj.analysis.spec.document import AnalysisSpec
from riskproj.analysis.spec.origins import DrawnSpec
from riskproj.draws.load import OpenDraws, open_draws
from riskproj.draws.paths import resolve
from riskproj.draws.table import Draws
from riskproj.errors import InputError
from riskproj.files.names import NameIndex


@dataclass(frozen=True, eq=False)
class Sources:
    """All that was read. Given to `build` in place of draws, it needs no file, so it can go to another process."""

    draws: tuple[Draws, ...]
    at_age_files: tuple[AtAgeFile, ...]

    @property
    def portable(self) -> "Sources":
        return replace(self, draws=tuple(replace(each, locate=None) for each in self.draws))


@dataclass(frozen=True, eq=False)
class Opened:
    """The draws of every member, or the one set of a plain analysis, with their values still in their files."""

    members: Sequence["OpenDraws | _AlreadyRead"]

    @property
    def source(self) -> str:
        return self.members[0].source + " (and the other members)" * (len(self.members) > 1)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for each in self.members for name in each.names))

    def has(self, name: str) -> bool:
        return any(each.has(name) for each in self.members)

    def read(self, wanted: Collection[str]) -> tuple[Draws, ...]:
        return tuple(each.read(wanted) for each in self.members)


@dataclass(frozen=True, eq=False)
class _AlreadyRead:
    """One member's draws, whose file is opened again only for a column that is not in memory."""

    draws: Draws
    reopen: Callable[[], "OpenDraws | _AlreadyRead"]

    @property
    def source(self) -> str:
        return self.draws.source

    @property
    def names(self) -> tuple[str, ...]:
        return self.draws.names

    @cached_property
    def _index(self) -> NameIndex:
        return NameIndex(self.names)

    def has(self, name: str) -> bool:
        return bool(self._index.find(name))

    def read(self, wanted: Collection[str]) -> Draws:
        known = self.draws
        if not (missing := [name for name in wanted if name not in known.columns]):
            return replace(known, columns={name: known.columns[name] for name in wanted})
        more = self.reopen().read(missing)
        columns = {**known.columns, **more.columns}
        return replace(
            known,
            columns={name: columns[name] for name in wanted},
            locate=lambda name, row: (more if name in missing else known).where(name, row),
        )


def reopened(spec: AnalysisSpec, path: Path, given: object | None, before: AnalysisSpec, read: Sources) -> Opened:
    """The draws of a changed analysis, from memory if they are read in the same way as `before`.

    Draws with a missing value are dropped by the columns that are wanted, so those are always read again.
    """
    old, new = ([member.source for member in each.members.values()] or [each.source] for each in (before, spec))
    if old != new or any(each.drop_missing for each in new):
        return opened(spec, path, given)
    afresh = cache(lambda: opened(spec, path, given))
    return Opened(
        [_AlreadyRead(each, partial(lambda at: afresh().members[at], at)) for at, each in enumerate(read.draws)]
    )


def opened(spec: AnalysisSpec, path: Path, given: object | None) -> Opened:
    if isinstance(given, Sources):
        return Opened([open_draws(DrawnSpec.model_validate({}).source, path.parent, each) for each in given.draws])
    if not spec.members:
        return Opened([open_draws(spec.source, path.parent, given, str(path))])
    if given is not None:
        raise InputError(f"{path}, members: one set of draws cannot replace an ensemble; change a member's draws")
    places = {f"{path}, members.{name}": member for name, member in spec.members.items()}
    return Opened([open_draws(member.source, path.parent, None, place) for place, member in places.items()])


def at_age_files(spec: AnalysisSpec, path: Path, given: object | None) -> tuple[AtAgeFile, ...]:
    """One for each member, or one for all."""
    if isinstance(given, Sources):
        return given.at_age_files
    names = [member.at_age_file or spec.at_age_file for member in spec.members.values()] or [spec.at_age_file]
    if any(names) and not all(names):
        raise InputError(
            f"{path}, members.{list(spec.members)[names.index(None)]}: needs an at_age_file, as others have"
        )
    read = {name: read_at_age(resolve(path.parent, name), spec.stock) for name in dict.fromkeys(names) if name}
    return tuple(read.values()) if len(read) <= 1 else tuple(read[name] for name in names if name)


def stacked(spec: AnalysisSpec, members: Sequence[Draws]) -> Draws:
    """One set of draws, in which each member's weights add up to its prior weight."""
    if not spec.members:
        return members[0]
    starts = np.cumsum([0, *(each.count for each in members)])

    def locate(name: str, row: int) -> str:
        member = int(np.searchsorted(starts, row, side="right")) - 1
        return members[member].where(name, row - int(starts[member]))

    def joined(arrays: list[np.ndarray | None]) -> np.ndarray | None:
        known = [each for each in arrays if each is not None]
        return np.concatenate(known) if len(known) == len(arrays) else None

    logs = [np.zeros(each.count) if each.log_weight is None else each.log_weight for each in members]
    priors = np.log([member.weight for member in spec.members.values()])
    named = list(zip(spec.members, members, strict=True))
    return Draws(
        columns={name: np.concatenate([each.columns[name] for each in members]) for name in members[0].columns},
        count=int(starts[-1]),
        source="the members' draws",
        names=members[0].names,
        chain=joined([each.chain for each in members]),
        draw=joined([each.draw for each in members]),
        log_weight=np.concatenate([own - np.logaddexp.reduce(own) + p for own, p in zip(logs, priors, strict=True)]),
        notes=tuple(dict.fromkeys(note for each in members for note in each.notes)),
        warnings=tuple(f"members.{name}: {warning}" for name, each in named for warning in each.warnings),
        notice=" ".join(dict.fromkeys(each.notice for each in members if each.notice)) or None,
        locate=locate,
    )
