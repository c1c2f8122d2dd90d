import errno
from pathlib import Path

import pytest

from riskproj.errors import InputError
from riskproj.files.output import staged_folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "b").write_bytes(b"old")
    (tmp_path / "mine").write_bytes(b"kept")
    return tmp_path


def write(folder, then=lambda: None):
    with staged_folder(folder) as scratch:
        for name in "abc":
            (scratch / name).write_bytes(b"new")
        then()


def test_only_files_of_the_same_name_are_replaced(folder):
    write(folder)
    assert contents(folder) == {"a": b"new", "b": b"new", "c": b"new", "mine": b"kept"}


@pytest.mark.parametrize(
    ("failure", "seen"), [(OSError(errno.ENOSPC, "full"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_full_disk_or_an_interrupt_leaves_the_old_output_whole(folder, failure, seen):
    def fail():
        raise failure

    with pytest.raises(seen):
        write(folder, fail)
    assert contents(folder) == {"b": b"old", "mine": b"kept"}


def test_a_file_that_cannot_be_replaced_undoes_those_before_it(folder, monkeypatch):
    """As when a spreadsheet holds one of the files open on Windows."""
    replace = Path.replace

    def locked(path, target):
        if target.name == "c":
            raise PermissionError(errno.EACCES, "in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="earlier files are unchanged"):
        write(folder)
    assert contents(folder) == {"b": b"old", "mine": b"kept"}


@pytest.fixture
def without_links(monkeypatch):
    """A drive such as exFAT. Returns a way to say which moves fail."""
    replace = Path.replace

    def unsupported(*_):
        raise OSError(errno.EPERM, "no links")

    def lock(is_locked):
        def move(path, target):
            if is_locked(path):
                raise PermissionError(errno.EACCES, "in use")
            return replace(path, target)

        monkeypatch.setattr(Path, "replace", move)

    monkeypatch.setattr(Path, "hardlink_to", unsupported)
    return lock


def test_the_undoing_needs_no_hard_links(folder, without_links):
    (folder / "a").write_bytes(b"old")
    without_links(lambda path: path.name == "b")
    with pytest.raises(InputError, match="earlier files are unchanged"):
        write(folder)
    assert contents(folder) == {"a": b"old", "b": b"old", "mine": b"kept"}


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(folder, without_links):
    without_links(lambda path: (path.parent.name, path.name) in [("new", "c"), ("old", "b")])
    with pytest.raises(InputError, match="could not be taken back: b;") as caught:
        write(folder)
    (kept,) = folder.glob("*/old/b")
    assert kept.read_bytes() == b"old" and str(kept.parent) in str(caught.value)
    assert not (folder / "a").exists()
