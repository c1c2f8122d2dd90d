import arviz
import numpy as np
import pytest
from scipy.signal import lfilter

from riskproj.risk.autocorrelation import inflation
from riskproj.risk.convergence import convergence
from riskproj.risk.pareto import reliable_k
from riskproj.risk.weights import Layout, Weights, survey_log_likelihood


def arviz_psis(logs):
    if hasattr(arviz, "psislw") and arviz.__version__.startswith("0."):
        return arviz.psislw(logs.copy())
    from arviz_stats.base import array_stats

    return array_stats.psislw(-logs)  # ArviZ 1 takes log likelihoods, and negates them


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("spread", [0.3, 1.5, 4])
def test_pareto_k_and_smoothing_agree_with_arviz(spread):
    logs = np.random.default_rng(1).normal(0, spread, 3600)  # 3 √n is whole, which ArviZ versions round differently
    expected, k = arviz_psis(logs)
    smooth = Weights.from_logs(logs, Layout(3600), smooth=True)
    assert smooth.pareto_k == pytest.approx(float(k), abs=1e-6)
    assert smooth.values / smooth.total == pytest.approx(np.exp(expected), rel=1e-5)


@pytest.mark.parametrize(("correlation", "shift", "scale"), [(0, 0, 1), (0.9, 0, 1), (0.3, 1, 1), (0, 0, 4)])
def test_r_hat_and_effective_sample_size_agree_with_arviz(correlation, shift, scale):
    chains = lfilter([1], [1, -correlation], np.random.default_rng(2).standard_normal((4, 1000)))
    chains[0] = chains[0] * scale + shift
    found = convergence(chains)
    assert found.r_hat == pytest.approx(float(arviz.rhat(chains)), abs=1e-6)
    assert found.ess_bulk == pytest.approx(float(arviz.ess(chains)), rel=0.05)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.95])
def test_the_autocorrelation_time_is_that_of_an_ar1_process(correlation):
    series = lfilter([1], [1, -correlation], np.random.default_rng(3).standard_normal(200_000))
    assert inflation(series - series.mean()) == pytest.approx((1 + correlation) / (1 - correlation), rel=0.1)


def test_equal_weights_give_the_binomial_error_and_no_pareto_k():
    weights = Weights.from_logs(np.zeros(400), Layout(400))
    assert weights.standard_error(np.arange(400) < 80) == pytest.approx(np.sqrt(0.2 * 0.8 / 400))
    assert (weights.effective_draws, weights.pareto_k) == (400, None)


def test_identical_trajectories_of_a_draw_count_as_one():
    weights = Weights.from_logs(np.zeros(4000), Layout(400, repeats=10))
    assert weights.standard_error(np.arange(4000) < 800) == pytest.approx(np.sqrt(0.2 * 0.8 / 400))
    assert weights.effective_draws == pytest.approx(400)


def test_effective_draws_are_one_over_the_sum_of_squared_weights():
    assert Weights.from_logs(np.log([2.0, 1, 1]) - 5000, Layout(3)).effective_draws == pytest.approx(16 / 6)


def test_a_weighted_median_leans_to_the_heavy_draw():
    weights = Weights.from_logs(np.log([1.0, 1, 6]), Layout(3))  # the middles of the weights are 1, 3 and 10 sixteenths
    assert weights.quantiles(np.array([1.0, 2, 9]), [0.5]) == pytest.approx(2 + 7 * 5 / 7)


def test_a_survey_rules_out_a_draw_with_no_fish():
    logs = survey_log_likelihood(np.array([100.0]), np.array([100, 100 * np.e, 0]), np.array([0.5]))
    assert (logs - logs[0]).tolist() == pytest.approx([0, -2, -np.inf])


@pytest.mark.parametrize("scenarios", [1, 3])
def test_the_futures_of_a_single_draw_have_a_binomial_error(scenarios):
    weights = Weights(np.ones(400 * scenarios), Layout(1, 400))
    failing = np.tile(np.arange(400) < 80, scenarios)
    assert weights.standard_error(failing) == pytest.approx(np.sqrt(0.2 * 0.8 / 399))


def test_the_highest_reliable_k_rises_with_the_draws_up_to_seven_tenths():
    assert [reliable_k(count) for count in (100, 1000, 10**6)] == pytest.approx([1 / 2, 2 / 3, 0.7])
