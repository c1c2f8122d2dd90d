"""`riskproj example`: a working copy of the analyses and draws that come with the package."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from riskproj.cli.console import show
from riskproj.errors import InputError, listing
from riskproj.files.output import staged_folder

EXAMPLE = "riskproj example demo"

_PACKAGE = Path(__file__).parents[2]


def command(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put them.")]) -> None:
    """Copy the example analyses and their draws into a folder."""
    # A wheel carries them inside the package, and a checkout beside it.
    source = _PACKAGE / "_example" if (_PACKAGE / "_example").is_dir() else _PACKAGE.parent
    found = (path for part in ("analyses", "chains") for path in sorted((source / part).rglob("*")))
    files = {path.relative_to(source): path for path in found if path.is_file()}
    if changed := [n for n, path in files.items() if (folder / n).exists() and not _same(path, folder / n)]:
        raise InputError(f"{folder}: already has its own {listing(changed)}; choose another folder")
    with staged_folder(folder) as scratch:
        for name, path in files.items():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, scratch / name)
    analysis = str(folder / "analyses" / "sardine-2017.toml")
    quote = '"' * (" " in analysis)
    show(f"Copied {len(files)} files into {folder}. Now try:\n  riskproj run {quote}{analysis}{quote}")


def _same(ours: Path, theirs: Path) -> bool:
    return theirs.is_file() and ours.read_bytes() == theirs.read_bytes()
