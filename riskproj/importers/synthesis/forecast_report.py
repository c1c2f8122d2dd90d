"""Forecast-report.sso: the F that the forecast and the benchmarks start from, by fleet and season."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.files.text import read_text
from riskproj.importers.synthesis.folder import MOST_BYTES
from riskproj.importers.synthesis.layout import Layout
from riskproj.importers.synthesis.report import number_in


@dataclass(frozen=True, eq=False)
class ForecastReport:
    """Each is None where the file lacks it. Efforts are as in `Run.effort`, of shape (fisheries, seasons)."""

    full_effort: Floats | None = None
    """Before the control rule reduces it."""
    benchmark_effort: Floats | None = None
    """In proportion only."""
    spr_target: float | None = None
    warnings: tuple[str, ...] = ()


def read_forecast_report(path: Path | None, layout: Layout) -> ForecastReport:
    if path is None:
        return ForecastReport()
    text = read_text(path, MOST_BYTES)
    benchmark = _by_season(text, r"Bmark_relF\(", 0, layout)
    if benchmark is not None and not layout.is_pulse:
        benchmark = benchmark * layout.lengths
    target = re.search(r"^SPR_target:? +(\S+)", text, re.MULTILINE)
    full = _by_season(text, "seas seas_dur", 2, layout)
    cut_off = f"{path.name} is empty or cut off, so the F of the control rule and of the benchmarks may differ from it."
    return ForecastReport(full, benchmark, target and number_in(target[1]), () if text.endswith("\n") else (cut_off,))


def _by_season(text: str, heading: str, labels: int, layout: Layout) -> Floats | None:
    """The lines under a heading: one for each season, with a column for each fishery or else for each fleet.

    The last such table counts, as a pass for the rebuilding program can come before it.
    """
    found = re.findall(rf"\n{heading}.*\n((?:.*\n){{{len(layout.seasons)}}})", text)
    rows = [[number_in(word) for word in line.split()[labels:]] for line in found[-1].splitlines()] if found else []
    if len({len(row) for row in rows}) != 1 or any(value is None or value < 0 for row in rows for value in row):
        return None
    table, numbers = np.array(rows, dtype=float).T, [fishery.number - 1 for fishery in layout.fisheries]
    if len(table) != len(numbers):
        if len(table) <= max(numbers, default=len(table)):
            return None
        table = table[numbers]
    return table if table.any() else None
