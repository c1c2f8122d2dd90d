"""The numbers and strings of an R file, in its binary and text encodings."""

import codecs
import io
import struct

import numpy as np


class Binary:
    def __init__(self, data: bytes, start: int, order: str) -> None:
        self.data, self.at, self.order = data, start, order
        self._unpack = struct.Struct(f"{order}i").unpack_from

    def integer(self) -> int:
        self.at += 4
        return self._unpack(self.data, self.at - 4)[0]

    def array(self, dtype: str, count: int) -> np.ndarray:
        """Return a view of the file's own bytes, so that what is never looked at costs nothing."""
        values = np.frombuffer(self.data, self.order + dtype, count, self.at)
        self.at += values.nbytes
        return values

    def string(self, length: int) -> bytes:
        self.at += length
        if length < 0 or self.at > len(self.data):
            raise EOFError
        return self.data[self.at - length : self.at]


class Text:
    """What `ascii = TRUE` writes: one value on each line."""

    def __init__(self, data: bytes, start: int) -> None:
        self._lines = io.BytesIO(data)
        self._lines.seek(start)

    def _line(self) -> bytes:
        line = self._lines.readline()
        if not line.endswith(b"\n"):
            raise EOFError
        return line.rstrip(b"\r\n")

    def integer(self) -> int:
        line = self._line()
        return -(2**31) if line == b"NA" else int(line)

    def _real(self) -> float:
        word = self._line().decode("ascii")
        if "x" in word:
            return float.fromhex(word)
        return np.nan if word == "NA" else float(word)

    def array(self, dtype: str, count: int) -> np.ndarray:
        read = {"i4": self.integer, "f8": self._real, "u1": lambda: int(self._line(), 16)}[dtype]
        return np.array([read() for _ in range(count)], dtype)

    def string(self, length: int) -> bytes:
        escaped = self._line().replace(rb"\\", rb"\134").replace(rb"\?", b"?")
        return codecs.decode(escaped, "unicode_escape").encode("latin-1")
