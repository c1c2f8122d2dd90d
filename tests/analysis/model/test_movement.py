"""Two areas, each with the small stock's fish, and no deaths."""

import numpy as np
import pytest

from riskproj.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AREAS = {"stock.components": ["a", "b"], "stock.numbers": [1, 1, 1], "stock.mortality": 0, "catch": [], "limit": None}
MOVE = {"on": "2020-01", "from": "a", "to": "b", "share": 0.5}


def test_a_ratio_for_older_fish_where_there_are_none_is_refused(small):
    with pytest.raises(InputError, match=r"movement\[1\].older_ratio: has no effect"):
        small(AREAS | {"movement": [{**MOVE, "older_ratio": 0.2}]})


@pytest.mark.parametrize("order", [1, -1])
def test_movements_of_one_date_happen_at_once_whatever_their_order(small, order):
    back = {**MOVE, "from": "b", "to": "a", "share": 0.25}
    numbers = small(AREAS | {"movement": [MOVE, back][::order]}).numbers("2020-01")
    assert (numbers["numbers.a.1"][0], numbers["numbers.b.1"][0]) == (0.75, 1.25)


def test_shares_that_add_up_to_more_than_all_fish_are_refused(small):
    assert small(AREAS | {"movement": [MOVE, MOVE]}).numbers("2020-01")["numbers.a.1"][0] == 0
    with pytest.raises(InputError, match=r"movement\[2\]: the shares that leave a on 1 January 2020 add up to more"):
        small(AREAS | {"movement": [MOVE, {**MOVE, "share": 0.6}]}).numbers("2020-01")


def test_a_resampled_share_is_drawn_afresh_each_year(small):
    move = {**MOVE, "every_year_until": "2021-01", "share": {"values": [0, 0.5]}}
    changes = AREAS | {"movement": [move], "simulation.trajectories_per_draw": 4000}
    left = small(changes).numbers("2021-01")["numbers.a.2"]
    assert [np.mean(left == each) for each in (1, 0.5, 0.25)] == pytest.approx([0.25, 0.5, 0.25], abs=0.03)


def test_each_area_has_its_own_deviations_of_recruits(small):
    changes = AREAS | {"recruits": [{"on": "2021-01", "model": "r", "component": area} for area in "ab"]}
    changes["recruitment.r"] = {"kind": "constant", "a": 1, "sigma": 0.3, "bias_correction": True}
    numbers = small(changes | {"simulation.trajectories_per_draw": 4000}).numbers("2021-01")
    assert abs(numbers["numbers.a.1"].corr(numbers["numbers.b.1"])) < 0.05


@pytest.mark.parametrize("share", ["moving", "0.1 * age"])
def test_a_share_may_be_a_stem_of_columns_or_a_function_of_age(ran, share):
    """0.1 × 50,000 + 0.2 × 30,000 + 0.3 × 20,000 t leave."""
    text = '[stock]\ncomponents = ["a", "b"]\n[years]\nspawners.component = "a"\n'
    text += f'[[movement]]\non = "2025-02"\nfrom = "a"\nto = "b"\nshare = "{share}"'
    assert ran(text, draws={f"moving.{age}": [age / 10] for age in (1, 2, 3)}).left == pytest.approx(83_000)
