"""Each branch of OMP-08, worked by hand in thousand tonnes from the paper's appendix."""

from math import exp

import pytest

from riskproj.rules.calculator import calculate
from riskproj.rules.pelagic import anchovy
from riskproj.rules.pelagic.published import OMP04
from riskproj.rules.pelagic.recruits import MaySurvey


def kt(rule="omp08", **inputs):
    inputs = {name: 1000 * value if name.endswith("_t") else value for name, value in inputs.items()}
    return {name[:-2]: value / 1000 for name, value in calculate(rule, inputs).outputs.items()}


@pytest.mark.parametrize(
    ("survey", "previous", "expected"),
    [
        pytest.param(2000, 200, 194, id="no constraint"),
        pytest.param(6000, 200, 500, id="maximum"),
        pytest.param(850, 100, 90, id="minimum"),
        pytest.param(1000, 200, 160, id="largest drop"),
        pytest.param(1000, 400, 204, id="above the tier"),
        pytest.param(300, 400, 204, id="above the tier there is no smoothing"),
        pytest.param(550, 255, 0.5 * 204 + 0.5 * 90, id="at the tier there is"),
        pytest.param(400, 200, 0.2 * 160 + 0.8 * 90, id="smoothed"),
        pytest.param(400, 50, 90, id="smoothed up to the minimum"),
        pytest.param(300, 200, 90, id="at the threshold"),
        pytest.param(187.5, 400, 0.5 * 90 * 0.25, id="exceptional"),
        pytest.param(75, 400, 0, id="closed"),
    ],
)
def test_the_january_sardine_tac(survey, previous, expected):
    result = kt(sardine_survey_t=survey, previous_sardine_tac_t=previous)
    assert result["sardine_initial_tac"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("survey", "recruits", "expected"),
    [(187.5, 0, 11.25), (187.5, 8.69, 11.25 * 1.6), (187.5, 50, 11.25 * 2.2), (2000, 50, 194)],
)
def test_june_tops_up_sardine_only_under_exceptional_circumstances(survey, recruits, expected):
    result = kt(sardine_survey_t=survey, previous_sardine_tac_t=90, sardine_recruits_bn=recruits)
    assert result["sardine_final_tac"] == pytest.approx(expected)


def january_raw(survey):
    return 198.9 * (0.7 + 0.3 * survey / 1380.28)  # 198.9 = 0.78 x 0.85 x 300


@pytest.mark.parametrize(
    ("survey", "previous", "expected"),
    [
        pytest.param(1380.28, 200, 198.9, id="no constraint"),
        pytest.param(1380.28, 320, 240, id="largest drop"),
        pytest.param(1380.28, 500, 247.5, id="above the tier"),
        pytest.param(12_000, 200, 600, id="maximum"),
        pytest.param(425, 500, 0.75 * january_raw(425) + 0.25 * 247.5, id="blended"),
        pytest.param(250, 500, january_raw(250) * 0.25, id="exceptional"),
        pytest.param(100, 500, 0, id="closed"),
    ],
)
def test_the_january_anchovy_tac(survey, previous, expected):
    result = kt(anchovy_survey_t=survey, previous_anchovy_tac_t=previous)
    assert result["anchovy_initial_tac"] == pytest.approx(expected)


def test_the_anchovy_minimum_binds_only_with_a_lower_alpha():
    assert kt(anchovy_survey_t=1380.28, previous_anchovy_tac_t=0, alpha_ns=0.3)["anchovy_initial_tac"] == 120


MEAN_MAY = 197.96 / exp(0.45)  # the May survey that goes back to the mean, on 1 May with no catch
TONNES_PER_RECRUIT = 10 * exp(-5.5 * 0.075)


def year(times_mean, survey=1380.28, previous=200, age2_g=10, **more):
    inputs = {
        "anchovy_survey_t": survey,
        "previous_anchovy_tac_t": previous,
        "anchovy_recruits_bn": times_mean * MEAN_MAY,
        "anchovy_recruit_catch_bn": 0,
        "anchovy_age1_catch_bn": 0,
        "survey_months_after_1_may": 0,
        "anchovy_catch_weight_g": 5,
        "anchovy_age1_weight_g": 10,
        "anchovy_age2_weight_g": age2_g,
    }
    return kt(**inputs | more)


def tacs(result):
    return [result[f"anchovy_{stage}_tac"] for stage in ("initial", "revised", "final")]


def test_average_recruits_meet_no_constraint():
    # September's P = 561.2 + (126.2 - 70.2) x 6.62 = 932, between the blend and the boost.
    assert tacs(year(1)) == pytest.approx([198.9, 234, 351])


def test_poor_recruits_leave_januarys_tac():
    assert tacs(year(0)) == pytest.approx([198.9, 198.9, 198.9])


def test_strong_recruits_meet_the_limits_on_the_rises():
    assert tacs(year(3)) == pytest.approx([198.9, 348.9, 468.9])


def test_a_high_projected_biomass_raises_the_additional_season_in_proportion():
    projected = 1380.28 * 2 * exp(-0.9)
    assert tacs(year(0, age2_g=20))[2] == pytest.approx(198.9 + 120 * (projected - 1000) / 500)


def test_the_additional_season_can_pass_the_normal_seasons_maximum():
    assert tacs(year(3, survey=12_000)) == pytest.approx([600, 600, 720])


def test_june_blends_towards_the_unlimited_tac_just_above_the_threshold():
    # Heavy fishing and light adults: index 2.4, so before = 561.6, which leaves no recruits.
    v = (1380.28 * 0.8 * exp(-0.9) - 400) / 100
    result = year(3, age2_g=8, anchovy_catch_weight_g=1)
    june = (1 - v) * 561.6 + v * 348.9
    assert tacs(result) == pytest.approx([198.9, june, (1 - v) * 600 + v * (june + 120)])


def test_exceptional_circumstances_cut_june_and_september_by_the_recruits_that_would_do():
    g = exp(0.5 * 6.5 * 0.075)

    def index(recruits):
        return 0.7 * (recruits * g + 2) * g / 197.96 + 0.3 * 100 / 1380.28

    def after_cut(before):
        adults = (100 / 10 * exp(-0.375) - 1) * exp(-0.525) * 10
        theta = (400 - adults) / TONNES_PER_RECRUIT + before / 5 - 1 - 2
        return before * ((index(60) / index(theta) - 0.25) / 0.75) ** 2

    catches = {"anchovy_recruit_catch_bn": 2, "anchovy_age1_catch_bn": 1, "survey_months_after_1_may": 0.5}
    result = year(60 / MEAN_MAY, survey=100, **catches)
    assert 234 * index(60) < 120 < 351 * index(60)
    june = after_cut(120)
    assert tacs(result) == pytest.approx([0, june, max(june, after_cut(351 * index(60)))])
    assert june > 10


def test_exceptional_circumstances_never_take_back_januarys_tac():
    assert tacs(year(0, age2_g=5)) == pytest.approx([198.9, 198.9, 198.9])


def test_last_years_floor_returns_in_june_once_the_projection_is_good():
    assert tacs(year(1.2, survey=250, previous=320, anchovy_rise_ns_t=300))[1] == pytest.approx(240)


@pytest.mark.parametrize(
    ("ratio", "tab2"), [(0.1, 0.15 * 198.9 + 0.1 * 35.1 + 3.5), (0.3, 0.3 * 234 + 3.5)], ids=["gamma", "r"]
)
def test_bycatch_follows_the_larger_ratio(ratio, tab2):
    result = year(1, sardine_survey_t=2000, ratio_survey=ratio - 0.05, ratio_catch=ratio + 0.05)
    found = [result[f"sardine_{stage}_tab"] for stage in ("initial", "revised", "final")]
    assert found == pytest.approx([0.15 * 198.9 + 3.5, tab2, tab2 + 2])


def test_a_small_additional_season_gets_bycatch_in_proportion():
    # P = 448.9 + (126.2 - 48) x 6.62 = 967, just short of the boost.
    result = year(1, age2_g=8, sardine_survey_t=2000, ratio_survey=0, ratio_catch=0, alpha_ads=0.8)
    assert result["sardine_additional_tab"] == pytest.approx(0.15 * (240 - 234))


def test_omp04_cuts_sardine_with_no_halving_and_no_top_up_and_says_it_is_inferred():
    result = calculate("omp04", {"sardine_survey_t": 125_000, "previous_sardine_tac_t": 90_000})
    assert result.outputs == {"sardine_initial_tac_t": 22_500, "sardine_final_tac_t": 22_500}
    assert result.inferred


def test_omp14_takes_omp08s_constraints_above_its_table():
    result = kt("omp14", sardine_survey_t=750, previous_sardine_tac_t=200, beta=0.08)
    assert result["sardine_initial_tac"] == pytest.approx(0.9 * 160 + 0.1 * 90)


def test_two_areas_in_proportion_share_out_the_single_tac():
    areas = {
        "west_survey_t": 120,
        "south_survey_t": 280,
        "previous_west_tac_t": 60,
        "previous_south_tac_t": 140,
    }
    result = kt("two_areas", west_constraint_share=0.3, **areas)
    found = [result[f"{name}_initial_tac"] for name in ("west", "south", "sardine")]
    assert found == pytest.approx([0.3 * 104, 0.7 * 104, 104])


def test_an_areas_own_constraint_overrides_its_share(root):
    outputs = calculate("two_areas", {}, root / "analyses/sardine-two-areas.toml").outputs
    u = (183.356 - 120) / (320 - 120)
    assert outputs["west_initial_tac_t"] == pytest.approx(u * 32_000 + (1 - u) * 20_000)
    assert outputs["south_initial_tac_t"] == pytest.approx(0.5 * 54_000 * ((75.219 - 45) / 135) ** 2)


def test_omp04_raises_anchovy_in_june_by_at_most_200_thousand_tonnes():
    initial = anchovy.january(2_149_150, 200_000, OMP04)
    revised = anchovy.june(initial, MaySurvey(1000, 0, 0.5), None, OMP04)
    assert revised.tac_t - initial.tac_t == pytest.approx(200_000)
