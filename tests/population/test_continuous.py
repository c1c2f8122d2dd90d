import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskproj.population import continuous as module
from riskproj.population.continuous import continuous
from riskproj.population.fleet import Demand

ONE = np.ones((1, 1))


def baranov(numbers, mortality, demands, efforts):
    z = mortality + sum(d.selectivity * f for d, f in zip(demands, efforts, strict=True))
    pairs = zip(demands, efforts, strict=True)
    return [(numbers * d.weight * d.selectivity * f / z * (1 - np.exp(-z))).sum(axis=0) for d, f in pairs]


def test_an_effort_gives_baranovs_catch():
    _, [landing], _ = continuous(10 * ONE, 0.2 * ONE, [Demand(ONE, 2 * ONE, np.array([0.3]), False)], 5)
    assert landing.catch_kt == pytest.approx(4.721632)  # 20 · 0.3 / 0.5 · (1 − e^−0.5)


@pytest.mark.parametrize("is_catch", [True, False])
@pytest.mark.parametrize("mortality", [0, 0.2])
@pytest.mark.parametrize("numbers", [0, 10])
def test_zero_fishing_gives_exact_zeros(is_catch, mortality, numbers):
    [effort], [landing], _ = continuous(numbers * ONE, mortality * ONE, [Demand(ONE, ONE, np.zeros(1), is_catch)], 5)
    assert (effort, landing.catch_kt, landing.shortfall_kt) == (0, 0, 0)


def test_without_natural_mortality_f_is_minus_the_log_of_survival():
    [effort], _, _ = continuous(10 * ONE, 0 * ONE, [Demand(ONE, ONE, np.array([4.0]))], 5)
    assert effort == pytest.approx(-np.log(0.6))


@pytest.mark.parametrize("numbers", [0, 10])
def test_a_quota_beyond_the_stock_is_a_shortfall_at_the_highest_f(numbers):
    [effort], [landing], _ = continuous(numbers * ONE, 0.2 * ONE, [Demand(ONE, ONE, np.array([1e12]))], 5)
    assert effort == 5
    assert landing.catch_kt == pytest.approx(numbers * 5 / 5.2 * (1 - np.exp(-5.2)))
    assert landing.catch_kt + landing.shortfall_kt == pytest.approx(1e12)


def random_case(seed, fleets):
    rng = np.random.default_rng(seed)
    numbers, mortality = rng.lognormal(0, 1.5, (8, 60)), rng.uniform(0.02, 1.2, (8, 60))
    weight = rng.uniform(1, 90, (8, 60))
    sizes = (numbers * weight).sum(axis=0) * rng.uniform(0, 1, (fleets, 60)) ** 2 / fleets
    return numbers, mortality, [Demand(rng.random((8, 60)) ** 3, weight * rng.uniform(0.8, 1.2), c) for c in sizes]


@given(st.integers(0, 10**6), st.integers(1, 4))
def test_fleets_solved_together_each_take_their_quota_or_reach_the_highest_f(seed, fleets):
    numbers, mortality, demands = random_case(seed, fleets)
    efforts, landings, _ = continuous(numbers, mortality, demands, 5)
    catches = baranov(numbers, mortality, demands, efforts)
    for asked, effort, landing, catch in zip(demands, efforts, landings, catches, strict=True):
        assert landing.catch_kt == pytest.approx(catch, rel=1e-9)
        assert landing.catch_kt + landing.shortfall_kt == pytest.approx(asked.amount)
        assert (effort[landing.shortfall_kt > 0] == 5).all()


def test_a_quota_allows_for_another_fleets_effort():
    numbers, mortality, (quota, other) = random_case(3, 2)
    demands = [Demand(other.selectivity, other.weight, np.array([0.4]), False), quota]
    efforts, landings, _ = continuous(numbers, mortality, demands, 5)
    for landing, catch in zip(landings, baranov(numbers, mortality, demands, efforts), strict=True):
        assert landing.catch_kt == pytest.approx(catch, rel=1e-9)


def test_the_fallback_finds_what_newton_does(monkeypatch):
    case = random_case(4, 2)
    expected, _, _ = continuous(*case, 5)
    monkeypatch.setattr(module, "_NEWTON_STEPS", 1)
    assert np.array(continuous(*case, 5)[0]) == pytest.approx(np.array(expected), rel=1e-8)
