"""Parse R's serialization format, versions 2 and 3 (R Internals, "Serialization Formats").

No object records its length in bytes, so code and environments have to be read through before they are dropped.
"""

import re
import struct
import sys
import warnings
from dataclasses import replace
from pathlib import Path

from riskproj.errors import InputError
from riskproj.files.r.stream import Binary, Text
from riskproj.files.r.value import NULL, Kind, RValue
from riskproj.files.text import open_bytes

MOST_R_BYTES = 2_000_000_000
_MOST_EXPANSION, _FREE_BYTES = 500, 16_000_000
"""More than for text, since an array of iterations may repeat the same values in each."""
_OBJECTS_PER_BYTE, _FREE_OBJECTS = 25, 250_000
_DEEPEST_CALLS = 20_000
_START = re.compile(
    rb"(?P<workspace>RD[XAB][23]\r?\n)?(?P<form>[XB]\n(?=\0\0\0[\2\3]|[\2\3]\0\0\0)|A\r?\n(?=[23]\r?\n\d{6}\r?\n))"
)

_SYMBOL, _PAIRLIST, _ENVIRONMENT, _STRING, _COMPLEX, _STRINGS, _LIST, _EXPRESSIONS = 1, 2, 4, 9, 15, 16, 19, 20
_BYTE_CODE, _POINTER, _WEAK_REFERENCE, _S4, _COMPACT, _NULL, _REFERENCE = 21, 22, 23, 25, 238, 254, 255
_BUILT_IN, _NAMED_ENVIRONMENT, _WITHOUT_CONTENTS = (7, 8), (247, 248, 249), (241, 242, 250, 251, 252, 253)
_CELLS: dict[int, Kind] = {_PAIRLIST: "list", 3: "function", 5: "call", 6: "call", 17: "call"}
_VECTORS: dict[int, tuple[Kind, str]] = {
    10: ("logical", "i4"), 13: ("integer", "i4"), 14: ("double", "f8"), 24: ("raw", "u1"),
}  # fmt: skip
_CODE_CELLS_WITH_ATTRIBUTES, _CODE_REPEAT, _CODE_TO_REPEAT = (239, 240), 243, 244
_CODE_CELLS = (_PAIRLIST, 6, *_CODE_CELLS_WITH_ATTRIBUTES, _CODE_TO_REPEAT)
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN1, _UTF8 = 1 << 9, 1 << 10, 1 << 14, 1 << 15
_AN_ENVIRONMENT = RValue("environment")


def is_r_data(start: bytes) -> bool:
    """Know an R file by the first bytes of its unpacked contents."""
    return _START.match(start) is not None


def read_r(path: Path) -> dict[str, RValue]:
    """Return the objects of a file by name. The one object of an .rds file has an empty name."""
    data = _unpacked(path)
    start = _START.match(data)
    if not start:
        raise InputError(f"{path}: is not an R data file, as save() and saveRDS() write")
    usual_depth = sys.getrecursionlimit()
    sys.setrecursionlimit(max(usual_depth, _DEEPEST_CALLS))  # a long sum in a function nests once for each term
    try:
        with warnings.catch_warnings(action="ignore"):
            top = replace(_Parser(data, start, path).item(), file=str(path))
    except InputError:
        raise
    except (EOFError, ValueError, LookupError, OverflowError, RecursionError, struct.error):
        raise InputError(f"{path}: is damaged, cut off or not an R data file") from None
    finally:
        sys.setrecursionlimit(usual_depth)
    return dict(top.items()) if start["workspace"] else {"": top}


def _unpacked(path: Path) -> bytes:
    """Measure the contents before keeping them, so that a bomb is refused in little memory."""
    size = 0
    with open_bytes(path, _MOST_EXPANSION, _FREE_BYTES) as file:
        while block := file.read(1 << 20):
            size += len(block)
            if size > MOST_R_BYTES:
                raise InputError(f"{path}: is past the limit of {MOST_R_BYTES:,} bytes; save only what is needed")
    with open_bytes(path, _MOST_EXPANSION, _FREE_BYTES) as file:
        return file.read(size)


class _Parser:
    def __init__(self, data: bytes, start: re.Match[bytes], path: Path) -> None:
        at = start.end()
        self.stream = Text(data, at) if b"A" in start["form"] else Binary(data, at, "<" if data[at] else ">")
        self.integer, self.path = self.stream.integer, path
        self.longest_sequence = len(data) + 100_000  # an honest 1:n numbers things that are themselves in the file
        self.objects_left = max(_FREE_OBJECTS, _OBJECTS_PER_BYTE * path.stat().st_size)
        self.references: list[RValue] = []
        version, _, _ = self.integer(), self.integer(), self.integer()
        self.encoding = self.stream.string(self.integer()).decode("ascii") if version == 3 else "utf-8"

    def item(self, flags: int | None = None) -> RValue:
        flags = self.integer() if flags is None else flags
        code = flags & 255
        self._count()
        if code == _NULL:
            return NULL
        if code == _REFERENCE:
            return self.references[(flags >> 8 or self.integer()) - 1]
        if code in _CELLS:
            return self._cells(flags)
        if code == _COMPACT:
            return self._compact()
        if code in _WITHOUT_CONTENTS:
            return _AN_ENVIRONMENT
        if code == _SYMBOL:
            name = self._string()
            self.references.append(NULL if name == "\1NULL\1" else RValue("symbol", name))  # a slot that is NULL
            return self.references[-1]
        if code == _ENVIRONMENT or code in _NAMED_ENVIRONMENT:
            return self._environment(code)
        value = self._contents(flags)
        return replace(value, attributes=self._attributes()) if flags & _HAS_ATTRIBUTES else value

    def _contents(self, flags: int) -> RValue:
        code = flags & 255
        if code in _VECTORS:
            kind, dtype = _VECTORS[code]
            return RValue(kind, self.stream.array(dtype, self._length()))
        if code == _STRINGS:
            return RValue("character", [self._string() for _ in range(self._length())])
        if code in (_LIST, _EXPRESSIONS):
            return RValue("list", [self.item() for _ in range(self._length())])
        if code == _S4:
            return RValue("S4")
        if code == _COMPLEX:
            return RValue("complex", self.stream.array("f8", 2 * self._length()))
        if code in (_POINTER, _WEAK_REFERENCE):
            self.references.append(RValue("pointer"))
            for _ in range(2 if code == _POINTER else 0):
                self.item()
            return RValue("pointer")
        if code in _BUILT_IN:
            self.stream.string(self.integer())
        elif code == _STRING:
            self._string(flags)
        elif code == _BYTE_CODE:
            self.integer()  # the size of its table of repeated parts
            self._skip_byte_code()
        else:
            raise ValueError(code)
        return RValue("function")

    def _count(self) -> None:
        self.objects_left -= 1
        if self.objects_left < 0:
            raise InputError(
                f"{self.path}: unpacks to more than the limit of {_OBJECTS_PER_BYTE} R objects for each of its bytes; "
                "if it is sound, save it without compression"
            )

    def _length(self) -> int:
        length = self.integer()
        if length < 0:  # the mark of a vector too long for any file within the limit
            raise ValueError(length)
        return length

    def _string(self, flags: int | None = None) -> str:
        flags = self.integer() if flags is None else flags
        if flags & 255 != _STRING:
            raise ValueError(flags)
        length = self.integer()
        if length == -1:
            return "NA"
        data = self.stream.string(length)
        try:
            return data.decode({_UTF8: "utf-8", _LATIN1: "cp1252"}.get(flags & (_UTF8 | _LATIN1), self.encoding))
        except (UnicodeError, LookupError):
            return data.decode("cp1252", "replace")

    def _attributes(self) -> dict[str, RValue]:
        pairs = self.item()
        return dict(zip(pairs.names, pairs.stored, strict=True)) if pairs.kind == "list" else {}

    def _cells(self, flags: int) -> RValue:
        """Read a chain of cells. A pairlist becomes a list; the others are code."""
        kind, names, values = _CELLS[flags & 255], [], []
        attributes: dict[str, RValue] = {}
        while flags & 255 in _CELLS:
            if flags & _HAS_ATTRIBUTES:
                attributes = self._attributes() | attributes
            tag = self.item() if flags & _HAS_TAG else NULL
            names.append(tag.stored if tag.kind == "symbol" else "")
            values.append(self.item())
            flags = self.integer()
        self.item(flags)
        if kind != "list":
            return RValue(kind)
        return RValue(kind, values, attributes | {"names": RValue("character", names)})

    def _environment(self, code: int) -> RValue:
        self.references.append(_AN_ENVIRONMENT)  # before its contents, which may refer to it
        self.integer()
        for _ in range(4 if code == _ENVIRONMENT else self._length()):
            self.item()
        return _AN_ENVIRONMENT

    def _skip_byte_code(self) -> None:
        self.item()
        for _ in range(self._length()):
            code = self.integer()
            if code == _BYTE_CODE:
                self._skip_byte_code()
            else:
                self._skip_constant(code)

    def _skip_constant(self, code: int) -> None:
        while code in _CODE_CELLS:
            if code == _CODE_TO_REPEAT:
                _, code = self.integer(), self.integer()
            if code in _CODE_CELLS_WITH_ATTRIBUTES:
                self.item()
            self.item()
            self._skip_constant(self.integer())
            code = self.integer()
        if code == _CODE_REPEAT:
            self.integer()
        else:
            self.item()

    def _compact(self) -> RValue:
        """Read one of R's alternative forms of a vector. Those that packages define only their own code can read."""
        about, state, attributes = self.item(), self.item(), self._attributes()
        form = str(about.stored[0].stored) if about.kind == "list" else ""
        inner = state.stored[0] if state.kind == "list" else NULL
        if form.startswith("wrap_"):
            return replace(inner, attributes=attributes)
        if form == "deferred_string" and inner.kind in ("integer", "double"):
            return RValue("character", RValue(inner.kind, inner.stored), attributes)
        if form in ("compact_intseq", "compact_realseq") and state.kind in ("integer", "double"):
            count, first, step = (int(number) for number in state.stored)
            if 0 < count <= self.longest_sequence and abs(step) == 1 and abs(first) < 2**53:
                numbers = range(first, first + count * step, step)
                return RValue("double" if "real" in form else "integer", numbers, attributes)
        return RValue("compact form")
