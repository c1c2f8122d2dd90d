"""Draws saved from R: data frames, matrices, coda's chains, the posterior package's draws and adnuts fits."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from riskproj.draws.combine import stack
from riskproj.draws.formats.objects import from_columns
from riskproj.draws.formats.r_search import Form, beside, find_draws, members
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Options, Sample, counted, damage_reported, grid_rows, unnamed
from riskproj.errors import InputError
from riskproj.files.r import RValue, is_r_data, read_r

Maker = Callable[[RValue, str], Sample]


def claims(start: bytes, path: Path) -> bool:
    return is_r_data(start)


def read(path: Path, options: Options) -> Sample:
    makers: dict[Form, Maker] = {
        "frame": _frame,
        "arrays": _frame,
        "draws_list": partial(_chains, _frame, "draws_list"),
        "mcmc.list": partial(_chains, _matrix, "mcmc.list"),
        "adnuts": _adnuts,
        "matrix": _matrix,
        "by chain": _array,
    }
    with damage_reported(path, "an R data file"):
        objects = list(read_r(path).values())
        form, value = find_draws(objects, options.object, path)
        sample = makers[form](value, f"{path} ({value.name})" if value.name else str(path))
        sample = sample.leaving_out("R objects", beside(value, objects))
    return replace(sample, format=f"R {sample.format}")


def _frame(frame: RValue, source: str) -> Sample:
    names: list[str] = []
    columns = []
    read, unread = members(frame)
    for name, item in read:
        values = item.numbers() if item.is_numeric else np.array(item.strings(), object).reshape(item.shape, order="F")
        check_size(source, columns=len(names) + math.prod(values.shape[1:]))
        labels = [item.labels(axis) or range(1, size + 1) for axis, size in enumerate(values.shape)]
        for index in np.ndindex(values.shape[1:]):
            inside = ",".join(str(labels[axis][at]) for axis, at in enumerate(index, 1))
            names.append(f"{name}[{inside}]" if index else name)
            columns.append(values[:, *index])
    kind = "draws_df" if "draws_df" in frame.classes else "data frame" if frame.classes else "list"
    return _table(names, columns, source, kind).leaving_out("parts that are no draws", unread)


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
    sample = sample.leaving_out("parts of the fit", [name for name in items if name not in ("samples", "warmup")])
    note = f"{counted(int(warmup), 'warm-up iteration')} of each chain left out"
    return sample.then(lambda rows: rows.noting(note)) if warmup else sample


def _chains(maker: Maker, kind: str, chains: RValue, source: str) -> Sample:
    each = [maker(item, f"{source}, chain {number}") for number, (_, item) in enumerate(chains.items(), 1)]
    return replace(stack(each), format=kind, source=source).then(lambda rows: rows.in_order())
