"""The curves that have a power pass through the two points that define a steepness."""

import numpy as np
import pytest

from riskproj.recruitment import generalised_ricker, ricker, ricker_power


@pytest.mark.parametrize("curve", [generalised_ricker, ricker_power])
@pytest.mark.parametrize("c", [0.5, 1.0, 2.5])
def test_a_fifth_of_unfished_spawners_gives_the_steepness(curve, c):
    a, b, *more = curve.from_steepness(0.7, 3.0, 500.0, c)
    assert curve.recruits(np.array([0, 100.0, 500.0]), a, b, c, *more) == pytest.approx([0, 2.1, 3.0])


def test_a_power_of_one_gives_rickers_curve():
    spawners = np.array([10.0, 200.0, 900.0])
    assert generalised_ricker.recruits(spawners, 3.0, 200.0, 1.0) == pytest.approx(
        ricker.recruits(spawners, 3.0, 200.0)
    )


def test_the_ricker_power_curve_is_flat_above_unfished_spawners():
    assert ricker_power.recruits(np.array([900.0]), 3.0, 500.0, 1.5, 0.7) == pytest.approx([3.0])
