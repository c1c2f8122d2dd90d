"""Write an analysis folder from an AGEPRO input file, all or nothing."""

import os
from dataclasses import dataclass
from pathlib import Path

from riskproj.analysis.questions.control import control
from riskproj.analysis.study.loading import load_analysis
from riskproj.errors import InputError
from riskproj.files.output import staged_folder
from riskproj.importers.agepro.bootstrap import BootstrapCopy, bootstrap_copy
from riskproj.importers.agepro.case import Case, read_case
from riskproj.importers.agepro.translate import analysis_text, notes

ANALYSIS = "analysis.toml"


@dataclass(frozen=True)
class Imported:
    analysis: Path
    bootstrap: Path
    bootstrap_source: Path
    notes: tuple[str, ...]


def import_agepro(path: Path, folder: Path, force: bool = False) -> Imported:
    """Write `folder`/analysis.toml and a copy of the bootstrap file. Only `force` replaces files that differ."""
    case = read_case(path)
    copy = bootstrap_copy(case)
    files = {ANALYSIS: analysis_text(case, copy.name).encode("utf-8", "replace"), copy.name: copy.contents}
    changed = [name for name, contents in files.items() if not _holds(folder / name, contents)]
    if not force and (taken := [folder / name for name in changed if (folder / name).exists()]):
        cure = "choose another --out, or add --force to replace it"
        raise InputError(*(f"{each}: exists, and differs from what this import gives; {cure}" for each in taken))
    with staged_folder(folder) as scratch:
        for name, contents in files.items():
            (scratch / name).write_bytes(contents)
        _check_that_it_runs(case, copy, scratch)
        for name in files.keys() - changed:
            (scratch / name).unlink()
    rest = f"{copy.source} has {copy.rows_left_out:,} more row(s) than [BOOTSTRAP] asks for, which are left out."
    return Imported(
        folder / ANALYSIS, folder / copy.name, copy.source, (*notes(case), *[rest] * bool(copy.rows_left_out))
    )


def _holds(path: Path, contents: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(contents) and path.read_bytes() == contents


def _check_that_it_runs(case: Case, copy: BootstrapCopy, folder: Path) -> None:
    try:
        study = load_analysis(folder / ANALYSIS)
        if study.spec.limit:
            control(study, update=False)
    except InputError as error:
        problems = (problem.replace(f"{folder}{os.sep}", "") for problem in error.problems)
        raise InputError(*(f"{case.path}: gives an analysis that cannot run: {each}" for each in problems)) from None
    if study.draws.count != case.bootstrap.rows:
        raise InputError(
            f"{copy.source}: its first row could be taken for a header; write its numbers with decimal points"
        )
