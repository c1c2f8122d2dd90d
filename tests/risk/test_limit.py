import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import norm

from riskproj.risk.limit import RiskCurve, round_down
from riskproj.risk.roots import critical_values, first_critical_values
from riskproj.risk.weights import Layout, Weights


def curve(critical, weights=None, **layout):
    critical = np.asarray(critical, dtype=float)
    count = critical.shape[-1]
    logs = np.zeros(count) if weights is None else np.log(weights)
    return RiskCurve(critical, Weights.from_logs(logs, Layout(**{"draws": count, **layout})))


def test_with_a_thousand_equal_weights_the_ten_percent_limit_is_just_under_the_101st():
    found = curve(np.arange(1, 1001)).limit(0.1)
    assert 101 * (1 - 1e-8) < found.value < 101
    assert found.risk == 0.1


def test_the_limit_follows_the_running_weight():
    assert curve([30, 10, 20], [0.5, 0.2, 0.3]).limit(0.45).value == pytest.approx(20)


def test_draws_that_fail_at_zero_can_make_a_risk_unreachable():
    steps = curve([-np.inf, -np.inf, 5, 6, np.inf])
    assert (steps.limit(0.3).status, steps.limit(0.3).value, steps.limit(0.3).risk) == ("unreachable", None, 0.4)
    assert steps.limit(0.4).value == pytest.approx(5)
    assert steps.limit(0.2, added=True).value == pytest.approx(6)
    assert (steps.limit(0.8).status, steps.limit(0.8).risk) == ("unbounded", 0.8)


def test_risks_of_zero_and_one_are_answers():
    assert curve([3, 5]).limit(0).value == pytest.approx(3)
    assert curve([3, 5]).limit(1).status == "unbounded"


def test_with_several_rows_the_worst_one_sets_the_limit():
    steps = curve([[1, 9, 9, 9], [9, 2, 3, 9]])
    assert steps.limit(0.25).value == pytest.approx(3)
    assert steps.risk(2.5)[0] == 0.25


@pytest.mark.parametrize(("value", "digits", "cut"), [(12345.9, 5, 12345), (0.04459, 3, 0.0445), (0.3, 3, 0.3)])
def test_limits_are_rounded_down(value, digits, cut):
    assert round_down(value, digits) == cut


@pytest.mark.parametrize("added", [False, True])
@pytest.mark.parametrize("kind", ["equal", "weighted", "autocorrelated", "repeated"])
def test_the_interval_covers_the_true_limit_about_nine_times_in_ten(kind, added):
    """The critical value is 2 + x for a standard normal x, and fails at zero below 0.

    A survey of x that gives 0.5 with sd 1 makes x normal with mean 0.25 and variance 1/2.
    """
    truth = norm(2.25, np.sqrt(0.5)) if kind == "weighted" else norm(2, 1)
    true_limit = truth.ppf(0.1 + added * truth.cdf(0))
    rng, covered, trials = np.random.default_rng(2016), 0, 500
    for _ in range(trials):
        x, weights, layout = rng.standard_normal(2000), None, {}
        if kind == "weighted":
            weights = np.exp(-((x - 0.5) ** 2) / 2)
        elif kind == "autocorrelated":
            x, layout = lfilter([0.6], [1, -0.8], x), {"order": np.arange(2000)}
        elif kind == "repeated":
            x, layout = 0.6 * x + 0.8 * np.repeat(rng.standard_normal(200), 10), {"draws": 200, "repeats": 10}
        low, high = curve(np.where(x < -2, -np.inf, 2 + x), weights, **layout).limit(0.1, added).interval
        covered += low <= true_limit <= high
    assert 0.85 <= covered / trials <= 0.95


@pytest.mark.parametrize(
    "shape", [lambda r: 1 - r, lambda r: 1 - r**8, lambda r: np.maximum(1 - r**0.1, -0.01), lambda r: (r <= 1) - 0.5]
)
def test_roots_are_found_on_their_safe_side_whatever_the_shape(shape):
    roots = np.geomspace(1e-2, 1e7, 50)
    found = critical_values(lambda values, chosen: shape(values / roots[chosen]), np.full(50, 100.0), 1e15)
    assert found == pytest.approx(roots, rel=1e-9)
    assert (shape(found / roots) >= 0).all()


def test_a_linear_margin_takes_only_a_few_projections():
    calls = []

    def margin(values, chosen):
        calls.append(len(chosen))
        return np.maximum(np.linspace(1, 50, 100)[chosen] - 0.7 * values, -5)

    critical_values(margin, np.ones(100), 1e15)
    assert sum(calls) <= 6 * 100


def test_a_margin_that_never_or_always_fails_has_an_infinite_root():
    margins = np.array([-1.0, 1.0])
    assert critical_values(lambda _, chosen: margins[chosen], np.ones(2), 1e15).tolist() == [-np.inf, np.inf]


def test_a_margin_that_recovers_gives_its_first_root_and_says_so():
    second = np.array([9.0, 1e20])
    found, recovers = first_critical_values(lambda x, chosen: (3 - x) * (second[chosen] - x), np.ones(2), 1e15)
    assert found == pytest.approx([3, 3])
    assert recovers.tolist() == [True, False]


def test_a_margin_of_exactly_zero_has_not_yet_failed():
    assert critical_values(lambda values, chosen: -values, np.ones(1), 100.0).tolist() == [0]
