"""Time `riskproj import` and then `riskproj limit` on real assessments, each as a whole process.

    python benchmarks/imports.py [--reference FOLDER] [--repeats N] [--only WORD]

The baseline is `riskproj limit` on the sardine example, which is mostly the cost of starting. The last case is a
Report.sso that is grown to 100 MB, for the peak memory.
"""

import argparse
import gzip
import math
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from common import SARDINE, whole_process

MOST_IMPORT_S, MOST_LIMIT_S, MOST_GB = 5, 10, 1
LARGE, LARGE_BYTES = "Report.sso of 100 MB", 100_000_000
FITS = {
    "sam/north_sea_cod_2015/fit.expected.Rdata": (),
    "sam/north_sea_saithe_2025/2025_update_fit.Rdata": (),
    "sam/blue_whiting_2024/model.RData": (),
    "flr/plaice_2008/ple4.RData": (),
    "flr/plaice_by_sex/ple4sex.RData": (),
    "flr/turbot_2018/IBP_final_run__1_assessmentOut.RData": ("--object", "TUR"),
    "flr/ices_stocks/icesStocks.rda": ("--object", "saiNS"),
    "flr/cod_10_iterations/base_run.rds": (),
    "lowestoft/irish_herring_2011": (),
    "wham/yellowtail_2016/vign_10_mod_1.RData": (),
    "iscam/georgia_herring_2020": (),
}


def cases(reference: Path) -> Iterator[tuple[str, Path, tuple[str, ...]]]:
    for folder in sorted(each for each in (reference / "synthesis").iterdir() if each.is_dir()):
        yield f"synthesis/{folder.name}", folder, ()
    for name, options in FITS.items():
        yield "/".join(name.split("/")[:2]), reference / "assessments" / name, options
    for file in [*sorted(reference.glob("agepro/*.INP")), *sorted(reference.glob("agepro/real/*-*/*.inp"))]:
        yield f"agepro/{file.stem if file.suffix == '.INP' else file.parent.name}", file, ()


def grown(model: Path, folder: Path) -> Path:
    """A copy of a model in which the rows of past years in NUMBERS_AT_AGE, a table that the import reads, repeat."""
    shutil.copytree(model, folder, ignore=shutil.ignore_patterns("Report.sso*"), copy_function=shutil.copyfile)
    folder.chmod(0o700)
    text = gzip.decompress((model / "Report.sso.gz").read_bytes())
    start = re.search(rb"^NUMBERS_AT_AGE\s*\n.*\n", text, re.MULTILINE).end()
    rows = b"".join(line for line in text[start:].splitlines(keepends=True)[:100] if b" TIME " in line)
    with (folder / "Report.sso").open("wb") as stream:
        stream.write(text[:start])
        stream.writelines([rows] * ((LARGE_BYTES - len(text)) // len(rows) + 1))
        stream.write(text[start:])
    return folder


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of all its threads. It changes less than `seconds` on a busy machine, and is 0 on Windows."""
    peak_gb: float

    def cells(self, baseline: "Timing") -> str:
        return f"{self.seconds:>11.1f}{self.cpu_seconds:>6.1f}{self.seconds / baseline.seconds:>7.1f}"


def timed(*arguments: object) -> Timing:
    before = os.times()
    seconds, peak = whole_process(*arguments)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Timing(seconds, cpu, peak or math.nan)


def measure(name: str, source: Path, options: tuple[str, ...], out: Path, baseline: Timing, repeats: int) -> str:
    importing = min(timed("import", source, *options, "--out", out, "--force") for _ in range(repeats))
    row = f"{name:<32}{importing.cells(baseline)}{importing.peak_gb:>6.2f}"
    is_slow = importing.seconds > MOST_IMPORT_S and name != LARGE
    missed = ["import"] * is_slow + ["memory"] * (importing.peak_gb > MOST_GB)
    if "[limit]" in (out / "analysis.toml").read_text(encoding="utf-8"):
        limit = min(timed("limit", out / "analysis.toml", "--risk", 0.2) for _ in range(repeats))
        row += limit.cells(baseline)
        missed += ["limit"] * (limit.seconds > MOST_LIMIT_S)
    return row + f"  over target: {', '.join(missed)}" * bool(missed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    given = os.environ.get("RISKPROJ_REFERENCE_DATA")
    parser.add_argument("--reference", type=Path, metavar="FOLDER", default=given, help="or RISKPROJ_REFERENCE_DATA")
    parser.add_argument("--repeats", type=int, default=1, choices=range(1, 100), metavar="N")
    parser.add_argument("--only", default="", metavar="WORD", help="time the cases with this in their name")
    options = parser.parse_args()
    if options.reference is None:
        parser.error("name the folder of assessments with --reference")
    baseline = min(timed("limit", SARDINE, "--risk", 0.3) for _ in range(max(options.repeats, 2)))
    print(f"Baseline: {baseline.seconds:.1f} s, with {baseline.cpu_seconds:.1f} s of CPU.")
    print(f"Targets: {MOST_IMPORT_S} s and {MOST_GB} GB for an import, and {MOST_LIMIT_S} s for a limit.")
    print(f"{'case':<32}{'import (s)':>11}{'CPU':>6}{'ratio':>7}{'GB':>6}{'limit (s)':>11}{'CPU':>6}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as scratch:
        chosen = [case for case in cases(options.reference) if options.only in case[0]]
        if options.only in LARGE:
            chosen.append((LARGE, grown(options.reference / "synthesis" / "swordfish", Path(scratch, "large")), ()))
        for number, case in enumerate(chosen):
            print(measure(*case, Path(scratch, str(number)), baseline, options.repeats), flush=True)


if __name__ == "__main__":
    main()
