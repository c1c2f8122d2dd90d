import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskproj.population.biomass import weight_within_year
from riskproj.population.transitions import aged, moved

AGES = np.array([[1.0], [2.0], [4.0]])


def test_the_two_oldest_ages_merge_in_a_plus_group():
    assert aged(AGES, plus_group=True)[:, 0].tolist() == [0, 1, 6]


def test_without_a_plus_group_the_oldest_die():
    assert aged(AGES, plus_group=False)[:, 0].tolist() == [0, 1, 2]


def test_fish_grow_toward_the_next_age_and_the_oldest_keep_their_weight():
    assert weight_within_year(AGES, 0.25)[:, 0].tolist() == [1.25, 2.5, 4]


@given(st.integers(0, 10**6))
def test_movement_conserves_fish(seed):
    west, south, share = np.random.default_rng(seed).random((3, 6, 20))
    left, joined = moved(west, south, west * share)
    assert left + joined == pytest.approx(west + south)
    assert left == pytest.approx(west * (1 - share))
