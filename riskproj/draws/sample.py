"""What every reader returns: the names in a file at once, and the values of chosen columns on request."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from riskproj.arrays import Floats, Ints
from riskproj.errors import InputError, listing, suggest

Words = NDArray[np.object_]
"""A column's cells that are text, with None wherever it has a number."""
APPROXIMATION = "These draws come from an approximation to the posterior, not from MCMC."


class NoSuchObject(InputError):
    """A file lacks the sheet, object or run that was asked for."""


@dataclass(frozen=True)
class Options:
    """What a user may have to say about a file, since the file itself cannot."""

    object: str | None = None
    decimal: str | None = None
    encoding: str | None = None


@dataclass(frozen=True, eq=False)
class Rows:
    """Columns as a file has them, in the order asked for. Missing values and text are NaN."""

    values: Sequence[Floats]
    count: int
    locate: Callable[[int, int], str]
    """Gives the file and place of an entry, from its index in `values` and its row."""
    words: Mapping[int, Words] = field(default_factory=dict)
    chain: Ints | None = None
    draw: Ints | None = None
    numbered: bool = False
    """Whether `draw` holds the file's own iteration numbers, by which it can be joined to another."""
    log_weight: Floats | None = None
    objective: Floats | None = None
    """The objective function, which shows whether two files come from one run."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    notice: str | None = None

    def take(self, rows: Ints, *notes: str) -> "Rows":
        """Keep these rows, and note why the others went."""
        locate = self.locate  # the new rows must not keep the old ones alive
        extras = {name: getattr(self, name) for name in ("chain", "draw", "log_weight", "objective")}
        return replace(
            self,
            values=[column[rows] for column in self.values],
            count=len(rows),
            locate=lambda slot, row: locate(slot, int(rows[row])),
            words={slot: words[rows] for slot, words in self.words.items()},
            notes=(*self.notes, *notes),
            **{name: column[rows] for name, column in extras.items() if column is not None},
        )

    def noting(self, *notes: str) -> "Rows":
        return replace(self, notes=(*self.notes, *notes))

    def warning(self, *warnings: str) -> "Rows":
        return replace(self, warnings=(*self.warnings, *warnings))

    def approximate(self, cause: str) -> "Rows":
        """Declare that these are no draws of MCMC. The notice stays with them when they are converted."""
        if self.notice == APPROXIMATION:
            return self
        return replace(self, notice=APPROXIMATION).warning(f"{cause} only approximates the posterior")

    def in_order(self) -> "Rows":
        """Declare that the rows stand in the order in which they were drawn."""
        if self.draw is not None:
            return self
        chain = np.zeros(self.count, np.int64) + 1 if self.chain is None else self.chain
        return replace(self, chain=chain, draw=positions(chain) + 1)


@dataclass(frozen=True, eq=False)
class Sample:
    """An opened file or object of draws."""

    format: str
    source: str
    names: tuple[str, ...]
    load: Callable[[Sequence[int]], Rows]
    """Reads the columns at these places in `names`."""
    remarks: tuple[str, ...] = ()
    """What is worth knowing about the file, though it does not bear on a result."""
    parts: tuple["Sample", ...] = ()
    """The samples that were joined side by side to make this one."""

    def then(self, step: Callable[[Rows], Rows]) -> "Sample":
        """Return this sample with `step` applied to whatever is loaded."""
        return replace(self, load=lambda columns: step(self.load(columns)))

    def leaving_out(self, what: str, names: Sequence[object]) -> "Sample":
        """Name parts of the user's files that are not read, both in a description and with every result."""
        if not names:
            return self
        note = f"{what} left out: {listing(names, 20)}"
        return replace(self.then(lambda rows: rows.noting(note)), remarks=(*self.remarks, note))


def positions(chain: Ints, draw: Ints | None = None) -> Ints:
    """Return each row's place within its chain, from 0: by `draw` if given, and else as the rows stand."""
    order = np.argsort(chain, kind="stable") if draw is None else np.lexsort((draw, chain))
    ordered = chain[order]
    place = np.empty(len(chain), np.int64)
    place[order] = np.arange(len(chain)) - np.searchsorted(ordered, ordered)
    return place


def grid_rows(values: Sequence[Floats], source: str, chains: Ints, draws: Ints) -> Rows:
    """Make rows from chains of equal length, laid end to end in each column."""
    chain, draw = np.repeat(chains, len(draws)), np.tile(draws, len(chains))

    def locate(_: int, row: int) -> str:
        return f"{source}, chain {chain[row]}, draw {draw[row]}"

    return Rows(values, len(chain), locate, chain=chain, draw=draw)


def unnamed(count: int) -> tuple[str, ...]:
    return tuple(f"column {number}" for number in range(1, count + 1))


def choose(source: object, found: Sequence[str], wanted: str | None, what: str) -> str:
    """Return the run or object asked for, or the only one; list them and ask if there are several."""
    if wanted is not None:
        matches = [name for name in found if name == wanted]
        wanted = wanted.strip("'")  # cmd.exe passes single quotes on
        matches = matches or [name for name in found if name.strip().casefold() == wanted.strip().casefold()]
        matches = matches or [name for name in found if name.endswith((f"${wanted}", f"/{wanted}", f" {wanted}"))]
        if len(matches) != 1:
            raise NoSuchObject(f"{source}: has no single {what} '{wanted}'{suggest(wanted, found)}")
        return matches[0]
    if len(found) > 1:
        raise InputError(
            f"{source}: holds several {what}s: {listing(found, 20)}; choose one with "
            f'--object {_as_typed(found)} (inspect, init, convert) or with object = "{found[0]}" in the analysis file'
        )
    return found[0]


def _as_typed(found: Sequence[str]) -> str:
    """Spell the first name for any shell: cmd.exe keeps single quotes, and the others expand $ in double ones."""
    last = found[0].rpartition("$")[2]
    name = last if sum(each.rpartition("$")[2] == last for each in found) == 1 else found[0]
    return name if name.isidentifier() else f"'{name}'" if "$" in name else f'"{name}"'


def no_choice(source: object, options: Options) -> None:
    """Refuse a choice of object in a format that has none."""
    if options.object is not None:
        raise NoSuchObject(f"{source}: holds one set of draws, so has no object '{options.object}'")


@contextmanager
def damage_reported(source: object, format_name: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into a message about that file."""
    try:
        yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"{source}: is damaged, cut off or not {format_name}: {cause}") from None


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
