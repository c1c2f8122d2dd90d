"""Real fits against the figures of SAM, of FLR and of the working groups."""

import pytest

import riskproj

LAST_F = {"fishing_mortality": "last_f"}
COD, SAITHE, WHITING = "sam/north_sea_cod", "sam/north_sea_saithe", "sam/blue_whiting"


def median(**amount):
    return amount | {"met_by": "median"}


@pytest.mark.parametrize("stock", [COD, SAITHE, WHITING])
def test_a_sam_fit_keeps_its_last_spawners_and_f(published, imported, stock):
    case = published(stock)
    done = imported(case.source, "--point")
    case.check("", lambda _, year: done.history[year]["spawners"], "spawners_at_start")
    years = done.years()
    case.check_run("", years, "spawners_at_start", "fbar")
    assert done.summary["replay"]["status"] == "agrees"
    if stock != WHITING:
        case.check_run("F_last/deterministic", years)


@pytest.mark.parametrize(("stock", "advice_year"), [(COD, 2016), (SAITHE, 2026), (WHITING, 2026)])
def test_the_draws_repeat_sams_interval_and_its_simulations(published, imported, stock, advice_year):
    case = published(stock)
    done = imported(case.source)
    assert (done.summary["uncertainty"], done.summary["advice_year"]) == ("hessian", advice_year)
    years = done.years()
    case.check_run("", years, "spawners_low", "spawners_high")
    if stock != WHITING:
        case.check_run("F_last/stochastic", years)


@pytest.mark.parametrize("mode", ["deterministic", "stochastic"])
@pytest.mark.parametrize("stock", [COD, SAITHE])
def test_edited_targets_repeat_sams_forecast(published, imported, stock, mode):
    case = published(stock)
    done = imported(case.source, *["--point"] * (mode == "deterministic"))
    if stock == COD:
        done.fish(median(tonnes=50_000, counts="dead"), *[median(mean_fishing_mortality=0.3)] * 3)
    else:
        done.fish(LAST_F, median(tonnes=70_000, counts="dead"), *[median(mean_fishing_mortality=0.25)] * 2)
        done.keys["at_age"]["fishery_selectivity"].pop("random_walk", None)
    case.check_run(f"catch_then_F/{mode}", done.years())


def test_blue_whiting_takes_its_working_groups_recruits_and_means(published, imported):
    case = published(WHITING)
    done = imported(case.source, "--point", "--advice-year", 2025)
    done.keys["recruitment"]["future"] |= {
        "mean": "geometric",
        "history": {"column": "recruits", "years": [1996, 2023]},
    }
    done.keys["stock"]["start_ages"] = "2+"
    done.keys["recruits"][0]["on"] = "2025-01"
    for table in done.keys["at_age"].values():
        table["average"] = [2022, 2024]
    done.keys["at_age"]["fishery_selectivity"]["average"] = [2025, 2025]
    results = done.run()
    years, recruits = ({row["year"]: row for row in results[part]} for part in ("years", "recruits"))
    case.check_run("forecast start", years, "spawners")
    case.check("forecast start", lambda _, year: recruits[year]["billions"]["median"] * 1e6, "recruits")
    case.check_run("F = F (2024)", years, "catch", "spawners")


def test_plaice_repeats_the_flr_tutorials(published, imported):
    case = published("flr/plaice_2008")
    done = imported(case.source)
    for multiplier in (0, 0.4, 1, 2):
        done.keys["catch"][0]["mean_fishing_mortality"] = ["last_f"] * 2 + [f"last_f * {multiplier}"] * 2
        results = done.run()
        years, recruits = ({row["year"]: row for row in results[part]} for part in ("years", "recruits"))
        case.check_run(f"F x {multiplier}", years)
    case.check_run("", years, "spawners_at_start", "fbar", "spawners", "catch")
    case.check("", lambda _, year: recruits[year]["billions"]["median"] * 1e6, "recruits")


@pytest.mark.parametrize("stock", ["flr/plaice_by_sex", "flr/turbot", "flr/cod_10", "lowestoft/irish_herring"])
def test_the_last_spawners_are_flrs_in_the_history_and_in_the_run(published, imported, stock):
    case = published(stock)
    done = imported(case.source)
    case.check("", lambda _, year: done.history[year]["spawners"], "spawners_at_start")
    case.check_run("", done.years(), "spawners_at_start")


def test_herrings_catch_is_the_sum_of_products(published, imported):
    case = published("lowestoft/irish_herring")
    history = imported(case.source).history
    case.check("sum of products", lambda _, year: history[year]["catch_t"])


def test_turbot_takes_its_numbers_from_the_flsam_and_its_groups_settings_by_edits(published, imported):
    case = published("flr/turbot")
    done = imported(case.source)
    assert "TUR.sam" in done.said
    case.check("", lambda *_: done.keys["risks"]["low_spawners"]["below"]["tonnes"], "blim")
    for name, table in done.keys["at_age"].items():
        table["average"] = [2015 if "selectivity" in name else 2017, 2017]
    done.fish(*[{"mean_fishing_mortality": each} for each in ("last_f", 0.32, 0, 0)])
    case.check_run("Catch(2019) = Zero", done.years(), "spawners")


def test_each_iteration_of_cod_is_a_draw(published, imported):
    case = published("flr/cod_10")
    done = imported(case.source)
    assert done.summary["uncertainty"] == "iterations"
    spawners = riskproj.load(done.summary["analysis"]).biomass("spawners")["2018-01"].unique()
    for draw in range(10):
        case.check(f"draw {draw + 1}", lambda *_, draw=draw: spawners[draw])


@pytest.mark.parametrize("name", ["saiNS", "codNS", "codEB", "codCS"])
def test_one_of_ten_stocks_is_picked_by_name(published, imported, name):
    case = published("flr/ices_stocks")
    case.check_run(name, imported(case.source, "--object", name).years())


@pytest.mark.parametrize(
    ("name", "words", "low_t", "high_t"),
    [("solKA", "weights are taken as kg", 1e3, 1e4), ("saiIC", "millions", 1e5, 1e6), ("codWS", "unlikely", 1, 10)],
)
def test_real_stocks_with_wrong_or_no_units_are_warned_of(published, imported, name, words, low_t, high_t):
    done = imported(published("flr/ices_stocks").source, "--object", name)
    assert words in done.summary["warnings"][0]
    assert low_t < done.history[2012]["spawners"] < high_t


def test_cods_lowestoft_files_are_refused_for_their_lack_of_numbers_and_f(published, refusal):
    assert "lack stock numbers (n.txt), fishing mortality (f.txt);" in refusal(
        "lowestoft", published(COD).source.parent
    )
