"""Arithmetic, values by age and their random errors, and spawning output that is not a mass."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from riskproj import InputError

YEAR = '[[catch]]\nmonths = ["2025-01", "2025-12"]\n'
MANY = "[simulation]\ntrajectories_per_draw = 20000\n"
CORRELATED = "log_sd = 0.5\nbias_correction = false\nautocorrelation = 0.6\nage_correlation = 0.5"
COLUMNS = {"b_t": [400], "odd (name)": [3], "N[1,2]": [5], "rate": [0.25]}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3", 7),
        ("(1 + 2) × 3 − 8 ÷ 4 / 2", 8),
        ("2 ^ 3 ^ 2 - -2 ^ 2", 516),
        ("2 ** -1 * x", 5),
        ("100 - x - 1", 89),
        ("x / (2 / x)", 50),
        ("exp(log(x) * 2) + sqrt(x - 1)", 103),
        ("max(0, min(b_t, 1e3, 50 * x) - 1)", 399),
        ("b_t * (1 - rate)", 300),
        ("b_t * `odd (name)` + b_t / N[1,2]", 1280),
        ("odd (name) * b_t", 1200),
    ],
)
def test_a_value_may_be_arithmetic(ran, text, value):
    assert ran(f'[variables]\nx = 10\n{YEAR}tonnes = "{text}"', draws=COLUMNS).yearly("catch_t") == approx([value])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(1 + 2", "a bracket is not closed"),
        ("1 +", "missing at the end"),
        ("__import__('os')", "no function '__import__'"),
        ("2 + 'a'", "is not understood"),
        ("lg(2)", "no function 'lg'; did you mean 'log'"),
        ("exp(1, 2)", "exp takes 1 argument"),
        ("(" * 30 + "1" + ")" * 30, "nested deeper than the limit"),
        ("1 + " * 600 + "1", "longer than the limit"),
        ("2016-11", "looks like a date"),
        ("60,000", "without separators"),
        ("1 - 2", "cannot be negative"),
        ("log(rate - 1) * b_t", "has no answer"),
        ("1 / (2 - 2)", "finite number"),
        ("b_t + rate", "'rate' stands for tonnes"),
        ("2 * (rate + 1)", "'rate' stands for tonnes"),
        ("logistic(1, 2)", "not by age"),
    ],
)
def test_bad_arithmetic_is_refused_with_its_place(plain, text, cause):
    with pytest.raises(InputError, match=r"catch\[1\].tonnes") as caught:
        plain(f'{YEAR}tonnes = "{text}"', draws=COLUMNS)
    assert cause in str(caught.value)


@pytest.mark.parametrize("text", ["logistic(2, 3)", "logistic(a50, a50 + 1)", "1 / (1 + 19^(2 - age))"])
def test_selectivity_may_be_logistic(ran, text):
    found = ran(f'[fleets.trawl]\nselectivity = "{text}"\n{YEAR}harvest_rate = 0.2', draws={"a50": [2]})
    assert found.yearly("catch_t") == approx([7300])


def test_spawning_output_has_its_own_unit_and_no_field_in_tonnes(ran):
    eggs = '[biomass.eggs]\nper_fish = [0, 10, 20]\nunit = "eggs"\n'
    eggs += '[years]\nspawners = "eggs"\nbelow = { column = "level" }\n'
    curve = '[recruitment.r]\nkind = "hockey_stick"\nspawners = "eggs"\na = 1\nb = 14e9\nsigma = 0\n'
    found = ran(
        eggs + curve + '[[recruits]]\non = "2026-01"\nmodel = "r"\n[predictions.all]\non = "2026-01"\nof = {}',
        draws={"level": [6.9e9, 7.1e9]},
    )
    [year] = found["years"]
    assert (year["spawning_output"]["median"], year["spawners_unit"], year["risk_below"]) == (approx(7e9), "eggs", 0.5)
    assert "spawners_t" not in year and "spawners_t" not in found["final"]
    assert found["predictions"]["all"]["biomass_t"]["median"] == approx(150_000)


def start_errors(more):
    table = f'[at_age.start]\nvalues = [0.5, 0.3, 0.2]\ncv = 0.3\nredraw = "trajectory"\n{more}\n'
    return MANY + '[stock]\nnumbers = "start"\n' + table


def test_ages_can_share_one_error(ran):
    found, sigma = ran(start_errors("correlation = 1")), math.sqrt(math.log(1.09))
    lowest = 100_000 * math.exp(-(sigma**2) / 2 + NormalDist().inv_cdf(0.05) * sigma)
    assert (found["years"][0]["spawners_t"]["percentiles"]["5"], found.warned("at_age")) == (
        approx(lowest, rel=0.015),
        False,
    )


def test_independent_errors_in_the_starting_numbers_are_warned_of(ran):
    unsaid, said = ran(start_errors("")), ran(start_errors("correlation = 0"))
    assert unsaid["years"] == said["years"]
    assert said.yearly("spawners_t", "sd") == approx([0.3 * math.hypot(50_000, 30_000, 20_000)], rel=0.03)
    assert unsaid.warned("at_age.start", "average out") and not said.warned("at_age.start")


def logs(analysis, on):
    return np.log(analysis.numbers(on).filter(like="numbers").to_numpy()[:, 1:])


def test_survival_has_process_error_by_age(plain):
    text = MANY + '[[survival]]\non = "2026-01"\nlog_sd = [0, 0.1, 0.3]\nbias_correction = true'
    found = logs(plain(text), "2026-01") - np.log(0.5)
    assert (found.mean(axis=0), found.std(axis=0)) == (
        approx([-0.005, -0.045], abs=0.006),
        approx([0.1, 0.3], rel=0.02),
    )


def test_survival_errors_are_correlated_over_ages_and_start_from_the_last_residual(plain):
    keys = f"{CORRELATED}\nlast_residual = [0, 1, -1]\nlog_mean = 0.1"
    found = logs(plain(MANY + f'[[survival]]\non = "2026-01"\n{keys}'), "2026-01") - np.log(0.5)
    assert found.mean(axis=0) == approx([0.7, -0.5], abs=0.01)
    assert np.cov(found.T) == approx(0.4**2 * np.array([[1, 0.5], [0.5, 1]]), rel=0.05)


def test_a_survival_error_carries_on_to_the_next_year(plain):
    """At age 3 in 2027 the error is ε[2026, age 2] + ε[2027, age 3], whose correlation is 0.6 × 0.5."""
    stock = '[stock]\nend = "2027-01"\nplus_group = false\n'
    analysis = plain(MANY + stock + f'[[survival]]\non = "2026-01"\nevery_year_until = "2027-01"\n{CORRELATED}')
    assert np.log(analysis.numbers("2027-01").iloc[:, -1]).var() == approx(0.25 * (2 + 2 * 0.3), rel=0.04)


def test_a_survival_factor_may_act_before_ages_advance(ran):
    event = '[[survival]]\non = "2026-01"\nfactor = [0, 1, 1]\n'
    assert [ran(event).left, ran(event + "before_ageing = true").left] == approx([100_000, 50_000])


@pytest.mark.parametrize(
    "walk", ["sd = 0.1, correlation = 1", "covariance = [[0.01, 0.01, 0], [0.01, 0.01, 0], [0, 0, 0]]"]
)
def test_a_random_walk_spreads_with_the_root_of_the_years(ran, walk):
    stock = '[stock]\nend = "2030-01"\nmean_f_ages = "1-2"\n[fleets.trawl]\nselectivity = "f"\n'
    catch = YEAR + 'fishing_mortality = 1\nevery_year_until = "2029-12"\n'
    found = ran(MANY + stock + catch + f"[at_age.f]\nvalues = 0.2\nrandom_walk = {{ {walk} }}")
    upper = [year["mean_fishing_mortality"]["percentiles"]["90"] for year in found["years"]]
    assert upper == approx(0.2 * np.exp(NormalDist().inv_cdf(0.9) * 0.1 * np.sqrt(range(5))), rel=0.01)


FILED = 'at_age_file = "at-age.csv"\n[stock]\nend = "2027-01"\nweight = "w"\n'
TABLE = "name,component,year,season,1,2,3\nw,,2023,,10,10,10\nw,,2024,,20,20,20\nw,stock,2025,,60,60,60\n"


@pytest.mark.parametrize(
    ("keys", "tonnes"),
    [
        ("", [60_000, 60_000]),
        ("average = [2023, 2025]", [60_000, 30_000]),
        ("average = [2023, 2024]\naverage_from = 2025\ntimes = 2", [30_000] * 2),
    ],
)
def test_values_by_age_come_from_a_file_and_may_be_averaged(ran, tmp_path, keys, tonnes):
    (tmp_path / "at-age.csv").write_text(TABLE, encoding="utf-8")
    assert ran(FILED + f"[at_age.w]\n{keys}").yearly("spawners_t") == approx(tonnes)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",60\n", ",-6\n", "line 4: w at age 3 is -6; a weight cannot be negative"),
        ("stock", "stok", "line 4: unknown component 'stok'"),
        ("2024", "2023", "line 3: gives the same w as line 2"),
        ("2024,", "2024,2", "line 3: season is 2, but stock.seasons has only 1"),
        ("1,2,3", "2,3,4", "one column for each of the ages 1 to 3 and no other"),
        (",202", ",203", "has no w for 2025 or before"),
    ],
)
def test_a_bad_table_by_age_is_refused_with_its_line(plain, tmp_path, old, new, cause):
    (tmp_path / "at-age.csv").write_text(TABLE.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=f"at-age.csv.*{cause}"):
        plain(FILED)
