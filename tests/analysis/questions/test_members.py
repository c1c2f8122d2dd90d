"""Ensembles."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from riskproj import InputError

STOCK = """
[variables]
catch = 0
m = 0
[stock]
numbers = ["0.5 * size", "0.3 * size", "0.2 * size"]
mortality = "m"
[[catch]]
months = ["2025-01", "2025-12"]
tonnes = "catch"
[risks.low]
on = "2026-01"
of = {}
below = 40000
[limit]
risk = "low"
solve = "catch"
accepted = 0.3
"""
RANDOM = """
[simulation]
trajectories_per_draw = 7
[recruitment.r]
kind = "constant"
a = 0.1
sigma = 0.5
bias_correction = true
[[recruits]]
on = "2026-01"
model = "r"
"""


@pytest.fixture
def member(tmp_path):
    def write(name, sizes, more=""):
        pd.DataFrame({"size": sizes}).to_parquet(tmp_path / f"{name}.parquet")
        return f'[members.{name}]\ndraws = "{name}.parquet"\n{more}\n'

    return write


def test_an_ensemble_of_two_copies_equals_one(ran, member):
    sizes = np.random.default_rng(1).lognormal(0, 0.3, 501)
    one, two = ran(STOCK + RANDOM, draws={"size": sizes}), ran(STOCK + RANDOM + member("a", sizes) + member("b", sizes))
    for field in ("catch_t", "interval_t", "risk", "risk_se", "risk_at_zero"):
        assert [two["headline"][field], *(each[field] for each in two["members"])] == [
            approx(one["headline"][field])
        ] * 3
    assert two["final"]["spawners_t"]["mean_se"] == approx(one["final"]["spawners_t"]["mean_se"])


@pytest.mark.parametrize(("weight", "limit"), [(1, 10_000), (0.25, 60_000)])
def test_a_member_weighs_as_its_prior_says_however_many_draws_it_has(ran, member, weight, limit):
    found = ran(STOCK + member("poor", [0.5] * 30, f"weight = {weight}") + member("rich", [1] * 2))
    assert found["headline"]["catch_t"] == approx(limit)
    assert [(each["member"], each["catch_t"]) for each in found["members"]] == [
        ("poor", approx(10_000)),
        ("rich", approx(60_000)),
    ]


def test_a_survey_reweights_the_members(ran, member):
    survey = '[[survey]]\non = "2025-01"\nof = {}\ntonnes = 100000\ncv = 0.5\n'
    found, odds = ran(STOCK + survey + member("poor", [0.5]) + member("rich", [1])), math.exp(-2 * math.log(2) ** 2)
    assert [each["weight_before"] for each in found["members"]] == approx([0.5, 0.5])
    assert [each["weight_after"] for each in found["members"]] == approx([odds / (1 + odds), 1 / (1 + odds)])


def test_members_have_their_own_biology(ran, member, tmp_path):
    for name, grams in (("a", 100), ("b", 200)):
        (tmp_path / f"{name}.csv").write_text(f"name,1,2,3\nw,{grams},{grams},{grams}\n", encoding="utf-8")
    members = member("a", [1], 'at_age_file = "a.csv"') + member(
        "b", [1], 'at_age_file = "b.csv"\nvariables = { m = 0.2 }'
    )
    found = ran(STOCK.replace('mortality = "m"', 'mortality = "m"\nweight = "w"') + members)
    assert [each["catch_t"] for each in found["members"]] == approx(
        [60_000, 200_000 * math.exp(-0.1) - 40_000 * math.exp(0.1)]
    )


def test_a_member_that_lacks_a_column_is_named(plain, member, tmp_path):
    members = member("a", [1]) + member("b", [1])
    pd.DataFrame({"other": [1]}).to_parquet(tmp_path / "b.parquet")
    with pytest.raises(InputError, match=r"b.parquet: has no column 'size'"):
        plain(STOCK + members)


def test_an_ensemble_s_error_follows_the_chains_when_their_rows_are_interleaved(ran, tmp_path):
    """Each of ten chains repeats every value 20 times, so two copies must be as rough as the one."""
    sizes = np.random.default_rng(2).lognormal(0, 0.3, (10, 10)).repeat(20, axis=0)
    draws = {"size": sizes.ravel(), "chain": np.tile(np.arange(1, 11), 200), "draw": np.arange(200).repeat(10)}
    pd.DataFrame(draws).to_parquet(tmp_path / "a.parquet")
    one = ran(STOCK, draws=draws)
    two = ran(STOCK + '[members.a]\ndraws = "a.parquet"\n[members.b]\ndraws = "a.parquet"\n')
    assert two["headline"]["risk_se"] == approx(one["headline"]["risk_se"])
