"""Models with no ages are refused by name."""

import pytest

from tests.importers.ices.made import R, save


def assert_refused(cli, tmp_path, model, *words):
    outcome = cli("import", *words, "--out", tmp_path / "out")
    said = " ".join(outcome.err.split())
    assert outcome.status == 2 and model in said and "no ages" in said
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("program", [(), ("jabba",), ("sam",), ("iscam",)])
@pytest.mark.parametrize("name", ["example_s1_jabba.rdata", "."])
def test_a_jabba_fit_is_refused_however_it_is_named(cli, reference, tmp_path, program, name):
    assert_refused(cli, tmp_path, "JABBA", *program, reference / "assessments/jabba/bigeye_2017" / name)


@pytest.mark.parametrize(
    ("model", "fit"),
    [
        ("SPiCT", R({"value": [1.0]}, {"class": ["spictcls"]})),
        ("SPiCT", {"obsC": [1.0], "timeC": [2001], "obsI": [2.0]}),
        ("CMSY", ({"ref_pts": [1.0], "ref_ts": [1.0], "method": ["cMSY"]},)),
    ],
)
def test_other_fits_in_r_are_known_by_what_they_hold(cli, tmp_path, model, fit):
    assert_refused(cli, tmp_path, model, save(tmp_path / "fit.RData", fit=fit))


@pytest.mark.parametrize(
    ("model", "text"),
    [("CMSY", '"Stock","MSY_BSM","r_CMSY"\n"cod",1,2\n'), ("ASPIC", "ASPIC-V7\nFIT\n")],
)
def test_text_output_is_known_by_its_first_line(cli, tmp_path, model, text):
    (tmp_path / "fit.txt").write_text(text, encoding="utf-8")
    assert_refused(cli, tmp_path, model, tmp_path / "fit.txt")
