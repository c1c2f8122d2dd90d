"""Time `riskproj import` and then `riskproj limit` on real assessments, each as a whole process.

    python benchmarks/imports.py [--reference FOLDER] [--repeats N] [--only WORD]

The baseline is `riskproj limit` on the sardine example, which is mostly the cost of starting. The last case is a
Report.sso that is grown to 100 MB, for the peak memory.
"""

import argparse
import gzip
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import SARDINE, whole_process

MOST_IMPORT_S, MOST_LIMIT_S, MOST_GB = 5, 10, 1
LARGE_BYTES = 100_000_000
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
    rows = re.search(rb"(^.* TIME( +\S+)+ *\r?\n){500}", text[(start := text.rindex(b"\nNUMBERS_AT_AGE")) :], re.M)
    with (folder / "Report.sso").open("wb") as stream:
        stream.write(text[: start + rows.start()])
        for _ in range((LARGE_BYTES - len(text)) // len(rows[0]) + 1):
            stream.write(rows[0])
        stream.write(text[start + rows.start() :])
    return folder


def best(repeats: int, *arguments: object) -> tuple[float, float | None]:
    return min((whole_process(*arguments) for _ in range(repeats)), key=lambda run: run[0])


def measure(name: str, source: Path, options: tuple[str, ...], out: Path, baseline: float, repeats: int) -> str:
    seconds, peak = best(repeats, "import", source, *options, "--out", out, "--force")
    row = f"{name:<34}{seconds:>11.2f}{seconds / baseline:>7.1f}{peak or float('nan'):>11.2f}"
    missed = ["import"] * (seconds > MOST_IMPORT_S) + ["memory"] * ((peak or 0) > MOST_GB)
    if "[limit]" in (out / "analysis.toml").read_text(encoding="utf-8"):
        seconds, _ = best(repeats, "limit", out / "analysis.toml", "--risk", 0.2)
        row += f"{seconds:>11.2f}{seconds / baseline:>7.1f}"
        missed += ["limit"] * (seconds > MOST_LIMIT_S)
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
    baseline, _ = best(max(options.repeats, 2), "limit", SARDINE, "--risk", 0.3)
    print(
        f"Baseline: {baseline:.2f} s. Targets: {MOST_IMPORT_S} s and {MOST_GB} GB to import, {MOST_LIMIT_S} s a limit."
    )
    print(f"{'case':<34}{'import (s)':>11}{'ratio':>7}{'peak (GB)':>11}{'limit (s)':>11}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as scratch:
        chosen = [case for case in cases(options.reference) if options.only in case[0]]
        if options.only in (name := "Report.sso of 100 MB"):
            chosen.append((name, grown(options.reference / "synthesis" / "swordfish", Path(scratch, "large")), ()))
        for number, case in enumerate(chosen):
            print(measure(*case, Path(scratch, str(number)), baseline, options.repeats), flush=True)


if __name__ == "__main__":
    main()
