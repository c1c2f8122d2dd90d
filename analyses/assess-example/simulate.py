"""Make the example's surveys and catches from a known truth: `python simulate.py [FOLDER]`.

The stock is invented. This is a plain loop that shares no code with riskproj, so fitting its output
checks the assessment from outside.
"""

import sys
from pathlib import Path

import numpy as np

SEED = 1
YEARS = range(2000, 2016)
MORTALITY = np.array([1.0, 0.8, 0.8, 0.8, 0.8, 0.8])
WEIGHT_G = np.array([2.0, 26, 52, 68, 77, 83])
SELECTIVITY = np.array([0.05, 0.5, 1, 1, 1, 1])
SURVEY_BIAS, EXTRA_SD = 0.714, 0.2


def simulate(rng):
    """Yield each year's catch (kt), 1+ biomass (kt), surveys (kt) and their CV, for west and south."""
    numbers = np.outer([8.0, 1.5], np.exp(1.0 - np.arange(6)))
    mid_year_g = (WEIGHT_G + np.append(WEIGHT_G[1:], WEIGHT_G[-1])) / 2
    for year in YEARS:
        catch = np.zeros(2)
        if year > YEARS[0]:
            mid_year = numbers * np.exp(-MORTALITY / 2)
            caught = mid_year * SELECTIVITY * rng.uniform([0.1, 0.02], [0.4, 0.15])[:, None]
            catch = caught @ mid_year_g
            left = (mid_year - caught) * np.exp(-MORTALITY / 2)
            numbers[:, 1:] = left[:, :-1]
            numbers[:, -1] += left[:, -1]
        if year >= 2006:
            share = 1 / (1 + np.exp(0.7 - 1.2 * rng.standard_normal()))
            moved = numbers[0] * share * np.array([0, 1, 0.4, 0.4, 0.4, 0.4])
            numbers += [-moved, moved]
        west_spawners = numbers[0, 2:] @ WEIGHT_G[2:]
        median_recruits = np.array([30 * min(west_spawners / 60, 1), 2])
        numbers[:, 0] = median_recruits * np.exp([0.6, 1.2] * rng.standard_normal(2))
        biomass = numbers[:, 1:] @ WEIGHT_G[1:]
        cv = round(rng.uniform(0.15, 0.35), 3)
        error = np.sqrt(np.log1p(cv**2) + EXTRA_SD**2) * rng.standard_normal(2)
        yield year, catch, biomass, SURVEY_BIAS * biomass * np.exp(error), cv


def write(folder, seed=SEED):
    files = {
        "catches.csv": ["year,component,catch_t"],
        "surveys.csv": ["year,west_t,south_t,cv"],
        "truth.csv": ["year,west_biomass_t,south_biomass_t"],
    }
    for year, catch, biomass, survey, cv in simulate(np.random.default_rng(seed)):
        files["catches.csv"] += [f"{year},west,{1000 * catch[0]:.0f}", f"{year},south,{1000 * catch[1]:.0f}"]
        files["surveys.csv"].append(f"{year},{1000 * survey[0]:.0f},{1000 * survey[1]:.0f},{cv}")
        files["truth.csv"].append(f"{year},{1000 * biomass[0]:.0f},{1000 * biomass[1]:.0f}")
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
