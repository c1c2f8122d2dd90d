"""The advice year, the variable `catch`, and the default risk. See conftest.py for the stock."""

import tomllib
from math import exp

import numpy as np
import pytest

from riskproj.importers.parts import Spawning

OLDER_T = 1000 * 1 + 750 * 2  # ages 2 and 3+ in 2021 if none died


def caught(f, biomass_t=1500):
    return biomass_t * f / (f + 0.2) * (1 - exp(-f - 0.2))


def means(result, quantity="spawners_t"):
    return [year[quantity]["mean"] for year in result["years"]]


def written(out):
    return tomllib.loads((out / "analysis.toml").read_text(encoding="utf-8"))


def test_the_plan_holds_until_catch_is_set_and_then_only_its_year_changes(ran, made):
    assert means(ran(made()), "fishing_mortality") == pytest.approx([0.3] * 3)
    assert means(ran(made(), catch=caught(0.1)), "fishing_mortality") == pytest.approx([0.1, 0.3, 0.3])


@pytest.mark.parametrize(("unfished", "level_t"), [(None, 1200), (5000.0, 1000), ("unfished_t", 1400)])
def test_the_limit_leaves_a_fifth_of_unfished_or_else_the_lowest_assessed_value(cli, imported, made, unfished, level_t):
    fit = made(unfished=unfished, point={**made().point, "unfished_t": 7000.0})
    f = -np.log((level_t - 400) / OLDER_T) - 0.2
    limit = cli("limit", imported(fit, "--json").json["analysis"], "--risk", 0.2, "--json").json
    assert limit["catch_t"] == pytest.approx(caught(f), rel=1e-5)
    assert "provisional" in str(limit)


@pytest.mark.parametrize(
    ("fixed_until", "options", "year"), [(2020, (), 2021), (2022, (), 2020), (2020, ("--advice-year", 2022), 2022)]
)
def test_the_advice_year_is_the_first_whose_catch_is_not_fixed(imported, made, fixed_until, options, year):
    plan = [made.fishing(each, each, "tonnes", 100.0, is_fixed=each <= fixed_until) for each in (2020, 2021, 2022)]
    assert imported(made(plan=tuple(plan)), *options, "--json").json["advice_year"] == year


@pytest.mark.parametrize(
    ("when", "timing", "year"),
    [
        ({}, "continuous", 2021),
        ({"fishing_before": 0.67, "natural_before": 0.67}, "continuous", 2021),
        ({"fishing_before": 1.0, "natural_before": 1.0}, "continuous", 2020),
        ({"month": 10}, "continuous", 2021),
        ({"month": 10}, "pulse", 2020),
    ],
)
def test_the_risk_is_at_the_first_count_after_all_of_the_catch(imported, made, out, when, timing, year):
    spawning = Spawning(made.at_age(500, 1000, 2000), **when)
    fit = made(spawning=spawning, timing=timing, plan=(made.fishing(2020, 2022, "tonnes", 100.0),))
    assert imported(fit).status == 0
    assert written(out)["risks"]["low_spawners"]["years"] == [year, year]


def test_the_last_year_of_the_plan_is_repeated_to_reach_the_risk(ran, made):
    result = ran(made(plan=(made.fishing(2020, 2022, "fishing_mortality", 0.1, 0.2, 0.4),)), "--advice-year", 2023)
    assert means(result, "fishing_mortality") == pytest.approx([0.1, 0.2, 0.4, 0.4, 0.4])
    assert "repeated until 2024" in str(result["assumptions"])


def test_the_year_before_takes_an_interim_catch_from_the_import_or_from_a_run(ran, made):
    fit = made(advice_year=2021)
    assert means(ran(fit, "--interim-catch", 77), "catch_t")[0] == pytest.approx(77)
    assert means(ran(fit, interim_catch=55), "catch_t")[0] == pytest.approx(55)
    assert means(ran(fit), "catch_t")[0] == pytest.approx(caught(0.3))


def test_a_year_of_several_quotas_and_efforts_shares_the_catch_as_it_is_caught(ran, made):
    quota = made.fishing(2020, 2022, "tonnes", caught(0.4) / 4, shares={"line": (1.0,)})
    result = ran(made(fleets=(made.fleet(), made.fleet("line")), plan=(made.fishing(2020, 2022), quota)), catch=100)
    by_fleet = {row["fleet"]: row["catch_t"]["mean"] for row in result["fleets"] if row["year"] == 2020}
    assert by_fleet == pytest.approx({"trawl": 75, "line": 25}, rel=1e-5)


@pytest.mark.parametrize("kind", ["billions", "tonnes"])
def test_quotas_in_numbers_or_of_landings_share_the_catch_by_its_dead_weight(ran, made, kind):
    """The quotas are equal. The line's fish weigh three times the trawl's, or else it lands a third of its catch."""
    heavier, wasteful = {"weight": made.at_age(1500, 3000, 6000)}, {"retention": made.at_age(*[1 / 3] * 3)}
    line, amount, counts = (heavier, 1e-4, "dead") if kind == "billions" else (wasteful, 50.0, "landings")
    quota = made.fishing(2020, 2022, kind, amount, shares={"trawl": (1,), "line": (1,)}, split="catch", counts=counts)
    result = ran(made(fleets=(made.fleet(), made.fleet("line", **line)), plan=(quota,)), catch=100)
    by_fleet = {row["fleet"]: row["catch_t"]["mean"] for row in result["fleets"] if row["year"] == 2020}
    assert by_fleet == pytest.approx({"trawl": 25, "line": 75}, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--advice-year", 2019), "the projection starts in 2020"),
        (("--advice-year", 20210), "the projection starts in 2020"),
        (("--interim-catch", 5), "add --advice-year 2021"),
        (("--interim-catch", -5), "cannot be negative"),
        (("--mean-f-ages", "4-2"), "such as 2-4"),
    ],
)
def test_an_impossible_option_is_refused(imported, made, out, options, words):
    outcome = imported(made(), *options)
    assert outcome.status == 2 and words in outcome.err and not out.exists()
