"""Draws saved from R: data frames, matrices, coda's chains, the posterior package's draws and adnuts fits."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from riskproj.draws.combine import stack
from riskproj.draws.formats.objects import from_columns
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Options, Sample, choose, counted, damage_reported, grid_rows, unnamed
from riskproj.errors import InputError, listing
from riskproj.files.r import RValue, is_r_data, read_r

Maker = Callable[[RValue, str], Sample]
_DEEPEST = 4


def claims(start: bytes, path: Path) -> bool:
    return is_r_data(start)


def read(path: Path, options: Options) -> Sample:
    with damage_reported(path, "an R data file"):
        objects = read_r(path).items()
        found = {place or "draws": hit for name, value in objects for place, hit in _search(name, value, 0)}
        if not found:
            held = listing(f"{name} ({value.description})".strip() for name, value in objects)
            raise InputError(
                f"{path}: holds no data frame, matrix, mcmc.list or array of draws, only {held}; "
                "in R, turn the draws into a data frame and save that"
            )
        name = choose(path, list(found), options.object, "object")
        maker, value = found[name]
        sample = maker(value, str(path) if name == "draws" and len(found) == 1 else f"{path} ({name})")
    return replace(sample, format=f"R {sample.format}")


def _search(place: str, value: RValue, depth: int) -> Iterator[tuple[str, tuple[Maker, RValue]]]:
    """Yield whatever could be draws, named as R would reach it."""
    if maker := _maker(value):
        yield place, (maker, value)
    elif depth < _DEEPEST:
        for number, (name, item) in enumerate(value.items(), 1):
            inner = f"{place}${name}".lstrip("$") if name else f"{place}[[{number}]]"
            yield from _search(inner, item, depth + 1)


def _maker(value: RValue) -> Maker | None:
    items = value.items()
    if "data.frame" in value.classes or _is_list_of_draws(items):
        return _frame
    if "draws_list" in value.classes:
        return partial(_chains, _frame, "draws_list")
    if items and ("mcmc.list" in value.classes or all("mcmc" in item.classes for _, item in items)):
        return partial(_chains, _matrix, "mcmc.list") if _alike(value) else None
    if {"samples", "warmup"} <= dict(items).keys() and dict(items)["samples"].is_numeric:
        return _adnuts
    if value.is_numeric and (len(value.shape) == 2 or "mcmc" in value.classes):
        return _matrix
    if value.is_numeric and len(value.shape) == 3 and _is_by_chain(value):
        return _array
    return None


def _is_list_of_draws(items: list[tuple[str, RValue]]) -> bool:
    """Know a list such as rstan's extract() gives: named vectors and arrays with the draws on axis 1."""
    if not items or not all(name and item.is_numeric and not item.classes for name, item in items):
        return False
    shapes = [item.shape for _, item in items]
    return len({shape[0] for shape in shapes}) == 1 and shapes[0][0] > 1 and min(map(len, shapes)) == 1


def _alike(chains: RValue) -> bool:
    """A plain list of coda objects may hold different quantities, and then is no set of chains."""
    return "mcmc.list" in chains.classes or not chains.text_of("names")


def _is_by_chain(array: RValue) -> bool:
    """Tell iteration × chain × variable from another array, such as iteration × year × age."""
    axes = array.axes
    if len(axes) == 3 and any(axes):
        return axes[1].casefold().startswith("chain")
    labels = array.labels(2)
    return bool(labels) and not array.labels(1) and not any(label.isdigit() for label in labels)


def _frame(frame: RValue, source: str) -> Sample:
    names: list[str] = []
    columns = []
    for name, item in frame.items():
        if not (item.is_numeric or item.is_text):
            continue
        values = item.numbers() if item.is_numeric else np.array(item.strings(), object).reshape(item.shape, order="F")
        check_size(source, columns=len(names) + math.prod(values.shape[1:]))
        labels = [item.labels(axis) or range(1, size + 1) for axis, size in enumerate(values.shape)]
        for index in np.ndindex(values.shape[1:]):
            inside = ",".join(str(labels[axis][at]) for axis, at in enumerate(index, 1))
            names.append(f"{name}[{inside}]" if index else name)
            columns.append(values[:, *index])
    kind = "draws_df" if "draws_df" in frame.classes else "data frame" if frame.classes else "list"
    return _table(names, columns, source, kind)


def _table(names: list[str], columns: list[np.ndarray], source: str, kind: str) -> Sample:
    if len(names) != len(columns) or len({len(column) for column in columns}) != 1:
        raise InputError(f"{source}: holds no draws, or columns of different lengths")
    return from_columns(names, columns, source, kind)


def _matrix(matrix: RValue, source: str) -> Sample:
    values = matrix.numbers()
    values = values if values.ndim == 2 else values[:, None]
    names, columns = matrix.labels(1) or list(unnamed(values.shape[1])), list(values.T)
    if "mcpar" in matrix.attributes:  # the first iteration, the last and the thinning
        first, _, thin = matrix.attributes["mcpar"].numbers().astype(np.int64)
        draw, one = first + thin * np.arange(len(values)), np.ones(len(values), np.int64)
        sample = _table(names, columns, source, "mcmc")
        return sample.then(lambda rows: replace(rows, chain=one, draw=draw, numbered=True))
    if "nchains" in matrix.attributes:
        chains = int(matrix.attributes["nchains"].numbers()[0])
        if not 0 < chains <= len(values) or len(values) % chains:
            raise InputError(f"{source}: its {len(values):,} draws do not divide into its {chains:,} chains")
        return _on_grid(_table(names, columns, source, "draws_matrix"), chains, len(values) // chains)
    return _table(names, columns, source, "matrix")


def _array(array: RValue, source: str, warmup: int = 0) -> Sample:
    values = array.numbers()[warmup:]
    draws, chains, width = values.shape
    columns = [values[:, :, at].ravel(order="F") for at in range(width)]
    sample = _table(array.labels(2) or list(unnamed(width)), columns, source, "array of draws")
    return _on_grid(sample, chains, draws)


def _on_grid(sample: Sample, chains: int, draws: int) -> Sample:
    grid = grid_rows([], sample.source, np.arange(1, chains + 1), np.arange(1, draws + 1))
    return sample.then(lambda rows: replace(grid, values=rows.values))


def _adnuts(fit: RValue, source: str) -> Sample:
    """`warmup` counts the rows of `samples`, after thinning, that belong to the warm-up."""
    items = dict(fit.items())
    warmup = float(items["warmup"].numbers()[0])
    if not warmup >= 0:
        raise InputError(f"{source}: its warm-up is {warmup:g} iterations")
    sample = replace(_array(items["samples"], source, int(warmup)), format="adnuts fit")
    note = f"{counted(int(warmup), 'warm-up iteration')} of each chain left out"
    return sample.then(lambda rows: rows.noting(note)) if warmup else sample


def _chains(maker: Maker, kind: str, chains: RValue, source: str) -> Sample:
    each = [maker(item, f"{source}, chain {number}") for number, (_, item) in enumerate(chains.items(), 1)]
    return replace(stack(each), format=kind, source=source).then(lambda rows: rows.in_order())
