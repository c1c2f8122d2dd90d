"""ADMB's .psv: a 32-bit count of parameters, then that many 64-bit floats for each draw, little-endian."""

import codecs
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.formats.admb_names import parameter_names
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Options, Rows, Sample, no_choice, unnamed
from riskproj.errors import InputError, listing
from riskproj.files.dialect import MOST_COLUMNS
from riskproj.files.text import encoding_of, open_bytes, read_start

_BLOCK_BYTES = 8_000_000


def claims(start: bytes, path: Path) -> bool:
    """The format has no signature, but no text starts with so small an integer."""
    width = int.from_bytes(start[:4], "little")
    if len(start) < 4 or start.startswith(codecs.BOM_UTF32_LE):
        return False
    if ".psv" in map(str.lower, path.suffixes):
        return width <= MOST_COLUMNS or (encoding_of(start) is None and (b"\0" in start or start[3] > 126))
    return 0 < width <= MOST_COLUMNS and (path.stat().st_size - 4) % (8 * width) == 0


def read(path: Path, options: Options) -> Sample:
    no_choice(path, options)
    width = int.from_bytes(read_start(path, 4), "little", signed=True)
    if not 0 < width <= MOST_COLUMNS:
        raise InputError(f"{path}: declares {width:,} parameters, but a .psv file may have 1 to {MOST_COLUMNS:,}")
    check_size(path, path.stat().st_size // (8 * width))
    first = next(_blocks(path, width, []), None)
    if first is None:
        raise InputError(f"{path}: holds no draws: it ends before one draw of its {width:,} parameters")
    names, remark = parameter_names(path, first)

    def load(columns: Sequence[int]) -> Rows:
        check_size(path, path.stat().st_size // (8 * width), columns_read=len(columns))
        warnings: list[str] = []
        pieces, count = [], 0
        for block in _blocks(path, width, warnings):
            count += len(block)
            check_size(path, count, columns_read=len(columns))
            pieces.append(block[:, list(columns)])
        values = [np.concatenate([piece[:, slot] for piece in pieces]) for slot in range(len(columns))]
        return Rows(values, count, lambda _, row: f"{path}, draw {row + 1}").warning(*warnings).in_order()

    remarks = [remark]
    if deviations := dict.fromkeys(name.partition("[")[0] for name in names if "dev" in name.lower() and "[" in name):
        remarks.append(f"if ADMB makes {listing(deviations)} sum to zero, the values here are not yet centred")
    return Sample("ADMB .psv", str(path), names or unnamed(width), load, tuple(remarks))


def _blocks(path: Path, width: int, warnings: list[str]) -> Iterator[Floats]:
    """Yield arrays of shape (draws, parameters)."""
    size = 8 * width
    with open_bytes(path) as file:
        file.read(4)
        while data := file.read(_BLOCK_BYTES // size * size):
            if len(data) % size:
                warnings.append(
                    f"{path}: is cut off in the middle of its last draw, as by a killed run; that draw is "
                    "left out (if the run ended normally, the file's count of parameters is damaged)"
                )
            if count := len(data) // size:
                yield np.frombuffer(data, "<f8", count * width).reshape(count, width)
