"""What reference points rest on, how the rest of a file uses them, and what is refused."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

from riskproj.api import Analysis
from riskproj.errors import InputError
from tests.analysis.reference_points.stocks import (
    AREAS,
    AT_MSY,
    BOATS,
    DRAWS,
    END,
    LINE,
    MATURITY,
    NO_F,
    PLAIN,
    SHORT,
    STOCK,
    STOCKS,
    WEIGHT,
    cohort,
    last_year,
    points_of,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("table", "instead"),
    [
        ({"mortality": "1.1 * m"}, {"stock.mortality": "1.1 * m"}),
        ({"spawners": {"maturity": 1}}, {"biomass.spawners.maturity": 1}),
        ({"fleets": {"boats": {"weight": 50, "retention": 0.5}}, "counts": "landings"}, {"fleets.boats.weight": 25}),
        ({"allocation": {"line": 1}}, {"catch[1].fleet": "line"}),
        ({"recruitment": "other"}, {"recruits[1].model": "other"}),
        ({"recruit_shares": [0.7]}, {"recruitment.curve.times": 0.7}),
        ({"year": 2020}, {"stock.weight": (2 * WEIGHT).tolist()}),
    ],
)
def test_the_reference_table_gives_what_the_same_change_to_the_stock_would(stock, table, instead):
    other = tomllib.loads(STOCK)["recruitment"]["curve"] | {"kind": "ricker"}
    growth = {"stock.weight": "w", "at_age.w.by_year": {"2020": (2 * WEIGHT).tolist(), "2021": WEIGHT.tolist()}}
    base = PLAIN | LINE | growth | {"catch[1].fleet": "boats", "recruitment.other": other}
    usual, found = points_of(stock(base)), points_of(stock(base | {"reference": table}))
    assert found.to_numpy() == pytest.approx(points_of(stock(base | instead)).to_numpy(), rel=1e-7, nan_ok=True)
    assert (found.msy_t / usual.msy_t - 1).abs().min() > 0.005


def test_random_error_and_repeats_leave_the_points_alone(stock):
    noise = {"stock.mortality": "noisy", "at_age.noisy": {"values": "m", "cv": 0.3, "redraw": "year", "max": 5}}
    noise |= {"recruitment.curve.sigma": 0.6, "recruitment.curve.bias_correction": False}
    found = points_of(stock(PLAIN | noise | {"simulation.trajectories_per_draw": 7}))
    assert found.to_numpy() == pytest.approx(points_of(stock(PLAIN)).to_numpy(), nan_ok=True)


def test_a_mixture_is_the_mean_of_its_curves_and_stages_take_the_one_in_force(stock):
    curve = tomllib.loads(STOCK)["recruitment"]["curve"]
    base = PLAIN | {"recruitment.low": curve | {"a": 0.9}, "recruitment.high": curve | {"a": 1.3}}
    mixed = points_of(stock(base | {"recruits[1].model": {"low": 0.25, "high": 0.75}}))
    assert mixed.msy_t.to_numpy() == pytest.approx(points_of(stock(PLAIN)).msy_t, rel=1e-8)
    stages = {"kind": "stages", "spawners": "spawners", "models": ["low", "high"], "thresholds": [70_000]}
    staged = stock(base | {"recruitment.curve": stages | {"past_spawners_t": {"2019": 1}}})
    assert points_of(staged).spawners_msy[0] == pytest.approx(70_000, rel=1e-5)  # below it, recruits drop by 30%


def test_each_member_of_an_ensemble_has_its_own_points_and_weight(stock, tmp_path):
    (tmp_path / "draws.csv").write_text("m,b_t\n0.3,22000\n0.4,12000\n0.5,9000\n")
    members = {"one": {"draws": "draws.csv"}, "two": {"draws": "draws.csv", "weight": 3, "variables": {"k": 1.2}}}
    changes = PLAIN | {"stock.mortality": "k * m"}
    found = points_of(stock(changes | {"members": members}, None))
    assert found.msy_t.tolist() == pytest.approx(
        [*points_of(stock(changes)).msy_t, *points_of(stock(changes, k=1.2)).msy_t]
    )
    assert found.weight.tolist() == pytest.approx([1 / 12] * 3 + [1 / 4] * 3)


def test_a_risk_s_level_follows_the_variables_that_its_point_depends_on(stock):
    risk = {"of": "spawners", "on": "2020-01", "below": "0.3 * reference.unfished_spawners"}
    changes = PLAIN | {
        "stock.mortality": "k * m",
        "risks.low": risk,
        "tables.t": {"risk": "low", "rows": {"k": [0.5, 1, 2]}},
    }
    start = np.array([1, 0.6, 0.4, 0.2, 0.1, 0.1]) @ (WEIGHT * MATURITY)
    levels = [0.3 * (1.2 * np.array([cohort(k * m)[0] for m in DRAWS["m"]]) - DRAWS["b_t"] / 1000) for k in (0.5, 1, 2)]
    expected = [(start < each).mean() for each in levels]
    assert len(set(expected)) == 3
    assert Analysis(stock(changes)).run().tables["t"].risk.tolist() == pytest.approx(expected)


def test_a_limit_against_a_point_is_that_against_the_same_level_as_a_column(stock):
    def limit(below):
        changes = PLAIN | NO_F | {"variables.catch": 0, "catch[1].tonnes": "catch", "catch[1].timing": "continuous"}
        changes |= {"risks.low": {"of": "spawners", "on": "2023-01", "below": below}}
        unfished = 1200 * np.array([cohort(m)[0] for m in DRAWS["m"]]) - DRAWS["b_t"]
        study = stock(
            changes | {"limit": {"risk": "low", "solve": "catch", "accepted": 0.5}}, DRAWS | {"b0_t": unfished}
        )
        return Analysis(study).run()

    found = limit("0.3 * reference.unfished_spawners")
    assert found.headline.catch_t == pytest.approx(limit("0.3 * b0_t").headline.catch_t, rel=1e-6)
    assert "Reference points rest on the biology of 2022" in " ".join(found.to_dict()["assumptions"])


NO_CURVE = {"recruitment.curve": {"kind": "resample", "history": {"values": [1, 2, 6]}}}
NO_MAXIMUM = {"fleets.boats.selectivity": [0, 0, 0, 0, 0, 1]}


def test_without_a_curve_the_maximum_is_f_max_and_msy_is_null(stock):
    found = Analysis(stock(PLAIN | NO_CURVE | {"fleets.boats.weight": WEIGHT.tolist()}, {"m": np.array([0.2])}))
    document = found.reference().to_dict()
    best = minimize_scalar(lambda f: -cohort(0.2, f * BOATS)[1][0], bounds=(0, 5), options={"xatol": 1e-9})
    assert [document[name] for name in ("f_msy", "msy_t", "spawners_msy")] == [None] * 3
    assert document["f_max"]["median"] == pytest.approx(best.x, rel=1e-5)
    assert document["yield_max_t"]["median"] == pytest.approx(-3000 * best.fun, rel=1e-6)  # the history's mean is 3
    assert document["unfished_spawners"]["median"] == pytest.approx(3000 * cohort(0.2)[0])


def test_draws_with_no_maximum_or_no_equilibrium_are_counted_and_left_out(stock):
    draws = {
        "m": np.array([0.3, 0.3, 0.3, 0.3]),
        "b_t": np.array([22e3, 22e3, 22e3, 1e6]),
        "old": np.array([0, 0, 1, 0.0]),
    }
    selectivity = [f"{each} * (1 - old)" for each in BOATS[:-1]] + [1]
    found = Analysis(stock(PLAIN | {"fleets.boats.selectivity": selectivity}, draws)).reference()
    document = found.to_dict()
    assert document["missing"]["msy"] == {"beyond_highest_f": 0.25, "no_equilibrium": 0.25}
    assert document["msy_t"]["mean"] == found.per_draw().msy_t[0]
    assert any("MSY: in 25% of the draws the yield has no maximum" in line for line in found.warnings)


def test_a_fleet_that_catches_nothing_has_no_points(stock):
    assert points_of(stock(PLAIN | {"fleets.boats.selectivity": 0})).filter(regex="^f_").isna().all(axis=None)


def test_a_bound_stands_in_where_there_is_no_maximum(stock):
    study = stock(SHORT | NO_MAXIMUM | {"catch[1].fishing_mortality": "min(reference.f_msy, 0.7)"})
    assert last_year(study)[2] == pytest.approx([0.7] * 3)


TWO_CURVES = AREAS | {
    "movement": [],
    "recruitment.east": tomllib.loads(STOCK)["recruitment"]["curve"],
    "recruits": [
        {"on": "2021-01", "model": name, "component": component}
        for name, component in (("curve", "west"), ("east", "east"))
    ],
}
UNLIKE = [
    {"months": ["2022-01", "2022-06"], "fleet": "boats", "tonnes": 100},
    {"months": ["2022-07", "2022-12"], "fleet": "line", "fishing_mortality": AT_MSY},
]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"catch[1].fishing_mortality": "reference.fmsy"}, "is not a reference point.*reference.f_msy"),
        ({"stock.mean_f_ages": "2-4"}, "another measure of fishing; give it as mean_fishing_mortality"),
        (NO_F | {"catch[1].harvest_rate": "reference.f_msy"}, "give it as fishing_mortality"),
        (NO_F | {"catch[1].tonnes": "reference.f_msy"}, r"catch\[1\].tonnes"),
        (NO_CURVE, "MSY needs a stock-recruit curve"),
        (NO_MAXIMUM, r"the yield has no maximum up to the highest F; write min\("),
        ({"recruitment.curve.b": 1e6}, "no such equilibrium"),
        ({"recruitment.curve.b": "0.1 * reference.unfished_spawners"}, "itself set by a reference point"),
        (TWO_CURVES, "do not all come from one stock-recruit curve"),
        (LINE | {"catch": UNLIKE}, "in no fixed proportion; give the fleets' shares"),
        (STOCKS["eggs"] | NO_F | {"catch[1].tonnes": "0.1 * reference.spawners_msy"}, "stands for tonnes, but"),
        (NO_MAXIMUM | NO_F | {"catch[1].tonnes": "0.1 * reference.spawners_msy"}, r"no maximum.*write max\("),
        ({"reference.year": 1999}, "reference.year: must be a year of the timeline, 2020 to 2022"),
        ({"reference.spr": 40}, "reference.spr"),
        ({"reference.fleets.boat.weight": 1}, "no table .fleets.boat."),
        ({"reference.recruit_shares": [0.5, 0.5]}, "needs one entry for each"),
    ],
)
def test_what_cannot_be_meant_or_found_is_refused(stock, changes, message):
    with pytest.raises(InputError, match=message):
        Analysis(stock(SHORT | changes)).run()


def test_the_command_prints_and_writes_the_same_points(cli, tmp_path):
    path, out = tmp_path / "stock.toml", tmp_path / "out"
    path.write_text(STOCK.replace('"m"', '"k * m"').replace(f"{END - 1}-", "2022-").replace(f"{END}-", "2023-"))
    (tmp_path / "draws.csv").write_text("m,b_t\n0.15,22000\n")
    arguments = "reference", path, "--draws", tmp_path / "draws.csv", "--set", "k=2"
    document = cli(*arguments, "--json", "--out", out).json
    assert document["unfished_spawners"]["median"] == pytest.approx(1200 * cohort(0.3)[0] - 22_000)
    assert (document["year"], document["f_measure"], document["spawners_unit"]) == (2022, "fishing_mortality", "t")
    assert f"{document['msy_t']['median']:,.0f}" in cli(*arguments).out
    assert pd.read_csv(out / "reference-draws.csv").msy_t[0] == pytest.approx(document["msy_t"]["median"])
    curve = pd.read_csv(out / "reference-tables" / "yield_curve.csv")
    assert 0.99 < curve.yield_t_p50.max() / document["msy_t"]["median"] <= 1
    assert (out / "reference-figures" / "yield-curve.png").stat().st_size > 10_000


def test_the_reference_s_retention_replaces_a_fleet_s_discarded_share(stock):
    changes = {"fleets.boats.discarded": 0.5, "reference": {"counts": "landings"}}
    found = points_of(stock(PLAIN | changes | {"reference.fleets.boats.retention": 0.8}))
    assert found.msy_t.to_numpy() == pytest.approx(0.8 * points_of(stock(PLAIN)).msy_t)  # all discards die


def test_an_allocation_keeps_each_fleet_to_the_components_that_it_fishes(stock):
    west_alone = AREAS | {"catch[1].fishing_mortality": {"west": 0.1}}
    del west_alone["catch[1].components"]
    found = points_of(stock(west_alone | {"reference.allocation": {"boats": 1}}))
    assert found.to_numpy() == pytest.approx(points_of(stock(west_alone)).to_numpy(), nan_ok=True)


def test_a_fitted_curve_with_bias_correction_is_the_mean_as_in_a_projection(stock):
    """Recruits lie a factor of e^0.6 either side of 1.2 S / (22 + S), so their mean is e^0.18 times that."""
    past, errors = np.array([10.0, 10, 50, 50]), np.exp([0.6, -0.6, 0.6, -0.6])
    draws = {"m": np.array([0.3])} | {f"s.{2016 + n}": past[[n]] for n in range(4)}
    draws |= {f"r.{2016 + n}": (1.2 * past / (22 + past) * errors)[[n]] for n in range(4)}
    fit = {"spawners": "s", "recruits": "r", "years": [2016, 2019], "lag": 0}
    curve = {"kind": "beverton_holt", "spawners": "spawners", "fit": fit, "sigma": 0, "bias_correction": True}
    study = stock({"recruitment.curve": curve}, draws)
    points = points_of(study)
    assert points.unfished_spawners[0] == pytest.approx(1200 * np.exp(0.18) * cohort(0.3)[0] - 22_000)
    assert last_year(study)[1] == pytest.approx(points.msy_t, rel=2e-6)


def test_a_stage_keeps_its_multiple_within_a_mixture(stock):
    curve = tomllib.loads(STOCK)["recruitment"]["curve"]
    stages = {"kind": "stages", "spawners": "spawners", "models": ["half", "half"], "thresholds": [70_000]}
    changes = {"recruitment.half": curve | {"a": 2.4, "times": 0.5}, "recruitment.stages": stages}
    found = points_of(stock(PLAIN | changes | {"recruits[1].model": {"stages": 0.5, "curve": 0.5}}))
    assert found.unfished_spawners[0] == pytest.approx(1200 * cohort(0.3)[0] - 22_000)


def test_a_series_of_catches_leaves_the_points_that_earlier_years_use_as_they_were(stock):
    """The boats fish 2020 at their own F_MSY, whatever the line fleet is given from 2021 on."""
    plan = {"months": ["2020-01", "2020-12"], "every_year_until": "2022-12", "fishing_mortality": AT_MSY}
    asked = {"months": ["2021-01", "2021-12"], "tonnes": "catch", "replaces": True}
    changes = SHORT | LINE | {"catch": [plan | {"fleet": "boats"}, asked | {"fleet": "line"}]}
    changes |= {"variables.catch": {"unset": True}, "limit": {"risk": "low", "solve": "catch", "accepted": 0.5}}
    analysis = Analysis(stock(changes | {"risks.low": {"of": "spawners", "on": "2022-01", "below": 1000}}))
    table = analysis.advice(series=[{"catch_t": 100}]).decision_table().set_index(["state", "year"])
    assert table.catch_t["All states", 2020] == pytest.approx(analysis.run().years.catch_t_median[0])
