"""Properties of the founding case, on the shipped draws."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import riskproj

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def draws(root):
    return pd.read_parquet(root / "chains" / "sardine-2015.parquet")


def risk_at(sardine, draws, **variables):
    analysis = riskproj.load(sardine, draws=draws, variables=variables)
    return analysis.run().risks.set_index("name").risk["low_spawners_2017"]


@settings(max_examples=10)
@given(st.floats(0.15, 0.9), st.floats(0, 0.6), st.booleans())
def test_a_limit_fed_back_meets_its_risk_and_a_little_more_exceeds_it(sardine, draws, accepted, move, added):
    few, accepted = draws[::10], accepted / (2 if added else 1)
    limit = riskproj.load(sardine, draws=few, variables={"move_2016": move}).limit(accepted, added=added)
    ceiling = accepted + added * limit.risk_at_zero
    if limit.status != "met":
        assert (limit.risk > ceiling) == (limit.status == "unreachable")
        return
    assert risk_at(sardine, few, move_2016=move, catch_2017=limit.catch_t) == pytest.approx(limit.risk, abs=1e-12)
    assert limit.risk <= ceiling < risk_at(sardine, few, move_2016=move, catch_2017=limit.catch_t + 0.01)


def test_a_limit_fed_back_as_printed_meets_its_risk(cli, sardine):
    printed = int(re.search(r"is ([\d,]+) t", cli("limit", sardine, "--risk", 0.2).out)[1].replace(",", ""))
    assert risk_at(sardine, None, catch_2017=printed) <= 0.2 < risk_at(sardine, None, catch_2017=printed + 1)


@settings(max_examples=5)
@given(st.lists(st.integers(0, 10**6), min_size=10, max_size=10), st.floats(0, 1))
def test_risk_never_falls_as_the_catch_after_the_survey_rises(sardine, draws, catches, move):
    analysis = riskproj.load(sardine, draws=draws[::10], variables={"move_2016": move})
    points = analysis.sensitivity(risk=0.3, sweep={"catch_2017": sorted(catches)})["sweep"]
    assert (np.diff(points.risk_at_set_value) >= 0).all()


def test_the_order_of_the_draws_changes_no_risk_limit_or_error(sardine, draws):
    plain = riskproj.load(sardine, draws=draws).run()
    shuffled = riskproj.load(sardine, draws=draws.sample(frac=1, random_state=1)).run()
    pd.testing.assert_frame_equal(shuffled.limits, plain.limits, rtol=1e-9)
    for name, table in plain.tables.items():
        pd.testing.assert_frame_equal(shuffled.tables[name], table, rtol=1e-9)


def test_movement_conserves_fish_through_a_whole_analysis(sardine):
    def total(move):
        numbers = riskproj.load(sardine, variables={"move_2016": move}).numbers("2016-11")
        return numbers.filter(like="west").to_numpy() + numbers.filter(like="south").to_numpy()

    assert total(0.6) == pytest.approx(total(0))


def test_without_the_ratio_only_one_year_olds_move_and_the_output_says_so(sardine, draws):
    plain = draws.drop(columns="older_movement_ratio")
    still, moving = (riskproj.load(sardine, draws=plain, variables={"move_2016": m}) for m in (0, 0.37))
    kept = moving.numbers("2016-11").filter(like="west").sum() / still.numbers("2016-11").filter(like="west").sum()
    assert kept.tolist()[1:] == pytest.approx([0.63, 1, 1, 1, 1])
    assert "older fish do not move" in " ".join(moving.run().to_dict()["assumptions"])


def test_published_values_and_the_notice_follow_the_draws_and_not_their_file(cli, sardine, draws, tmp_path):
    draws.to_csv(tmp_path / "copy.csv", index=False)
    same = cli("run", sardine, "--draws", tmp_path / "copy.csv").out
    assert "[0.297]" in same and "[109,000]" in same and "Stand-in" in same
    draws.assign(**{"numbers.west.1": draws["numbers.west.1"] * 1.01}).to_csv(tmp_path / "own.csv", index=False)
    own = cli("run", sardine, "--draws", tmp_path / "own.csv").out
    assert "[" not in own and "Stand-in" not in own


def test_published_values_go_where_a_variable_behind_them_changes(cli, sardine):
    tables = cli("run", sardine, "--set", "move_2015=0.2", "--json").json["tables"]
    assert "published" not in tables["1a"][0]
    assert "published" in tables["1b"][0]


def test_tables_1a_and_1b_ignore_the_default_movement_and_the_survey(cli, sardine):
    plain = cli("run", sardine, "--json").json["tables"]
    other = cli("run", sardine, "--set", "move_2016=0.6", "--set", "survey_2016=90000", "--json").json["tables"]
    assert (other["1a"], other["1b"]) == (plain["1a"], plain["1b"])
    assert other["1a_updated"] != plain["1a_updated"]


def test_the_same_draws_give_identical_json_in_every_format(cli, sardine, tmp_path, draws):
    draws[:300].to_parquet(tmp_path / "draws.parquet")
    expected = cli("run", sardine, "--draws", tmp_path / "draws.parquet", "--json")
    assert expected.json["draws"]["count"] == 300
    draws[:300].to_excel(tmp_path / "draws.xlsx", index=False)
    for ending in ("csv", "nc"):
        assert cli("convert", tmp_path / "draws.parquet", tmp_path / f"draws.{ending}").status == 0
    for ending in ("csv", "xlsx", "nc"):
        assert cli("run", sardine, "--draws", tmp_path / f"draws.{ending}", "--json").out == expected.out


def test_the_recommended_tac_is_the_smaller_of_the_rule_and_the_limit_plus_a_margin(cli, sardine):
    advice = cli("run", sardine, "--json").json["advice"]
    assert (advice["sardine_initial_tac_t"], advice["west_initial_tac_t"]) == pytest.approx((29_955, 14_680), abs=1)
    assert len(advice["table"]) == 28
    for each in advice["recommendations"]:
        bound = each["limit_t"] and min(
            advice["sardine_initial_tac_t"], each["limit_t"] * (1 + each["margin_percent"] / 100)
        )
        assert each["tac_t"] == pytest.approx(bound)
    assert {each["status"] for each in advice["recommendations"]} == {"met", "unreachable"}


def test_a_survey_a_thousand_times_too_large_is_answered_with_plain_warnings(cli, sardine):
    found = cli("run", sardine, "--set", "survey_2016=183356000")
    assert found.status == 0
    assert "Do not rely on this answer" in found.out
    assert "A wrong unit is likely" in found.err and "a few draws carry" in found.err


def test_the_five_year_analysis_reaches_the_same_2016_stock(root, sardine):
    ahead = riskproj.load(root / "analyses" / "sardine-five-years.toml").biomass("west_spawners")
    once = riskproj.load(sardine).biomass("west_spawners")
    assert ahead["2016-11"].to_numpy()[::5] == pytest.approx(once["2016-11"].to_numpy())
    assert 5 * ahead["weight"].to_numpy()[::5] == pytest.approx(once["weight"].to_numpy())
