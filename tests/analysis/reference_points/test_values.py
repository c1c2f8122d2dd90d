"""Reference points against hand calculations, and against long projections by the engine itself."""

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from riskproj.files.r.parser import read_r
from tests.analysis.reference_points.stocks import (
    BOATS,
    DRAWS,
    LINE,
    NO_F,
    PLAIN,
    SHORT,
    STOCKS,
    WEIGHT,
    WHOLE_YEAR,
    cohort,
    last_year,
    points_of,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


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

    weights, spawning = (
        data["waa"].numbers()[:, -5:].mean(axis=1) * 1000,
        float(data["fracyr_SSB"].numbers().ravel()[-1]),
    )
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
