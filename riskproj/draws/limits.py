"""The sizes past which draws are refused, before memory is spent on them."""

from riskproj.errors import InputError
from riskproj.files.dialect import MOST_COLUMNS

MOST_DRAWS = 10_000_000
MOST_VALUES = 500_000_000
"""Draws times columns that are read at once: 4 GB."""
MOST_DEFLATION = 1100
"""Deflate cannot pack tighter than this, so a larger array was declared and never written."""


def check_size(source: object, draws: int = 0, columns: int = 0, columns_read: int = 0) -> None:
    """Refuse a size that a file declares or has reached."""
    if draws > MOST_DRAWS:
        raise InputError(f"{source}: has more than the limit of {MOST_DRAWS:,} draws; thin it first")
    if columns > MOST_COLUMNS:
        raise InputError(f"{source}: has {columns:,} columns, past the limit of {MOST_COLUMNS:,}")
    if draws * columns_read > MOST_VALUES:
        raise InputError(
            f"{source}: {draws:,} draws of {columns_read:,} columns are past the limit of "
            f"{MOST_VALUES:,} values; thin it first"
        )
