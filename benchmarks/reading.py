"""How much reading draws costs: `run` from CSV against Parquet, and `inspect` against `run`.

python benchmarks/reading.py [--draws N] [FILE_TO_INSPECT ...]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
from common import SARDINE, SARDINE_DRAWS, whole_process

REPEATS = 5


def seconds(commands: dict[str, list[object]]) -> dict[str, float]:
    """The best time of each. They take turns, so that a busy spell of the machine falls on all alike."""
    rounds = [{name: whole_process(*command)[0] for name, command in commands.items()} for _ in range(REPEATS)]
    return {name: min(times[name] for times in rounds) for name in commands}


def show(times: dict[str, float], target: float) -> None:
    (baseline, base), *others = times.items()
    print(f"{baseline}: {base:.2f} s")
    for name, time in others:
        print(f"  {name}: {time:.2f} s, {time / base:.2f} times that (target {target:g})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=100_000)
    parser.add_argument("files", nargs="*", type=Path, help="more files or folders to inspect")
    options = parser.parse_args()

    frame = pq.read_table(SARDINE_DRAWS).to_pandas().drop(columns=["chain", "draw"], errors="ignore")
    rng = np.random.default_rng(1)
    frame = frame.iloc[rng.integers(len(frame), size=options.draws)].reset_index(drop=True)
    with tempfile.TemporaryDirectory() as scratch:
        parquet, plain, european = (Path(scratch, name) for name in ("x.parquet", "x.csv", "european.csv"))
        frame.to_parquet(parquet)
        frame.to_csv(plain, index=False)
        european.write_bytes(_as_excel_saves_it_in_europe(plain.read_bytes()))
        files = {f"run on {options.draws:,} draws in Parquet": parquet}
        files[f"in CSV of {plain.stat().st_size / 1e6:.0f} MB"] = plain
        files["in CSV with semicolons, decimal commas and CRLF"] = european
        show(seconds({name: ["run", SARDINE, "--json", "--draws", path] for name, path in files.items()}), 1.4)

    inspections = {f"inspect {path.name}": ["inspect", path] for path in (SARDINE_DRAWS, *options.files)}
    show(seconds({"run --json on the sardine": ["run", SARDINE, "--json"], **inspections}), 2)


def _as_excel_saves_it_in_europe(text: bytes) -> bytes:
    header, _, rows = text.replace(b"\r", b"").replace(b",", b";").partition(b"\n")
    return b"\n".join([header, rows.replace(b".", b",")]).replace(b"\n", b"\r\n")


if __name__ == "__main__":
    main()
