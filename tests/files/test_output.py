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
