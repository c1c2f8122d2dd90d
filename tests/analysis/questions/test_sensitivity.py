import numpy as np
import pytest
from scipy import stats

import riskproj
from riskproj.analysis.spec.uncertain import UncertainSpec

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SURVEY = {"on": "2020-01", "of": "all", "tonnes": 7000, "cv": 0.3}
SIZES = stats.lognorm(0.4, scale=1.5).ppf((np.arange(2000) + 0.5) / 2000)


@pytest.fixture(scope="module")
def tables(sardine):
    return riskproj.load(sardine).sensitivity(risk=0.3)


def test_a_sweep_gives_the_limit_that_setting_the_variable_does(sardine, tables):
    assert tables["sweep"].move_2016.tolist() == pytest.approx(np.arange(13) * 0.05)
    alone = riskproj.load(sardine, variables={"move_2016": 0.2}).limit(0.3)
    assert tables["sweep"].set_index("move_2016").catch_t[0.2] == alone.catch_t


def test_each_survey_result_gives_the_limit_that_setting_it_does(sardine, tables):
    rows = tables["survey_results"].set_index("result_t")
    assert rows.catch_t[300_000] == pytest.approx(
        riskproj.load(sardine, variables={"survey_2016": 3e5}).limit(0.3).catch_t
    )
    assert rows.chance_nearest.sum() == pytest.approx(1)
    assert not rows.reliable[900_000] and np.isnan(rows.catch_t[900_000])


def test_every_doubtful_reading_runs_and_all_but_the_may_one_move_the_limit(tables):
    others, own = tables["alternatives"], tables["limits"].iloc[0]
    assert len(others) == 7 and others.problem.isna().all()
    unchanged = others[(others.catch_t == own.catch_t) & (others.risk == own.risk)]
    assert unchanged.title.str.startswith("May").tolist() == [True]


def test_the_chance_of_a_survey_result_is_that_of_the_predictive_distribution(small):
    changes = {"survey": [SURVEY], "sensitivity.survey_results_t": [5000, 20_000]}
    rows = small(changes, sizes=SIZES).sensitivity()["survey_results"]
    predictive = stats.lognorm(np.hypot(0.4, 0.3), scale=1.5 * 7000)
    assert rows.chance_at_most.tolist() == pytest.approx(predictive.cdf([5000, 20_000]), abs=1e-3)
    assert rows.chance_nearest[0] == pytest.approx(predictive.cdf(10_000), abs=1e-3)


def test_the_survey_updates_the_weights_of_scenarios(small):
    changes = {"variables.q": 1, "survey": [{**SURVEY, "bias": "q"}]}
    changes["sensitivity.uncertain.q"] = {"values": [1, 2], "weights": [1, 3]}
    rows = small(changes).sensitivity()["uncertain_scenarios"]
    odds = 3 * np.exp(-(np.log(2) ** 2) / (2 * 0.3**2))
    assert rows.weight_before.tolist() == [0.25, 0.75]
    assert rows.weight_after.tolist() == pytest.approx([1 / (1 + odds), odds / (1 + odds)])


def test_inputs_are_ranked_by_how_they_go_with_safety(small):
    rng = np.random.default_rng(4)
    columns = {"numbers.2": SIZES, "numbers.3": rng.lognormal(0, 0.01, 2000), "m": rng.normal(0.7, 0.1, 2000)}
    rows = small({"stock.mortality": "m"}, sizes=np.ones(2000), columns=columns).sensitivity()["drivers"]
    margin = np.exp(-columns["m"]) * (2 + 4 * SIZES + 4 * columns["numbers.3"])
    assert rows.name.tolist() == ["numbers.2", "m", "numbers.3"]
    assert rows.correlation[1] == pytest.approx(stats.spearmanr(columns["m"], margin).statistic, abs=0.05)
    assert rows.risk_if_low[0] > rows.risk_if_high[0]


def test_the_draws_said_to_be_needed_give_the_wanted_error(small):
    def precision(count):
        sizes = stats.lognorm(0.4, scale=2).ppf((np.arange(count) + 0.5) / count)
        return small({"sensitivity.target_error": 0.02}, sizes=sizes).sensitivity()["precision"].iloc[0]

    assert precision(precision(1000).draws_needed).error == pytest.approx(0.02, rel=0.1)


@pytest.mark.parametrize("distribution", ["normal", "lognormal", "beta"])
def test_a_distribution_keeps_its_mean_and_sd(distribution):
    values, _ = UncertainSpec(distribution=distribution, mean=0.37, sd=0.1, points=1000).scenarios()
    assert (values.mean(), values.std()) == pytest.approx((0.37, 0.1), rel=0.005)


def test_the_results_of_the_last_survey_come_on_top_of_the_earlier_ones(small):
    changes = {"survey": [{**SURVEY, "tonnes": 12_000}, {**SURVEY, "on": "2020-02", "tonnes": 11_000}]}
    tables = small(changes | {"sensitivity.survey_results_t": [11_000]}, sizes=SIZES).sensitivity()
    assert tables["survey_results"].catch_t[0] == pytest.approx(tables["limits"].catch_t[0])


def test_one_draw_is_not_said_to_be_more_than_enough(small):
    assert small().sensitivity()["precision"][["error", "draws_needed"]].isna().all().all()


def test_a_change_whose_place_has_no_quotes_is_said_to_replace_whole_tables(small):
    """TOML reads { fleets.boats.selectivity = 0.5 } as a new [fleets], in which the boats have lost their weights."""
    change = {"fleets": {"boats": {"selectivity": 0.5}}}
    with pytest.warns(UserWarning, match=r"alternative\[1\].change: replaces the whole of \[fleets\]"):
        small({"sensitivity.alternative": [{"title": "Half", "change": change}]}).sensitivity()


def test_a_shortfall_at_the_limit_is_told_as_in_a_run(small):
    """The first draw has only 70 t."""
    with pytest.warns(UserWarning, match="5.0% of the draws .* cannot supply a catch"):
        small(sizes=[0.01, *[2] * 19]).sensitivity()


def test_an_alternative_changes_a_variable_that_was_set_for_the_run(sardine, tmp_path):
    alternative = '[[sensitivity.alternative]]\ntitle = "Little"\nchange = { "variables.move_2016" = 0.1 }\n'
    (path := tmp_path / "analysis.toml").write_text(sardine.read_text("utf-8") + alternative, "utf-8")
    draws = sardine.parent.parent / "chains" / "sardine-2015.parquet"
    others = riskproj.load(path, draws=draws, variables={"move_2016": 0.6}).sensitivity(risk=0.3)["alternatives"]
    alone = riskproj.load(sardine, variables={"move_2016": 0.1}).limit(0.3)
    assert others.set_index("title").catch_t["Little"] == pytest.approx(alone.catch_t)
