"""Take numbers from Arrow's buffers, since its own conversion would load pandas."""

from typing import Any

import numpy as np

from riskproj.arrays import Floats

NUMBER_TYPES = {"double": "f8", "float": "f4", "halffloat": "f2"} | {
    f"{sign}int{bits}": f"{sign or 'i'}{bits // 8}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def as_floats(column: Any) -> Floats:
    """Copy a chunked array of one of `NUMBER_TYPES`. Null is NaN."""
    values, start = np.empty(len(column)), 0
    for chunk in filter(len, column.chunks):
        valid, data = chunk.buffers()
        piece, span = values[start : start + len(chunk)], slice(chunk.offset, chunk.offset + len(chunk))
        piece[:] = np.frombuffer(data, NUMBER_TYPES[str(column.type)], span.stop)[span]
        if chunk.null_count:
            piece[np.unpackbits(np.frombuffer(valid, np.uint8), bitorder="little")[span] == 0] = np.nan
        start += len(chunk)
    return values
