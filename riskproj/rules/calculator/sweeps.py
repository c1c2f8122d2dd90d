"""Work a rule for every combination of some inputs, to make a table."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from riskproj.errors import InputError
from riskproj.rules.calculator.request import Request

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 10_000


@dataclass(frozen=True)
class Sweep:
    """Each row holds the swept values and then the results. One with a swept value's name is `resulting_NAME`."""

    rule: str
    title: str
    swept: tuple[str, ...]
    held: Mapping[str, Any]  # the inputs and changed parameters that all rows share
    rows: tuple[Mapping[str, Any], ...]
    inferred: bool
    warnings: tuple[str, ...]

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(name for row in self.rows for name in row))

    def to_dict(self) -> dict[str, Any]:
        """The JSON document. A result that a row lacks is null there."""
        columns = self.columns
        return {
            "format": 1,
            "rule": self.rule,
            "title": self.title,
            "inferred": self.inferred,
            "inputs": dict(self.held),
            "sweep": [{name: row.get(name) for name in columns} for row in self.rows],
            "warnings": self.warnings,
        }

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self.rows))


def work_sweep(request: Request, values: Mapping[str, Any], grid: Mapping[str, Sequence[Any]], source: str) -> Sweep:
    count = math.prod(len(axis) for axis in grid.values())
    if not 0 < count <= MOST_ROWS:
        raise InputError(f"{source}: the sweep has {count:,} rows; it should have 1 to {MOST_ROWS:,}")
    rows, inferred = [], False
    warnings: list[str] = []
    for combination in itertools.product(*grid.values()):
        point = dict(zip(grid, combination, strict=True))
        result = request.work({**values, **point}, source)
        rows.append(point | {"resulting_" * (name in grid) + name: each for name, each in result.outputs.items()})
        warnings += result.warnings
        inferred |= result.inferred
    shared = {**result.inputs, **{name: result.parameters[name] for name in result.changed}}
    held = {name: value for name, value in shared.items() if name not in grid}
    return Sweep(request.name, result.title, tuple(grid), held, tuple(rows), inferred, tuple(dict.fromkeys(warnings)))
