"""Join the tables of several members into one set. A value in which they differ becomes a column of their draws."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from riskproj.analysis.model.quantity import holds_tonnes
from riskproj.arrays import Floats
from riskproj.importers.assessment import Table, plain_name
from riskproj.importers.writer.padding import cannot_join

Place = tuple[str | int, ...]

_NEUTRAL = {
    **dict.fromkeys(("times", "buffer"), 1.0),
    **dict.fromkeys(("autocorrelation", "spawners_added"), 0.0),
    "max_billions": 1e15,
    "counts": "dead",
}
"""What a key means by its absence."""
_OF_TONNES = ("tonnes", "b", "b0", "spawners_added", "thresholds")
_OF_YEARS_OR_AGES = ("years", "average", "ages", "age", "every")


@dataclass
class Joiner:
    columns: Mapping[str, dict[str, Floats]]
    """Each member's, to which those that the joined tables name are added."""
    _made: dict[tuple[object, ...], str] = field(default_factory=dict)
    _uses: int = 0

    def joined(self, tables: Sequence[Sequence[Table]]) -> list[Table]:
        """`tables` has one list for each member."""
        placed = [_by_place(own) for own in tables]
        every = {place: table for own in reversed(placed) for place, table in own.items()}
        return [self._joined_table(table, place, placed) for place, table in every.items()]

    def _joined_table(self, table: Table, place: Place, placed: Sequence[Mapping[Place, Table]]) -> Table:
        given = [own[place].keys for own in placed if place in own]
        if table.kind == "labels":
            return replace(table, keys={name: label for keys in given for name, label in keys.items()})
        absent: dict[str, object] | None = {} if table.kind == "at_age" else None
        columns_before = self._uses
        keys = self._value([own[place].keys if place in own else absent for own in placed], place)
        remark = "\nValues that differ by member are columns of its draws." * (self._uses > columns_before)
        return replace(table, keys=keys, comment=table.comment + remark)

    def _value(self, values: Sequence[Any], place: Place) -> Any:
        first = values[0]
        if all(value == first for value in values):
            return first
        if years := sorted({year for value in values if _is_by_year(value) for year in value}):
            return {year: self._value([_in_year(each, year) for each in values], (*place, year)) for year in years}
        if all(isinstance(value, Mapping) for value in values):
            return self._table(values, place)
        if all(isinstance(value, list | tuple) and len(value) == len(first) for value in values):
            by_entry = enumerate(zip(*values, strict=True), 1)
            return [self._value(entries, (*place, number)) for number, entries in by_entry]
        if not set(place[1:]) & set(_OF_YEARS_OR_AGES) and all(map(self._is_scalar, self.columns, values)):
            return self._column(values, place)
        members = list(self.columns)
        other = next(index for index, value in enumerate(values) if value != first)
        where = ".".join(map(str, place))
        raise cannot_join(
            members[0], members[other], f"{where} is {_words(first)} in one, {_words(values[other])} in the other"
        )

    def _table(self, tables: Sequence[Mapping[Any, Any]], place: Place) -> dict[Any, Any]:
        keys = dict.fromkeys(key for table in tables for key in table)
        is_shares = place[-1] in ("fleets", "shares", "allocation")

        def entry(table: Mapping[Any, Any], key: Any) -> Any:
            if table.get(key) is not None:
                return table[key]
            if not is_shares:
                return _NEUTRAL.get(key)
            example = next(each[key] for each in tables if key in each)
            return [0.0] * len(example) if isinstance(example, list | tuple) else 0.0

        given = [key for key in keys if any(table.get(key) is not None for table in tables)]
        return {key: self._value([entry(table, key) for table in tables], (*place, key)) for key in given}

    def _is_scalar(self, member: str, value: object) -> bool:
        if isinstance(value, str):
            return value in self.columns[member]
        return isinstance(value, int | float) and not isinstance(value, bool)

    def _column(self, values: Sequence[float | str], place: Place) -> str:
        key = [step for step in place if isinstance(step, str)][-1]
        self._uses += 1
        is_tonnes = key in _OF_TONNES or any(isinstance(each, str) and holds_tonnes(each) for each in (key, *values))
        if (known := (key, *values)) not in self._made:
            name = f"{plain_name(key.removesuffix('_t'))}_{len(self._made) + 1}" + "_t" * is_tonnes
            for columns, value in zip(self.columns.values(), values, strict=True):
                columns[name] = columns[value] if isinstance(value, str) else np.array([float(value)])
            self._made[known] = name
        return self._made[known]


def _by_place(tables: Sequence[Table]) -> dict[Place, Table]:
    seen: Counter[str] = Counter()
    placed: dict[Place, Table] = {}
    for table in tables:
        seen[table.kind] += 1
        placed[table.kind, table.name or seen[table.kind]] = table
    return placed


def _is_by_year(value: object) -> bool:
    return isinstance(value, Mapping) and bool(value) and all(isinstance(key, int) for key in value)


def _in_year(value: Any, year: int) -> Any:
    """A yearly value holds from its year on."""
    if not _is_by_year(value):
        return value
    return value[max((since for since in value if since <= year), default=min(value))]


def _words(value: object) -> str:
    if value is None:
        return "absent"
    if isinstance(value, Mapping):
        return "a table"
    return f"a list of {len(value)}" if isinstance(value, list | tuple) else repr(value)[:60]
