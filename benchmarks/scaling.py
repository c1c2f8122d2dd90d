"""How time and memory grow with the draws. Run: python benchmarks/scaling.py

The cases are the sardine analysis from Parquet, and an ensemble with sexes, seasons, discards and a rule on F.
"""

import multiprocessing
import shutil
import tempfile
from pathlib import Path

from common import ROOT, SARDINE, SARDINE_DRAWS, whole_process


def write_draws(path, count):
    """Resample the shipped draws, and jitter them so that none is repeated."""
    import numpy as np
    import pandas as pd

    table, rng = pd.read_parquet(SARDINE_DRAWS).drop(columns="draw"), np.random.default_rng(1)
    rows = rng.integers(len(table), size=count)
    columns = {name: values.to_numpy()[rows] * rng.uniform(0.99, 1, count) for name, values in table.items()}
    pd.DataFrame({"draw": np.arange(count), **columns}, copy=False).to_parquet(path)


def ensemble():
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "tests" / "stored" / "format-1-release-0.2", folder, dirs_exist_ok=True)
        path = Path(folder) / "analysis.toml"
        text = path.read_text(encoding="utf-8")
        for command in ("run", "reference", "advice"):
            found = []
            for count in (2_000, 20_000):
                path.write_text(text.replace("count = 30", f"count = {count}"), encoding="utf-8")
                found.append(whole_process(command, path, "--json"))
            (small, least), (large, most) = found
            memory = "" if most is None else f"; peak memory {least:.2f} and {most:.2f} GB"
            print(f"{command:>9}: {small:.1f} s, and {large / small:.1f} times that on ten times the draws{memory}")


def sardine():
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
    ensemble()
    sardine()
