import numpy as np
import pytest

from riskproj.population.biomass import weight_within_year
from riskproj.population.fleet import Demand
from riskproj.population.pulse import pulse
from riskproj.population.state import State
from riskproj.population.transitions import aged, moved


def _coordinates(model, draws=40):
    coordinates = 0.3 * np.random.default_rng(4).standard_normal((len(model.names), draws))
    model.log_recruits(coordinates)[:] += np.log([[60.0], [10.0]])
    return coordinates


def _engine_year(numbers, history, row, catch_kt, mortality):
    """One year of both components, by the engine's own functions."""
    state = State(0, tuple(numbers), (None, None)).advanced(6, [mortality] * 2)
    weight = weight_within_year(history.weight_g, 0.5)
    for c in (0, 1):
        demand = Demand(amount=catch_kt[row, c : c + 1], selectivity=history.selectivity, weight=weight)
        harvest, _ = pulse(state.numbers[c], [demand], cap=0.95)
        state = state.with_numbers(c, state.numbers[c] * (1 - harvest))
    west, south = (aged(alive, plus_group=True) for alive in state.advanced(12, [mortality] * 2).numbers)
    share = history.moving[row] * np.vstack(
        [[0 * west[0], 1 + 0 * west[0]], [history.values["older_movement_ratio"]] * 4]
    )
    numbers = np.array(moved(west, south, west * share))
    numbers[:, 0] = history.recruits_bn[row]
    return numbers


def test_the_compiled_kernel_equals_the_engine(example):
    model, data = example.load()
    coordinates = _coordinates(model)
    history, numbers = model.history(coordinates), model.history(coordinates, 2000).numbers_bn
    assert 0.2 < history.rate.max() < 0.9
    mortality = np.array(model.settings.stock.mortality)[:, None]
    for row in range(1, 16):
        numbers = _engine_year(numbers, history, row, data.catch_kt, mortality)
        by_age = numbers * history.weight_g
        assert history.biomass_kt[row] == pytest.approx(by_age[:, 1:].sum(axis=1), rel=1e-12)
        assert history.spawners_kt[row] == pytest.approx(by_age[:, 2:].sum(axis=1), rel=1e-12)
    assert history.numbers_bn == pytest.approx(numbers, rel=1e-12)


def test_too_large_a_catch_takes_nine_tenths_of_fully_selected_fish(example):
    model, _ = example.load()
    model.catch_kt[1] = 1e6
    before, after = (model.history(_coordinates(model), year).numbers_bn for year in (2000, 2001))
    assert after[:, 3] == pytest.approx(before[:, 2] * np.exp(-0.8) * 0.1)


def test_no_fish_move_before_the_first_year_of_movement(example):
    model, _ = example.load()
    moving = model.history(_coordinates(model)).moving
    assert (moving[:6] == 0).all() and (moving[6:] > 0).all()
