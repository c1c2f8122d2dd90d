"""SAM fits small enough to project by hand."""

from math import exp, log

import numpy as np
import pytest

from tests.importers.ices.made import CAUGHT, MATURITY, NONE, WEIGHT, M, N, R, by_year, sam_fit, save

SURVIVORS = np.array([1000 * exp(-0.35), 700 * exp(-0.5) + 500 * exp(-0.8)])
MEAN_WEIGHT = (4 + 1.3) / 5
SPAWNERS_2007 = MEAN_WEIGHT * SURVIVORS @ [0.5, 2]


@pytest.fixture
def saved(tmp_path):
    return lambda fit, **others: save(tmp_path / "model.RData", fit=fit, **others)


def test_the_point_forecast_has_five_year_means_and_the_mean_of_recent_recruits(imported, saved):
    results = imported(saved(sam_fit()), "--point").run()
    assert results["years"][1]["spawners_t"]["mean"] == pytest.approx(SPAWNERS_2007)
    assert results["recruits"][-1]["billions"]["mean"] * 1e6 == pytest.approx(N[0].mean())


def test_survivors_take_the_m_of_the_year_that_they_enter(imported, saved):
    mortality = M.T.copy()
    mortality[-1] = 0.7
    done = imported(saved(sam_fit(data={"natMor": by_year(mortality)})), "--point")
    assert done.years()[2007]["spawners_t"]["mean"] == pytest.approx(SPAWNERS_2007 * exp(0.2 - (4 * 0.2 + 0.7) / 5))
    assert f"by up to {exp(0.4) - 1:.1%}" in done.said


def test_each_fleet_has_its_own_f_weights_and_share_before_spawning(imported, saved):
    data = {"catchMeanWeight": np.stack([WEIGHT.T, 3 * WEIGHT.T], -1), "propF": np.stack([NONE.T, NONE.T + 1], -1)}
    row = imported(saved(sam_fit((0.75, 0.25), data=data)), "--point").years()[2006]
    assert row["catch_t"]["mean"] == pytest.approx((0.75 + 3 * 0.25) * (CAUGHT * WEIGHT)[:, -1].sum())
    assert row["spawners_t"]["mean"] == pytest.approx(1.3 * (350 * exp(-0.3 / 4) + 1000 * exp(-0.6 / 4)))


def test_modelled_biology_replaces_the_data_and_runs_past_the_last_year(imported, saved):
    weights = np.vstack([WEIGHT.T, [[1, 3, 5]] * 10])
    pl = {"logSW": np.log(weights), "logitMO": np.full((16, 3), log(3))}
    fit = sam_fit(conf={"stockWeightModel": 1, "matureModel": 1}, pl=pl, data={"stockMeanWeight": by_year(NONE.T)})
    done = imported(saved(fit), "--point")
    assert done.years()[2007]["spawners_t"]["mean"] == pytest.approx(0.75 * (N[0].mean() + SURVIVORS @ [3, 5]))
    assert "SAM models stockMeanWeight, propMat" in done.said


@pytest.mark.parametrize(("flag", "far"), [(1, 0.5), (2, 0.25)])
def test_an_old_fits_random_walk_is_rebuilt_from_its_parameters(imported, saved, flag, far):
    fit = sam_fit(conf={"corFlag": flag}, pl={"itrans_rho": log(3) / 2})  # 2 / (1 + 1 / 3) − 1 = 0.5
    walk = imported(saved(fit)).keys["at_age"]["fishery_selectivity"]["random_walk"]["covariance"]
    assert walk[0] == pytest.approx([0.04, 0.04 * 0.5, 0.04 * far])


def test_ages_may_share_a_state_of_f_or_have_none(imported, saved):
    log_f = np.full((1, 6), log(0.3))
    sdrep = {"estY": np.append(np.log(N[:, -1]), log(0.3)), "covY": np.diag([0, 0, 0, 0.01])}
    years = imported(saved(sam_fit(conf={"keyLogFsta": [[-1, 0, 0]]}, pl={"logF": log_f}, sdrep=sdrep))).years()
    assert years[2006]["catch_t"]["median"] == pytest.approx(0.6 * (1 - exp(-0.5)) * 1.3 * (700 + 1000), rel=0.005)
    mean_f = years[2008]["mean_fishing_mortality"]["percentiles"]
    assert log(mean_f["95"] / mean_f["5"]) / 3.29 == pytest.approx((0.1**2 + 2 * 0.2**2) ** 0.5, rel=0.03)


def test_the_fit_is_preferred_to_its_retrospective_runs(imported, saved):
    path = saved(sam_fit(), retro=R((sam_fit(), sam_fit(pl={"logN": np.log(2 * N)})), {"class": "samset"}))
    assert "reads fit, and not retro[[1]], retro[[2]]" in imported(path.parent, "--point").said
    doubled = imported(path, "--point", "--object", "retro[[2]]")
    assert doubled.summary["replay"]["status"] == "differs"
    assert "100.00% from its own logssb" in doubled.said


def test_a_fit_without_a_covariance_needs_point(imported, refusal, saved):
    path = saved(sam_fit(sdrep={"covY": np.full((6, 6), np.nan), "pdHess": 0}, opt={"convergence": 1}))
    assert "--point takes its estimates alone" in refusal(path)
    warnings = imported(path, "--point").summary["warnings"]
    assert "did not converge" in warnings[0]
    assert "not positive definite" in warnings[1]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pl": {"logN": None}}, "fit$pl has no 'logN'"),
        ({"pl": {"logN": N[:2]}}, "fit$pl$logN has the dimensions (2, 6)"),
        ({"pl": {"logN": N}}, "pl$logN is inf at age 1 in 2001"),
        ({"data": {"propMat": MATURITY}}, "fit$data$propMat has the dimensions (3, 6)"),
        ({"conf": {"keyLogFsta": [[0, 1, 3]]}}, "fit$conf$keyLogFsta should pick among 3"),
        ({"conf": {"fbarRange": [2, 9]}}, "are not among its ages"),
        ({"conf": {"seasonTimes": [0, 0.5, 1]}}, "has seasons"),
        ({"data": {"sampleTimesEnd": [0.5]}}, "ends within the year"),
        ({"sdrep": {"estY": np.ones(6)}}, "fit$sdrep$estY differs"),
    ],
)
def test_a_damaged_or_unsupported_fit_is_refused_by_its_part(refusal, saved, changes, words):
    assert words in refusal(saved(sam_fit(**changes)))


def test_a_file_without_a_fit_is_refused_with_what_it_holds(refusal, saved):
    assert "does not hold a SAM fit, but fit (list)" in refusal("sam", saved({"a": 1}))


def test_separable_f_takes_no_random_walk_and_says_so(imported, saved):
    done = imported(saved(sam_fit(conf={"corFlag": 3})))
    assert "random_walk" not in done.keys["at_age"]["fishery_selectivity"]
    assert "F is separable" in done.said


def test_past_patterns_of_f_can_be_averaged(imported, saved):
    log_f = np.log([[0.1] * 6, [0.3] * 5 + [0.1], [0.1] * 5 + [0.3]])
    done = imported(saved(sam_fit(pl={"logF": log_f})), "--point")
    done.keys["at_age"]["fishery_selectivity"]["average"] = [2005, 2006]
    numbers = np.array([N[0].mean(), 1000 * exp(-0.3), 700 * exp(-0.3) + 500 * exp(-0.5)])
    caught = numbers * [(1 - exp(-0.3)) / 3, (1 - exp(-0.4)) / 2, (1 - exp(-0.4)) / 2]
    assert done.years()[2007]["catch_t"]["mean"] == pytest.approx(MEAN_WEIGHT * caught @ [0.5, 1, 2])
