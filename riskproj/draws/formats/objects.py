"""Draws that are already in memory: a DataFrame, a dict of arrays, or the `Draws` of an earlier reading."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws.formats.delimited import to_numbers
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Rows, Sample, Words, unnamed
from riskproj.draws.table import Draws
from riskproj.errors import InputError
from riskproj.files.numerals import Marks


def from_columns(names: Sequence[str], columns: Sequence[Any], source: str, format_name: str) -> Sample:
    """Offer one-dimensional arrays of one length."""
    count = len(columns[0]) if len(columns) else 0
    check_size(source, count, len(names))

    def load(places: Sequence[int]) -> Rows:
        found = [as_numbers(columns[at]) for at in places]
        words = {slot: words for slot, (_, words) in enumerate(found) if words is not None}
        return Rows([values for values, _ in found], count, lambda _, row: f"{source}, row {row + 1}", words)

    return Sample(format_name, source, tuple(name.strip() for name in names), load)


def as_numbers(column: Any) -> tuple[Floats, Words | None]:
    """Return an array's values as floats, and its cells that are text if there are any."""
    if np.ma.isMaskedArray(column) and column.dtype.kind in "fiub":
        column = np.ma.filled(column.astype(np.float64), np.nan)
    array = np.asarray(column)
    if array.dtype.kind in "fiub":
        return array.astype(np.float64, copy=False), None
    return to_numbers([str(cell).replace("<NA>", "") for cell in array], Marks())


def from_frame(frame: Any) -> Sample:
    """Offer a pandas DataFrame. Named levels of its index, such as chain and draw, count as columns."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    labels = [".".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    if list(frame.columns) == list(range(len(labels))):
        labels = list(unnamed(len(labels)))
    columns = [column for _, column in frame.items()] + [frame.index.get_level_values(n) for n in levels]
    sample = from_columns([*labels, *map(str, levels)], columns, "the DataFrame", "DataFrame")
    return sample.then(lambda rows: replace(rows, notice=frame.attrs.get("notice")))


def from_mapping(arrays: Mapping[Any, Any]) -> Sample:
    """Offer a dict of arrays with one entry for each draw. A single number stands for every draw."""
    source, found = "the dict of draws", {}
    for name, values in arrays.items():
        try:
            found[str(name)] = np.asanyarray(values)
        except ValueError:
            raise InputError(f"{source}: '{name}' has rows of different lengths") from None
    count = max((len(array) for array in found.values() if array.ndim), default=0)
    for name, array in found.items():
        if array.ndim > 1:
            raise InputError(
                f"{source}: '{name}' has the shape {array.shape}, which does not say which axis holds the "
                "draws; give one flat array for each quantity, or an xarray Dataset with named dimensions"
            )
        if array.ndim and len(array) != count:
            raise InputError(f"{source}: '{name}' has {len(array):,} values, but another has {count:,}")
    columns = [array if array.ndim else np.broadcast_to(array, count) for array in found.values()]
    return from_columns(list(found), columns, source, "dict of arrays")


def from_draws(draws: Draws) -> Sample:
    names = tuple(draws.columns)

    def load(places: Sequence[int]) -> Rows:
        return Rows(
            [draws.columns[names[at]] for at in places],
            draws.count,
            lambda slot, row: draws.where(names[places[slot]] if slot < len(places) else "", row),
            chain=draws.chain,
            draw=draws.draw,
            log_weight=draws.log_weight,
            notes=draws.notes,
            warnings=draws.warnings,
            notice=draws.notice,
        )

    return Sample("draws", draws.source, names, load)
