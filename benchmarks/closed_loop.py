"""Time the closed loop against a script that takes one trajectory at a time: python benchmarks/closed_loop.py

With --grid, the 20 by 20 trade-off is timed too, and the peak memory of a small grid is set beside a large one's.
"""

import argparse
import tracemalloc

import numpy as np
from common import ROOT, best_time
from one_at_a_time import RULE, by_riskproj, by_script

from riskproj.mse import simulate
from riskproj.mse.loading import load_experiment
from riskproj.mse.running import scores
from riskproj.threads import local_cores

ANALYSES = ROOT / "analyses"
ONE_EACH = {"trajectories_per_draw": 1}


def grid(points, workers):
    changes = {"tune": [], "trade_off.sardine.points": points, "trade_off.anchovy.points": points}
    return simulate(ANALYSES / "omp08-trade-off.toml", changes=ONE_EACH | changes, workers=workers)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grid", action="store_true")
    with_grid = parser.parse_args().grid
    experiment, draws = load_experiment(ANALYSES / "omp08-mse.toml", ONE_EACH, {}, ""), 100
    np.testing.assert_allclose(by_riskproj(experiment)[..., :draws], by_script(experiment, draws), 1e-8, 1e-4)
    count = experiment.stocks[0].study.engine.trajectories
    ours = best_time(lambda: scores(experiment, [RULE]), 5)
    script = best_time(lambda: by_script(experiment, draws), 2) * count / draws
    whole = best_time(lambda: simulate(ANALYSES / "omp08-mse.toml", changes=ONE_EACH), 3)
    print(f"{count:,} trajectories of 20 years, both species: {ours:.3f} s")
    print(
        f"the script, scaled from {draws} trajectories with the same results: {script:.1f} s, {script / ours:.0f} times"
    )
    print(f"all of omp08-mse.toml (reading, no catch, two rules, every statistic): {whole:.2f} s")
    if with_grid:
        print(f"the 20 by 20 trade-off on {local_cores()} cores: {best_time(lambda: grid(20, None), 1):.0f} s")
        for points in (4, 12):
            tracemalloc.start()
            grid(points, 1)
            print(f"peak memory of a {points} by {points} grid: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
            tracemalloc.stop()


if __name__ == "__main__":
    main()
