"""Read every variable of a file as it stands, to look at it or to convert it."""

import warnings
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from riskproj.draws import selection
from riskproj.draws.groups import Group, group_names
from riskproj.draws.opening import open_sample
from riskproj.draws.sample import Rows, Sample, counted
from riskproj.draws.source import DrawsSource
from riskproj.draws.table import Draws
from riskproj.errors import InputError, listing
from riskproj.files.names import told_apart
from riskproj.files.numerals import kind
from riskproj.files.settings import check

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Contents:
    """What a file of draws offers, found without reading its values."""

    format: str
    source: str
    names: tuple[str, ...]
    groups: tuple[Group, ...]
    remarks: tuple[str, ...]


def describe_file(given: object, settings: DrawsSource | None = None) -> Contents:
    """Return the format of a file, folder, pattern or list of them, and its variables grouped by pattern."""
    return _contents(open_sample(settings or DrawsSource(), Path(), given))


def _contents(sample: Sample) -> Contents:
    return Contents(sample.format, sample.source, sample.names, group_names(sample.names), sample.remarks)


def reading(source: str, **options: object) -> DrawsSource:
    """Check the options of a command or function that reads a whole file."""
    return check(DrawsSource, {key: value for key, value in options.items() if value is not None}, source)


def read_whole(given: object, settings: DrawsSource) -> tuple[Contents, Draws]:
    """Return every column of numbers under its own name. Missing and infinite values stay, with a warning."""
    sample = open_sample(settings, Path(), given)
    rows = selection.after_burn_in(sample.load(range(len(sample.names))), settings, sample.source)
    selection.refuse_units_row(rows)
    names = told_apart(sample.names, "{name} ({number} of {total})")
    text = [slot for slot in rows.words if _is_text(rows, slot)]
    columns = {name: rows.values[slot] for slot, name in enumerate(names) if slot not in text}
    if not columns:
        raise InputError(f"{sample.source}: holds no column of numbers")
    for slot in sorted(rows.words.keys() - set(text)):
        if problems := selection.column_problems(rows, slot, names[slot], rows.values[slot], True):
            raise InputError(problems[0])
    notes = [f"columns of text left out: {listing(names[slot] for slot in sorted(text))}"] if text else []
    draws = Draws(
        columns=columns,
        count=rows.count,
        source=sample.source,
        names=tuple(columns),
        chain=rows.chain,
        draw=rows.draw,
        log_weight=rows.log_weight,
        notes=(*rows.notes, *notes),
        warnings=(*rows.warnings, *_flaws(sample, rows, names, text)),
        notice=rows.notice,
    )
    return _contents(replace(sample, names=draws.names)), draws


def _is_text(rows: Rows, slot: int) -> bool:
    """Tell a column of words from one of numbers that could not be read, which must be reported."""
    words = [word for word in rows.words[slot][:1000] if word is not None]
    return bool(words and np.isnan(rows.values[slot]).all()) and all(kind(word) == "text" for word in words)


def _flaws(sample: Sample, rows: Rows, names: tuple[str, ...], text: list[int]) -> list[str]:
    flaws = []
    if repeated := [name for name, total in Counter(sample.names).items() if total > 1]:
        flaws.append(f"{sample.source}: several columns share a name: {listing(repeated)}")
    holed = [slot for slot, values in enumerate(rows.values) if slot not in text and not np.isfinite(values).all()]
    for slot in holed[:3]:
        flaws += selection.column_problems(rows, slot, names[slot], rows.values[slot], False)
    if len(holed) > 3:
        flaws.append(f"{counted(len(holed) - 3, 'more column')} with missing or infinite values")
    if rows.log_weight is not None:
        flaws += selection.column_problems(rows, 0, "log_weight", rows.log_weight, False, False)
    return flaws


def flat_columns(draws: Draws) -> dict[str, np.ndarray]:
    """Return the columns of a flat table: chain, draw and log_weight where known, then the variables."""
    own = {"chain": draws.chain, "draw": draws.draw, "log_weight": draws.log_weight}
    return {name: values for name, values in own.items() if values is not None} | dict(draws.columns)


def read_draws(
    path: Any,
    *,
    object: str | None = None,
    burn_in: int = 0,
    thin: int = 1,
    decimal: str | None = None,
    encoding: str | None = None,
) -> "pd.DataFrame":
    """Read posterior draws in any supported format: one row for each draw, under the file's own names.

    `path` is a file, a folder, a pattern, a list of these, or draws in memory. Warm-up that the file marks is
    left out. `object` chooses a sheet, R object or run; `burn_in` and `thin` count rows of each chain. The
    columns `chain`, `draw` and `log_weight` are there where known, and `attrs["notes"]` tells what went.
    """
    import pandas as pd

    options = {"object": object, "burn_in": burn_in, "thin": thin, "decimal": decimal, "encoding": encoding}
    _, draws = read_whole(path, reading("read_draws", **options))
    for warning in draws.warnings:
        warnings.warn(warning, stacklevel=2)
    frame = pd.DataFrame(flat_columns(draws))
    frame.attrs.update(notes=draws.notes, notice=draws.notice)
    return frame
