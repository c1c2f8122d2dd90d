"""Decide which of a file's columns, at what scale, stands behind each of our names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from riskproj.arrays import Floats
from riskproj.draws import patterns
from riskproj.draws.sample import Sample
from riskproj.draws.source import MapEntry, Quantity
from riskproj.draws.units import power_of_ten
from riskproj.errors import InputError, listing, suggest
from riskproj.files.names import dotted

_LOGARITHM = re.compile(r"(?<![A-Za-z])([Ll](og|n)(?![a-z])|(LOG|LN)(?![A-Za-z]))")


@dataclass(frozen=True)
class Recipe:
    """How one column is made: value = 10^power × factor × Σ x, with exp(x) in place of x if `log`."""

    name: str
    columns: tuple[int, ...] = ()
    """The places of the x among the file's columns; none for a constant."""
    constant: float = 0.0
    power: int = 0
    factor: float = 1.0
    log: bool = False
    place: str = ""
    """Where the analysis file or a small table asks for this, if anywhere."""

    def apply(self, values: Sequence[Floats], count: int) -> Floats:
        terms = values if self.columns else [np.array([self.constant])]
        with np.errstate(over="ignore", invalid="ignore"):  # the caller refuses what is not finite
            terms = [np.exp(term) for term in terms] if self.log else terms
            total = sum(terms[1:], terms[0])
            if self.power:
                total = total * 10.0**self.power if self.power > 0 else total / 10.0**-self.power
            total = total if self.factor == 1 else total * self.factor
        return total if self.columns else np.broadcast_to(total[0], count)


def scale_of(entry: Quantity, name: str, place: str) -> int:
    try:
        return power_of_ten(entry.unit, name)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def already_ours(sample: Sample, entry: MapEntry) -> bool:
    """Tell whether draws carry the names that an entry would make, and not those that it looks for."""
    if entry.from_ is None:
        return bool(patterns.match(entry.to, sample.names))
    ours = patterns.match_exactly(entry.to, sample.names)
    return bool(ours) and not patterns.match_exactly(entry.from_, sample.names)


def forgotten_logs(sample: Sample, entries: Sequence[MapEntry], origin: str) -> Iterator[str]:
    """Warn of columns that are named as logarithms, and mapped as if they were not."""
    for number, entry in enumerate(entries, 1):
        if entry.from_ is None or "log" in entry.model_fields_set or already_ours(sample, entry):
            continue
        if _LOGARITHM.search(entry.from_) and not _LOGARITHM.search(entry.to):
            yield (
                f"{origin}draws.map[{number}]: '{entry.from_}' is named like a logarithm, but is used as it stands; "
                "add log = true, or log = false if it is none"
            )


def map_columns(sample: Sample, entries: Sequence[MapEntry], origin: str, replaced: bool) -> list[Recipe]:
    """Return a recipe for each mapped name, then one for each column that no entry took.

    If the draws `replaced` the analysis's own, they may carry our names already and need no entry.
    """
    recipes: list[Recipe] = []
    problems: list[str] = []
    for number, entry in enumerate(entries, 1):
        if replaced and already_ours(sample, entry):
            continue
        try:
            recipes += _recipes(sample, entry, f"{origin}draws.map[{number}]", replaced)
        except InputError as error:
            problems += error.problems
    taken = {at for recipe in recipes for at in recipe.columns}
    rest = [Recipe(name, (at,)) for at, name in enumerate(sample.names) if at not in taken]
    if problems := problems + list(_clashes(recipes, rest, sample))[:10]:
        raise InputError(*problems)
    return recipes + rest


def _recipes(sample: Sample, entry: MapEntry, place: str, replaced: bool) -> list[Recipe]:
    span = _span(sample, entry.file, place, replaced)
    names = sample.names[span.start : span.stop]
    if entry.from_ is None:
        found = _by_position(entry, len(names), sample.source, place)
    else:
        found = patterns.match(entry.from_, names, entry.offset)
        if not found and not replaced:
            raise InputError(f"{place}: no column of {sample.source} fits '{entry.from_}'{_near(entry, names)}")
    groups: dict[str, list[int]] = {}
    for at, values in found.items():
        groups.setdefault(_our_name(entry, values, place), []).append(span[at])
    for name, columns in groups.items():
        own = [sample.names[at] for at in columns]
        if len(own) > len(set(own)) or (len(own) > 1 and not entry.sum):
            raise InputError(
                f"{place}: the columns {listing(own)} would all become {name}; narrow 'from', name one of "
                "the joined files in 'file', or add different columns up with sum = true"
            )
    if len({len(columns) for columns in groups.values()}) > 1:
        raise InputError(f"{place}: the sums would not all have the same number of terms; a column is missing")
    return [
        Recipe(name, tuple(columns), 0.0, scale_of(entry, name, place), entry.factor, entry.log, place)
        for name, columns in groups.items()
    ]


def _span(sample: Sample, file: str | None, place: str, replaced: bool) -> range:
    """Return the places of the columns that come from one of the joined files, or of all columns."""
    parts = sample.parts or (sample,)
    if file is None or (replaced and len(parts) == 1):
        return range(len(sample.names))
    spans, start = [], 0
    for part in parts:
        ending = part.source.replace("\\", "/")
        if ending == file or ending.endswith((f"/{PurePath(file).as_posix()}", f"${file})", f"({file})")):
            spans.append(range(start, start + len(part.names)))
        start += len(part.names)
    if len(spans) != 1:
        raise InputError(f"{place}: '{file}' is not exactly one of {listing(part.source for part in parts)}")
    return spans[0]


def _by_position(entry: MapEntry, count: int, source: str, place: str) -> dict[int, dict[str, str]]:
    if entry.positions.stop > count:
        raise InputError(f"{place}: asks for column {entry.positions.stop}, but {source} has {count:,}")
    keys = patterns.placeholders(entry.to)
    return {at: dict.fromkeys(keys, str(n)) for n, at in enumerate(entry.positions, entry.first or 0)}


def _our_name(entry: MapEntry, found: dict[str, str], place: str) -> str:
    values = {key: str(int(v)) if v.isascii() and v.isdigit() else v for key, v in found.items()}
    for key, offset in entry.offset.items():
        values[key] = str(int(values[key]) + offset)
    for key, words in entry.rename.items():
        folded = {old.casefold(): new for old, new in words.items()}
        word = folded.get(values[key].casefold(), folded.get(found[key].casefold()))
        if word is None:
            order = "; are the placeholders of 'from' in the right order?" if len(values) > 1 else ""
            raise InputError(f"{place}: the draws have {key} '{values[key]}', which 'rename' does not list{order}")
        values[key] = word
    return patterns.fill(entry.to, values)


def _near(entry: MapEntry, names: Sequence[str]) -> str:
    from riskproj.draws.groups import group_names

    return suggest(entry.from_ or "", [group.pattern for group in group_names(names)])


def _clashes(mapped: list[Recipe], rest: list[Recipe], sample: Sample) -> Iterator[str]:
    seen = {recipe.name: f"a column of {sample.source}" for recipe in rest}
    for recipe in mapped:
        key = recipe.name if recipe.name in seen else dotted(recipe.name)
        if key in seen:
            yield f"{recipe.place}: makes {recipe.name}, but so does {seen[key]}"
        seen[key] = recipe.place
