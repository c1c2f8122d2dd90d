"""Time and memory of the sardine analysis on many draws from Parquet. Run: python benchmarks/scaling.py"""

import multiprocessing
import tempfile
from pathlib import Path

from common import SARDINE, SARDINE_DRAWS, whole_process


def write_draws(path, count):
    """Resample the shipped draws, and jitter them so that none is repeated."""
    import numpy as np
    import pandas as pd

    table, rng = pd.read_parquet(SARDINE_DRAWS).drop(columns="draw"), np.random.default_rng(1)
    rows = rng.integers(len(table), size=count)
    columns = {name: values.to_numpy()[rows] * rng.uniform(0.99, 1, count) for name, values in table.items()}
    pd.DataFrame({"draw": np.arange(count), **columns}, copy=False).to_parquet(path)


def main():
    baseline = None
    with tempfile.TemporaryDirectory() as folder:
        for count in (100_000, 1_000_000):
            path = Path(folder) / "draws.parquet"
            # A separate process, because a child's peak memory would otherwise start from this one's.
            writer = multiprocessing.get_context("spawn").Process(target=write_draws, args=(path, count))
            writer.start()
            writer.join()
            seconds, peak = min(whole_process("run", SARDINE, "--draws", path, "--json") for _ in range(2))
            baseline = baseline or seconds
            memory = "" if peak is None else f", peak memory {peak:.2f} GB"
            print(f"{count:>9,} draws: {seconds:5.1f} s, {seconds / baseline:.1f} times the first{memory}")


if __name__ == "__main__":
    main()
