"""One R object, and ways to look inside it that fail with the place and the cause."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from riskproj.errors import InputError

Kind = Literal[
    "NULL", "logical", "integer", "double", "character", "list", "S4", "symbol",
    "complex", "raw", "function", "environment", "call", "pointer", "compact form",
]  # fmt: skip
_WITH_ELEMENTS = ("logical", "integer", "double", "character", "list")
_CODED = {"factor", "bit", "bitwhich", "ri"}
"""Classes whose stored numbers are codes for their values."""


@dataclass(frozen=True, eq=False, slots=True)
class RValue:
    """An R object. `value["name"]` is an element of a list, or else an attribute, which is what an S4 slot is."""

    kind: Kind
    stored: Any = field(default=(), repr=False)
    attributes: dict[str, "RValue"] = field(default_factory=dict, repr=False)
    file: str = ""
    name: str = ""
    """How R would reach it, such as `fit$data$years`. The whole of an .rds file has none."""

    def __len__(self) -> int:
        return len(self.stored) if self.kind in _WITH_ELEMENTS else 0

    def __bool__(self) -> bool:
        return True

    def __contains__(self, name: str) -> bool:
        return self.get(name) is not None

    def __getitem__(self, name: str) -> "RValue":
        if found := self.get(name):
            return found
        raise self.error(f"has no '{name}'")

    def get(self, name: str, *deeper: str) -> "RValue | None":
        """Follow names downwards. None if one is absent or NULL."""
        if self.kind == "list" and name in (names := self.names[: len(self)]):
            found = self._child(self.stored[names.index(name)], f"${name}")
        else:
            found = self._child(self.attributes.get(name, NULL), f"@{name}")
        if found.kind == "NULL":
            return None
        return found.get(*deeper) if deeper else found

    def items(self) -> list[tuple[str, "RValue"]]:
        """Return a list's elements, or an S4 object's slots, with their names, which may be empty."""
        if self.kind == "S4":
            return [(name, self._child(slot, f"@{name}")) for name, slot in self.attributes.items() if name != "class"]
        if self.kind != "list":
            return []
        named = zip(self.names + [""] * len(self), self.stored, strict=False)
        return [
            (name, self._child(item, f"${name}" if name else f"[[{number}]]"))
            for number, (name, item) in enumerate(named, 1)
        ]

    def walk(self, depth: int = 4) -> Iterator["RValue"]:
        """Yield this object, and then all that lies within `depth` lists or slots of it."""
        yield self
        for _, item in self.items() if depth else ():
            yield from item.walk(depth - 1)

    def text_of(self, attribute: str) -> list[str]:
        """Return an attribute's text, which is empty if it has none."""
        found = self.attributes.get(attribute, NULL)
        return found._texts() if found.kind == "character" else []

    @property
    def classes(self) -> list[str]:
        return self.text_of("class") + self.text_of(".S3Class")

    @property
    def names(self) -> list[str]:
        return self.text_of("names")

    @property
    def description(self) -> str:
        return (self.classes or [self.kind])[0]

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("double", "integer", "logical") and _CODED.isdisjoint(self.classes)

    @property
    def is_text(self) -> bool:
        return self.kind == "character" or (self.kind == "integer" and "factor" in self.classes)

    @property
    def shape(self) -> tuple[int, ...]:
        """The sizes of an array's axes, or a vector's length."""
        if "dim" not in self.attributes or self.kind not in _WITH_ELEMENTS:
            return (len(self),)
        sizes = self._child(self.attributes["dim"], "@dim").integers().ravel()
        if not 0 < len(sizes) <= 32 or sizes.min() < 0 or sizes.prod(dtype=float) != len(self):
            raise self.error(f"is damaged: its dimensions do not fit its {len(self):,} values")
        return tuple(sizes.tolist())

    @property
    def axes(self) -> list[str]:
        """The names of an array's axes, such as FLR's `age` and `year`; empty if it has none."""
        return self.attributes.get("dimnames", NULL).names

    def labels(self, axis: int) -> list[str]:
        """Return the names along an axis, counted from 0; empty if it has none."""
        dimnames = self._child(self.attributes.get("dimnames", NULL), "@dimnames").items()
        labels = dimnames[axis][1].strings() if axis < min(len(dimnames), len(self.shape)) else []
        if labels and len(labels) != self.shape[axis]:
            raise self.error(f"is damaged: it has {len(labels):,} names for an axis of {self.shape[axis]:,}")
        return labels

    def numbers(self) -> np.ndarray:
        """Return floats in R's shape, so that R's x[2, 3] is at [1, 2]. NA is NaN."""
        if not self.is_numeric:
            raise self.error(f"should hold numbers, but is of type {self.description}")
        values = self._floats()
        if "na_values" in self.attributes:  # haven keeps SPSS's codes for missing values as they are
            values[np.isin(values, self["na_values"].numbers())] = np.nan
        if "na_range" in self.attributes and len(ends := self["na_range"].numbers()) == 2:
            values[(values >= ends[0]) & (values <= ends[1])] = np.nan
        return values.reshape(self.shape, order="F")

    def integers(self) -> np.ndarray:
        """Return whole numbers, however R stores them. NA is refused."""
        values = self.numbers()
        if not np.all((np.abs(values) <= 2**53) & (values == np.round(values))):
            raise self.error("should hold whole numbers, with none missing")
        return values.astype(np.int64)

    def number(self) -> float:
        """Return the only number, which may be NaN."""
        if (values := self.numbers()).size != 1:
            raise self.error(f"should be one number, but holds {values.size:,}")
        return float(values.item())

    def strings(self) -> list[str]:
        """Return text, or a factor's labels, in R's order; empty for anything else. NA is 'NA'."""
        if self.kind == "character":
            return self._texts()
        if not self.is_text:
            return []
        levels = dict(enumerate(self.text_of("levels"), 1))
        return [levels.get(code, "NA") for code in np.asarray(self.stored).tolist()]

    def error(self, cause: str) -> InputError:
        """Make an error that names the file and this object."""
        return InputError(f"{self.file}: {self.name} {cause}" if self.name else f"{self.file}: {cause}")

    def _child(self, child: "RValue", step: str) -> "RValue":
        return replace(child, file=self.file, name=(self.name + step).lstrip("$@"))

    def _floats(self) -> np.ndarray:
        stored = np.asarray(self.stored)
        if stored.dtype.kind == "f" and "integer64" in self.classes:  # bit64 puts an integer in a double's bytes
            stored = stored.view(stored.dtype.str.replace("f", "i"))
        if stored.dtype.kind == "i":
            return np.where(stored == np.iinfo(stored.dtype).min, np.nan, stored)
        with np.errstate(invalid="ignore"):  # R's NA is a NaN of the kind that signals
            return stored.astype(np.float64) + 0.0

    def _texts(self) -> list[str]:
        if isinstance(self.stored, RValue):  # R puts off turning numbers into text
            return [_as_character(number) for number in self.stored._floats().tolist()]
        return list(self.stored)


NULL = RValue("NULL")


def _as_character(number: float) -> str:
    """Write a number as R does: to 15 digits, with an exponent only where that is shorter."""
    if not np.isfinite(number):
        return {np.inf: "Inf", -np.inf: "-Inf"}.get(number, "NA")
    rounded = float(f"{number:.15g}")
    fixed = np.format_float_positional(rounded, trim="-")
    return min(fixed, np.format_float_scientific(rounded, trim="-", exp_digits=2), key=len)
