import tomllib

import numpy as np
import pytest

from riskproj.analysis.spec.document import changed
from riskproj.analysis.study.loading import build
from riskproj.api import Analysis

# One billion fish at each of three ages, of 1, 2 and 4 g: 7,000 t. Half of them survive a year.
SMALL = """
format = 1
[variables]
catch = 0
[stock]
ages = [1, 3]
start = "2020-01"
end = "2021-01"
mortality = 0.6931471805599453
weight = [1, 2, 4]
[fleets.boats]
selectivity = 1
weight = [1, 2, 4]
[biomass.all]
[biomass.old]
ages = "2+"
[[catch]]
months = ["2020-01", "2020-12"]
tonnes = "catch"
[risks.low]
on = "2021-01"
of = "old"
below = 4000
[limit]
risk = "low"
solve = "catch"
accepted = 0.1
"""


@pytest.fixture
def study(tmp_path):
    """Build the small analysis with changes by place. Each entry of `sizes` scales the numbers of one draw."""

    def make(changes=None, sizes=(1.0,), columns=None, rules=None, **variables):
        draws = {f"numbers.{age}": np.array(sizes, dtype=float) for age in (1, 2, 3)} | (columns or {})
        data = changed(tomllib.loads(SMALL), changes or {}, "test")
        return build(tmp_path / "small.toml", data, draws, variables, rules or {})

    return make


@pytest.fixture
def small(study):
    return lambda *arguments, **more: Analysis(study(*arguments, **more))
