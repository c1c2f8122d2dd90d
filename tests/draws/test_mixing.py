import arviz
import numpy as np
import pytest
from numpy.testing import assert_allclose

from riskproj.draws.mixing import error_of_mean, r_hat_and_bulk_ess, tail_ess
from riskproj.risk.convergence import convergence


def autoregressive(shape, correlation):
    z = np.random.default_rng(1).standard_normal(shape)
    for step in range(1, shape[-1]):
        z[..., step] = correlation * z[..., step - 1] + np.sqrt(1 - correlation**2) * z[..., step]
    return z


@pytest.mark.parametrize("shape", [(4, 500), (2, 8), (3, 11), (40, 25)])
@pytest.mark.parametrize("correlation", [-0.7, 0, 0.95])
def test_diagnostics_equal_arvizs(shape, correlation):
    plain, rounded, apart, wider = chains = autoregressive((4, *shape), correlation)
    plain[:], rounded[:], apart[0], wider[0] = np.exp(plain), np.round(2 * rounded), apart[0] + 3, wider[0] * 5
    expected = [
        [arviz.rhat(x), arviz.ess(x), arviz.ess(x, method="tail", prob=(0.05, 0.95)), np.ravel(arviz.mcse(x))[0]]
        for x in chains
    ]
    found = np.column_stack([*r_hat_and_bulk_ess(chains), tail_ess(chains), error_of_mean(chains)])
    assert_allclose(found, expected, rtol=1e-9)


@pytest.mark.parametrize(("shape", "correlation", "arvizs"), [((2000, 200), 0.85, 1.061), ((6000, 60), 0.9, 1.322)])
def test_many_short_chains_are_diagnosed_on_all_their_draws(shape, correlation, arvizs):
    assert convergence(autoregressive(shape, correlation)).r_hat == pytest.approx(arvizs, abs=5e-4)


@pytest.mark.filterwarnings("error")
def test_chains_that_are_stuck_apart_have_not_converged():
    found = convergence(np.repeat([[1.0], [2.0]], 20, axis=1))
    assert found.r_hat > 100 and found.ess_bulk < 4
