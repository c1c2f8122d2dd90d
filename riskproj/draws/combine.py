"""Put several files together: chains one after another, or quantities side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import accumulate, combinations

import numpy as np

from riskproj.arrays import Ints
from riskproj.draws.limits import check_size
from riskproj.draws.sample import Rows, Sample, counted
from riskproj.errors import InputError, listing
from riskproj.files.names import NameIndex


def stack(samples: Sequence[Sample]) -> Sample:
    """Lay chains end to end. Columns are matched by name, so their order may differ between the files."""
    if len(samples) == 1:
        return samples[0]
    first, source = samples[0], listing((sample.source for sample in samples), 2)
    places = [_places_of(first, sample) for sample in samples]

    def load(columns: Sequence[int]) -> Rows:
        parts: list[Rows] = []
        for sample, place in zip(samples, places, strict=True):
            rows = sample.load([place[at] for at in columns])
            parts.append(rows if sample.format == "AGEPRO bootstrap" else rows.in_order())
            check_size(source, sum(part.count for part in parts), columns_read=len(columns))
        return _end_to_end(parts, [sample.source for sample in samples])

    remarks = _once(remark for sample in samples for remark in sample.remarks)
    return Sample(" and ".join(_once(s.format for s in samples)), source, first.names, load, remarks)


def _places_of(first: Sample, other: Sample) -> list[int]:
    if other.names == first.names:
        return list(range(len(first.names)))
    found = list(map(NameIndex(other.names).find, first.names))
    odd = [name for name, places in zip(first.names, found, strict=True) if len(places) != 1]
    used = {at for places in found for at in places}
    if odd := odd or [name for at, name in enumerate(other.names) if at not in used]:
        raise InputError(
            f"{other.source}: is not a chain of the same run as {first.source}, since only one of them has "
            f"{listing(odd, 3)}; name the files one by one, under 'join' if they hold different quantities"
        )
    return [places[0] for places in found]


def _end_to_end(parts: list[Rows], sources: list[str]) -> Rows:
    starts = [0, *accumulate(part.count for part in parts)]
    weighted = [part.log_weight is not None for part in parts]
    if any(weighted) and not all(weighted):
        raise InputError(f"{sources[weighted.index(False)]}: has no log_weight, though other chains have one")
    chains: list[Ints] = []
    for part in parts:
        own = np.zeros(part.count, np.int64) if part.chain is None else part.chain
        chains.append(np.unique(own, return_inverse=True)[1] + (chains[-1].max() if chains else 0) + 1)
    places = [part.locate for part in parts]

    def locate(slot: int, row: int) -> str:
        at = int(np.searchsorted(starts, row, side="right")) - 1
        return places[at](slot, row - starts[at])

    def joined(name: str) -> np.ndarray | None:
        arrays = [getattr(part, name) for part in parts]
        return None if any(array is None for array in arrays) else np.concatenate(arrays)

    words = {
        slot: np.concatenate([part.words.get(slot, np.full(part.count, None)) for part in parts])
        for slot in {slot for part in parts for slot in part.words}
    }
    values = [np.concatenate(pieces) for pieces in zip(*(part.values for part in parts), strict=True)]
    rows = Rows(values, starts[-1], locate, words, np.concatenate(chains), joined("draw"))
    rows = replace(rows, log_weight=joined("log_weight"), objective=joined("objective"))
    return _with_messages(replace(rows, numbered=all(part.numbered for part in parts)), parts).warning(
        *_copies(parts, sources)
    )


def _copies(parts: list[Rows], sources: list[str]) -> list[str]:
    """Warn of files that start with the very same draws: a copy, or two chains with one seed."""
    seen: dict[bytes, str] = {}
    warnings = []
    for part, source in zip(parts, sources, strict=True):
        start = np.array([column[:100] for column in part.values])
        if start.size and (start != start[:, :1]).any() and seen.setdefault(start.tobytes(), source) is not source:
            warnings.append(f"{source}: repeats the draws of {seen[start.tobytes()]}, so they count twice")
    return warnings


def join(samples: Sequence[Sample]) -> Sample:
    """Set the quantities of several files side by side, matching their rows by chain and iteration."""
    if len(samples) == 1:
        return samples[0]
    owners = [(n, at) for n, sample in enumerate(samples) for at in range(len(sample.names))]
    sources = [sample.source for sample in samples]

    def load(columns: Sequence[int]) -> Rows:
        asked: list[list[int]] = [[] for _ in samples]
        slots = []
        for n, at in (owners[column] for column in columns):
            slots.append((n, len(asked[n])))
            asked[n].append(at)
        parts = _aligned([sample.load(own) for sample, own in zip(samples, asked, strict=True)], sources)
        _check_one_run(parts, sources)
        lead = max(parts, key=lambda part: (part.numbered, part.draw is not None))
        weights = [part.log_weight for part in parts if part.log_weight is not None]
        if any(not np.array_equal(weights[0], other, equal_nan=True) for other in weights[1:]):
            raise InputError(f"{listing(sources)}: give different values of log_weight for the same draws")
        places = [part.locate for part in parts]
        rows = replace(
            lead,
            values=[parts[n].values[own] for n, own in slots],
            words={slot: parts[n].words[own] for slot, (n, own) in enumerate(slots) if own in parts[n].words},
            locate=lambda slot, row: places[slots[slot][0]](slots[slot][1], row) if slots else sources[0],
            log_weight=weights[0] if weights else None,
        )
        return _with_messages(rows, parts)

    names = tuple(name for sample in samples for name in sample.names)
    remarks = _once(remark for sample in samples for remark in sample.remarks)
    formats = " and ".join(_once(sample.format for sample in samples))
    return Sample(formats, listing(sources, 3), names, load, remarks, tuple(samples))


def _aligned(parts: list[Rows], sources: list[str]) -> list[Rows]:
    numbered = [at for at, part in enumerate(parts) if part.numbered]
    if len(numbered) == len(parts):
        return _by_iteration(parts, sources)
    if len({part.count for part in parts}) > 1:
        counts = ", ".join(f"{source} has {part.count:,}" for source, part in zip(sources, parts, strict=True))
        raise InputError(f"files without iteration numbers must have equally many rows to be joined: {counts}")
    for a, b in combinations(numbered, 2):
        if not np.array_equal(np.asarray(parts[a].draw), np.asarray(parts[b].draw)):
            raise InputError(f"{sources[a]} and {sources[b]} hold different iterations, so cannot join by row")
    return [
        parts[0].noting("the files were joined row by row, as not all have iteration numbers"),
        *parts[1:],
    ]


def _by_iteration(parts: list[Rows], sources: list[str]) -> list[Rows]:
    pairs = [np.column_stack([np.asarray(part.chain), np.asarray(part.draw)]) for part in parts]
    chains = [np.unique(pair[:, 0]) for pair in pairs]
    for at, pair in enumerate(pairs):
        if len(chains[at]) == 1:
            pair[:, 0] = chains[at][0] = 1
        for axis, what in enumerate(("chains", "draws")):
            spans = sorted((each[:, axis].min(), each[:, axis].max()) for each in (pairs[0], pair))
            if spans[0][0] == 0 and spans[1] == (1, spans[0][1] + 1):
                raise InputError(f"{sources[0]} and {sources[at]}: one counts {what} from 0, the other from 1")
    codes = np.unique(np.concatenate(pairs), axis=0, return_inverse=True)[1].ravel()
    keys = np.split(codes, list(accumulate(part.count for part in parts))[:-1])
    shared = reduce(np.intersect1d, keys)
    if not len(shared):
        raise InputError(f"{listing(sources)}: have no iteration in common, so are not from one run")
    aligned = []
    for part, key, source in zip(parts, keys, sources, strict=True):
        if lone := np.asarray(part.draw)[~np.isin(key, shared)].tolist():
            part = part.warning(
                f"{source}: {counted(len(lone), 'draw')} left out that another of the joined files lacks "
                f"(iteration {listing(lone, 4)})"
            )
        order = np.argsort(key)
        aligned.append(part.take(order[np.searchsorted(key[order], shared)]))
    return aligned


def _check_one_run(parts: list[Rows], sources: list[str]) -> None:
    """Two runs number their iterations alike, but do not reach the same objective function."""
    found = [(part, part.objective, s) for part, s in zip(parts, sources, strict=True) if part.objective is not None]
    for part, objective, _ in found[1:]:
        for row in np.flatnonzero(~np.isclose(objective, found[0][1], rtol=2e-5, atol=0, equal_nan=True)):
            raise InputError(
                f"{part.locate(0, int(row))}: the objective function is {objective[row]:g}, but "
                f"{found[0][2]} has {found[0][1][row]:g} there; the files are from different runs"
            )


def _with_messages(rows: Rows, parts: list[Rows]) -> Rows:
    return replace(
        rows,
        notes=_once(note for part in parts for note in part.notes),
        warnings=_once(warning for part in parts for warning in part.warnings),
        notice=" ".join(_once(part.notice for part in parts if part.notice)) or None,
    )


def _once(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))
