"""Set apart the columns that describe a draw (chain, iteration, weight) from those that are quantities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from riskproj.arrays import Floats, Ints
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Rows, Sample, counted
from riskproj.errors import InputError, listing
from riskproj.files.numerals import why_not_a_number

_ROLES = {
    "chain": ("chain", ".chain"),
    "draw": ("draw", ".iteration", "iter", "iteration", ".draw"),
    "log_weight": ("log_weight", ".log_weight", "log weight"),
    "objective": ("objective_function",),
    "divergent": ("divergent__",),
    "approximation": ("log_g__", "log_q__", "lp_approx__"),
}
"""The headings that can fill each role, best first."""


def with_bookkeeping(sample: Sample) -> Sample:
    """Return the sample with only its quantities as names, and its other columns put to their use."""
    check_size(sample.source, columns=len(sample.names))
    folded = [name.strip().casefold() for name in sample.names]
    roles = {}
    for role, headings in _ROLES.items():
        if heading := next((each for each in headings if each in folded), None):
            if folded.count(heading) > 1:
                raise InputError(f"{sample.source}: has more than one column named '{heading}'")
            roles[role] = folded.index(heading)
    reserved = {heading for headings in _ROLES.values() for heading in headings}
    kept = [at for at, name in enumerate(folded) if name not in reserved and not name.endswith("__")]
    own = [name for name in sample.names if name.endswith("__") or name.casefold() == "objective_function"]

    def load(columns: Sequence[int]) -> Rows:
        rows = sample.load([*(kept[at] for at in columns), *roles.values()])
        if rows.count == 0:
            raise InputError("; ".join([f"{sample.source}: holds no draws", *rows.notes, *rows.warnings]))
        slots = {role: len(columns) + at for at, role in enumerate(roles)}
        rows = _assign(rows, slots, sample.source)
        words = {slot: each for slot, each in rows.words.items() if slot < len(columns)}
        return replace(rows, values=rows.values[: len(columns)], words=words)

    remarks = [f"the sampler's own columns are not variables: {listing(own, 8)}"] if own else []
    names = tuple(sample.names[at] for at in kept)
    return replace(sample, names=names, load=load, remarks=(*sample.remarks, *remarks))


def _assign(rows: Rows, slots: dict[str, int], source: str) -> Rows:
    if "log_weight" in slots:
        _refuse_words(rows, slots["log_weight"], "log_weight")
        rows = replace(rows, log_weight=rows.values[slots["log_weight"]])
    if "objective" in slots:
        rows = replace(rows, objective=rows.values[slots["objective"]])
    if "divergent" in slots and (count := int((rows.values[slots["divergent"]] > 0).sum())):
        rows = rows.warning(f"{source}: {counted(count, 'draw')} ended in a divergence, so may be biased")
    if "approximation" in slots:
        rows = _approximated(rows, rows.values[slots["approximation"]], source)
    if "chain" in slots:
        rows = replace(rows, chain=_chains(rows, slots["chain"]))
    if "draw" in slots:
        return _with_iterations(rows, _whole(rows, slots["draw"], "the iteration number"))
    return rows.in_order() if "chain" in slots else rows


def _approximated(rows: Rows, log_density: Floats, source: str) -> Rows:
    """Stan's approximations keep their column of log densities when their comments are lost."""
    if log_density[0] == 0 and log_density[1:].any():
        rows = rows.take(np.arange(1, rows.count), "the first row left out, being the approximation's mean")
    return rows.approximate(f"{source}: by its columns, this is from a method of Stan's that")


def _chains(rows: Rows, slot: int) -> Ints:
    """Return the chains' numbers. Chains with names are numbered as they first appear."""
    words = rows.words.get(slot)
    if words is None or not all(words):
        return _whole(rows, slot, "the chain")
    numbers = {word: number for number, word in enumerate(dict.fromkeys(words), 1)}
    return np.array([numbers[word] for word in words], dtype=np.int64)


def _whole(rows: Rows, slot: int, what: str) -> Ints:
    _refuse_words(rows, slot, what)
    values = rows.values[slot]
    for row in np.flatnonzero(~(np.abs(values) < 2**53) | (values != np.round(values))):
        found = "missing" if np.isnan(values[row]) else f"{values[row]:g}, which is not a whole number"
        raise InputError(f"{rows.locate(slot, int(row))}: {what} is {found}")
    return values.astype(np.int64)


def _refuse_words(rows: Rows, slot: int, what: str) -> None:
    for row, word in enumerate(rows.words.get(slot, ())):
        if word is not None:
            raise InputError(f"{rows.locate(slot, row)}: {what} is {why_not_a_number(word)}")


def _with_iterations(rows: Rows, draw: Ints) -> Rows:
    chain = np.ones(rows.count, np.int64) if rows.chain is None else rows.chain
    order = np.lexsort((draw, chain))
    repeats = order[1:][(np.diff(draw[order]) == 0) & (np.diff(chain[order]) == 0)]
    if not len(repeats):
        return replace(rows, chain=chain, draw=draw, numbered=True)
    restarts = np.flatnonzero(np.diff(draw) <= 0) + 1
    if rows.chain is None and (draw[restarts] == draw[0]).all() and (np.diff([0, *restarts]) > 1).all():
        chain = np.searchsorted(restarts, np.arange(rows.count), side="right") + 1
        note = f"the iteration numbers start again, so the rows are taken as {len(restarts) + 1:,} chains"
        return replace(rows, chain=chain, draw=draw, numbered=True).noting(note)
    first = int(repeats.min())
    return replace(rows, draw=None).warning(
        f"{rows.locate(0, first)}: iteration {draw[first]} comes twice in one chain, so the order of the "
        "draws is unknown and they count as independent; check that no rows were copied"
    )
