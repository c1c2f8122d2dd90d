"""FLStocks small enough to project by hand."""

from math import exp

import numpy as np
import pytest

from tests.importers.ices.made import CAUGHT, MATURITY, NONE, WEIGHT, YEARS, F, N, R, flstock, quant, save

SPAWNERS_2006 = 1.3 * (700 * 1 * 0.5 + 500 * 2)
# F is 0.15, 0.3 and 0.6 in 2006, M is 0.2, and weights after 2006 are (1 + 1 + 1.3) / 3 of the usual.
SURVIVORS = 1000 * exp(-0.35), 700 * exp(-0.5), 500 * exp(-0.8)
SPAWNERS_2007 = 1.1 * (SURVIVORS[0] * 0.5 + (SURVIVORS[1] + SURVIVORS[2]) * 2)


@pytest.fixture
def saved(tmp_path):
    return lambda **objects: save(tmp_path / "stock.RData", **objects)


def spawners(done, year=2007):
    return done.years()[year]["spawners_t"]["mean"]


def test_a_stock_is_projected_with_three_year_means_and_geometric_mean_recruits(imported, saved):
    done = imported(saved(stock=flstock()))
    assert (done.summary["program"], done.summary["advice_year"]) == ("flr", 2008)
    results = done.run()
    assert [row["spawners_t"]["mean"] for row in results["years"][:2]] == pytest.approx([SPAWNERS_2006, SPAWNERS_2007])
    assert results["years"][2]["mean_fishing_mortality"]["mean"] == pytest.approx(0.45)
    assert results["recruits"][-1]["billions"]["mean"] * 1e6 == pytest.approx(
        (9 * 16 * 4 * 10 * 25 * 10) ** (1 / 6) * 100
    )


def test_without_a_plus_group_the_oldest_fish_leave(imported, saved):
    done = imported(saved(stock=flstock()), "--no-plus-group")
    assert spawners(done) == pytest.approx(SPAWNERS_2007 - 1.1 * 2 * SURVIVORS[2])


def test_discards_are_the_catch_less_the_landings(imported, saved):
    stock = flstock(landings_n=0.75 * CAUGHT, discards_n=0.25 * CAUGHT, discards_wt=WEIGHT / 5, catch_wt=NONE * np.nan)
    row, mass = imported(saved(stock=stock)).years()[2006], (CAUGHT * WEIGHT)[:, -1].sum()
    assert [row["landings_t"]["mean"], row["discards_t"]["mean"]] == pytest.approx([0.75 * mass, 0.05 * mass])


def test_iterations_may_be_in_some_slots_only(imported, saved):
    done = imported(saved(stock=flstock(stock_n=quant(np.stack([N, 1.2 * N, 0.5 * N], -1), iter=[1, 2, 3]))))
    assert done.summary["uncertainty"] == "iterations"
    assert done.history[2006]["spawners"] == pytest.approx(SPAWNERS_2006)
    assert spawners(done) == pytest.approx(0.9 * SPAWNERS_2007)


def test_each_iteration_has_the_mean_of_its_own_weights(imported, saved):
    done = imported(saved(stock=flstock(stock_wt=quant(np.stack([WEIGHT, 2 * WEIGHT], -1), iter=[1, 2]))))
    assert spawners(done) == pytest.approx(1.5 * SPAWNERS_2007)


@pytest.mark.parametrize("axis", ["unit", "area"])
def test_sexes_and_areas_each_keep_their_own_f(imported, saved, axis):
    parts = {axis: ["F", "M"] if axis == "unit" else ["north", "south"]}
    stock = flstock(parts, stock_n=np.stack([N, 2 * N], -1), harvest=np.stack([F, 0 * F], -1))
    years = imported(saved(stock=stock)).years()
    unfished = 1.1 * exp(-0.2) * (1000 * 0.5 + 1200 * 2)
    assert years[2007]["spawners_t"]["mean"] == pytest.approx(SPAWNERS_2007 + 2 * unfished)
    assert years[2006]["catch_t"]["mean"] == pytest.approx((CAUGHT * WEIGHT)[:, -1].sum())


def test_units_that_repeat_the_numbers_are_fleets_and_are_not_added_up(imported, saved):
    done = imported(saved(stock=flstock({"unit": ["A", "B"]}, harvest=np.stack([0.75 * F, 0.25 * F], -1))))
    assert list(done.keys["fleets"]) == ["A", "B"]
    assert spawners(done) == pytest.approx(SPAWNERS_2007)
    assert not done.summary["warnings"]


def test_a_last_year_without_catches_is_the_interim_year(imported, saved):
    blank = {name: np.where(np.array(YEARS) == 2006, np.nan, CAUGHT) for name in ("catch_n", "landings_n")}
    done = imported(saved(stock=flstock(**blank, catch=NONE[:1], landings=NONE[:1])))
    assert done.summary["advice_year"] == 2007


def test_incomplete_last_numbers_move_the_start_back_with_a_warning(imported, saved):
    numbers = N.copy()
    numbers[0, -1] = 0
    done = imported(saved(stock=flstock(stock_n=numbers)))
    assert done.keys["stock"]["start"] == "2005-01"
    assert "lacks some ages after 2005" in done.summary["warnings"][0]


def test_a_fit_beside_the_stock_gives_it_numbers_and_can_be_picked(imported, saved):
    def fit(numbers):
        return R(None, {"class": "FLSAM", "stock.n": quant(numbers), "harvest": quant(F, "f")})

    path = saved(cod=flstock(stock_n=NONE * np.nan), sam=fit(N), retro={"a": fit(1.2 * N), "b": fit(N)})
    assert spawners(imported(path)) == pytest.approx(SPAWNERS_2007)
    assert spawners(imported(path, "--object", "cod+retro$a")) == pytest.approx(1.2 * SPAWNERS_2007)


def test_of_several_stocks_one_must_be_named(imported, refusal, saved):
    path = saved(stocks=R({"east": flstock(), "west": flstock(stock_n=1.2 * N)}, {"class": "FLStocks"}))
    assert "pick one with --object: stocks$east, stocks$west" in refusal(path)
    assert "did you mean 'stocks$west'" in refusal(path, "--object", "stocks$wst")
    assert imported(path, "--object", "west").history[2006]["spawners"] == pytest.approx(1.2 * SPAWNERS_2006)


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"stock_n": quant(N / 1000, "millions")}, [], "numbers in millions and weights in kg"),
        ({"stock_n": N * 1000}, [], "so numbers are taken as fish"),
        ({"stock_n": N * 1000, "catch": quant((CAUGHT * WEIGHT).sum(0)[None] * 1000, "kg")}, [], "taken as fish"),
        ({"stock_wt": quant(WEIGHT / 10, "g"), "stock_n": N * 10}, [], "so weights are taken as kg"),
        ({"stock_wt": WEIGHT * 1000, "catch_wt": WEIGHT * 1000}, [], "so weights are taken as g"),
        ({"stock_n": quant(N * 1000, "1000")}, ["--numbers-unit", "fish"], "1.00 times the reported catch"),
    ],
)
def test_units_come_out_as_tonnes(imported, saved, changes, options, words):
    done = imported(saved(stock=flstock(**changes)), *options)
    assert done.history[2006]["spawners"] == pytest.approx(SPAWNERS_2006)
    assert words in done.said


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"stock_n": quant(N * 1000, "1000")}, "a label is wrong; state the units with --numbers-unit"),
        ({"stock_n": NONE * np.nan}, "stock has no numbers in stock.n"),
        ({"harvest": quant(F, "hr")}, "stock@harvest holds harvest rates"),
        ({"harvest": NONE * np.nan}, "stock@harvest holds no F"),
        ({"m": None}, "stock has no 'm'"),
        ({"m": NONE * np.nan}, "m has no value for age 1 in 2004-2006"),
        ({"m": NONE - 0.2}, "m is -0.2 at age 1 in 2001"),
        ({"mat": MATURITY * 100}, "mat is 50 at age 2 in 2001, but must be from 0 to 1"),
        ({"mat": quant(MATURITY, age=[2, 3, 4])}, "stock@mat has other ages"),
        ({"stock_n": quant(N, season=[1, 2])}, "has 2 seasons"),
        ({"stock_n": quant(N, year=[1, 2, 3, 5, 6, 7])}, "years in a row"),
        ({"stock_n": quant(np.stack([N, N * np.nan], -1), iter=[1, 2])}, "lacks numbers for 2006 in iteration 2"),
        ({"m": quant(F, iter=[1, 2]), "mat": quant(F, iter=[1, 2, 3])}, "iterations, but others have"),
    ],
)
def test_a_damaged_or_unsupported_stock_is_refused_by_its_slot(refusal, saved, changes, words):
    assert words in refusal(saved(stock=flstock(**changes)))
