"""Parquet files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.formats.arrow import NUMBER_TYPES, as_floats
from riskproj.draws.formats.delimited import to_numbers
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Options, Rows, Sample, Words, damage_reported, no_choice
from riskproj.errors import InputError
from riskproj.files.numerals import Marks

NOTICE_KEY = b"riskproj.notice"


def metadata(notice: str | None) -> dict[bytes, bytes]:
    """What every Parquet file that we write says about itself."""
    return {b"riskproj.format": b"1"} | ({NOTICE_KEY: notice.encode()} if notice else {})


_MOST_BYTES_A_VALUE = 200


def claims(start: bytes, path: Path) -> bool:
    return start.startswith(b"PAR1\x15") or (start.startswith(b"PAR1") and b"\0" in start)


def read(path: Path, options: Options) -> Sample:
    import pyarrow.parquet as pq

    no_choice(path, options)
    with damage_reported(path, "a Parquet file"), path.open("rb") as stream:
        file = pq.ParquetFile(stream)
        schema, count = file.schema_arrow, file.metadata.num_rows
        names = tuple(name.strip() for name in schema.names)
    check_size(path, count, len(names))
    notice = (schema.metadata or {}).get(NOTICE_KEY, b"").decode("utf-8", "replace") or None

    def load(columns: Sequence[int]) -> Rows:
        check_size(path, count, columns_read=len(columns))
        with damage_reported(path, "a Parquet file"), pq.ParquetFile(path) as file:
            _check_declared(file.metadata, {schema.field(at).name for at in columns}, path)
            marks = Marks(options.decimal or ".")
            found = [_column(file, at, schema.field(at).type, count, marks, path) for at in columns]
        words = {slot: words for slot, (_, words) in enumerate(found) if words is not None}
        values = [values for values, _ in found]
        return Rows(values, count, lambda _, row: f"{path}, row {row + 1}", words, notice=notice)

    return Sample("Parquet", str(path), names, load)


def _check_declared(metadata: Any, wanted: set[str], path: Path) -> None:
    """Refuse a footer that contradicts itself, or columns that would unpack to far more than numbers do."""
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    if sum(group.num_rows for group in groups) != metadata.num_rows:
        raise InputError(f"{path}: is damaged: its parts do not add up to the rows that it declares")
    leaves = [at for at in range(metadata.num_columns) if metadata.schema.column(at).path in wanted]
    for group in groups:
        for chunk in map(group.column, leaves):
            if chunk.total_uncompressed_size > 1_000_000 + _MOST_BYTES_A_VALUE * group.num_rows:
                raise InputError(f"{path}: column '{chunk.path_in_schema}' is too large to hold numbers")


def _column(file: Any, at: int, kind: Any, count: int, marks: Marks, path: Path) -> tuple[Floats, Words | None]:
    if kind.num_fields or "binary" in str(kind):
        return np.full(count, np.nan), np.full(count, f"a {kind}", dtype=object)
    column = file.reader.read_column(at)
    if len(column) != count:
        raise InputError(f"{path}: is damaged: it declares {count:,} rows but holds {len(column):,}")
    if str(kind) not in NUMBER_TYPES:
        cells = column.to_pylist()
        return to_numbers(["" if c is None else str(int(c) if c is bool(c) else c) for c in cells], marks)
    return as_floats(column), None
