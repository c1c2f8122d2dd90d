"""Efforts that all trajectories share, catches that stand in for others, and samples of the draws."""

import math

import numpy as np
from pytest import approx

from riskproj.analysis.study.subsample import subsample

YEAR = '[[catch]]\nmonths = ["2025-01", "2025-12"]\n'


def test_a_median_target_follows_the_survey_result_of_each_scenario(ran):
    """Each result leaves one draw, of 80,000 or 120,000 t. The first one's rate would take 15,000 t of the second."""
    text = '[variables]\nseen = 80000\n[stock]\nnumbers = ["size", 0, 0]\n[years]\nscenarios.seen = [80000, 120000]\n'
    text += '[[survey]]\non = "2025-01"\nof = {}\ntonnes = "seen"\ncv = 0.01\n'
    found = ran(text + YEAR + 'tonnes = 10000\nmet_by = "median"', draws={"size": [0.8, 1, 1.2]})
    assert [row["catch_t"]["median"] for row in found["decision_table"]] == approx([10_000, 10_000])


def test_a_pulse_can_replace_a_continuous_plan(ran):
    text = "[variables]\ncatch.unset = true\n" + YEAR + "fishing_mortality = 0.5\n"
    text += YEAR + 'tonnes = "catch"\nreplaces = true'
    assert ran(text).left == approx(100_000 * math.exp(-0.5))
    assert ran(text, {"catch": 7000}).left == approx(93_000)


def test_shares_by_season_go_with_monthly_catches_in_a_year_of_one_season(ran):
    text = '[fleets.line]\nselectivity = 1\n[years]\ntables = ["fleets"]\n' + YEAR
    found = ran(text + 'tonnes = 8000\ntiming = "monthly"\nfleets = { trawl = [3], line = 1 }')
    assert {row["fleet"]: row["catch_t"]["median"] for row in found["fleets"]} == approx({"trawl": 6000, "line": 2000})


def test_a_sample_of_an_ensemble_keeps_every_member_at_its_weight(plain, tmp_path):
    (tmp_path / "a.csv").write_text("w\n" + "100\n" * 500, encoding="utf-8")
    (tmp_path / "b.csv").write_text("w\n200\n", encoding="utf-8")
    members = 'members = { a.draws = "a.csv", b = { draws = "b.csv", weight = 3 } }\n[stock]\nweight = "w"'
    draws = subsample(plain(members)._study, 10).draws
    assert draws.count == 10
    assert np.average(draws.columns["w"], weights=np.exp(draws.log_weight)) == approx((100 + 3 * 200) / 4)
