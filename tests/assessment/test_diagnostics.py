import numpy as np
import pytest
from scipy.signal import lfilter

from riskproj.assessment.diagnostics import diagnose


def _walkers(steps, correlation=0.5):
    """AR(1) series, whose autocorrelation time is (1 + correlation) / (1 - correlation)."""
    return lfilter([1], [1, -correlation], np.random.default_rng(6).normal(size=(steps, 20, 1)), axis=0)


def test_a_long_chain_gives_the_known_autocorrelation_time_and_no_warning():
    checks = diagnose(_walkers(2000), ["x"], thin=10, acceptance=0.25)
    assert checks.autocorrelation_steps[0] == pytest.approx(30, rel=0.1)
    assert checks.ess_bulk[0] == pytest.approx(40_000 / 3, rel=0.1)
    assert checks.warnings == []


def test_a_short_chain_is_warned_of():
    warnings = " ".join(diagnose(_walkers(100, 0.95), ["x"], thin=1, acceptance=0.25).warnings)
    assert "emcee asks for 50" in warnings and "effective draws" in warnings


def test_a_stray_walker_is_warned_of():
    positions = _walkers(2000)
    positions[:, 0] += 5
    assert any("R-hat" in warning for warning in diagnose(positions, ["x"], 1, 0.25).warnings)


def test_a_walker_that_never_moved_is_warned_of():
    positions = _walkers(200)
    positions[:, 0] = 1.0
    assert "never moved" in diagnose(positions, ["x"], 1, 0.25).warnings[0]
