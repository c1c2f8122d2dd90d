"""Turn a user's file into text, whatever program saved or compressed it."""

import codecs
import importlib
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from riskproj.errors import InputError, suggest

MOST_LINE_CHARACTERS = 10_000_000
MOST_EXPANSION = 100
"""How many times its own size a compressed file may unpack to, once past `FREE_BYTES`."""
FREE_BYTES = 30_000_000

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PACKERS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma"} | {b"BZh%d1AY" % n: "bz2" for n in range(1, 10)}


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Read bytes that are not UTF-8 in the Western Windows code page. Digits are alike in every code page."""
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", errors="replace"), error.end


codecs.register_error("riskproj.western", _as_western)


class _Unpacked(io.RawIOBase):
    """The contents of a compressed file, refused once they outgrow any honest file of that size."""

    def __init__(self, stream: BinaryIO, path: Path, expansion: int, free_bytes: int) -> None:
        self.stream, self.path, self.expansion = stream, path, expansion
        self.left = max(free_bytes, expansion * path.stat().st_size)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self.stream.read(len(buffer))
        except EOFError:
            raise InputError(f"{self.path}: is cut off in the middle of its compressed data") from None
        except Exception as error:  # each decompressor has errors of its own
            raise InputError(f"{self.path}: its compressed data are damaged: {error}") from None
        self.left -= len(data)
        if self.left < 0:
            raise too_compressed(self.path, self.expansion)
        buffer[: len(data)] = data
        return len(data)


def most_unpacked(path: Path) -> int:
    """Return the most bytes that a compressed file of this size may unpack to."""
    return max(FREE_BYTES, MOST_EXPANSION * path.stat().st_size)


def too_compressed(path: Path, expansion: int = MOST_EXPANSION) -> InputError:
    return InputError(
        f"{path}: unpacks to more than the limit of {expansion} times its size; "
        "if it is sound, save it without compression"
    )


@contextmanager
def open_bytes(
    path: Path, expansion: int = MOST_EXPANSION, free_bytes: int = FREE_BYTES
) -> Iterator[io.BufferedReader]:
    """Open a file for reading, unpacking gzip, bzip2 and xz on the way."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder, but a file is needed")
        with path.open("rb") as file:
            packer = _packer(file.peek(8))
            if packer is None:
                yield file
            else:
                with importlib.import_module(packer).open(file) as stream:
                    yield io.BufferedReader(_Unpacked(stream, path, expansion, free_bytes), 1 << 16)
    except FileNotFoundError:
        raise no_such_file(path) from None
    except OSError as error:
        hint = "; if it is open in Excel or another program, close it" if isinstance(error, PermissionError) else ""
        raise InputError(f"{path}: cannot be read: {error.strerror}{hint}") from None


def find(folder: Path, name: str) -> Path | None:
    """The file of this name in any letter case, as programs that were run on Windows leave it."""
    same = (path for path in sorted(folder.iterdir()) if path.name.casefold() == name.casefold() and path.is_file())
    return next(same, None)


def no_such_file(path: Path) -> InputError:
    """Make the error for a missing file, with the nearest name beside it, such as Notepad's `cod.toml.txt`."""
    beside = [each.name for each in islice(path.parent.iterdir(), 1000)] if path.parent.is_dir() else []
    hint = suggest(path.name, beside)
    return InputError(f"{path}: there is no such file{hint if 'did you mean' in hint else ''}")


def _packer(start: bytes) -> str | None:
    return next((name for mark, name in _PACKERS.items() if start.startswith(mark)), None)


def is_compressed(path: Path) -> bool:
    with path.open("rb") as file:
        return _packer(file.read(8)) is not None


def text_start(start: bytes) -> str:
    """Decode a file's first bytes well enough to tell its format."""
    return start.decode(encoding_of(start) or "utf-8", "replace").replace("\r\n", "\n").replace("\r", "\n")


def read_start(path: Path, size: int) -> bytes:
    """Return at most the first `size` bytes of a file's contents."""
    with open_bytes(path) as file:
        return file.read(size)


def count_lines(path: Path) -> int:
    """Count a file's line ends at the speed of the disk. A compressed bomb is refused on the way."""
    import numpy as np

    with open_bytes(path) as file:
        blocks = iter(lambda: file.read(1 << 18), b"")
        return sum(int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n"))) for block in blocks)


def require_size(path: Path, most_bytes: int, size: int | None = None) -> None:
    """Refuse a file by its size on disk, without reading it; or by the `size` that it unpacked to."""
    if (path.stat().st_size if size is None else size) > most_bytes:
        raise InputError(f"{path}: is larger than the limit of {most_bytes:,} bytes for this kind of file")


def read_text(path: Path, most_bytes: int = 10_000_000, encoding: str | None = None) -> str:
    """Return the text of a small file with its line ends as `\\n`."""
    with open_bytes(path) as file:
        require_size(path, most_bytes)
        data = file.read(min(most_bytes, most_unpacked(path)) + 1)  # `read` sets aside all that it is asked for
    require_size(path, most_bytes, len(data))
    with _decoded(io.BytesIO(data), data[:4096], path, encoding) as text:
        return text.read().lstrip("\ufeff").rstrip("\x1a")


def guessed_line(path: Path, most_bytes: int = 10_000_000) -> int | None:
    """Return the number of the first line that `read_text` takes for Windows-1252, outside a # comment."""
    data = read_start(path, most_bytes)
    if encoding_of(data[:4096]) not in (None, "utf-8-sig"):
        return None
    for number, line in enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(), 1):
        try:
            line.decode("utf-8")
        except UnicodeDecodeError as error:
            if b"#" not in re.sub(rb""" "[^"]*"? | '[^']*'? """, b"", line[: error.start], flags=re.VERBOSE):
                return number
    return None


def read_lines(path: Path, encoding: str | None = None, offset: int = 0) -> Iterator[str]:
    """Yield the lines of a file of any size, from byte `offset`. Each ends in `\\n`, unless the file does not."""
    with open_bytes(path) as file, _decoded(file, file.peek(4096)[:4096], path, encoding) as text:
        _skip(file, offset)
        while line := text.readline(MOST_LINE_CHARACTERS + 1):
            if len(line) > MOST_LINE_CHARACTERS:
                raise InputError(f"{path}: has a line past the limit of {MOST_LINE_CHARACTERS:,} characters")
            # Files that were joined end to end keep their byte-order marks; DOS ends a file with Ctrl-Z.
            yield line.lstrip("\ufeff").rstrip("\x1a")


def _skip(file: BinaryIO, size: int) -> None:
    if file.seekable():
        file.seek(size)
        return
    for start in range(0, size, 1 << 20):
        file.read(min(1 << 20, size - start))


@contextmanager
def _decoded(file: BinaryIO, start: bytes, path: Path, stated: str | None) -> Iterator[io.TextIOWrapper]:
    encoding = encoding_of(start) or stated
    if encoding is None and b"\0" in start.rstrip(b"\0"):
        raise InputError(f"{path}: is not a text file, nor in any other format that can be read here")
    errors = "riskproj.western" if encoding in (None, "utf-8-sig") else "strict"
    try:
        yield io.TextIOWrapper(file, encoding or "utf-8", errors)
    except UnicodeError:
        raise InputError(f"{path}: is cut off, or is not {encoding} text throughout") from None


def encoding_of(start: bytes) -> str | None:
    """Name the encoding that the first bytes prove: by their mark, or by the zeros of unmarked UTF-16."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 100:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
