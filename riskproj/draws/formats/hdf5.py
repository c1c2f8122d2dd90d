"""HDF5 files, which are either ArviZ netCDF or an emcee backend, and the older netCDF-3."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from riskproj.draws.formats import labelled, walkers
from riskproj.draws.limits import MOST_DEFLATION, MOST_DRAWS
from riskproj.draws.sample import Options, Sample, damage_reported, no_choice
from riskproj.errors import InputError
from riskproj.files.text import FREE_BYTES

_FORMAT = "ArviZ netCDF"


def claims(start: bytes, path: Path) -> bool:
    return start.startswith((b"\x89HDF\r\n\x1a\n", b"CDF\x01", b"CDF\x02"))


def read(path: Path, options: Options) -> Sample:
    import h5py

    if not h5py.is_hdf5(path):
        no_choice(path, options)
        return labelled.from_dataset(lambda: _dataset(path, None, "scipy"), str(path), "netCDF")
    with damage_reported(path, "an HDF5 file"), h5py.File(path, "r") as file:
        groups = _groups(file)
        if runs := [name for name, group in groups.items() if "nwalkers" in group.attrs]:
            return walkers.from_backend_file(path, runs, options)
        names = [name for name in groups if name]
        chosen = labelled.choose_group(path, names, options) if names or options.object else ""
        _check_declared(groups[chosen], path)
        statistics = dict.fromkeys(groups.get("sample_stats", ()) if chosen == "posterior" else ())
        if "diverging" in statistics:
            _check_declared(groups["sample_stats"], path)
            statistics["diverging"] = file["sample_stats/diverging"][...].astype(float)
    source = f"{path} ({chosen})" if options.object else str(path)
    sample = labelled.from_dataset(lambda: _dataset(path, chosen or None, "h5netcdf"), source, _FORMAT)
    return labelled.with_run_facts(sample, names, chosen, statistics)


def _groups(file: Any) -> dict[str, Any]:
    """Return every group by its path, the root's being empty. Links to other files are not followed."""
    import h5py

    groups = {"": file}
    file.visititems(lambda name, item: groups.update({name: item} if isinstance(item, h5py.Group) else {}))
    return groups


def _check_declared(group: Any, path: Path) -> None:
    """Refuse false sizes before xarray, which loads every coordinate at once, believes them."""
    for name in group:
        item = walkers.stored(group, name, path)
        size = math.prod(getattr(item, "shape", None) or (0,))
        if size and item.ndim == 1 and size > MOST_DRAWS:
            raise InputError(f"{path}: '{name}' has {size:,} entries, past the limit of {MOST_DRAWS:,}")
        if size and size * item.dtype.itemsize > FREE_BYTES + MOST_DEFLATION * path.stat().st_size:
            raise InputError(f"{path}: '{name}' declares {size:,} values, far more than the file holds")


@contextmanager
def _dataset(path: Path, group: str | None, engine: Any) -> Iterator[Any]:
    import xarray as xr

    with (
        damage_reported(path, "a netCDF file of draws"),
        warnings.catch_warnings(action="ignore"),
        xr.open_dataset(path, group=group, engine=engine, decode_times=False, cache=False) as dataset,
    ):
        yield dataset
