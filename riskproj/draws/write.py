"""Write draws as CSV, Parquet or ArviZ netCDF, so that reading them back gives exactly the same draws."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from riskproj.draws.formats.labelled import FORMAT
from riskproj.draws.formats.parquet import metadata
from riskproj.draws.limits import check_size
from riskproj.draws.sample import positions
from riskproj.draws.table import Draws
from riskproj.draws.whole import flat_columns
from riskproj.errors import InputError
from riskproj.files.output import staged_file
from riskproj.files.plain import FORMULA, one_line

Writer = Callable[[Draws, Path], None]


def writer_for(path: Path) -> Writer:
    """Choose the format by the file's ending."""
    writers = {".csv": _write_csv, ".parquet": _write_parquet, ".nc": _write_netcdf}
    if path.suffix.lower() not in writers:
        raise InputError(f"{path}: end the name in .csv, .parquet or .nc to choose the format")
    return writers[path.suffix.lower()]


def write_draws(draws: Draws, path: Path) -> None:
    """Write the whole file or nothing."""
    write = writer_for(path)
    with staged_file(path) as scratch:
        write(draws, scratch)


def _write_csv(draws: Draws, path: Path) -> None:
    import pyarrow as pa
    import pyarrow.csv

    columns = flat_columns(draws)
    # A spreadsheet would run a name such as =A1 as a formula.
    names = [FORMULA.sub("'", one_line(name)) for name in columns]
    pyarrow.csv.write_csv(pa.table(list(columns.values()), names=names), path)


def _write_parquet(draws: Draws, path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    pq.write_table(pa.table(flat_columns(draws), metadata=metadata(draws.notice)), path)


def _write_netcdf(draws: Draws, path: Path) -> None:
    """Lay the draws out as (chain, draw). Short chains are padded with NaN, which reading takes off."""
    import xarray as xr

    chain = np.ones(draws.count, np.int64) if draws.chain is None else draws.chain
    chains, across = np.unique(chain, return_inverse=True)
    along = positions(chain, draws.draw)
    check_size(f"{draws.source}, padded to equal chains", len(chains) * int(along.max() + 1))

    def grid(values: np.ndarray, fill: float = np.nan) -> tuple[tuple[str, str], np.ndarray]:
        laid = np.full((len(chains), along.max() + 1), fill, dtype=values.dtype)
        laid[across, along] = values
        return ("chain", "draw"), laid

    row, draw = grid(np.arange(draws.count), -1), grid(along + 1 if draws.draw is None else draws.draw, -1)
    coords: dict[str, Any] = {"chain": chains, "draw": draw[1][0]}
    if not np.array_equal(row[1].ravel(), np.arange(draws.count)) or (draw[1] != draw[1][0]).any():
        coords |= {"draw": np.arange(1, along.max() + 2), "riskproj_row": row, "riskproj_draw": draw}
    columns = dict(draws.columns) | ({} if draws.log_weight is None else {"log_weight": draws.log_weight})
    variables: dict[str, Any] = {}
    for name, values in columns.items():
        key = re.sub(r"[/\x00-\x1f]|^\W|^$", "_", name)[:200]  # netCDF allows no more
        while key in variables or key in coords:
            key += "_"
        variables[key] = (*grid(values), {} if key == name else {"riskproj_name": name.replace("\0", "")})
    order = "draws" if draws.draw is not None else "none" if draws.chain is None else "chains"
    attrs = {"riskproj_format": FORMAT, "riskproj_order": order}
    attrs |= {"riskproj_notice": draws.notice} if draws.notice else {}
    xr.Dataset(variables, coords, attrs).to_netcdf(path, group="posterior", engine="h5netcdf")
