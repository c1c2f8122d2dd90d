"""Write files all or nothing, so that a failed or interrupted run leaves earlier output whole."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from riskproj.errors import InputError


@contextmanager
def staged_folder(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `folder` only if the block ends without an error.

    Files of the same name are replaced and all others are left alone. If a move fails, those before it
    are undone.
    """
    if folder.is_file():
        raise InputError(f"{folder}: cannot write there: it is a file, but a folder is needed")
    created = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".riskproj-", dir=folder))
        try:
            (scratch / "new").mkdir()
            yield scratch / "new"
            _move_in(scratch / "new", folder, scratch / "old")
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            if created and not any(folder.iterdir()):
                folder.rmdir()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        if isinstance(error, PermissionError):
            cause = f"{cause} (is one of its files open in Excel or another program?)"
        raise InputError(f"{folder}: cannot write there: {cause}; earlier files are unchanged") from None


@contextmanager
def staged_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block ends without an error."""
    with staged_folder(path.parent) as scratch:
        yield scratch / path.name


def _move_in(new: Path, folder: Path, old: Path) -> None:
    old.mkdir()
    moved: list[tuple[Path, Path]] = []
    try:
        for number, file in enumerate(sorted(path for path in new.rglob("*") if path.is_file())):
            target, kept = folder / file.relative_to(new), old / str(number)
            if target.is_dir():
                raise InputError(f"{target}: is a folder, so a file of that name cannot be written")
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.exists():
                _keep(target, kept)
            moved.append((target, kept))
            file.replace(target)
    except BaseException:
        for target, kept in reversed(moved):
            if not kept.exists():
                target.unlink(missing_ok=True)
            elif not kept.samefile(target):
                kept.replace(target)
        raise


def _keep(file: Path, copy: Path) -> None:
    """Keep a second name for `file`, so that its own name never stands empty."""
    try:
        copy.hardlink_to(file)
    except OSError:
        shutil.copy2(file, copy)
