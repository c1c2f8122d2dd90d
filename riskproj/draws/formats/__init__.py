"""One reader for each format. A file's content decides which is used.

A reader has `claims(start, path)`, which judges the first bytes or characters, and `read(path, options)`.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from riskproj.draws.bookkeeping import with_bookkeeping
from riskproj.draws.formats import (
    admb,
    coda,
    delimited,
    hdf5,
    labelled,
    not_draws,
    objects,
    parquet,
    r,
    stan,
    synthesis,
    synthesis_vectors,
    walkers,
)
from riskproj.draws.sample import Options, Sample
from riskproj.draws.table import Draws
from riskproj.errors import InputError
from riskproj.files.sheet import is_workbook
from riskproj.files.text import count_lines, is_compressed, read_start, text_start

_SIGNED = (parquet, hdf5, r)
_TEXT = (stan, synthesis, synthesis_vectors, coda)
_START_BYTES = 16_000


def open_file(path: Path, options: Options) -> Sample:
    """Open a file of draws in any format."""
    return _finished(_read(path, options))


def _read(path: Path, options: Options) -> Sample:
    start = read_start(path, _START_BYTES)
    workbook = is_workbook(start, path)
    if is_compressed(path) and (workbook or parquet.claims(start, path) or hdf5.claims(start, path)):
        raise InputError(f"{path}: is a compressed copy of a file that is read in place; unpack it first")
    if workbook:
        return delimited.read_workbook(path, options)
    if is_compressed(path) and not r.claims(start, path):
        count_lines(path)  # so that a bomb is refused before the slow work of parsing it
    text = text_start(start)
    reader = next((each for each in _SIGNED if each.claims(start, path)), None)
    if reader is None and not (synthesis.claims(text, path) or synthesis_vectors.claims(text, path)):
        not_draws.refuse(path, text)
        reader = admb if admb.claims(start, path) else None
    return (reader or next((each for each in _TEXT if each.claims(text, path)), delimited)).read(path, options)


def open_object(given: Any, options: Options) -> Sample:
    """Open draws that are in memory. They are known by what they offer, so no library has to be loaded."""
    if isinstance(given, Draws):
        return _finished(objects.from_draws(given))
    if type(given).__module__.partition(".")[0] in ("xarray", "arviz") and hasattr(given, "sel"):
        return _finished(labelled.from_object(given, options))
    if hasattr(type(given), "get_chain"):
        return _finished(walkers.from_sampler(given))
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        return _finished(objects.from_frame(given))
    if isinstance(given, Mapping):
        return _finished(objects.from_mapping(given))
    raise InputError(
        f"draws: this {type(given).__name__} cannot be read; give a path, a DataFrame, a dict of arrays, "
        "an ArviZ or xarray object or an emcee sampler"
    )


def _finished(sample: Sample) -> Sample:
    sample = with_bookkeeping(sample)
    if not sample.names:
        raise InputError(f"{sample.source}: holds no variables")
    return sample
