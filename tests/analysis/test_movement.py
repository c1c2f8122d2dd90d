"""Two areas, each with the small stock's fish, and no deaths."""

import pytest

from riskproj.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AREAS = {"stock.components": ["a", "b"], "stock.numbers": [1, 1, 1], "stock.mortality": 0, "catch": [], "limit": None}
MOVE = {"on": "2020-01", "from": "a", "to": "b", "share": 0.5}


def test_a_ratio_for_older_fish_where_there_are_none_is_refused(small):
    with pytest.raises(InputError, match=r"movement\[1\].older_ratio: has no effect"):
        small(AREAS | {"movement": [{**MOVE, "older_ratio": 0.2}]})
