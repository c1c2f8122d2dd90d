"""Small made-up stocks, written as the files that a user would write."""

import numpy as np
import pandas as pd
import pytest

MODEL = """
format = 1
draws = "draws.csv"

[stock]
ages = [0, 2]
start = "2000-11"
end = "2010-11"
numbers = ["10 * size", "6 * size", "9 * size"]
mortality = 0.5
weight = [5, 20, 30]

[fleets.fishery]
ages = "1+"
selectivity = 1
weight = [5, 20, 30]

[biomass.adults]
ages = "1+"

[recruitment.steady]
kind = "constant"
a = "10 * size"
sigma = 0.6
bias_correction = true

[[recruits]]
on = "2001-11"
model = "steady"
every_year_until = "2010-11"

[risks.low]
years = [2001, 2010]
when = "ever"
of = "adults"
below = 170000
"""

# The same stock cut in two, 30% and 70%, with fish that move between the parts.
TWO_AREAS = (
    MODEL.replace("ages = [0, 2]", 'ages = [0, 2]\ncomponents = ["west", "south"]')
    .replace(
        'numbers = ["10 * size", "6 * size", "9 * size"]',
        'numbers.west = ["3 * size", "1.8 * size", "2.7 * size"]\n'
        'numbers.south = ["7 * size", "4.2 * size", "6.3 * size"]',
    )
    .replace('model = "steady"', 'billions = { west = "3 * size", south = "7 * size" }')
    + """
[[movement]]
on = "2001-11"
from = "west"
to = "south"
share = 0.2
every_year_until = "2010-11"

[risks.west]
years = [2001, 2010]
when = "ever"
of = { component = "west", ages = "1+" }
below = 40000
"""
)

LOOP = """
format = 1
years = 10

[rules.share]
kind = "constant_harvest_rate"
parameters = { harvest_rate = 0.2 }

[models.toy]
analysis = "model.toml"
risk = "low"
accepted_risk = 0.3
survey = { on = "2000-11", of = "adults", bias = "bias", cv = 0.3 }
"""


@pytest.fixture
def toy(tmp_path):
    """Write a closed-loop file, its model and its draws, and return the first. Keywords replace columns."""

    def write(more="", model_more="", two_areas=False, draws=200, **columns):
        random = np.random.default_rng(1)
        made = {"size": random.lognormal(0, 0.2, draws), "bias": random.lognormal(0, 0.1, draws)}
        pd.DataFrame(made | columns).to_csv(tmp_path / "draws.csv", index=False)
        (tmp_path / "model.toml").write_text((TWO_AREAS if two_areas else MODEL) + model_more, encoding="utf-8")
        (tmp_path / "loop.toml").write_text(LOOP + more, encoding="utf-8")
        return tmp_path / "loop.toml"

    return write


@pytest.fixture(scope="session")
def few_draws():
    """Changes that cut the shipped sardine and anchovy models down to 100 trajectories."""
    return {"trajectories_per_draw": 1} | {
        f"{place}.change": {"draws": {"file": f"../../chains/{name}-2007.parquet", "subsample": 100}}
        for place, name in (("models.sardine", "sardine-one-stock"), ("anchovy", "anchovy"))
    }


@pytest.fixture(scope="session")
def pick():
    """`pick(simulation, "risk", rule="share")` is the one statistic that fits."""

    def one(found, statistic, **others):
        wanted = {"statistic": statistic, **others}
        (match,) = [each for each in found.statistics if all(getattr(each, k) == v for k, v in wanted.items())]
        return match

    return one
