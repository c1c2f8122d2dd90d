import copy
import tomllib
import warnings

import numpy as np
import pytest

from riskproj.analysis.spec.document import changed
from riskproj.analysis.study.loading import build
from riskproj.api import Analysis

# Fish of 1 g that neither die nor grow nor breed, so that a catch just subtracts. The five draws hold 600 t to 1,400 t.
# 200 t are caught in 2020, which leaves a median of 800 t for the advice year, 2021.
POND = """
format = 1
[variables]
catch = 0
[stock]
ages = [1, 2]
start = "2020-01"
end = "2024-01"
start_ages = "2"
mortality = 0
weight = 1
[fleets.boats]
selectivity = 1
[biomass.adults]
[[catch]]
months = ["2020-01", "2020-12"]
tonnes = 200
[[catch]]
months = ["2021-01", "2021-12"]
tonnes = "catch"
[risks.low]
on = "2022-01"
of = "adults"
below = 300
[limit]
risk = "low"
solve = "catch"
accepted = 0.2
"""


@pytest.fixture
def pond(tmp_path):
    """The document of the advice, with the keys of [catch_options] as arguments, and other changes by place."""

    def advise(changes=None, tonnes=(600, 800, 1000, 1200, 1400), columns=None, variables=None, **keys):
        data = changed(tomllib.loads(POND), copy.deepcopy(changes or {}) | {"catch_options": keys}, "test")
        draws = None if "members" in data else {"numbers.2": np.array(tonnes) / 1000} | (columns or {})
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            return Analysis(build(tmp_path / "pond.toml", data, draws, variables or {}, {})).advice().to_dict()

    return advise
