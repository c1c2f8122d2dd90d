import tomllib
import warnings

import numpy as np
import pytest

from riskproj.analysis.review.refusals import refuse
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


# Unless a test says otherwise: 100,000 t of fish of 100 g at three ages, which all survive, through the year 2025.
PLAIN = """
format = 1
[stock]
ages = [1, 3]
start = "2025-01"
end = "2026-01"
numbers = [0.5, 0.3, 0.2]
mortality = 0
weight = 100
[fleets.trawl]
selectivity = 1
[years]
spawners = { ages = "all" }
"""


def merged(base, more):
    for key, value in more.items():
        base[key] = merged(base[key], value) if isinstance(value, dict) and isinstance(base.get(key), dict) else value
    return base


@pytest.fixture
def plain(tmp_path):
    """Load the plain analysis with some TOML merged into it."""

    def make(text="", variables=None, draws=None, rules=None):
        data = merged(tomllib.loads(PLAIN), tomllib.loads(text))
        columns = {name: np.array(values, dtype=float) for name, values in (draws or {"unused": [1]}).items()}
        study = build(
            tmp_path / "plain.toml", data, None if "members" in data else columns, variables or {}, rules or {}
        )
        refuse(study)
        return Analysis(study)

    return make


class Ran(dict):
    """The document of a run."""

    def yearly(self, field, statistic="median"):
        return [year[field][statistic] for year in self["years"]]

    @property
    def left(self):
        return self["final"]["spawners_t"]["median"]

    def warned(self, *words):
        return any(all(word in line for word in words) for line in self["warnings"])


@pytest.fixture
def ran(plain):
    def run(*arguments, **more):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            return Ran(plain(*arguments, **more).run().to_dict())

    return run
