"""Write draws as Parquet, with the line that must be shown beside every result made from them."""

from collections.abc import Mapping
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from riskproj.draws.formats.parquet import metadata


def write_draws(path: Path, columns: Mapping[str, NDArray], notice: str | None) -> None:
    table = pa.table(dict(columns), metadata=metadata(notice))
    with path.open("wb") as file:
        pq.write_table(table, file, compression="zstd", use_dictionary=False, write_statistics=False)
