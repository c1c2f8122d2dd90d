"""Telling the program from its files, and the options that go with each."""

import pytest

from riskproj.importers.programs import recognise


@pytest.fixture
def agepro(tmp_path):
    (tmp_path / "cod.txt").write_text("AGEPRO VERSION 4.0\n[CASEID]\nCod\n", encoding="utf-8")
    return tmp_path / "cod.txt"


def test_a_program_is_known_by_what_its_file_holds(agepro, root):
    assert recognise(agepro).name == "agepro"
    others = root / "README.md", root / "chains", root / "chains" / "sardine-2015.parquet", root / "nothing"
    assert [recognise(path) for path in others] == [None] * 4


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["nothing.INP"], "nothing.INP: there is no such file or folder"),
        (["agepr", "cod.txt"], "did you mean 'agepro'"),
        (["agepro"], "name the file or folder"),
        (["notes.txt"], "is not recognised"),
        (["cod.txt", "--object", "fit"], "--object cannot be used with the files of AGEPRO"),
        (["AGEPRO", "cod.txt"], "lacks [GENERAL]"),
    ],
)
def test_a_slip_in_the_command_is_named(cli, agepro, monkeypatch, words, message):
    monkeypatch.chdir(agepro.parent)
    agepro.with_name("notes.txt").write_text("to do", encoding="utf-8")
    outcome = cli("import", *words, "--out", "out")
    assert outcome.status == 2 and message in outcome.err
