import numpy as np
import pytest
from scipy.optimize import minimize

from riskproj.assessment.tilting import effective_draws, resample, tilted_weights
from riskproj.errors import InputError


def test_one_cell_shares_the_target_equally_among_the_draws_below():
    below = np.array([[True, True, True, True, False]])
    assert tilted_weights(below, np.array([0.2])) == pytest.approx([0.05] * 4 + [0.8], abs=1e-7)


def test_earlier_weights_keep_their_ratios_within_a_group():
    below = np.array([[True, True, False, False]])
    weights = tilted_weights(below, np.array([0.2]), np.log([1.0, 3, 1, 1]))
    assert weights == pytest.approx([0.05, 0.15, 0.4, 0.4], abs=1e-7)


def test_weights_equal_those_from_minimising_the_divergence_directly():
    below, targets = np.random.default_rng(1).random((3, 30)) < 0.6, np.array([0.3, 0.4, 0.5])
    direct = minimize(
        lambda w: w @ np.log(w),
        np.full(30, 1 / 30),
        bounds=[(1e-9, 1)] * 30,
        constraints={"type": "eq", "fun": lambda w: np.append(below @ w - targets, w.sum() - 1)},
        options={"ftol": 1e-13, "maxiter": 500},
    )
    assert tilted_weights(below, targets) == pytest.approx(direct.x, abs=1e-5)


@pytest.mark.parametrize(
    ("below", "targets"),
    [([[1, 1, 1]], [0.5]), ([[1, 0, 0], [1, 1, 0]], [0.6, 0.4])],
    ids=["every draw is below", "the rarer event is asked to be the commoner"],
)
def test_risks_that_no_weights_can_give_are_refused(below, targets):
    with pytest.raises(InputError, match="no weights on these draws"):
        tilted_weights(np.array(below, dtype=bool), np.array(targets))


def test_repeating_each_draw_five_times_adds_no_effective_draws():
    values, weights = np.repeat(np.random.default_rng(2).normal(size=4000), 5), np.full(20_000, 1 / 20_000)
    assert effective_draws(weights, [values], in_chain_order=True) == pytest.approx(4000, rel=0.15)
    assert effective_draws(weights, [values], in_chain_order=False) == pytest.approx(20_000)


def test_resampling_keeps_the_matched_risks_and_the_order_of_the_chain():
    rng = np.random.default_rng(3)
    below, targets = rng.random(20_000) < np.array([[0.8], [0.9]]), np.array([0.25, 0.5])
    chosen = resample(tilted_weights(below, targets), below, 1000, rng)
    assert below[:, chosen].mean(axis=1) == pytest.approx(targets, abs=0.0011)
    assert (np.diff(chosen) >= 0).all()
