"""`inspect` and `init` send a program's fit to `riskproj import`."""

import pytest

FITS = [
    "assessments/sam/north_sea_cod_2015/fit.expected.Rdata",
    "assessments/flr/plaice_2008/ple4.RData",
    "assessments/lowestoft/irish_herring_2011",
    "assessments/wham/yellowtail_2016/vign_10_mod_1.RData",
    "assessments/iscam/georgia_herring_2020",
    "synthesis/simple_330",
]


def assert_both_point_to_import(cli, source, draft):
    for command in (["inspect", source], ["init", source, "--out", draft]):
        outcome = cli(*command)
        assert outcome.status == 2 and "riskproj import" in outcome.err
    assert not draft.exists()


@pytest.mark.parametrize("fit", FITS)
def test_a_real_fit_is_sent_to_import(cli, reference, tmp_path, fit):
    assert_both_point_to_import(cli, reference / fit, tmp_path / "draft.toml")


def test_an_input_file_that_would_pass_for_a_table_is_sent_to_import(cli, tmp_path):
    (tmp_path / "cod.inp").write_text("AGEPRO VERSION 4.0\n1 2 3\n4 5 6\n7 8 10\n", encoding="utf-8")
    assert_both_point_to_import(cli, tmp_path / "cod.inp", tmp_path / "draft.toml")


def test_plain_draws_and_their_errors_do_not_mention_import(cli, tmp_path):
    (tmp_path / "draws.txt").write_text("a b\n1 2\n3 4\n", encoding="utf-8")
    sound, faulty = cli("inspect", tmp_path), cli("inspect", tmp_path, "--burn-in", "5")
    assert (sound.status, faulty.status) == (0, 2)
    assert "riskproj import" not in sound.out + sound.err + faulty.err


def test_draws_beside_a_fit_are_still_inspected(cli, reference):
    outcome = cli("inspect", reference / "synthesis/hake_2015/mcmc")
    assert outcome.status == 0 and "posteriors.sso" in outcome.out and "riskproj import" in outcome.out
