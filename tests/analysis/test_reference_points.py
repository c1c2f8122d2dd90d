"""Reference points against hand calculations, and against long projections by the engine itself."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq, minimize_scalar

from riskproj.analysis.model.fishing import CATCH, FISHING_MORTALITY
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.spec.document import changed
from riskproj.analysis.study.loading import build
from riskproj.analysis.study.probes import fished_by_year
from riskproj.api import Analysis
from riskproj.errors import InputError
from riskproj.files.r.parser import read_r

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

END = 2130
STOCK = f"""
format = 1
[variables]
k = 1
[stock]
ages = [1, 6]
start = "2020-01"
end = "{END}-01"
numbers = [1, 0.6, 0.4, 0.2, 0.1, 0.1]
mortality = "m"
weight = [10, 30, 55, 80, 100, 115]
[fleets.boats]
selectivity = [0.05, 0.3, 0.8, 1, 1, 0.9]
[biomass.spawners]
maturity = [0, 0.3, 0.8, 1, 1, 1]
[recruitment.curve]
kind = "beverton_holt"
spawners = "spawners"
a = 1.2
b = "b_t"
sigma = 0
past_spawners_t = {{ 2019 = 50000 }}
[[recruits]]
on = "2021-01"
every_year_until = "{END}-01"
model = "curve"
[[catch]]
months = ["2020-01", "2020-12"]
every_year_until = "{END - 1}-12"
fishing_mortality = "k * reference.f_msy"
[years]
spawners = "spawners"
"""
DRAWS = {"m": np.array([0.3, 0.4, 0.5]), "b_t": np.array([22000.0, 12000.0, 9000.0])}
WEIGHT, MATURITY = np.array([10, 30, 55, 80, 100, 115]), np.array([0, 0.3, 0.8, 1, 1, 1])
BOATS = np.array([0.05, 0.3, 0.8, 1, 1, 0.9])
AT_MSY, NO_F = "k * reference.f_msy", {"catch[1].fishing_mortality": None}
YEARLY = {"every_year_until": f"{END}-01"}
WHOLE_YEAR = {"months": ["2020-01", "2020-12"], "every_year_until": f"{END - 1}-12"}
SHORT = {"stock.end": "2023-01", "recruits[1].every_year_until": "2023-01", "catch[1].every_year_until": "2022-12"}
PLAIN = SHORT | {"catch[1].fishing_mortality": 0.1}
LINE = {"fleets.line": {"selectivity": [0, 0.1, 0.3, 0.6, 1, 1]}}
SEXES = {
    "stock.components": ["female", "male"],
    "stock.mortality": {"female": "m", "male": "1.2 * m"},
    "biomass.spawners.female_share": {"female": 1, "male": 0},
    "recruitment.curve.b": "0.5 * b_t",
    "recruits[1].shares": {"female": 0.5, "male": 0.5},
    "catch[1].components": "all",
}
AREAS = {
    "stock.components": ["west", "east"],
    "recruits[1].shares": {"west": 0.9, "east": 0.1},
    "fleets.boats.selectivity": {"west": [0.05, 0.3, 0.8, 1, 1, 0.9], "east": [0, 0, 0.2, 0.5, 0.5, 0.5]},
    "catch[1].components": "all",
    "movement": [
        {"on": "2021-01", "from": "west", "to": "east", "share": [0, 0.1, 0.2, 0.3, 0.3, 0.3]} | YEARLY,
        {"on": "2021-01", "from": "east", "to": "west", "share": 0.1} | YEARLY,
    ],
}
DISCARDS = {"fleets.boats.retention": [0, 0.3, 0.9, 1, 1, 1], "fleets.boats.discard_weight": [8, 20, 40, 60, 60, 60]}
SEASONS = LINE | {
    "stock.seasons": [3, 6, 3],
    "stock.mortality": "by_season",
    "at_age.by_season": {"by_season": ["1.5 * m", "m", "0.5 * m"]},
    "catch[1].fleets": {"boats": [0.5, 0, 0.1], "line": [0, 0.3, 0.1]},
    "biomass.spawners.month": 4,
    "biomass.spawners.fishing_before": 0.1,
    "biomass.spawners.natural_before": 0.1,
}
MEAN_F = NO_F | {"stock.mean_f_ages": "2-4", "catch[1].mean_fishing_mortality": AT_MSY}
STOCKS = {
    "plain": {},
    "no plus group": {"stock.plus_group": False},
    "two sexes": SEXES,
    "two sexes by mean F": SEXES | MEAN_F,
    "seasons": SEASONS,
    "movement": AREAS,
    "movement between pulses": AREAS
    | {
        "catch[1].shares": [1, 0, 0, 0, 0, 0, 0, 0, 3, 0, 0, 0],
        "movement[2].on": "2020-07",
        "movement[2].every_year_until": f"{END - 1}-07",
    },
    "discards": DISCARDS | {"fleets.boats.discard_mortality": 0.4},
    "pooled discards": DISCARDS | LINE | {"stock.pool_discards": True, "catch[1].fleets": {"boats": 2, "line": 1}},
    "a pulse": NO_F | {"catch[1].harvest_rate": "k * reference.harvest_rate_msy", "biomass.spawners.month": 9},
    "a pulse by mean F": MEAN_F | {"catch[1].timing": "pulse"},
    "half of the year": {"catch[1].months": ["2020-03", "2020-08"], "catch[1].fishing_mortality": f"2 * {AT_MSY}"},
    "eggs": {
        "biomass.spawners": {"per_fish": [0, 1, 5, 9, 12, 14], "unit": "eggs", "year_mean": True},
        "recruitment.curve.b": 1e9,
        "recruitment.curve.past_spawners_t": {"2019": 5e9},
    },
    "two settlements from age 0": {
        "stock.ages": [0, 5],
        "biomass.spawners.maturity": [0.1, 0.3, 0.8, 1, 1, 1],
        "recruitment.curve.past_spawners_t": None,
        "recruits": [
            {"on": "2020-01", "model": "curve", "shares": 0.6} | YEARLY,
            {"on": "2021-01", "model": "curve", "shares": 0.3, "age": 1} | YEARLY,
        ],
    },
    "survival": {"survival": [{"on": "2021-01", "factor": [1, 0.9, 0.8, 1, 1, 0.7], "before_ageing": True} | YEARLY]},
    "Ricker": {"recruitment.curve.kind": "ricker", "recruitment.curve.b": "4 * b_t", "recruitment.curve.times": 1.2},
    "Shepherd": {"recruitment.curve.kind": "shepherd", "recruitment.curve.c": 1.3},
    "a cap": {"recruitment.curve.max_billions": 0.8},
    "added spawners": {"recruitment.curve.spawners_added": 300},
    "a rule": NO_F
    | {
        "catch[1].rule": "msy",
        "rules.msy": {"kind": "f_ramp", "of": "spawners", "parameters": {"fishing_mortality": AT_MSY}},
    },
}


@pytest.fixture
def stock(tmp_path):
    def make(changes, draws=DRAWS, **variables):
        return build(tmp_path / "stock.toml", changed(tomllib.loads(STOCK), changes, "test"), draws, variables, {})

    return make


def cohort(mortality, *fleets):
    """Spawners per recruit, and each fleet's yield per recruit from its F at age, with the plus group spelt out."""
    ages = np.minimum(np.arange(400), 5)
    z = mortality + sum((f[ages] for f in fleets), np.zeros(400))
    numbers = np.exp(z - np.cumsum(z))
    grams = [(numbers * f[ages] / z * (1 - np.exp(-z))) @ WEIGHT[ages] for f in fleets]
    return numbers @ (WEIGHT * MATURITY)[ages], np.array(grams)


def points_of(study):
    return Analysis(study).reference().per_draw()


def last_year(study):
    """Spawners, catch and F."""
    model = study.model
    fished = fished_by_year(model, model.spawners.components)[-1]
    _, (spawners, fishing) = study.answer_one(study.case(), [Seen(model.yearly[-1]), fished])
    return spawners, fishing[CATCH], fishing[FISHING_MORTALITY]


@pytest.mark.parametrize("name", STOCKS)
def test_a_long_projection_at_f_msy_settles_at_msy_and_any_other_f_yields_less(stock, name):
    """Each draw comes four times, with its own multiple of F_MSY."""
    draws = {name: np.tile(values, 4) for name, values in DRAWS.items()} | {"times": np.repeat([1, 0, 0.97, 1.03], 3)}
    study = stock(STOCKS[name], draws, k="times")
    points = points_of(study)[:3]
    spawners, catch, f = (values.reshape(4, 3) for values in last_year(study))
    assert catch[0] == pytest.approx(points.msy_t, rel=2e-6)
    assert spawners[0] == pytest.approx(points.spawners_msy, rel=2e-6)
    assert spawners[1] == pytest.approx(points.unfished_spawners, rel=1e-7)
    assert (catch[1:] < catch[0]).all()
    if not study.model.stock.mean_f_ages:
        assert f[0] == pytest.approx(points.f_msy, rel=1e-6)


@pytest.mark.parametrize(
    "catches",
    [
        [{"fleets": {"boats": 1, "line": 3}, "split": "catch", "tonnes": "reference.msy_t"}],
        [{"fleet": "boats", "tonnes": "0.25 * reference.msy_t"}, {"fleet": "line", "tonnes": "0.75 * reference.msy_t"}],
    ],
)
def test_fleets_with_shares_of_the_catch_can_take_msy_and_no_more(stock, catches):
    """Without the shares, the two fleets' own equations give the most that they can take in the ratio 1 to 3."""
    catches = [each | WHOLE_YEAR | {"timing": "continuous", "every_year_until": "2022-12"} for each in catches]
    weights = {"fleets.boats.weight": WEIGHT.tolist(), "fleets.line.weight": WEIGHT.tolist()}
    found = points_of(stock(SHORT | LINE | weights | {"catch": catches})).iloc[0]
    line = np.array(LINE["fleets.line"]["selectivity"])

    def tonnes(total):
        def by_fleet(share):
            spawners, grams = cohort(0.3, total * share * BOATS, total * (1 - share) * line)
            return 1000 * (1.2 - 22 / spawners) * grams

        return by_fleet(brentq(lambda share: by_fleet(share) @ [3, -1], 0, 1, xtol=1e-14)).sum()

    best = minimize_scalar(lambda total: -tonnes(total), bounds=(0.01, 0.8), options={"xatol": 1e-9})
    assert (found.msy_t, found.f_msy) == pytest.approx((-best.fun, best.x), rel=1e-5)


def test_f_40_with_spawning_within_the_year_and_mean_recruits_is_wham_s(stock, reference):
    """WHAM's static points take the mean inputs of five years, and its F is that of age 6."""
    [fit] = read_r(reference / "assessments/wham/yellowtail_2016/vign_10_mod_1.RData").values()
    report, data = fit["rep"], fit["input"]["data"]

    weights, spawning = data["waa"].numbers()[:, -5:].mean(axis=1) * 1000, float(data["fracyr_SSB"].numbers().ravel()[-1])
    changes = {
        "stock.mortality": report["MAA"].numbers()[0, 0, -5:].mean(axis=0).tolist(),
        "stock.mean_f_ages": "6",
        "fleets.boats.selectivity": report["FAA"].numbers()[0, -5:].mean(axis=0).tolist(),
        "biomass.spawners": {
            "weight": weights[int(data["waa_pointer_ssb"].numbers()[0]) - 1].tolist(),
            "maturity": data["mature"].numbers()[0, -5:].mean(axis=0).tolist(),
            "fishing_before": spawning,
            "natural_before": spawning,
        },
        "reference.recruits": float(report["NAA"].numbers()[0, 0, :, 0].mean() / 1e6),
    }
    found = points_of(stock(PLAIN | changes)).iloc[0]
    assert (found.f_spr_40, found.spawners_spr_40) == pytest.approx((0.0586606239, 11095.5241), rel=1e-6)


def test_two_ages_by_hand(stock):
    """Half survive a year. A pulse takes h of the young, of 10 g, before they spawn once at 30 g.

    φ = 15 (1 − h), R = 1.2 − 6 / φ and Y = 10 h R / √2, which is highest where (1 − h)² = 1 / 3.
    """
    changes = PLAIN | NO_F | {"catch[1].harvest_rate": 0.1, "recruitment.curve.b": 6000, "reference.spr": 0.375}
    changes |= {"stock.ages": [1, 2], "stock.plus_group": False, "stock.numbers": [1, 1], "stock.weight": [10, 30]}
    changes |= {"fleets.boats": {"selectivity": [1, 0], "weight": [10, 30]}, "biomass.spawners.maturity": [0, 1]}
    found = points_of(stock(changes, {"m": np.log([2.0])})).iloc[0]
    left = 3**-0.5
    assert found.unfished_spawners == pytest.approx(12_000)
    assert (found.harvest_rate_msy, found.f_msy) == pytest.approx((1 - left, -np.log(left)), rel=1e-6)
    assert found.spawners_msy == pytest.approx(18_000 * left - 6000, rel=1e-6)
    assert found.msy_t == pytest.approx(10_000 * (1 - left) * (1.2 - 0.4 / left) / 2**0.5, rel=1e-6)
    assert (found.harvest_rate_spr_37_5, found.spawners_spr_37_5) == pytest.approx((0.625, 750), rel=1e-5)
    assert found.harvest_rate_unfished_40 == pytest.approx(0.4, rel=1e-6)  # 18,000 × 0.6 − 6,000 = 0.4 × 12,000
    assert found.harvest_rate_0_1 == pytest.approx(0.9, rel=1e-5)  # dY / dF falls with 1 − h
    assert np.isnan(found.f_max)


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
