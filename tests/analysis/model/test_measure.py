"""Counts that look ahead."""

import math

import pytest

from riskproj import InputError

HALVES = '[stock]\nseasons = [6, 6]\nmortality = "m"\n[at_age.m]\nby_season = [0.4, 0]\n[years.spawners]\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HALVES + "year_mean = true", r"years\.spawners\.year_mean: .* stock\.mortality"),
        (HALVES + "natural_before = 0.75", "between 0 and 6 / 12"),
        (HALVES + "month = 4\nfishing_before = 0.5", "between 0 and 3 / 12"),
        ("[years.spawners]\nmonth = 10\nnatural_before = 0.5", "between 0 and 3 / 12"),
    ],
)
def test_a_count_cannot_look_past_the_rates_in_force(plain, text, cause):
    with pytest.raises(InputError, match=cause):
        plain(text)


def test_a_count_may_look_to_the_end_of_its_season(ran):
    assert ran(HALVES + "natural_before = 0.5").yearly("spawners_t") == pytest.approx([100_000 * math.exp(-0.2)])
