"""Each option means what it means in AGEPRO. The case of conftest.py starts with 1500 t, and every M is 0.2."""

from math import exp, log

import pytest

SURVIVAL = exp(-0.2)
OLDER_T = (1000 * 1 + 750 * 2) * SURVIVAL  # ages 2 and 3+ in 2021 without fishing; a thousand recruits add 0.5 t
EXPLOITABLE_T = 1000 * 0.6 + 500 * 1.2 + 250 * 2.2
MANY = "2020 2022 1 3 10000 1 {} 0 7"
TWO_FLEETS = {
    "GENERAL": "2020 2022 1 3 1 2 1 0 7",
    "FISHERY": "0 0 / 1 1 1 / 0 0 0.5 / 0 0 0 / 0 0 0",
    "CATCH_WEIGHT": "0 0 / 1 1 1 / 3 3 3 / 0 0 0 / 0 0 0",
}


def baranov(f, z):
    return f / z * (1 - exp(-z))


def means(result, quantity="spawners_t"):
    return [year[quantity]["mean"] for year in result["years"]]


def recruit(model, body, multipliers="1000 1"):
    return f"{multipliers} 50 / {model} / 1 / 1 / 1 / {body}"


def recruits_of_2021(result, percentile):
    return (result["years"][1]["spawners_t"]["percentiles"][str(percentile)] - OLDER_T) / 0.5


def test_an_unfished_stock_ages_into_its_plus_group(run_case):
    result = run_case()
    third = 400 + 800 * SURVIVAL + 2 * 1750 * SURVIVAL**2
    assert means(result) == pytest.approx([1500, 400 + OLDER_T, third])
    assert means(result, "catch_t") == [0, 0, 0]


@pytest.mark.parametrize("kind", [1, 2])
def test_a_quota_is_taken_by_baranovs_equation_at_the_catch_weights(run_case, kind):
    result = run_case(HARVEST=f"{kind} 0 0 / {EXPLOITABLE_T * baranov(0.3, 0.5)} 0.1 0")
    assert means(result, "fishing_mortality") == pytest.approx([0.3, 0.1, 0])


def test_a_quota_beyond_an_f_of_five_is_a_shortfall(run_case):
    first = run_case(HARVEST="1 0 0 / 9000 0 0")["years"][0]
    assert (first["catch_t"]["mean"], first["shortfall_weight"]) == pytest.approx((EXPLOITABLE_T * baranov(5, 5.2), 1))


@pytest.mark.parametrize(("kind", "counted_t"), [(1, 0.75 * EXPLOITABLE_T), (2, 0.75 * EXPLOITABLE_T + 0.25 * 175)])
def test_a_quota_of_type_1_is_landings_and_of_type_2_has_the_discards_too(run_case, kind, counted_t):
    discards = {"DISCARD": "0 0 / 0.25 0.25 0.25 / 0 0 0", "DISC_WEIGHT": "0 0 / 0.1 0.1 0.1 / 0 0 0"}
    harvest = f"{kind} 0 0 / {counted_t * baranov(0.3, 0.5)} 0 0"
    result = run_case(GENERAL="2020 2022 1 3 1 1 1 1 7", HARVEST=harvest, **discards)
    assert means(result, "fishing_mortality")[0] == pytest.approx(0.3)
    assert means(result, "discards_t")[0] == pytest.approx(0.25 * 175 * baranov(0.3, 0.5))


def test_discards_without_weights_weigh_nothing(run_case):
    result = run_case(GENERAL="2020 2022 1 3 1 1 1 1 7", HARVEST="0 0 0 / 0.3 0 0", DISCARD="0 0 / .5 .5 .5 / 0 0 0")
    assert means(result, "catch_t")[0] == pytest.approx(0.5 * EXPLOITABLE_T * baranov(0.3, 0.5))


def test_point_takes_the_mean_row_and_the_mean_recruitment(cli, write_case, tmp_path):
    case = {"RECRUIT": recruit(3, "2 / 900 100"), "NATMORT": "0 0 / .2 .2 .2 / .3 .3 .3", "RETROADJUST": "2 2 2"}
    path = write_case("750 375 100\n250 125 150\n", **case)
    done = cli("import", path, "--out", tmp_path / "out", "--point", "--json").json
    assert means(cli("run", done["analysis"], "--json").json)[:2] == pytest.approx([1500, 250 + OLDER_T])


def test_fleets_have_their_own_weights_and_a_selectivity_scaled_to_one(run_case):
    first = 1500 * baranov(0.1, 0.3) + 250 * baranov(0.1, 0.7)
    second = 3 * 250 * baranov(0.4, 0.7)
    result = run_case(**TWO_FLEETS, HARVEST=f"1 0 0 / {first} 0 0 / {second} 0 0")
    assert means(result, "fishing_mortality")[0] == pytest.approx(0.5)


def test_yearly_rows_run_through_one_fleets_years_before_the_next_fleet(run_case):
    weights = "0 1 / 1 1 1 / 2 2 2 / 3 3 3 / 4 4 4 / 5 5 5 / 6 6 6 / 0 0 0 / 0 0 0"
    result = run_case(**TWO_FLEETS | {"CATCH_WEIGHT": weights}, HARVEST="0 0 0 / 0 0 0 / 0 0.3 0")
    assert means(result, "catch_t")[1] == pytest.approx(5 * 750 * SURVIVAL * baranov(0.3, 0.5))


def test_biology_and_the_time_of_spawning_change_by_year(run_case):
    result = run_case(
        NATMORT="0 1 / 0.2 0.2 0.2 / 0.4 0.4 0.4 / 0.4 0.4 0.4 / 0 0 0",
        MATURITY="0 1 / 1 1 1 / 0 1 1 / 0 1 1 / 0 0 0",
        BIOLOGICAL="1 / 0 0.25 0 / 0.5 0.75 0",
        HARVEST="0 0 0 / 0 0.6 0",
    )
    assert means(result)[:2] == pytest.approx([1500 * exp(-0.1), OLDER_T * exp(-0.25 * 0.6 - 0.75 * 0.4)])


def test_the_bootstrap_multiplier_and_retrospective_adjustment_scale_the_start(run_case):
    result = run_case(BOOTSTRAP="2 2500 / stock.BSN", RETROADJUST="0.5 1 2")
    assert means(result)[0] == pytest.approx(2.5 * (250 + 500 + 1000))


@pytest.mark.parametrize(("weights", "ever"), [("0 0 / 1 0 0", 0.5), ("0 1 / 1 0 0 / 1 0 0 / 1 0 0", 1 - 0.5**3)])
def test_process_error_is_drawn_each_year_only_with_the_time_flag(run_case, weights, ever):
    """Spawners are 1000 t times the error in every year. If it is kept, being low once is being low at first."""
    flat = {"GENERAL": MANY.format(1), "RECRUIT": recruit(3, "1 / 1000"), "REFPOINT": f"{1000 / 1.04**0.5} 0 0 0"}
    risks = run_case(**flat, STOCK_WEIGHT=f"{weights} / 0.2 0 0")["risks"]
    assert risks["low_spawners_2020"]["risk"] == pytest.approx(0.5, abs=0.015)
    assert risks["low_spawners_ever"]["risk"] == pytest.approx(ever, abs=0.015)


@pytest.mark.parametrize(
    ("section", "thousands"),
    [
        (recruit(5, "900 1.2 0", "1000 1000"), 900 * 1.5 / (1.2 + 1.5)),
        (recruit(6, "0.9 0.4 0", "1000000 1000"), 900 * 1.5 * exp(-0.4 * 1.5)),
        (recruit(7, "90 2 10 0", "1000 100"), 90 * 15 / (1 + 1.5**2)),
        (recruit(12, "90 2 10 0 / 0.5 0.4", "1000 100"), 90 * 15 / (1 + 1.5**2) * exp(0.2)),
        (recruit(2, "2 / 40 80 / 1 2", "1000 100"), 40 * 15),
        (recruit(4, "2 2 / 40 80 / 1 2 / 7 7 / 1 1 / 15.01", "1000 100"), 40 * 15),
        (recruit(4, "2 2 / 40 80 / 1 2 / 7 7 / 1 1 / 14.99", "1000 100"), 7 * 15),
        (recruit(15, "2 2 / 40 40 / 7 7 / 15.01", "1000 100"), 40),
        (recruit(15, "2 2 / 40 40 / 7 7 / 14.99", "1000 100"), 7),
        (recruit(16, "1 0 5 / 2 / 4 0 0", "1000 100"), 13 * 15),
        (recruit(17, "1 0 1 / 2 / 0.5 0 0", "1000 100"), exp(2) * 15),
        (recruit(18, "1 0 5 / 2 / 4 0 0"), 13),
        (recruit(21, "2 / 600 600 / 20", "1000 100"), 450),
        (recruit(21, "2 / 600 600 / 10", "1000 100"), 600),
        (recruit(8, "6 0"), exp(6)),
        (recruit(10, "900 1200 0 / 0.5 0.4"), 500 * exp(0.2)),
        (recruit(11, "0.9 0.0004 0 / -0.5 0.4"), 0.9 * 1500 * exp(-0.6 - 0.2)),
        (recruit(13, "6 0 / 0.5 0.4"), exp(6.2)),
        (recruit(19, "2 0 5 / 0.5 -1 / 4 0 0 / 0.25 0 0"), exp(5 + 2 - 0.25)),
        (recruit(20, "3 / 111 222 333"), 111),
        (recruit(20, "2 / 111 222"), 111),
    ],
)
def test_each_model_gives_its_equations_recruits_a_year_after_spawning(run_case, section, thousands):
    assert recruits_of_2021(run_case(RECRUIT=section), 50) == pytest.approx(thousands)


@pytest.mark.parametrize(
    ("section", "median", "sd"),
    [
        (recruit(5, "900 1200 0.25"), 500, 0.5),
        (recruit(8, "6 0.25"), exp(6), 0.25),
        (recruit(10, "900 1200 0.25 / 0.6 0"), 500, 0.5 * 0.8),
        (recruit(13, "6 0.25 / 0.6 0"), exp(6), 0.5 * 0.8),
        (recruit(19, "1 0.25 6 / 0 / 0 0 0"), exp(6 - 0.125), 0.5),
    ],
)
def test_only_model_8_takes_an_sd_and_only_model_19_corrects_the_bias(run_case, section, median, sd):
    result = run_case(GENERAL=MANY.format(1), RECRUIT=section)
    low, middle, high = (recruits_of_2021(result, level) for level in (10, 50, 90))
    assert middle == pytest.approx(median, rel=0.02)
    assert log(high / low) / (2 * 1.28155) == pytest.approx(sd, rel=0.03)


@pytest.mark.parametrize(("model", "quartiles"), [(3, [100, 900]), (14, [300, 700])])
def test_model_3_resamples_and_model_14_interpolates(run_case, model, quartiles):
    result = run_case(GENERAL=MANY.format(1), RECRUIT=recruit(model, "2 / 900 100"))
    assert [recruits_of_2021(result, level) for level in (25, 75)] == pytest.approx(quartiles, abs=10)


def test_fixed_recruits_that_stop_a_year_early_are_noted(run_case):
    short, full = (run_case(RECRUIT=recruit(20, body))["assumptions"] for body in ("2 / 1 2", "3 / 1 2 3"))
    assert [line for line in short if "no recruits for 1 January 2023" in line]
    assert not [line for line in full if "no recruits" in line]


def test_a_mixture_takes_each_years_own_chances(run_case):
    section = "1000 1 50 / 3 20 / 0.25 0.75 / 0 1 / 1 0 / 1 / 1000 / 3 / 200 60 0"
    result = run_case(GENERAL=MANY.format(2), RECRUIT=section, MATURITY="0 0 / 1 0 0 / 0 0 0")
    assert means(result)[1] == pytest.approx(0.5 * (250 + 150), rel=0.02)
    assert means(result)[2] == pytest.approx(30)


def test_reference_points_apply_to_their_own_biomass_in_tonnes(run_case):
    """The second draw has half the fish. Spawners are 750 and 375 t, the stock 1500 and 750 t."""
    mean_t = EXPLOITABLE_T * (1 - exp(-0.5)) / 0.5
    case = {
        "rows": "1000.0 500.0 250.0\n500.0 250.0 125.0\n",
        "MATURITY": "0 0 / 0.5 0.5 0.5 / 0 0 0",
        "HARVEST": "0 0 0 / .3 0 0",
    }
    for margin, expected in ((0.999, [0.5, 0.5, 0.5, 1]), (1.001, [1, 1, 1, 0])):
        points = " ".join(str(margin * value) for value in (750, 1500, mean_t, 0.3))
        risks = run_case(**case, REFPOINT=points)["risks"]
        names = "low_spawners", "low_stock", "low_mean_stock", "high_f"
        assert [risks[f"{name}_2020"]["risk"] for name in names] == expected


def test_p_star_is_the_quantile_of_the_catch_at_the_overfishing_f(run_case):
    rows = "".join(f"{1000 * times} {500 * times} {250 * times}\n" for times in (3, 1, 4, 2))
    case = {"BOOTSTRAP": "4 1000 / stock.BSN", "HARVEST": "1 0 0 / 5 0 0", "PSTAR": "2 / 0.6 0.3 / 0.3 / 2020"}
    result, one = run_case(rows=rows, **case, REFPOINT="0 0 0 0.4"), EXPLOITABLE_T * baranov(0.3, 0.5)
    assert [limit["catch_t"] for limit in result["limits"]] == pytest.approx([3 * one, 2 * one], rel=1e-5)
    assert means(result, "catch_t")[0] == pytest.approx(2 * one, rel=1e-5)
    assert result["risks"]["high_f_2020"]["risk"] == 0.25  # at that catch, not at the placeholder of 5 t


def test_fleets_share_the_p_star_catch_as_they_share_the_placeholder(run_case):
    alike = TWO_FLEETS | {"FISHERY": "0 0 / 1 1 1 / 1 1 1 / 0 0 0 / 0 0 0"}
    result = run_case(**alike, HARVEST="1 0 0 / 10 0 0 / 30 0 0", PSTAR="1 / 0.5 / 0.3 / 2020")
    # Catches of 1 : 3 at weights of 1 : 3 need equal F.
    assert result["limits"][0]["catch_t"] == pytest.approx((1 + 3) * 1750 * baranov(0.15, 0.5), rel=1e-5)


@pytest.mark.parametrize(("kind", "times"), [(0, 0.5), (1, 1)])
def test_rebuilding_solves_from_the_second_year_and_keeps_the_first_years_f(run_case, kind, times):
    target = 400 + 800 * exp(-0.45) + 2 * 1750 * exp(-0.3 - 0.45)
    case = {"HARVEST": "0 0 0 / 0.1 0.9 0.9", "MATURITY": "0 0 / 0.5 0.5 0.5 / 0 0 0"}
    result = run_case(**case, REBUILD=f"2022 {times * target} {kind} 50")
    assert means(result, "fishing_mortality") == pytest.approx([0.1, 0.25, 0.25], rel=1e-5)


def test_rebuilding_leaves_quota_years_and_later_years_as_they_are(run_case):
    mean_t = (800 * 0.6 + (1000 * 1.2 + 750 * 2.2) * SURVIVAL) * (1 - exp(-0.45)) / 0.45
    result = run_case(HARVEST="1 0 0 / 0 0.9 0.7", REBUILD=f"2021 {mean_t} 2 50")
    assert means(result, "fishing_mortality") == pytest.approx([0, 0.25, 0.7], rel=1e-5)
