"""Finding, copying and protecting files."""

import shutil
import tomllib

import pytest


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def test_the_folder_runs_from_anywhere_without_the_original_files(cli, write_case, out, tmp_path, monkeypatch):
    path = write_case()
    monkeypatch.chdir(tmp_path)
    assert cli("import", "agepro", path.name, "--out", "out").status == 0
    assert (out / "stock.BSN").read_bytes() == (tmp_path / "stock.BSN").read_bytes()
    (tmp_path / "stock.BSN").unlink()
    moved = shutil.move(out, tmp_path / "moved")
    monkeypatch.chdir(tmp_path.parent)
    assert cli("run", moved / "analysis.toml", "--json").json["years"][0]["spawners_t"]["mean"] == pytest.approx(1500)


@pytest.mark.parametrize(
    "stored", [r"C:\Users\A B\AGEPRO\stock.BSN", "/no/such/folder/stock.BSN", r"D:\runs\STOCK.bsn", '"stock.BSN"']
)
def test_the_bootstrap_file_is_found_beside_the_input(run_case, stored):
    assert run_case(BOOTSTRAP=f"2 1000 / {stored}")["draws"]["count"] == 2


def test_a_stored_path_that_exists_comes_before_the_file_beside_the_input(run_case, tmp_path):
    (tmp_path / "boot").mkdir()
    (tmp_path / "boot" / "stock.BSN").write_text("0 0 10\n0 0 10\n", encoding="utf-8")
    assert run_case(BOOTSTRAP=r"2 1000 / boot\stock.BSN")["years"][0]["spawners_t"]["mean"] == pytest.approx(20)


def test_only_the_rows_that_the_input_asks_for_are_used_and_the_original_stays(cli, write_case, tmp_path):
    rows = "1000 500 250\n" * 2 + "0 0 0\n"
    done = cli("import", "agepro", write_case(rows), "--out", tmp_path, "--force").out
    assert "1 more row(s)" in done
    assert cli("run", tmp_path / "analysis.toml", "--json").json["draws"]["count"] == 2
    assert (tmp_path / "stock.BSN").read_text(encoding="utf-8") == rows


@pytest.mark.parametrize("name", ["analysis.toml", "stock.BSN"])
def test_an_edited_file_is_replaced_only_when_asked(cli, write_case, out, name):
    arguments = "import", "agepro", write_case(), "--out", out
    assert [cli(*arguments).status for _ in range(2)] == [0, 0]
    original = (out / name).read_bytes()
    (out / name).write_bytes(original + b"# mine\n")
    refused = cli(*arguments)
    assert refused.status == 2 and name in refused.err and "--force" in refused.err
    assert (out / name).read_bytes() == original + b"# mine\n"
    assert cli(*arguments, "--force").status == 0
    assert (out / name).read_bytes() == original


@pytest.mark.parametrize("title", ['Cod "north" \\ """ x = 1', "[draft]", "# 2", "Sébaste \U0001f41f", "GENERAL run"])
def test_the_title_stays_text(cli, write_case, out, title):
    assert cli("import", "agepro", write_case(CASEID=title), "--out", out).status == 0
    assert tomllib.loads((out / "analysis.toml").read_text(encoding="utf-8"))["title"] == title


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_windows_encodings_tabs_blank_lines_and_remarks_change_nothing(cli, write_case, out, encoding):
    path = write_case(CASEID="Sébaste")
    assert cli("import", "agepro", path, "--out", out).status == 0
    text = path.read_text(encoding="utf-8").replace("0.2 0.2 0.2", " 0.2\t0.2  2E-1 from tagging\n# a note")
    path.write_bytes(text.replace("\n[", "\n\n[").replace("\n", "\r\n").encode(encoding))
    assert cli("import", "agepro", path, "--out", out).status == 0  # a file that differed would be refused


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("0.2 0.2 0.2", "0.2 0.2 0.2 0.7", "Line 23, [NATMORT]: more numbers than the 3 needed for the means at age"),
        ("[RECRUIT]", "RECRUIT]", "Line 37: RECRUIT lacks a bracket"),
        ("[NATMORT]", "[NATMORT]\n0 0\n.9 .9 .9\n0 0 0\n[NATMORT]", "Line 25: [NATMORT] is given again"),
    ],
)
def test_a_slip_that_agepro_lets_pass_is_read_as_it_reads_it_with_a_note(cli, write_case, out, old, new, note):
    def imported():
        done = cli("import", path, "--out", out, "--force", "--json").json
        return done["notes"], cli("run", done["analysis"], "--json").json["years"]

    path = write_case()
    no_notes, tidy = imported()
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    [found], slipped = imported()
    assert no_notes == [] and found.startswith(note) and slipped == tidy


def test_a_keyword_in_lower_case_is_applied_with_a_warning_that_results_repeat(cli, write_case, out):
    outcome = cli("import", write_case(retroadjust="2 2 2"), "--out", out)
    result = cli("run", out / "analysis.toml", "--json").json
    assert "warning: stock.INP, line 48: [retroadjust]" in outcome.err and "lower case" in str(result["warnings"])
    assert result["years"][0]["spawners_t"]["mean"] == pytest.approx(3000)


def test_the_json_names_the_bootstrap_file_and_its_copy(cli, write_case, out, tmp_path):
    done = cli("import", write_case(), "--out", out, "--json").json
    assert (done["bootstrap"], done["bootstrap_source"]) == (str(out / "stock.BSN"), str(tmp_path / "stock.BSN"))
    assert (done["program"], done["uncertainty"], done["replay"]["status"]) == ("agepro", "bootstrap", "none")


def test_a_folder_stands_for_its_one_input_and_several_are_listed(cli, write_case, out, tmp_path):
    path = write_case()
    assert cli("import", tmp_path, "--out", out, "--json").json["program"] == "agepro"
    shutil.copyfile(path, tmp_path / "other.inp")
    refused = cli("import", tmp_path, "--out", out)
    assert refused.status == 2 and "name one: other.inp, stock.INP" in refused.err
