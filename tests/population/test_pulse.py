import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from riskproj.population.fleet import Demand
from riskproj.population.pulse import pulse


def column(*values):
    return np.array(values, dtype=float)[:, None]


NUMBERS, WEIGHT, SELECTIVITY = column(4, 2, 1), column(10, 20, 40), column(0.25, 1, 0)


def demand(catch, selectivity=SELECTIVITY, **more):
    return Demand(selectivity, WEIGHT, np.array([float(catch)]), **more)


def test_below_the_cap_f_is_catch_over_exploitable_biomass():
    harvest, [landing] = pulse(NUMBERS, [demand(10)], 0.95)  # F = 10 / (4·10·0.25 + 2·20) = 0.2
    assert harvest[:, 0] == pytest.approx([0.05, 0.2, 0])
    assert (landing.catch_kt, landing.shortfall_kt) == (10, 0)


def test_a_capped_age_passes_its_catch_to_the_others():
    harvest, [landing] = pulse(NUMBERS, [demand(58)], 0.95)  # age 2 gives 38, so age 1 gives 20 of its 40
    assert harvest[:, 0] == pytest.approx([0.5, 0.95, 0])
    assert landing.catch_kt == pytest.approx(58)
    assert landing.shortfall_kt == 0


def test_what_the_cap_forbids_is_a_shortfall():
    harvest, [landing] = pulse(NUMBERS, [demand(100)], 0.95)  # at most 0.95 · 80 = 76
    assert harvest[:, 0] == pytest.approx([0.95, 0.95, 0])
    assert landing.shortfall_kt == pytest.approx(24)


def test_an_empty_stock_gives_nothing():
    harvest, [landing] = pulse(0 * NUMBERS, [demand(5)], 0.95)
    assert np.isfinite(harvest).all()
    assert (landing.catch_kt, landing.shortfall_kt) == (0, 5)


def test_two_fleets_fish_the_same_numbers():
    harvest, _ = pulse(NUMBERS, [demand(10), demand(8, column(0, 1, 1))], 0.95)  # the second has F = 8 / 80
    assert harvest[:, 0] == pytest.approx([0.05, 0.3, 0.1])


def test_a_harvest_rate_is_capped_too():
    harvest, [landing] = pulse(NUMBERS, [demand(1, is_catch=False)], 0.9)
    assert harvest[:, 0] == pytest.approx([0.25, 0.9, 0])
    assert landing.catch_kt == pytest.approx(10 + 36)


def random_case(seed, fleets):
    rng = np.random.default_rng(seed)
    numbers = rng.lognormal(0, 2, (6, 40)) * (rng.random((6, 40)) > 0.2)
    return numbers, [
        Demand(rng.random((6, 40)) * (rng.random((6, 40)) > 0.3), rng.uniform(1, 90, (6, 40)), rng.lognormal(4, 2, 40))
        for _ in range(fleets)
    ]


@given(st.integers(0, 10**6), st.integers(1, 3))
def test_catch_taken_plus_shortfall_is_catch_asked(seed, fleets):
    numbers, demands = random_case(seed, fleets)
    harvest, landings = pulse(numbers, demands, 0.95)
    assert ((harvest >= 0) & (harvest <= 0.95)).all()
    for asked, landing in zip(demands, landings, strict=True):
        assert landing.catch_kt + landing.shortfall_kt == pytest.approx(asked.amount)
        exhausted = ((harvest > 0.95 - 1e-9) | (asked.selectivity * numbers == 0)).all(axis=0)
        assert exhausted[landing.shortfall_kt > 0].all()


@given(st.integers(0, 10**6))
def test_the_order_of_fleets_changes_nothing(seed):
    numbers, demands = random_case(seed, 3)
    assert pulse(numbers, demands, 0.95)[0] == pytest.approx(pulse(numbers, demands[::-1], 0.95)[0], abs=1e-9)


def test_one_fleet_agrees_with_a_root_finder():
    numbers, [asked] = random_case(1, 1)
    within_reach = 0.95 * (numbers * asked.weight * (asked.selectivity > 0)).sum(axis=0)
    asked = Demand(asked.selectivity, asked.weight, within_reach * np.linspace(0.01, 0.99, 40))
    harvest, [landing] = pulse(numbers, [asked], 0.95)
    met = np.flatnonzero(landing.shortfall_kt == 0)
    assert (harvest[:, met] == 0.95).any()
    for i in met:
        s, biomass = asked.selectivity[:, i], numbers[:, i] * asked.weight[:, i]
        f = brentq(lambda f, s=s, b=biomass, c=asked.amount[i]: b @ np.minimum(s * f, 0.95) - c, 0, 1e9, xtol=1e-14)
        assert harvest[:, i] == pytest.approx(np.minimum(s * f, 0.95))
