"""Write an import's files, all or nothing, without harm to its sources or to a user's edits."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from riskproj.errors import InputError
from riskproj.files.output import staged_folder


class TrialError(InputError):
    """The engine refuses what an import wrote."""


def save(
    files: Mapping[str, bytes], folder: Path, sources: Iterable[Path], force: bool, check: Callable[[Path], object]
) -> None:
    """`check` sees the files before they move into `folder`. Only `force` replaces one that differs."""
    changed = [name for name, contents in files.items() if not _holds(folder / name, contents)]
    taken = [folder / name for name in changed if (folder / name).exists()]
    for source in sources:
        if any(path.exists() and path.samefile(source) for path in (folder, *taken)):
            raise InputError(f"--out {folder}: would change {source}, which is being imported; choose another folder")
    if taken and not force:
        cure = "choose another --out, or add --force to replace it"
        raise InputError(*(f"{each}: exists, and differs from what this import gives; {cure}" for each in taken))
    with staged_folder(folder) as scratch:
        lay_out(files, scratch)
        with trial_in(scratch):
            check(scratch)
        for name in files.keys() - changed:
            (scratch / name).unlink()


@contextmanager
def trial_in(scratch: Path) -> Iterator[None]:
    """Leave a scratch folder out of the engine's messages, as it is gone by the time that they are read."""
    try:
        yield
    except InputError as error:
        raise TrialError(*(problem.replace(f"{scratch}{os.sep}", "") for problem in error.problems)) from None


def lay_out(files: Mapping[str, bytes], folder: Path) -> None:
    for name, contents in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(contents)


def _holds(path: Path, contents: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(contents) and path.read_bytes() == contents
