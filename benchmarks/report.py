"""What `run --out` adds to the sardine analysis on many draws. Run: python benchmarks/report.py [IN_CSV IN_PARQUET]"""

import multiprocessing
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


def measure(folder, *draws):
    """The seconds of the numbers alone, those that the report adds, and the report's peak memory."""
    alone, _ = whole_process("run", SARDINE, *draws, "--json")
    whole, peak = whole_process("run", SARDINE, *draws, "--json", "--out", folder / "report")
    return alone, whole - alone, peak


def main(csv_draws=300_000, parquet_draws=1_000_000):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fixed = min(measure(folder)[1] for _ in range(2))
        print(f"the report's fixed cost, on the shipped draws: {fixed:.1f} s")
        for count, path in ((csv_draws, folder / "draws.csv"), (parquet_draws, folder / "draws.parquet")):
            # A separate process, because a child's peak memory would otherwise start from this one's.
            writer = multiprocessing.get_context("spawn").Process(target=write, args=(path, count))
            writer.start()
            writer.join()
            alone, added, peak = measure(folder, "--draws", path)
            print(
                f"{count:>9,} draws in {path.suffix[1:]}: {alone + added:.1f} s, against {alone:.1f} s for the numbers "
                f"alone; beyond its fixed cost the report adds {(added - fixed) / alone:.1f} times those"
                + ("" if peak is None else f"; peak memory {peak:.2f} GB")
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
