"""The sardine analysis against the script that a scientist would write. Run: python benchmarks/sardine.py

The script loops over draws, fits each hockey stick with `minimize` and finds each limit with `brentq`. Both
sides work out Tables 1a and 1b, Table 1a after the survey, and 20 limits, from draws already in memory.
"""

import tempfile
import time
import warnings

import numpy as np
import pandas as pd
from common import SARDINE, SARDINE_DRAWS, best_time, whole_process
from scipy.optimize import brentq, minimize

import riskproj

M = np.array([1.0, 0.8, 0.8, 0.8, 0.8, 0.8])
MOVES, CATCHES = [0, 0.1, 0.37, 0.6], [0, 10, 20, 30, 40, 50]


def breakpoint_of(spawners, recruits):
    def sum_squares(p):
        return np.sum((np.log(recruits) - p[0] - np.minimum(np.log(spawners) - p[1], 0)) ** 2)

    bounds = [(None, None), (np.log(spawners.min()), np.log(spawners.max()))]
    return np.exp(minimize(sum_squares, [np.log(recruits).mean(), np.log(np.median(spawners))], bounds=bounds).x[1])


def fish(numbers, selectivity, weight, fraction, catch):
    now = (1 - fraction) * weight + fraction * np.append(weight[1:], weight[-1])
    return numbers * (1 - np.minimum(selectivity * catch / np.sum(numbers * selectivity * now), 0.95))


def age(numbers):
    return np.array([0, *numbers[:4], numbers[4] + numbers[5]])


def move(numbers, share, ratio):
    return numbers * (1 - share * np.array([0, 1, ratio, ratio, ratio, ratio]))


def november_2016(draw, catch, move_2015, move_2016):
    s, w = draw["selectivity"], draw["weight"]
    n = move(draw["numbers"], move_2015, draw["ratio"]) * np.exp(-M * 3.5 / 12)
    n = fish(n, s, w, 3.5 / 12, catch * 42.763 / 51.922) * np.exp(-M * 3.5 / 12)
    n[0] = 0.811 / draw["may_bias"]
    n = fish(n * np.exp(-M * 2.5 / 12), s, w, 9.5 / 12, catch * 9.159 / 51.922)
    n = fish(n, np.eye(6)[0], w, 3.5 / 12, 3.397) * np.exp(-M * 2.5 / 12)
    return move(age(n), move_2016, draw["ratio"])


def spawners_2017(draw, numbers, catch):
    n = age(fish(numbers * np.exp(-M / 2), draw["selectivity"], draw["weight"], 0.5, catch) * np.exp(-M / 2))
    return n[2:] @ draw["weight"][2:]


def script(table):
    draws = []
    for row in table.to_dict("records"):
        series = [np.array([row[f"{stem}.west.{y}"] for y in range(1984, 2015)]) for stem in ("spawners", "recruits")]
        draw = {
            k: np.array([row.get(f"{k}.west.{a}", 0) for a in range(6)]) for k in ("numbers", "selectivity", "weight")
        }
        biases = {"may_bias": row["survey_bias.may.west"], "bias": row["survey_bias.november"]}
        draws.append({**draw, **biases, "ratio": row["older_movement_ratio"], "b": breakpoint_of(*series)})

    results = {}
    for share in MOVES:
        for catch in (0, 51.922):
            low = [november_2016(d, catch, share, 0)[2:] @ d["weight"][2:] < d["b"] for d in draws]
            results["1b", catch, share] = np.mean(low)
        states = [november_2016(d, 51.922, 0, share) for d in draws]
        seen = np.array([d["bias"] * n[1:] @ d["weight"][1:] for d, n in zip(draws, states, strict=True)])
        weights = np.exp(-(np.log(183.356 / seen) ** 2) / (2 * 0.353**2))

        def below(catch, states=states):
            return [spawners_2017(d, n, catch) < d["b"] for d, n in zip(draws, states, strict=True)]

        def excess(catch, accepted, weights=weights, below=below):
            return np.average(below(catch), weights=weights) - accepted

        for catch in CATCHES:
            low = below(catch)
            results["1a", catch, share], results["updated", catch, share] = (
                np.mean(low),
                np.average(low, weights=weights),
            )
        at_zero = results["updated", 0, share]
        for accepted in (0.05, 0.1, 0.2, 0.3, at_zero + 0.05):
            if accepted > at_zero:
                results["limit", accepted, share] = brentq(excess, 0, 200, args=(accepted,), xtol=1e-3)
    return results


def main():
    warnings.simplefilter("ignore")
    table = pd.read_parquet(SARDINE_DRAWS)
    start = time.perf_counter()
    theirs = script(table)
    baseline = len(table) / (time.perf_counter() - start)
    ours = riskproj.load(SARDINE, draws=table).run()
    cell = ours.tables["1a"].query("catch_2017 == 20000 and move_2016 == 0.37").risk.item()
    print(f"Risk at 20,000 t: script {theirs['1a', 20, 0.37]:.3f}, riskproj {cell:.3f} (the script's fits are local)")
    print(f"script,   {len(table):>7,} draws: {baseline:>9,.0f} draws a second")
    for draws in (table, table.sample(100_000, replace=True, random_state=1).assign(draw=range(100_000))):
        rate = len(draws) / best_time(lambda draws=draws: riskproj.load(SARDINE, draws=draws).run())
        print(
            f"riskproj, {len(draws):>7,} draws: {rate:>9,.0f} draws a second, {rate / baseline:,.0f} times the script"
        )
    cold = min(whole_process("run", SARDINE, "--json")[0] for _ in range(3))
    print(f"riskproj run --json as a whole process: {cold:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        report = min(whole_process("run", SARDINE, "--out", folder)[0] for _ in range(2))
    print(f"riskproj run --out, the whole report: {report:.1f} s, {report / cold:.1f} times that")


if __name__ == "__main__":
    main()
