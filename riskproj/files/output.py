"""Write files all or nothing, so that a failed or interrupted run leaves earlier output whole."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from riskproj.errors import InputError, listing


class _Move(NamedTuple):
    new: Path
    target: Path
    kept: Path


class _PartlyWritten(InputError):
    """The scratch folder holds the only copies of some earlier files."""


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
        spent = scratch
        try:
            (scratch / "new").mkdir()
            yield scratch / "new"
            _move_in(scratch / "new", folder, scratch / "old")
        except _PartlyWritten:
            spent = scratch / "new"
            raise
        finally:
            shutil.rmtree(spent, ignore_errors=True)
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
    moved: list[_Move] = []
    try:
        for file in sorted(path for path in new.rglob("*") if path.is_file()):
            target, kept = folder / file.relative_to(new), old / file.relative_to(new)
            if target.is_dir():
                raise InputError(f"{target}: is a folder, so a file of that name cannot be written")
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.exists():
                _keep(target, kept)
            moved.append(_Move(file, target, kept))
            file.replace(target)
    except BaseException:
        _undo(moved, folder, old)
        raise


def _undo(moves: list[_Move], folder: Path, old: Path) -> None:
    """Put back every file that can be."""
    stuck = []
    for move in reversed(moves):
        if move.new.exists():  # it never moved, so its target is as it was
            continue
        try:
            if move.kept.exists():
                move.kept.replace(move.target)
            else:
                move.target.unlink(missing_ok=True)
        except OSError:
            stuck.append(move)
    if stuck:
        names = listing((move.target.relative_to(folder) for move in stuck), 20)
        raise _PartlyWritten(
            f"{folder}: the writing failed, and these new files could not be taken back: {names}; "
            f"any earlier ones of those names are in {old}, and all other files are unchanged"
        )


def _keep(file: Path, copy: Path) -> None:
    """Keep a second name for `file`, so that its own name never stands empty."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        copy.hardlink_to(file)
    except OSError:
        shutil.copyfile(file, copy)
        with suppress(OSError):  # a drive without links may have no permissions either
            shutil.copystat(file, copy)
