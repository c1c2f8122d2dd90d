"""Write draws as Parquet, with the line that must be shown beside every result made from them."""

from collections.abc import Mapping
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from riskproj.draws.formats.parquet import NOTICE_KEY


def write_draws(path: Path, columns: Mapping[str, NDArray], notice: str | None) -> None:
    metadata = {b"riskproj.format": b"1"} | ({NOTICE_KEY: notice.encode()} if notice else {})
    table = pa.table(dict(columns), metadata=metadata)
    with path.open("wb") as file:
        pq.write_table(table, file, compression="zstd", use_dictionary=False, write_statistics=False)
