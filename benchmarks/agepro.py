"""Time `riskproj run --json` against AGEPRO on the same inputs, each as a whole process.

    python benchmarks/agepro.py [--agepro EXECUTABLE] [--examples FOLDER] [--repeats N]

The cases are AGEPRO's examples 2 (P*) and 3 (rebuilding), a generated one, and a real file with nine fleets, as it
is and with ten times its trajectories. The import is not timed, and AGEPRO runs once. The last column
compares the two programs' mean spawners in the last year, to show that they did the same work.
"""

import argparse
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from common import best_time, whole_process

import riskproj
from riskproj.importers.importing import import_assessment

YEARS, AGES, DRAWS, SIMULATIONS = 6, 26, 1000, 100


def generated_case(folder: Path) -> Path:
    """A long-lived stock with two fleets and a quota in one year. Every quantity has a new error each year."""
    random, age = np.random.default_rng(1), np.arange(1, AGES + 1)
    weight_kg = 0.7 * (1 - np.exp(-0.15 * (age + 1))) ** 3

    def rising(middle: float) -> np.ndarray:
        return 1 / (1 + np.exp(middle - age))

    def line(values: np.ndarray) -> str:
        return " ".join(f"{value:.5g}" for value in values)

    def yearly(*fleets: np.ndarray, cv: float = 0.05) -> list[str]:
        means = [line(row) for row in fleets for _ in range(YEARS)]
        return ["0 1", *means, *[line(np.full(AGES, cv))] * len(fleets)]

    sections = {
        "CASEID": ["A generated long-lived stock"],
        "GENERAL": [f"2021 {2020 + YEARS} 1 {AGES} {SIMULATIONS} 2 1 0 314159"],
        "BOOTSTRAP": [f"{DRAWS} 1000", "generated.BSN"],
        **{keyword: yearly(weight_kg) for keyword in ("STOCK_WEIGHT", "SSB_WEIGHT", "MEAN_WEIGHT")},
        "CATCH_WEIGHT": yearly(weight_kg, 1.1 * weight_kg),
        "NATMORT": yearly(np.full(AGES, 0.06), cv=0.1),
        "BIOLOGICAL": ["0", "0.4", "0.4"],
        "MATURITY": yearly(rising(6), cv=0.001),
        "FISHERY": yearly(rising(7), rising(5) * (1 - rising(15)), cv=0.001),
        "RECRUIT": ["1000 1 50", "14", *["1"] * YEARS, "50", line(random.lognormal(10.5, 0.8, 50))],
        "HARVEST": ["0 1 0 0 0 0", "0.01 900 0.01 0.01 0.01 0.01", "0.01 600 0.02 0.02 0.02 0.02"],
        "REFPOINT": ["150000 0 0 0.04"],
    }
    lines = [text for keyword, body in sections.items() for text in (f"[{keyword}]", *body)]
    (folder / "generated.INP").write_text("\n".join(["AGEPRO VERSION 4.0", *lines, ""]), encoding="ascii")
    thousands = 50_000 * np.exp(-0.08 * age) * random.lognormal(0, 0.2, (DRAWS, AGES))
    np.savetxt(folder / "generated.BSN", thousands, fmt="%.2f")
    return folder / "generated.INP"


def copied_example(examples: Path, number: int, folder: Path) -> Path:
    """AGEPRO 4.2 takes only the header 4.0, and the line ends of its own system."""
    path = folder / f"Example{number}.INP"
    text = (examples / path.name).read_text(encoding="ascii")
    path.write_text(re.sub(r"\AAGEPRO VERSION \S+", "AGEPRO VERSION 4.0", text), encoding="ascii")
    shutil.copyfile(examples / f"Example{number}.BSN", path.with_suffix(".BSN"))
    return path


def copied_marlin(examples: Path, times: int, folder: Path) -> Path:
    """With `times` its simulations for each bootstrap row, and that file named as any system can find it."""
    source, path = examples / "real" / "marlin-constant-f", folder / f"marlin{times}.INP"
    lines = next(source.glob("*.inp")).read_text(encoding="ascii").splitlines()
    general, bootstrap = lines.index("[GENERAL]") + 1, lines.index("[BOOTSTRAP]") + 2
    numbers = lines[general].split()
    lines[general] = " ".join([*numbers[:4], str(times * int(numbers[4])), *numbers[5:]])
    lines[bootstrap] = path.with_suffix(".BSN").name
    path.write_text("\n".join([*lines, ""]), encoding="ascii")
    shutil.copyfile(next(source.glob("*.bsn")), path.with_suffix(".BSN"))
    return path


def measure(path: Path, agepro: str | None, repeats: int) -> str:
    analysis = import_assessment([path], path.with_suffix("")).analysis
    ours = best_time(lambda: whole_process("run", analysis, "--json"), repeats)
    row = f"{path.stem:<10}{ours:>14.2f}"
    if not agepro:
        return row
    command = [agepro, path.name]
    theirs = best_time(lambda: subprocess.run(command, cwd=path.parent, stdout=subprocess.DEVNULL, check=True), 1)
    report = path.with_suffix(".out").read_text(encoding="ascii", errors="replace")
    table = re.split(r"Spawning Stock Biomass", report)[1]
    their_spawners_t = 1000 * float(table.split()[-2])
    difference = riskproj.load(analysis).run().to_dict()["years"][-1]["spawners_t"]["mean"] / their_spawners_t - 1
    return f"{row}{theirs:>12.2f}{theirs / ours:>14.1f}{difference:>+10.2%}"


def main() -> None:
    reference = os.environ.get("RISKPROJ_REFERENCE_DATA")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--agepro", metavar="EXECUTABLE", help="without it, only riskproj is timed")
    parser.add_argument(
        "--examples",
        type=Path,
        metavar="FOLDER",
        default=Path(reference, "agepro") if reference else None,
        help="holds Example2, Example3 and real/; by default agepro/ in RISKPROJ_REFERENCE_DATA",
    )
    parser.add_argument("--repeats", type=int, default=3, choices=range(1, 100), metavar="N")
    options = parser.parse_args()
    agepro = options.agepro and str(Path(shutil.which(options.agepro) or options.agepro).resolve())
    if agepro and not Path(agepro).is_file():
        parser.error(f"there is no executable {options.agepro}")
    if options.examples is None:
        print("The real cases are left out; name their folder with --examples.")
    print(
        f"{'case':<10}{'riskproj (s)':>14}" + f"{'AGEPRO (s)':>12}{'times faster':>14}{'spawners':>10}" * bool(agepro)
    )
    with tempfile.TemporaryDirectory() as scratch:
        cases = [copied_example(options.examples, n, Path(scratch)) for n in (2, 3) if options.examples]
        cases += [copied_marlin(options.examples, times, Path(scratch)) for times in (1, 10) if options.examples]
        for path in [*cases, generated_case(Path(scratch))]:
            print(measure(path, agepro, options.repeats), flush=True)


if __name__ == "__main__":
    main()
