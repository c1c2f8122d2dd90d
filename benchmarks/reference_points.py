"""Reference points against a loop over the draws with SciPy's optimisers. Run: python benchmarks/reference_points.py"""

import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from scipy.optimize import brentq, minimize_scalar

import riskproj

DRAWS, LOOPED = 10_000, 200
AGES = np.arange(1, 31)
WEIGHT = np.array([[4000], [2800]]) * (1 - np.exp(-0.18 * AGES)) ** 3
MATURITY = np.array([[1], [0]]) / (1 + np.exp(6.0 - AGES))
ANALYSIS = f"""
format = 1
[stock]
components = ["female", "male"]
ages = [1, 30]
start = "2020-01"
end = "2021-01"
numbers = {[0.01] * 30}
mortality = "m"
weight = {{ female = {WEIGHT[0].tolist()}, male = {WEIGHT[1].tolist()} }}
[fleets.trawl]
selectivity = "selectivity"
weight = {{ female = {WEIGHT[0].tolist()}, male = {WEIGHT[1].tolist()} }}
[biomass.spawners]
maturity = {{ female = {MATURITY[0].tolist()}, male = 0 }}
[recruitment.curve]
kind = "beverton_holt"
spawners = "spawners"
a = "a"
b = "b_t"
sigma = 0
[[recruits]]
on = "2021-01"
model = "curve"
shares = {{ female = 0.5, male = 0.5 }}
[[catch]]
months = ["2020-01", "2020-12"]
components = "all"
fishing_mortality = 0.1
"""
POINTS = "msy", "max", "0_1", "spr_30", "spr_40", "unfished_40"


def make_draws():
    """Every draw has its own curve, and its own natural mortality and selectivity for each sex."""
    generator = np.random.default_rng(1)
    draws = {"a": generator.lognormal(np.log(0.02), 0.2, DRAWS), "b_t": generator.lognormal(np.log(5000), 0.3, DRAWS)}
    for sex, m in (("female", 0.15), ("male", 0.18)):
        draws[f"m.{sex}"], a50 = generator.lognormal(np.log(m), 0.12, DRAWS), generator.normal(4.5, 0.4, DRAWS)
        draws |= {f"selectivity.{sex}.{age}": 1 / (1 + np.exp(a50 - age)) for age in AGES}
    return draws


def one_draw(mortality, selectivity, a, b_kt):
    """F, spawners and yield at each point. NumPy does the sums over ages and sexes."""
    mature_weight = WEIGHT * MATURITY

    def per_recruit(f):
        z = mortality + f * selectivity
        survival = np.exp(-z)
        numbers = np.full(z.shape, 0.5)
        numbers[:, 1:] *= np.cumprod(survival[:, :-1], axis=1)
        numbers[:, -1] /= 1 - survival[:, -1]
        return (numbers * mature_weight).sum(), (numbers * f * selectivity / z * (1 - survival) * WEIGHT).sum()

    def tonnes(f):
        spawners, grams = per_recruit(f)
        recruits = max(a - b_kt / spawners, 0)
        return 1000 * recruits * spawners, 1000 * recruits * grams

    def slope(f):
        return (per_recruit(f + 1e-6)[1] - per_recruit(f - 1e-6)[1]) / 2e-6

    def root(function):
        return brentq(function, 0, 5, xtol=1e-7)

    def top(function, highest):
        return minimize_scalar(lambda f: -function(f)[1], bounds=(0, highest), options={"xatol": 1e-7}).x

    unfished_per_recruit, unfished, first_slope = per_recruit(0)[0], tonnes(0)[0], slope(0)
    f_max = top(per_recruit, 5)
    rates = [
        top(tonnes, f_max),
        f_max,
        root(lambda f: slope(f) - 0.1 * first_slope),
        root(lambda f: per_recruit(f)[0] - 0.3 * unfished_per_recruit),
        root(lambda f: per_recruit(f)[0] - 0.4 * unfished_per_recruit),
        root(lambda f: tonnes(f)[0] - 0.4 * unfished),
    ]
    return [(f, *tonnes(f)) for f in rates]


def cpu_time(work):
    """The seconds of all threads together, and the result."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def main():
    warnings.simplefilter("ignore", UserWarning)
    draws = make_draws()
    mortality = np.array([draws["m.female"], draws["m.male"]]).T[:, :, None]
    selectivity = np.array([[draws[f"selectivity.{sex}.{age}"] for age in AGES] for sex in ("female", "male")])
    each = list(zip(mortality, selectivity.transpose(2, 0, 1).copy(), draws["a"], draws["b_t"] / 1000, strict=True))
    loops, solves = [], []
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "analysis.toml").write_text(ANALYSIS, encoding="utf-8")
        for _ in range(5):
            loops.append(cpu_time(lambda: np.array([one_draw(*draw) for draw in each[:LOOPED]])))
            solves.append(cpu_time(riskproj.load(path, draws=draws).reference))  # loaded afresh, so nothing is kept
    loop_seconds, seconds = min(s for s, _ in loops) * DRAWS / LOOPED, min(s for s, _ in solves)
    table, looped = solves[0][1].per_draw()[:LOOPED], loops[0][1]
    f_error = np.abs(table[[f"f_{name}" for name in POINTS]].to_numpy() / looped[:, :, 0] - 1).max()
    msy_error = np.abs(table["msy_t"] / looped[:, 0, 2] - 1).max()
    print(f"{len(POINTS)} reference points for {DRAWS:,} draws of {len(AGES)} ages and two sexes, in CPU time")
    print(f"  a loop with SciPy, timed on {LOOPED} draws and scaled: {loop_seconds:.1f} s")
    print(f"  Analysis.reference(): {seconds:.2f} s, {loop_seconds / seconds:.0f} times as fast")
    print(f"  largest relative difference: {f_error:.0e} in any F, {msy_error:.0e} in MSY")


if __name__ == "__main__":
    main()
