"""Parse an .rds or .RData file with rdata, and look at its values without running or converting anything."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from riskproj.errors import InputError
from riskproj.files.text import MOST_EXPANSION, open_bytes, too_compressed

MOST_R_BYTES = 2_000_000_000
_FREE_BYTES = 1_000_000
"""Far less than for text, since four bytes of R can become an object of hundreds."""
_UTF8, _LATIN1 = 1 << 3, 1 << 2


@dataclass(frozen=True)
class RValue:
    """One R object."""

    node: Any
    encoding: str

    @property
    def type(self) -> str:
        """R's internal type, such as REAL, STR or VEC (a list)."""
        return str(self.node.info.type.name)

    @property
    def is_numeric(self) -> bool:
        return self.type in ("REAL", "INT", "LGL") and "factor" not in self.classes

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        return dict(self._child(self.node.attributes).pairs()) if self.node.attributes else {}

    @property
    def classes(self) -> list[str]:
        return self.text_of("class")

    @property
    def shape(self) -> tuple[int, ...]:
        dim = self.attributes.get("dim")
        return tuple(int(size) for size in dim.node.value) if dim else (len(self.node.value),)

    def text_of(self, attribute: str) -> list[str]:
        return self.attributes[attribute].strings() if attribute in self.attributes else []

    def strings(self) -> list[str]:
        return [self._decode(each) for each in self.node.value] if self.type == "STR" else []

    def array(self) -> np.ndarray:
        """Return a vector or an array, which R stores with the first index fastest. NA is NaN or 'NA'."""
        if self.type == "STR":
            return np.array(self.strings(), dtype=object).reshape(self.shape, order="F")
        with np.errstate(invalid="ignore"):  # R's NA is a NaN of the kind that signals
            values = np.ma.filled(self.node.value.astype(np.float64, copy=False), np.nan) + 0.0
        if "factor" in self.classes:
            return np.array(["NA", *self.text_of("levels")], dtype=object)[np.nan_to_num(values).astype(int)]
        return values.reshape(self.shape, order="F")

    def items(self) -> list[tuple[str, "RValue"]]:
        """Return a list's elements with their names, which are empty where there are none."""
        if self.type != "VEC":
            return []
        names = self.text_of("names") or [""] * len(self.node.value)
        return [(name, self._child(each)) for name, each in zip(names, self.node.value, strict=True)]

    def pairs(self) -> Iterator[tuple[str, "RValue"]]:
        """Yield the entries of a pairlist, as attributes and the objects of an .RData file are stored."""
        node = self.node
        while node.info.type.name == "LIST":
            yield self._decode(self._child(node.tag).node.value), self._child(node.value[0])
            node = node.value[1]

    def _child(self, node: Any) -> "RValue":
        return RValue(node.referenced_object or node, self.encoding)

    def _decode(self, node: Any) -> str:
        if node.value is None:
            return "NA"
        encoding = "utf-8" if node.info.gp & _UTF8 else "cp1252" if node.info.gp & _LATIN1 else self.encoding
        try:
            return str(node.value.decode(encoding))
        except (UnicodeError, LookupError):
            return str(node.value.decode("cp1252", "replace"))


def parse(path: Path) -> list[tuple[str, RValue]]:
    """Return the objects of a file by name. The one object of an .rds file has an empty name."""
    import rdata

    data = _unpacked(path)
    named = data.startswith(b"RD")
    sequences = {
        name: _bounded(make, len(data), path) if name.startswith(b"compact") else make
        for name, make in rdata.parser.DEFAULT_ALTREP_MAP.items()
    }
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = rdata.parser.parse_data(data, altrep_constructor_dict=sequences)
    except (NotImplementedError, RecursionError, KeyError):
        raise InputError(
            f"{path}: is damaged, or holds something that only R can read, such as a compiled model; "
            'save the draws alone, as with saveRDS(as.array(fit), "draws.rds")'
        ) from None
    top = RValue(parsed.object, parsed.extra.encoding or "utf-8")
    return list(top.pairs()) if named else [("", top)]


def _unpacked(path: Path) -> bytes:
    """Measure the contents before keeping them, so that a bomb is refused in little memory."""
    size, most = 0, max(_FREE_BYTES, MOST_EXPANSION * path.stat().st_size)
    with open_bytes(path) as file:
        while block := file.read(1 << 20):
            size += len(block)
            if size > most:
                raise too_compressed(path)
            if size > MOST_R_BYTES:
                raise InputError(f"{path}: is past the limit of {MOST_R_BYTES:,} bytes; save the draws alone")
    with open_bytes(path) as file:
        return file.read()


def _bounded(make: Any, size: int, path: Path) -> Any:
    """R stores 1:n as three numbers. An honest one numbers things that are themselves in the file."""

    def checked(state: Any) -> Any:
        if not state.value[0] <= size + 100_000:
            raise InputError(f"{path}: declares a sequence of {state.value[0]:,.0f}, more than the file holds")
        info, _ = make(state)
        count, first, step = state.value  # rdata 1.1 drops the end of a falling sequence, such as 5:1
        return info, first + step * np.arange(int(count))

    return checked
