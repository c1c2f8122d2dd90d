"""ArviZ and xarray objects: variables with the dimensions chain and draw, and perhaps others."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from itertools import groupby, product
from typing import Any

import numpy as np

from riskproj.arrays import Floats, Ints
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Options, Rows, Sample, choose, counted, grid_rows
from riskproj.errors import InputError, listing

FORMAT = 1
"""The version of the attributes and coordinates by which `convert` restores a flat table."""

_WHOLE_VARIABLE = 20_000_000
_DRAW_AXES = ("draw", "iteration", "iter", "sample", "index")
_APPROXIMATION_MARKS = ("pathfinder", "optimizer_result", "lp_approx", "log_g", "log_q")
"""Groups that pymc-extras adds, and statistics that come from Stan."""


def from_object(given: Any, options: Options) -> Sample:
    """Offer an InferenceData, a DataTree, a Dataset or a DataArray."""
    source, name = f"the {type(given).__name__}", "ArviZ or xarray object"
    if hasattr(given, "to_dataset") and hasattr(given, "dtype"):
        given = given.to_dataset(name=given.name or "x")
    groups = list(getattr(given, "children", ()) if hasattr(given, "data_vars") else given.groups())
    chosen = choose_group(source, groups, options) if groups else ""
    dataset = given[chosen] if groups else given
    dataset = dataset.to_dataset() if hasattr(dataset, "children") else dataset
    sample = from_dataset(lambda: nullcontext(dataset), source, name)
    return with_run_facts(sample, groups, chosen, given["sample_stats"] if "sample_stats" in groups else {})


def choose_group(source: object, groups: Sequence[str], options: Options) -> str:
    """Take the posterior. Other groups reuse its names, so one of them is read only on request."""
    if options.object is not None:
        return choose(source, groups, options.object, "group")
    found = [group for group in groups if group.rpartition("/")[2] == "posterior"]
    if not found:
        raise InputError(f"{source}: has no group 'posterior', only {listing(groups, 12)}")
    return choose(source, found, None, "group")


def with_run_facts(sample: Sample, groups: Sequence[str], chosen: str, statistics: Any) -> Sample:
    """Add what the other groups tell. `statistics` maps the names of the group sample_stats to their arrays."""
    notes = ["the saved warm-up left out"] if "warmup_posterior" in groups else []
    divergences = int(statistics["diverging"][...].sum()) if "diverging" in statistics else 0
    warning = f"{sample.source}: {counted(divergences, 'draw')} ended in a divergence, so may be biased"
    sample = sample.then(lambda rows: rows.noting(*notes).warning(*[warning] * bool(divergences)))
    for mark in [name for name in _APPROXIMATION_MARKS if name in groups or name in statistics][:1]:
        cause = f"{sample.source}: by its '{mark}', this is from a method that"
        sample = sample.then(partial(Rows.approximate, cause=cause))
    others = [name for name in groups if name not in (chosen, "sample_stats") and not name.startswith("warmup_")]
    return sample.leaving_out("groups", others)


def from_dataset(opened: Callable[[], AbstractContextManager[Any]], source: str, format_name: str) -> Sample:
    """Offer each element of each variable as a column, such as `N[west,3]`."""
    with opened() as dataset:
        if dataset.attrs.get("riskproj_format", FORMAT) != FORMAT:
            raise InputError(f"{source}: was written by a later version of riskproj; upgrade to read it")
        grid, _ = _as_grid(dataset, source)
        count = grid.sizes["chain"] * grid.sizes["draw"]
        drawn = {key: each for key, each in grid.data_vars.items() if "draw" in each.dims and each.dtype.kind in "fiub"}
        check_size(source, count, sum(math.prod(_own_sizes(each).values()) for each in drawn.values()))
        elements = [(key, *element) for key, each in drawn.items() for element in _elements(each)]
        others = [key for key in grid.data_vars if key not in drawn]

    def load(columns: Sequence[int]) -> Rows:
        check_size(source, count, columns_read=len(columns))
        with opened() as dataset:
            grid, order = _as_grid(dataset, source)
            values = _values(grid, [(elements[at][0], elements[at][2]) for at in columns])
            rows = grid_rows(values, source, _numbers(grid, "chain"), _numbers(grid, "draw"))
            return _restored(rows, grid, order, source)

    sample = Sample(format_name, source, tuple(name for _, name, _ in elements), load)
    return sample.leaving_out("variables that are no draws of numbers", others)


def _as_grid(dataset: Any, source: str) -> tuple[Any, str]:
    """Return the dataset with dimensions chain and draw, and how much of the draws' order is known."""
    axis = next((name for name in _DRAW_AXES if name in dataset.dims), None)
    if axis is None:
        raise InputError(f"{source}: has no dimension 'draw', only {listing(dataset.dims) or 'single values'}")
    order = str(dataset.attrs.get("riskproj_order", "draws"))
    if axis in ("sample", "index"):  # a flat table, whose chain and draw are columns if it has them
        own = [name for name in ("chain", "draw") if name in dataset and dataset[name].dims == (axis,)]
        columns = {name.title(): (axis, dataset[name].values) for name in own}
        dataset, order = dataset.drop_vars([axis, *own], errors="ignore").assign(columns), "none"
    dataset = dataset if axis == "draw" else dataset.rename({axis: "draw"})
    if "chain" not in dataset.dims:
        dataset = dataset.drop_vars("chain", errors="ignore").expand_dims(chain=[1])
    return dataset, order


def _own_sizes(variable: Any) -> dict[str, int]:
    return {dim: size for dim, size in variable.sizes.items() if dim not in ("chain", "draw")}


def _elements(variable: Any) -> list[tuple[str, dict[str, int]]]:
    """Return each element's name and its index along each of the variable's own dimensions."""
    stem, sizes = str(variable.attrs.get("riskproj_name", variable.name)), _own_sizes(variable)
    labels = [[_label(each) for each in variable[dim].values.tolist()] for dim in sizes]
    elements = []
    for index in product(*map(range, sizes.values())):
        inside = ",".join(each[at] for each, at in zip(labels, index, strict=True))
        elements.append((f"{stem}[{inside}]" if sizes else stem, dict(zip(sizes, index, strict=True))))
    return elements


def _label(value: object) -> str:
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _values(grid: Any, elements: list[tuple[str, dict[str, int]]]) -> list[Floats]:
    shape = {dim: grid.sizes[dim] for dim in ("chain", "draw")}
    columns = []
    for key, group in groupby(elements, key=lambda element: element[0]):
        variable = grid.variables[key]
        if variable.size <= _WHOLE_VARIABLE:  # one read is far quicker than one for each element
            variable = variable.compute()
        for _, index in group:
            element = variable.isel(index).set_dims(shape).transpose(*shape)
            columns.append(np.asarray(element.values, np.float64).ravel())
    return columns


def _numbers(grid: Any, dim: str) -> Ints:
    """Return a dimension's labels if they are distinct whole numbers, and else count from 1."""
    labels = grid[dim].values
    distinct = labels.dtype.kind in "iu" and len(np.unique(labels)) == len(labels)
    return labels.astype(np.int64) if distinct else np.arange(1, len(labels) + 1)


def _restored(rows: Rows, grid: Any, order: str, source: str) -> Rows:
    """Undo what `convert` did to fit a flat table into chains of equal length."""
    notice = grid.attrs.get("riskproj_notice")
    rows = replace(rows, notice=notice and str(notice), numbered="draw" in grid.coords and order == "draws")
    if "riskproj_row" in grid.coords:
        row, draw = (grid[key].transpose("chain", "draw").values.ravel() for key in ("riskproj_row", "riskproj_draw"))
        filled = np.flatnonzero(row >= 0)
        rows = replace(rows, draw=draw.astype(np.int64)).take(filled[np.argsort(row[filled])])
    if order == "draws":
        return rows
    chain = rows.chain if order == "chains" else None
    return replace(rows, chain=chain, draw=None, locate=lambda _, row: f"{source}, draw {row + 1}")
