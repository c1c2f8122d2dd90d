"""What `run --out` adds to the sardine analysis on many draws. Run: python benchmarks/report.py [IN_CSV IN_PARQUET]"""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

from common import SARDINE, whole_process
from scaling import write_draws


def write(path, count):
    import pyarrow.csv
    import pyarrow.parquet

    write_draws(parquet := path.with_suffix(".parquet"), count)
    if path.suffix == ".csv":
        pyarrow.csv.write_csv(pyarrow.parquet.read_table(parquet), path)


def timed(*arguments):
    """Seconds on the clock and of the processors, which a busy machine does not inflate; and the peak memory."""
    before = sum(os.times()[2:4])
    seconds, peak = whole_process("run", SARDINE, "--json", *arguments)
    return {"clock": seconds, "processor": sum(os.times()[2:4]) - before}, peak


def main(csv_draws=300_000, parquet_draws=1_000_000):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (small, _), (small_report, _) = timed(), timed("--out", folder / "report")
        for count, path in ((csv_draws, folder / "draws.csv"), (parquet_draws, folder / "draws.parquet")):
            # A separate process, because a child's peak memory would otherwise start from this one's.
            writer = multiprocessing.get_context("spawn").Process(target=write, args=(path, count))
            writer.start()
            writer.join()
            (alone, least), (whole, peak) = timed("--draws", path), timed("--draws", path, "--out", folder / "report")
            memory = (
                "" if peak is None else f": peak memory {peak:.2f} GB, against {least:.2f} GB for the numbers alone"
            )
            print(f"{count:,} draws in {path.suffix[1:]}{memory}")
            for kind in (kind for kind in alone if alone[kind]):
                fixed = small_report[kind] - small[kind]
                print(
                    f"  {kind}: {whole[kind]:.1f} s, against {alone[kind]:.1f} s; beyond its fixed {fixed:.1f} s, "
                    f"the report adds {(whole[kind] - alone[kind] - fixed) / alone[kind]:.1f} times the numbers alone"
                )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
