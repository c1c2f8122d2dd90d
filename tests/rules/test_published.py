"""Figures from the papers, worked from the shipped input files."""

import pytest

from riskproj.rules.calculator import calculate

# de Moor and Butterworth (2016), Table 2: initial, possible maximum, and west at shares of 0.2 to 0.8.
TABLE_2 = {
    100_000: (556, 1_111, 131, 186, 242, 298),
    200_000: (13_889, 27_778, 3_271, 4_660, 6_049, 7_438),
    300_000: (45_000, 99_000, 10_598, 15_098, 19_598, 24_098),
    400_000: (70_001, 94_000, 16_485, 23_485, 30_485, 37_485),
    500_000: (81_225, 91_472, 19_128, 27_251, 35_373, 43_496),
    600_000: (90_000, 90_000, 21_195, 30_195, 39_195, 48_195),
    700_000: (90_000, None, 21_195, 30_195, 39_195, 48_195),
}


def values(document, label):
    return [step["value"] for stage in document["stages"] for step in stage["steps"] if step["label"] == label]


def test_every_figure_of_the_2006_calculation_is_met_to_a_tonne(cli, root):
    result = cli("rule", "omp04", root / "analyses/omp04-2006.toml", "--json").json
    published = {
        "sardine_initial_tac_t": 204_000,
        "sardine_final_tac_t": 204_000,
        "anchovy_initial_tac_t": 212_051,
        "anchovy_revised_by_rule_t": 212_051,
        "anchovy_final_by_rule_t": 362_051,
        "anchovy_revised_tac_t": 212_251,
        "anchovy_additional_tac_t": 150_000,
        "anchovy_final_tac_t": 362_251,
        "sardine_revised_tab_t": 59_302,
        "sardine_additional_tab_t": 2_000,
        "sardine_final_tab_t": 61_302,
    }
    assert {name: result[name] for name in published} == pytest.approx(published, abs=1)
    assert values(result, "Raw TAC") == pytest.approx([141_034, 212_051, 194_313, 388_625], abs=1)
    assert values(result, "Expected ratio, gamma") == pytest.approx([0.107], abs=5e-4)
    assert not result["inferred"]


def test_every_cell_of_table_2_is_met_to_a_tonne(cli, root):
    result = cli("rule", "omp14", root / "analyses/omp14-table-2.toml", "--json").json
    assert len(result["sweep"]) == 28 and result["inferred"]
    for row in result["sweep"]:
        initial, maximum, *west = TABLE_2[row["sardine_survey_t"]]
        assert row["sardine_initial_tac_t"] == pytest.approx(initial, abs=1)
        assert row["sardine_maximum_tac_t"] == pytest.approx(maximum or initial, abs=1)
        assert row["west_initial_tac_t"] == pytest.approx(west[round(5 * row["west_share"]) - 1], abs=1)


def test_the_2016_survey_gives_the_same_west_tac_as_a_share_or_as_tonnes(root):
    by_share = calculate("omp14", {}, root / "analyses/omp14-2017.toml").outputs
    survey = {"sardine_survey_t": 258_575, "west_survey_t": 183_356, "previous_west_share": 0.271}
    by_hand = 45_000 * ((258.575 - 75) / 225) ** 2
    assert by_share["sardine_initial_tac_t"] == pytest.approx(by_hand)
    assert by_share["west_initial_tac_t"] == pytest.approx(by_hand * (183.356 / 258.575 + 0.271) / 2)
    assert calculate("omp14", survey).outputs == pytest.approx(by_share)


def test_the_limit_gives_the_papers_two_examples(cli, root):
    rows = cli("rule", "omp14", root / "analyses/omp14-recommended.toml", "--json").json["sweep"]
    found = {(row["west_limit_t"], row["percent_above_limit"]): row["recommended_initial_tac_t"] for row in rows}
    assert (found[60_000, 10], found[20_000, 30]) == (66_000, 26_000)


def test_omp14_stands_where_it_is_below_the_limit():
    inputs = {"sardine_survey_t": 300_000, "west_limit_t": 60_000, "percent_above_limit": 10}
    assert calculate("omp14", inputs).outputs["recommended_initial_tac_t"] == 45_000


def test_the_hake_calculation_comes_down_to_147_500(cli, root):
    result = cli("rule", "hake2014", root / "analyses/hake-omp-2016.toml", "--json").json
    indices = [step["value"] for stage in result["stages"][:2] for step in stage["steps"]]
    printed = [0.928, 0.951, 0.713, 3.322, 1.131, 0.855, 0.684, 1.550, 0.641, 0.856]
    assert indices == pytest.approx(printed, abs=5e-4)
    catches = [result[name] for name in ("paradoxus_catch_t", "capensis_catch_t", "unconstrained_tac_t")]
    assert catches == pytest.approx([83_761, 20_546, 104_307], abs=2)  # the indices are printed rounded
    assert result["constrained_tac_t"] == pytest.approx(140_125)
    assert (result["tac_t"], result["warnings"]) == (147_500, [])
