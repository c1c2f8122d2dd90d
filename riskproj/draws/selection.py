"""Choose the draws to use: burn-in, thinning, draws with missing values, and a subsample, in that order."""

from collections.abc import Sequence

import numpy as np

from riskproj.arrays import Bools, Floats, Ints
from riskproj.draws.sample import Rows, counted, positions
from riskproj.draws.source import DrawsSource
from riskproj.errors import InputError, listing
from riskproj.files.numerals import why_not_a_number
from riskproj.files.units_row import is_units_row, units_row_error

_MOST_PROBLEMS = 10
DROP_ADVICE = "; to leave such draws out, set drop_missing = true under [draws]"


def after_burn_in(rows: Rows, source: DrawsSource, name: str) -> Rows:
    """Drop the first `burn_in` rows of each chain, and keep every `thin`th of the rest."""
    if source.burn_in == 0 and source.thin == 1:
        return rows
    chain = np.ones(rows.count, np.int64) if rows.chain is None else rows.chain
    shortest = int(np.unique(chain, return_counts=True)[1].min())
    if source.burn_in >= shortest:
        raise InputError(
            f"{name}: a burn-in of {source.burn_in:,} leaves nothing of a chain of {shortest:,}; "
            "it counts rows of the file, not iterations of the sampler"
        )
    place = positions(chain, rows.draw) - source.burn_in
    kept = np.flatnonzero((place >= 0) & (place % min(source.thin, rows.count) == 0))
    notes = []
    if source.burn_in:
        notes.append(f"the first {counted(source.burn_in, 'draw')} of each chain left out as burn-in")
    if source.thin > 1:
        notes.append(f"thinned to 1 draw in {source.thin:,}, which leaves {len(kept):,}")
    return rows.take(kept, *notes)


def complete(rows: Rows, names: Sequence[str], drop_missing: bool) -> Rows:
    """Refuse text and infinite values, and refuse or drop the draws that have missing ones."""
    refuse_units_row(rows)
    columns = dict(enumerate(zip(names, rows.values, strict=True)))
    if rows.log_weight is not None:
        columns[-1] = ("log_weight", rows.log_weight)
    lacking = np.zeros(rows.count, bool)
    problems = []
    for slot, (name, values) in columns.items():
        if not np.isfinite(values).all():
            problems += column_problems(rows, max(slot, 0), name, values, drop_missing, slot >= 0)
            lacking |= np.isnan(values)
    if len(problems) > _MOST_PROBLEMS:
        problems[_MOST_PROBLEMS:] = [f"and {counted(len(problems) - _MOST_PROBLEMS, 'more such problem')}"]
    if problems:
        raise InputError(*problems)
    if lacking.all():
        empty = listing(name for name, values in columns.values() if np.isnan(values).any())
        raise InputError(f"{rows.locate(0, 0)}: this and every other draw has a missing value, in {empty}")
    if not lacking.any():
        return rows
    note = f"{int(lacking.sum()):,} of {counted(rows.count, 'draw')} left out for missing values"
    return rows.take(np.flatnonzero(~lacking), note)


def refuse_units_row(rows: Rows) -> None:
    """A table that was read with its row of units, and saved again from R or pandas, still has that row."""
    slots = [slot for slot, words in rows.words.items() if words[0] and np.isfinite(rows.values[slot][1:3]).any()]
    if slots and is_units_row([rows.words[slot][0] for slot in slots]) and len(slots) > len(rows.values) / 2:
        raise units_row_error(rows.locate(slots[0], 0), can_comment=False)


def column_problems(
    rows: Rows, slot: int, name: str, values: Floats, allow_missing: bool, may_be_text: bool = True
) -> list[str]:
    """Describe a column's text, its infinite values and, unless allowed, its missing ones."""
    words = rows.words.get(slot) if may_be_text else None
    text: Bools = np.zeros(rows.count, bool) if words is None else words.astype(bool)
    problems = []
    if words is not None and len(found := np.flatnonzero(text)):
        problems.append(_at(rows, slot, found, f"{name} is {why_not_a_number(words[found[0]])}"))
    if len(found := np.flatnonzero(np.isinf(values))):
        problems.append(_at(rows, slot, found, f"{name} is infinite"))
    if not allow_missing and len(found := np.flatnonzero(np.isnan(values) & ~text)):
        problems.append(_at(rows, slot, found, f"{name} is missing") + DROP_ADVICE)
    return problems


def _at(rows: Rows, slot: int, found: Ints, cause: str) -> str:
    first, *others = (rows.locate(slot, int(row)) for row in found[:6])
    file = first.rpartition(", ")[0] + ", "
    rest = f" and {len(found) - 6:,} more" if len(found) > 6 else ""
    also = f" (likewise {', '.join(place.removeprefix(file) for place in others)}{rest})" if others else ""
    return f"{first}: {cause}{also}"


def subsample(rows: Rows, source: DrawsSource) -> Rows:
    """Keep `subsample` draws, chosen without replacement and left in their order."""
    if source.subsample is None or source.subsample == rows.count:
        return rows
    if source.subsample > rows.count:
        return rows.noting(f"all {rows.count:,} draws are used, being fewer than the subsample asked for")
    chosen = np.random.default_rng(source.seed).choice(rows.count, source.subsample, replace=False)
    note = f"a subsample of {source.subsample:,} of {rows.count:,} draws, with seed {source.seed}"
    return rows.take(np.sort(chosen), note)
