"""iSCAM's three kinds of text: the report, the input files, and the tables of draws."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.files.text import find, read_text

MOST_BYTES, MOST_TABLE_BYTES = 20_000_000, 200_000_000
LARGEST = 1e30
_LABEL = re.compile(r"^(?!-?(?:nan|inf)\b)([A-Za-z]\S*)[ \t]*$", re.MULTILINE)


def numbers_in(words: list[str], place: str) -> Floats:
    try:
        values = np.array(words, dtype=float)
    except ValueError:
        wrong = next(word for word in words if not _is_number(word))
        raise InputError(f"{place} has '{wrong[:30]}' where a number should be") from None
    if not (np.abs(values) < LARGEST).all():
        raise InputError(f"{place} has a value that is missing or infinite")
    return values


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


class Report:
    """Each name stands on a line of its own, above its numbers."""

    def __init__(self, path: Path) -> None:
        _, *parts = _LABEL.split(read_text(path, MOST_BYTES))
        self.path, self.blocks = path, dict(zip(parts[::2], parts[1::2], strict=True))

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}: {cause}")

    def array(self, name: str, *shape: int, is_signed: bool = False) -> Floats:
        """The first size may be -1, for any number of rows."""
        if name not in self.blocks:
            raise self.error(f"has no '{name}', so it is cut short, or from a version of iSCAM that cannot be read")
        values = numbers_in(self.blocks[name].split(), f"{self.path}: {name}")
        if not is_signed and (values < 0).any():
            raise self.error(f"{name} has a negative value")
        try:
            return values.reshape(shape)
        except ValueError:
            wanted = " × ".join("rows" if size < 0 else str(size) for size in shape) or "1"
            raise self.error(f"{name} has {values.size:,} values, but should have {wanted}") from None

    def number(self, name: str) -> float:
        return float(self.array(name))

    def whole(self, name: str, least: int, most: int) -> int:
        if (value := self.number(name)) not in range(least, most + 1):
            raise self.error(f"{name} is {value:g}, but should be a whole number from {least} to {most}")
        return int(value)

    def input_file(self, ending: str, holding: str) -> Path:
        """The report names its input files, which lie beside it."""
        names = [re.split(r"[/\\]", label)[-1] for label in self.blocks if label.lower().endswith(ending)]
        if not names:
            raise self.error(f"does not name its {ending} file, which holds {holding}")
        if path := find(self.path.parent, names[0]):
            return path
        raise InputError(f"{self.path.parent}: lacks {names[0]}, which holds {holding}")


class InputFile:
    """Numbers in a fixed order, with comments after #."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._words = re.sub(r"#.*", "", read_text(path, MOST_BYTES)).replace(",", " ").split()

    def take(self, count: float, what: str) -> Floats:
        if count not in range(1, len(self._words) + 1):
            raise InputError(f"{self.path}: does not hold the {count:g} value(s) of {what}")
        taken, self._words = self._words[: int(count)], self._words[int(count) :]
        return numbers_in(taken, f"{self.path}: {what}")

    def take_list(self, what: str) -> Floats:
        """Its length comes first."""
        return self.take(self.take(1, what)[0], what)


@dataclass(frozen=True, eq=False)
class Table:
    """A CSV file of -mceval. Names repeat where a gear has several blocks of selectivity."""

    path: Path
    names: list[str]
    rows: list[str]

    @classmethod
    def read(cls, path: Path) -> "Table":
        header, *rows = read_text(path, MOST_TABLE_BYTES).rstrip().split("\n")
        names = [name.strip(' "') for name in header.split(",")]
        if not rows:
            raise InputError(f"{path}: has no draws")
        for line, row in enumerate(rows, 2):
            if row.count(",") + 1 != len(names):
                raise InputError(f"{path}, line {line}: has {row.count(',') + 1} values for {len(names)} columns")
        return cls(path, names, rows)

    def columns(self, *names: str) -> Floats:
        """Shape (names, draws)."""
        places = {name: place for place, name in enumerate(self.names)}
        if absent := [name for name in names if name not in places]:
            raise InputError(f"{self.path}: has no column '{absent[0]}'")
        return self._values([places[name] for name in names])

    def every(self, name: str) -> Floats:
        """All the columns of one name."""
        places = [place for place, own in enumerate(self.names) if own == name]
        return self._values(places) if places else np.empty((0, len(self.rows)))

    def _values(self, places: list[int]) -> Floats:
        try:
            values = np.loadtxt(self.rows, delimiter=",", usecols=places, comments=None, ndmin=2)
        except ValueError:
            values = np.full(1, np.nan)
        if ((values >= 0) & (values < LARGEST)).all():
            return np.ascontiguousarray(values.T)
        for line, row in enumerate(self.rows, 2):
            cells = row.split(",")
            for place in places:
                if not (_is_number(cells[place]) and 0 <= float(cells[place]) < LARGEST):
                    cause = f"{self.names[place]} is '{cells[place].strip()[:30]}', but should be a number from 0 up"
                    raise InputError(f"{self.path}, line {line}: {cause}")
        raise InputError(f"{self.path}: holds text that is not a plain number")
