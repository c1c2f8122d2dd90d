"""Find the draws among the objects of an R file, and name whatever else it holds."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from riskproj.draws.sample import choose
from riskproj.errors import InputError, listing
from riskproj.files.r import RValue

Form = Literal["frame", "arrays", "draws_list", "mcmc.list", "adnuts", "matrix", "by chain"]
"""`arrays` is a list with no plain vector of draws, or with other things beside them, so its parts could be meant."""

_DEEPEST = 4
_PLAIN = {"integer64", "AsIs", "units", "array", "matrix"}
"""Classes that do not give an array's first axis another meaning."""
_ENCODED = {"rle", "POSIXlt", "vctrs_rcrd", "simple_triplet_matrix", "simple_sparse_array", "density"}
"""Lists whose vectors together encode something else."""


def find_draws(objects: list[RValue], wanted: str | None, path: Path) -> tuple[Form, RValue]:
    found = {value.name or "draws": (form, value) for each in objects for form, value in _search(each, 0)}
    if not found:
        held = listing(f"{value.name} ({value.description})".strip() for value in objects)
        raise InputError(
            f"{path}: holds no data frame, matrix, mcmc.list or array of draws, only {held}; "
            "in R, turn the draws into a data frame and save that"
        )
    sure = {name: value for name, (form, value) in found.items() if form != "arrays"}
    if wanted is not None:
        return found[choose(path, list(found), wanted, "object")]
    whole = [name for name, (form, value) in found.items() if form == "arrays" and _is_meant(value, [*sure.values()])]
    return found[choose(path, whole or list(sure), None, "object")]


def _is_meant(arrays: RValue, others: list[RValue]) -> bool:
    """A list is read whole if it takes in all else that could be draws, and is no mere wrapping of one table."""
    read, _ = members(arrays)
    if not {other.name for other in others} <= {item.name for _, item in read}:
        return False
    if len(others) != 1 or sum(len(item.shape) > 1 for _, item in read) > 1:
        return True
    return len(read) > 1 and not others[0].labels(1)


def _search(value: RValue, depth: int) -> Iterator[tuple[Form, RValue]]:
    if not _ENCODED.isdisjoint(value.classes):
        return
    if form := _form(value):
        yield form, value
    if form in (None, "arrays") and value.kind == "list" and depth < _DEEPEST:
        for _, item in value.items():
            yield from _search(item, depth + 1)


def _form(value: RValue) -> Form | None:
    if value.is_numeric:
        if len(value.shape) == 2 or "mcmc" in value.classes:
            return "matrix"
        return "by chain" if _is_by_chain(value) else None
    items = value.items() if value.kind == "list" else []
    if "data.frame" in value.classes:
        return "frame"
    if "draws_list" in value.classes:
        return "draws_list"
    if items and ("mcmc.list" in value.classes or all("mcmc" in item.classes for _, item in items)):
        # A plain list of coda objects with names may hold different quantities, and then is no set of chains.
        return "mcmc.list" if "mcmc.list" in value.classes or not value.names else None
    read, unread = members(value) if items else ([], [])
    if read and not unread and any(len(item.shape) == 1 for _, item in read):
        return "frame"
    if {"samples", "warmup"} <= dict(items).keys() and dict(items)["samples"].is_numeric:
        return "adnuts"
    by_chain = any(_is_by_chain(item) or re.fullmatch(r"(?i)chain\W?_?\d+", name) for name, item in read)
    return "arrays" if len(read) > bool(unread) and not by_chain else None


def members(table: RValue) -> tuple[list[tuple[str, RValue]], list[str]]:
    """Return the columns of a data frame, or a list's arrays with the draws on axis 1, and what the others are."""
    items = table.items()
    if "data.frame" in table.classes:
        read = [(name, item) for name, item in items if item.is_numeric or item.is_text]
    else:
        arrays = [(name, item) for name, item in items if name and item.is_numeric and _PLAIN.issuperset(item.classes)]
        count = max([2, *(item.shape[0] for _, item in arrays)])
        read = [(name, item) for name, item in arrays if item.shape[0] == count]
    taken = {item for _, item in read}
    return read, [f"{name or item.name} ({item.description})" for name, item in items if item not in taken]


def _is_by_chain(array: RValue) -> bool:
    """Tell iteration × chain × variable from another array, such as iteration × year × age."""
    if len(array.shape) != 3:
        return False
    if len(array.axes) == 3 and any(array.axes):
        return array.axes[1].casefold().startswith("chain")
    labels = array.labels(2)
    return bool(labels) and not array.labels(1) and not any(label.isdigit() for label in labels)


def beside(chosen: RValue, objects: list[RValue]) -> list[str]:
    """Name the objects that neither are the chosen one nor hold it."""
    names = []
    for value in objects:
        if value.name == chosen.name or value.kind == "NULL":
            continue
        if not value.name or chosen.name.startswith((f"{value.name}$", f"{value.name}[[")):
            names += beside(chosen, [item for _, item in value.items()])
        else:
            names.append(f"{value.name} ({value.description})")
    return names
