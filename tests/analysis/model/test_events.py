"""One year of the small stock, worked by hand. With no catch, ages 2+ end at (0.5·2 + 1·4) kt = 5,000 t."""

import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HALF = 0.5**0.5
SURVEY = {"on": "2020-01", "of": "all", "tonnes": 7000, "cv": 0.5}


def final(analysis):
    return analysis.biomass("old")["2021-01"].to_numpy()


def test_biomass_on_the_first_of_each_month_has_that_days_numbers_and_weights(small):
    months = small().biomass("all").iloc[0]
    assert len(months) == 1 + 13
    assert months["2020-01"] == pytest.approx(7000)
    assert months["2020-04"] == pytest.approx(0.5**0.25 * (1250 + 2500 + 4000))
    assert months["2021-01"] == pytest.approx(5000)


def test_a_pulse_falls_at_the_midpoint_just_after_that_days_biomass(small):
    analysis = small(catch=1000)
    assert final(analysis) == pytest.approx(5000 * (1 - 1000 / (7000 * HALF)))
    assert analysis.numbers("2020-07")["numbers.stock.1"][0] == pytest.approx(HALF)


def test_a_fleet_without_weights_uses_the_stocks_at_that_instant(small):
    analysis = small({"fleets.boats.weight": None}, catch=1000)
    assert final(analysis) == pytest.approx(5000 * (1 - 1000 / ((1500 + 3000 + 4000) * HALF)))


def test_a_monthly_catch_is_taken_in_the_middle_of_each_month(small):
    shares = [1] + [0] * 10 + [3]
    lost = 250 / 0.5 ** (0.5 / 12) + 750 / 0.5 ** (11.5 / 12)  # as tonnes of the starting stock
    assert final(small({"catch[1].shares": shares}, catch=1000)) == pytest.approx(5000 * (1 - lost / 7000))
    evenly = sum(1000 / 12 / 0.5 ** ((month + 0.5) / 12) for month in range(12))
    assert final(small({"catch[1].timing": "monthly"}, catch=1000)) == pytest.approx(5000 * (1 - evenly / 7000))


def test_a_continuous_catch_of_half_a_year_has_its_f_for_half_a_year(small):
    z = np.log(2) + 0.4
    tonnes = 7000 * 0.4 / z * (1 - np.exp(-z / 2))
    half = {"catch[1].months": ["2020-01", "2020-06"], "catch[1].timing": "continuous"}
    assert final(small(half, catch=tonnes)) == pytest.approx(5000 * np.exp(-0.2))
    by_effort = {**half, "catch[1].tonnes": None, "catch[1].fishing_mortality": 0.4, "limit": None}
    assert final(small(by_effort)) == pytest.approx(5000 * np.exp(-0.2))


def test_spawning_part_way_through_the_year(small):
    spawners = {"maturity": [0, 0.5, 1], "female_share": 0.5, "fishing_before": 0.25, "natural_before": 0.5}
    changes = {"catch[1].tonnes": None, "catch[1].fishing_mortality": 0.4, "limit": None, "years.spawners": spawners}
    results = small(changes).run().to_dict()
    assert results["years"][0]["spawners_t"]["mean"] == pytest.approx(2500 * HALF * np.exp(-0.1))
    assert results["final"]["spawners_t"]["mean"] == pytest.approx(0.5 * (0.25 * 2000 + 4000) * np.exp(-0.4))


def test_the_mean_biomass_of_a_year(small):
    years = small({"years.spawners": {"year_mean": True}, "catch[1].timing": "continuous"}).run().years
    assert years.spawners_t_mean[0] == pytest.approx(7000 * 0.5 / np.log(2))


def test_observed_recruits_are_divided_by_their_bias(small):
    analysis = small({"recruits": [{"on": "2020-07", "billions": 3, "bias": 0.6}]})
    assert final(analysis) == pytest.approx(5000 + 5 * HALF * 2000)


def test_a_draw_that_cannot_supply_the_catch_stays_in_the_risk(small):
    analysis = small(sizes=[1, 100], catch=6000)
    assert final(analysis)[0] == pytest.approx(5000 * 0.05)
    risk = analysis.run().risks.iloc[0]
    assert (risk.risk, risk.shortfall_weight) == (0.5, 0.5)


@pytest.mark.parametrize(
    ("changes", "threshold"),
    [
        ({}, 4000),
        ({"risks.low.below": {"column": "unfished", "times": 0.4}}, 3600),
        ({"risks.low.below": {"column": "floor_t"}}, 2500),
        ({"risks.low.below": {"column": "past", "years": [2000, 2001]}}, 2000),
        ({"risks.low.below": {"on": "2020-01", "times": 0.5}}, 3000),
        ({"risks.low.below": "breakpoint", "breakpoint.tonnes": 1234}, 1234),
        ({"risks.low.below": "breakpoint", "breakpoint.column": "past.2001"}, 3000),
        ({"risks.low.below": {"tonnes": "breakpoint", "times": 0.5}, "breakpoint.column": "past.2001"}, 1500),
    ],
)
def test_the_limit_takes_the_stock_exactly_to_its_threshold(small, changes, threshold):
    columns = {"unfished": [9.0], "floor_t": [2500.0], "past.2000": [1.0], "past.2001": [3.0]}
    limit = small(changes, columns=columns).limit(0.1)
    assert limit.catch_t == pytest.approx(7000 * HALF * (1 - threshold / 5000))


def test_a_biomass_equal_to_its_threshold_is_not_below_it(small):
    assert small({"risks.low.on": "2020-01", "risks.low.below": 6000, "limit": None}).run().risks.risk[0] == 0


def test_the_cap_can_make_a_limit_unbounded(small):
    limit = small({"risks.low.below": 200}).limit(0.1)  # 5% of 5,000 t always survives
    assert (limit.status, limit.catch_t, limit.risk) == ("unbounded", None, 0)


def test_surveys_multiply_the_draws_own_weights(small):
    surveys = [SURVEY, {**SURVEY, "bias": 0.5, "log_sd": "exact"}]
    weights = small({"survey": surveys}, sizes=[1, 2], columns={"log_weight": np.log([1, 3])}).biomass("all").weight
    log2 = np.log(2) ** 2
    assert weights[1] / weights[0] == pytest.approx(3 * np.exp(-log2 / (2 * 0.25) + log2 / (2 * np.log(1.25))))


def test_before_a_survey_each_cell_has_its_own_weights_and_a_limit_is_refused(small):
    changes = {"survey": [{**SURVEY, "on": "2021-01", "tonnes": 5000}], "limit.update": False}
    changes["tables.t"] = {"risk": "low", "rows": {"catch": [0, 3000]}, "update": True}
    analysis = small(changes, sizes=[0.7, 2])
    likelihood = np.exp(-(np.log(np.array([[0.7], [2]]) - np.array([0, 3000]) / (7000 * HALF)) ** 2) / 0.5)
    risks = analysis.run().tables["t"].risk.to_numpy()
    assert risks == pytest.approx(likelihood[0] / likelihood.sum(axis=0))
    assert risks[1] < risks[0]
    with pytest.raises(ValueError, match=r"starts before survey\[1\].*could even fall"):
        small(changes | {"limit.update": True}, sizes=[0.7, 2]).limit(0.6)


def test_a_file_that_leaves_the_surveys_out_of_its_limit_does_so_everywhere(small):
    changes = {"survey": [{**SURVEY, "tonnes": 14_000}], "limit.accepted": 0.4}
    equal_weights = 7000 * HALF * 0.2  # the smaller draw, which the survey would leave under 0.4 of the weight
    assert small(changes | {"limit.update": False}, sizes=[1, 2]).limit(0.4).catch_t == pytest.approx(equal_weights)
    changes["sensitivity.alternative"] = [{"title": "No survey", "change": {"limit.update": False}}]
    tables = small(changes, sizes=[1, 2]).sensitivity()
    assert tables["alternatives"].catch_t[0] == pytest.approx(equal_weights)
    assert tables["limits"].catch_t[0] == pytest.approx(14_000 * HALF * 0.6)


def test_a_continuous_catch_that_starts_on_a_surveys_date_comes_after_it(small):
    assert small({"survey": [SURVEY], "catch[1].timing": "continuous"}).limit(0.1).status == "met"


def test_scenarios_of_an_uncertain_variable_share_one_limit(small):
    changes = {"variables.floor": {"values": [4000, 2000], "weights": [1, 3]}, "risks.low.below": "floor"}
    assert small(changes).limit(0.2).catch_t == pytest.approx(7000 * HALF * 0.2)
    assert small(changes).limit(0.3).catch_t == pytest.approx(7000 * HALF * 0.6)


@pytest.mark.parametrize("sizes", [[1], [1] * 50, [0] * 50], ids=["one draw", "identical draws", "extinct"])
def test_degenerate_draws_give_finite_answers(small, sizes):
    results = small({"years.spawners": "old"}, sizes=sizes, catch=500).run()
    assert results.headline.status == ("met" if sizes[0] else "unreachable")
    assert np.isfinite(results.years.select_dtypes("number")).all().all()
    assert "nan" not in repr(results)


def test_all_weight_on_one_draw_is_flagged(small):
    limit = small({"survey": [{**SURVEY, "cv": 1e-4}]}, sizes=np.linspace(1, 3, 200)).limit(0.1)
    assert (limit.effective_draws, limit.reliable) == (1, False)
    assert limit.catch_t == pytest.approx(7000 * HALF * 0.2)


def test_the_highest_f_is_a_yearly_rate_however_short_the_catch(small):
    half = {"catch[1].months": ["2020-01", "2020-06"], "catch[1].timing": "continuous"}
    assert final(small(half, catch=1e6)) == pytest.approx(5000 * np.exp(-5 / 2))


def test_two_fleets_in_one_pulse_have_one_fishing_mortality(small):
    both = [{"months": ["2020-01", "2020-12"], "harvest_rate": rate} for rate in (0.1, 0.2)]
    years = small({"catch": both, "limit": None, "years.spawners": "old"}).run().years
    assert years.fishing_mortality_mean[0] == pytest.approx(-np.log(0.7))


def test_fishing_at_exactly_the_threshold_is_not_overfishing(small):
    changes = {"catch[1].tonnes": None, "catch[1].fishing_mortality": 0.3, "limit": None}
    changes["risks.low"] = {"years": [2020, 2020], "fishing_mortality_above": 0.3}
    assert small(changes).run().risks.risk[0] == 0


def test_a_pulse_just_after_a_risks_date_is_no_part_of_its_shortfall(small):
    assert small({"risks.low.on": "2020-07", "limit": None}, catch=1e6).run().risks.shortfall_weight[0] == 0


def test_a_breakpoint_fitted_to_columns_of_tonnes_is_in_tonnes(small):
    columns = {f"s_t.{2000 + i}": [s] for i, s in enumerate([1000.0, 2000, 8000, 16_000])}
    columns |= {f"r.{2000 + i}": [r] for i, r in enumerate([1.0, 2, 4, 4])}  # bends at 4,000 t
    fit = {"spawners": "s_t", "recruits": "r", "years": [2000, 2003]}
    limit = small({"risks.low.below": "breakpoint", "breakpoint.fit": fit}, columns=columns).limit(0.1)
    assert limit.catch_t == pytest.approx(7000 * HALF * 0.2)


@pytest.mark.parametrize(("kept", "reliable"), [(45, False), (55, True)])
def test_of_few_draws_a_quarter_must_stay_effective(small, kept, reliable):
    columns = {"log_weight": np.where(np.arange(200) < kept, 0.0, -50)}
    assert small(sizes=np.linspace(1, 2, 200), columns=columns).limit(0.1).reliable == reliable


def test_monte_carlo_error_follows_each_chain_though_their_rows_alternate(small):
    wander = 1 + 0.5 * np.sin(np.arange(500) / 10)
    sizes = np.column_stack([wander, 2 - wander]).ravel()  # chains that fail in turn, for 30 draws at a time
    columns = {"chain": np.tile([1, 2], 500), "draw": np.repeat(np.arange(500), 2)}
    assert small({"risks.low.below": 5000}, sizes, columns).run().risks.risk_se[0] > 3 * np.sqrt(0.25 / 1000)


def test_a_table_uses_the_survey_unless_told_not_to(small):
    table = {"risk": "low", "rows": {"catch": [0]}}
    changes = {"survey": [SURVEY], "tables": {"after": table, "before": {**table, "update": False}}}
    tables = small(changes, sizes=[0.5, 1]).run().tables
    odds = np.exp(-(np.log(2) ** 2) / 0.5)
    assert (tables["before"].risk[0], tables["after"].risk[0]) == pytest.approx((0.5, odds / (1 + odds)))


def test_a_label_gives_a_thresholds_column_plain_words(small):
    changes = {"risks.low.below": {"column": "blim"}, "labels.blim": "the limit reference point"}
    assert small(changes, columns={"blim": [4.0]}).run().risks.outcome[0].endswith("below the limit reference point")
