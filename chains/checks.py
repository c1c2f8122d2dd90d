"""Set the sardine stand-ins beside the paper, and beside an interpolation that has no fish in it.

Run it as `python chains/checks.py`. README.md explains the figures.
"""

import tomllib
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import riskproj
from riskproj.recruitment import hockey_stick

FOLDER = Path(__file__).parent
ANALYSIS = FOLDER.parent / "analyses" / "sardine-2017.toml"
TABLES = {name: tomllib.loads(ANALYSIS.read_text(encoding="utf-8"))["tables"][name] for name in ("1a", "1b")}
FILES = {
    "headline": "sardine-2015.parquet",
    "peak": "sardine-2015-peak.parquet",
    "hindsight": "sardine-2015-hindsight.parquet",
    "not matched": "sardine-two-stocks-2015.parquet",
}


def interpolated(table: dict) -> np.ndarray:
    """A table's risks from its four corners alone: ln(risk) is bilinear in catch and movement."""
    (catches,), (moves,) = table["rows"].values(), table["columns"].values()
    down, across = (np.interp(axis, [axis[0], axis[-1]], [0, 1]) for axis in (catches, moves))
    corners = np.log(table["published"])[np.ix_([0, -1], [0, -1])]
    return np.exp(np.transpose([1 - down, down]) @ corners @ [1 - across, across])


def errors(risks: dict[str, np.ndarray]) -> dict[str, float]:
    """How far some risks, table by table, lie from the published ones in the cells that were not matched."""
    gaps = []
    for name, table in TABLES.items():
        gap = np.abs(np.reshape(risks[name], np.shape(table["published"])) - table["published"])
        gaps += [value for (r, c), value in np.ndenumerate(gap) if [r + 1, c + 1] not in table["matched"]]
    return {"mean error, 24 cells": float(np.mean(gaps)), "largest error": max(gaps)}


def figures(file: Path) -> dict[str, float]:
    analysis, draws = riskproj.load(ANALYSIS, draws=file), riskproj.read_draws(file)
    results = analysis.run()
    predicted = results.to_dict()["predictions"]
    west_kt = sum(draws[f"numbers.west.{age}"] * draws[f"weight.west.{age}"] for age in range(1, 6))
    spawners, recruits = (
        np.array([draws[f"{stem}.west.{year}"] for year in range(1984, 2015)]) for stem in ("spawners", "recruits")
    )
    return {
        **errors({name: results.tables[name].risk.to_numpy() for name in TABLES}),
        "risk with no catch or movement": results.tables["1a"].risk[0],
        **{f"{each['title']}, kt": each["biomass_t"]["median"] / 1000 for each in predicted.values()},
        "west biomass in 2015, kt": west_kt.median(),
        "mean west spawners, 1984 to 2014, kt": spawners.mean(),
        "breakpoint, kt": np.median(hockey_stick.locate(spawners, recruits)[0]),
        **{f"limit at {risk:.0%} risk, t": _whole_tonnes(analysis.limit(risk)) for risk in (0.1, 0.2)},
        "limit at 5 points added, t": _whole_tonnes(analysis.limit(0.05, added=True)),
    }


def _whole_tonnes(limit: riskproj.Limit) -> float:
    """A limit is never rounded up. One that is unreachable is left blank."""
    return np.nan if limit.catch_t is None else np.floor(limit.catch_t)


def comparison() -> pd.DataFrame:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # they are about the limits of the draws that were not matched
        columns = {name: figures(FOLDER / file) for name, file in FILES.items()}
    columns["interpolation"] = errors({name: interpolated(table) for name, table in TABLES.items()})
    return pd.DataFrame(columns)


def text(table: pd.DataFrame) -> str:
    lines = table.to_string(na_rep="", float_format=lambda x: f"{x:.3g}" if x < 1 else f"{x:,.0f}").splitlines()
    return "\n".join(line.rstrip() for line in lines)


if __name__ == "__main__":
    print(text(comparison()))
