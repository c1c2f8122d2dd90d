"""Telling the program from its files, and the options that go with each."""

import gzip
import os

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


CUT_R_FILE = gzip.compress(b"RDX2\nX\n" + bytes(range(256)) * 4)[:-40]


@pytest.mark.parametrize(
    ("files", "source", "message"),
    [
        ({"fit.RData": CUT_R_FILE}, "fit.RData", "fit.RData: is cut off"),
        ({"fit.RData": CUT_R_FILE}, ".", "fit.RData: is cut off"),
        ({"fit.RData": b""}, ".", "fit.RData: is empty"),
        ({"fit.rds": b"version https://git-lfs"}, "fit.rds", "fit.rds: is not an R data file"),
        ({"cod.INP": b""}, "cod.INP", "cod.INP: is empty"),
        ({"Report.sso": b""}, ".", "Report.sso: is empty"),
        ({}, ".", "is an empty folder"),
        ({"run.zip": b"PK\x03\x04"}, "run.zip", "unpack an archive"),
        ({"Report.sso": b"", "forecast.ss": b"1"}, "forecast.ss", "name its folder"),
        ({"low/Report.sso": b"", "high/Report.sso": b"", "plots/a": b""}, ".", "holds runs in high"),
    ],
)
def test_a_source_that_cannot_be_recognised_is_told_why(cli, tmp_path, files, source, message):
    (folder := tmp_path / "in").mkdir()
    for name, contents in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(contents)
    outcome = cli("import", folder / source, "--out", tmp_path / "out")
    assert outcome.status == 2 and message in outcome.err
    assert list(tmp_path.iterdir()) == [folder]


def test_a_cut_off_fit_is_blamed_before_the_inputs_beside_it(cli, tmp_path, reference):
    for path in (reference / "assessments/sam/north_sea_cod_2015").iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes()[: 9000 if path.suffix == ".Rdata" else None])
    assert "fit.expected.Rdata: is cut off" in cli("import", tmp_path, "--out", tmp_path / "out").err.splitlines()[0]


def test_the_twin_that_macos_leaves_beside_a_file_is_passed_over(cli, tmp_path, reference):
    (tmp_path / "PLE4.RDATA").write_bytes((reference / "assessments/flr/plaice_2008/ple4.RData").read_bytes())
    (tmp_path / "._PLE4.RDATA").write_bytes(b"\0\5\x16\7\0\2\0\0Mac OS X")
    assert cli("import", tmp_path, "--out", tmp_path / "out", "--json").json["program"] == "flr"


@pytest.mark.skipif(os.name == "nt", reason="the file would not be sparse")
def test_a_report_past_the_limit_is_refused_by_its_size(cli, tmp_path):
    (tmp_path / "Report.sso").touch()
    os.truncate(tmp_path / "Report.sso", 2_000_000_001)
    assert "larger than the limit of 2,000,000,000 bytes" in cli("import", tmp_path, "--out", tmp_path / "out").err
