"""Results as pandas tables. pandas loads only when one is asked for."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def frame(records: Iterable[Mapping[str, Any]]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame([flat(record) for record in records])


def flat(record: Mapping[str, Any]) -> dict[str, Any]:
    """Give each nested value a column of its own: `spawners_t_median`, `spawners_t_p5`, `interval_t_low`."""
    result: dict[str, Any] = {}
    for name, value in record.items():
        if name == "percentiles":
            result |= {f"p{level}": each for level, each in value.items()}
        elif isinstance(value, Mapping):
            result |= {f"{name}_{inner}": each for inner, each in flat(value).items()}
        elif name.startswith("interval_") and not isinstance(value, float | str):
            result[f"{name}_low"], result[f"{name}_high"] = value or (None, None)
        else:
            result[name] = value
    return result


def in_unit(record: Mapping[str, Any], field: str, unit: str) -> dict[str, Any]:
    """A field in tonnes never holds another unit: spawning output that is not a mass takes its place."""
    if unit == "t":
        return dict(record)
    return {"spawning_output" if name == field else name: value for name, value in record.items()} | {
        "spawners_unit": unit
    }
