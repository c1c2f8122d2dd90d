"""emcee's chains, from its HDF5 backend or from a sampler. Both are arrays (steps, walkers, parameters)."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.limits import MOST_DEFLATION, check_size
from riskproj.draws.sample import Options, Rows, Sample, choose, damage_reported, grid_rows, unnamed
from riskproj.errors import InputError

_BLOCK_VALUES = 2_000_000
_REMARKS = (
    "walkers count as chains, but are not independent, so R-hat and the effective sample size flatter them",
    "emcee marks no burn-in; drop it with burn_in",
)


def from_backend_file(path: Path, runs: Sequence[str], options: Options) -> Sample:
    """Offer one run of a backend. Its space is set aside in advance, so only `iteration` steps are real."""
    import h5py

    run = choose(path, runs, options.object, "run")
    source = str(path) if len(runs) == 1 else f"{path} ({run})"
    with h5py.File(path, "r") as file:
        chain, steps = stored(file[run or "/"], "chain", path), int(file[run or "/"].attrs["iteration"])
        blobs = ["blobs"] if "blobs" in file[run or "/"] else []
        allocated, walkers, width = chain.shape
        check_size(source, steps * walkers, width)
        empty = steps > 0 and chain.id.get_storage_size() * MOST_DEFLATION < 8 * steps * walkers * width
        if not 0 <= steps <= allocated or empty:
            raise InputError(f"{source}: declares {steps:,} steps, which it does not hold")

    def steps_of(span: slice) -> Floats:
        with damage_reported(path, "an emcee backend"), h5py.File(path, "r") as file:
            return file[f"{run}/chain"][span]

    sample = _from_steps(steps_of, (steps, walkers), unnamed(width), source, "emcee HDF5").leaving_out("arrays", blobs)
    note = f"{allocated - steps:,} of {allocated:,} steps left out, which were set aside and never filled"
    return sample.then(lambda rows: rows.noting(note)) if steps < allocated else sample


def stored(group: Any, name: str, path: Path) -> Any:
    """Return a group's member, unless its values are to be fetched from some other file."""
    import h5py

    if not isinstance(group.get(name, getlink=True), h5py.ExternalLink):
        item = group[name]
        if not (getattr(item, "external", None) or getattr(item, "is_virtual", False)):
            return item
    raise InputError(f"{path}: '{name}' points to another file, which is not followed")


def from_sampler(sampler: Any) -> Sample:
    """Offer an EnsembleSampler or a backend, under its `parameter_names` if it has them."""
    source = "the emcee sampler"
    if not sampler.iteration:
        raise InputError(f"{source}: holds no draws, as it has not been run")
    chain = sampler.get_chain()
    names = list(unnamed(chain.shape[2]))
    for name, places in (getattr(sampler, "parameter_names", None) or {}).items():
        for number, at in enumerate(np.atleast_1d(places), 1):
            names[at] = f"{name}[{number}]" if np.ndim(places) else name
    sample = _from_steps(chain.__getitem__, chain.shape[:2], tuple(names), source, "emcee sampler")
    return sample.leaving_out("arrays", ["blobs"] if getattr(sampler, "backend", sampler).has_blobs() else [])


def _from_steps(
    steps_of: Callable[[slice], Floats],
    shape: tuple[int, int],
    names: tuple[str, ...],
    source: str,
    kind: str,
) -> Sample:
    steps, walkers = shape

    def load(columns: Sequence[int]) -> Rows:
        check_size(source, steps * walkers, columns_read=len(columns))
        values = np.empty((len(columns), walkers, steps))
        size = max(_BLOCK_VALUES // max(walkers * len(names), 1), 1)
        for start in range(0, steps, size):
            span = slice(start, min(start + size, steps))
            values[:, :, span] = steps_of(span)[:, :, list(columns)].T
        flat = list(values.reshape(len(columns), walkers * steps))
        return grid_rows(flat, source, np.arange(1, walkers + 1), np.arange(1, steps + 1))

    return Sample(kind, source, names, load, _REMARKS)
