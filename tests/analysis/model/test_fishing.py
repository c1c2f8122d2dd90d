"""Quotas over components, fleets and seasons; discards; and targets. Every expected value is worked out by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from riskproj import InputError

YEAR = '[[catch]]\nmonths = ["2025-01", "2025-12"]\n'
SEXES = """
[stock]
components = ["female", "male"]
numbers = { female = [0.3, 0.2, 0.1], male = [0.2, 0.1, 0.1] }
[fleets.trawl]
selectivity = { female = 1, male = 0.5 }
[predictions.female]
on = "2026-01"
of = { component = "female" }
"""
TWO_FLEETS = """
[fleets.trawl]
selectivity = [1, 0, 0]
[fleets.line]
selectivity = [0, 1, 1]
[years]
tables = ["fleets"]
"""
DISCARDS = "[fleets.trawl]\nretention = 0.8\ndiscard_mortality = 0.5\n"


def by_fleet(found, field="catch_t"):
    return {row["fleet"]: row[field]["median"] for row in found["fleets"]}


def test_one_quota_takes_two_sexes_at_one_rate(ran):
    found = ran(SEXES + YEAR + 'tonnes = 20000\ncomponents = "all"')
    # The rate is 20,000 / (60,000 + 0.5 × 40,000), so females give 15,000 t.
    assert found["predictions"]["female"]["biomass_t"]["median"] == approx(45_000)
    assert (found.yearly("catch_t"), found.left) == (approx([20_000]), approx(80_000))


def test_one_continuous_quota_gives_two_sexes_one_f(ran):
    f = brentq(lambda f: 60_000 * -math.expm1(-f) + 40_000 * -math.expm1(-f / 2) - 20_000, 0, 5)
    found = ran(SEXES + YEAR + 'tonnes = 20000\ncomponents = "all"\ntiming = "continuous"')
    assert found.yearly("fishing_mortality") == approx([f])
    assert found["predictions"]["female"]["biomass_t"]["median"] == approx(60_000 * math.exp(-f))


def test_the_limit_on_a_quota_for_two_sexes_is_exact(plain):
    risk = '[risks.low]\non = "2026-01"\nof = { component = "female" }\nbelow = 30000\n'
    limit = '[variables]\ncatch = 0\n[limit]\nrisk = "low"\nsolve = "catch"\n'
    analysis = plain(SEXES + risk + limit + YEAR + 'tonnes = "catch"\ncomponents = "all"')
    with pytest.warns(UserWarning):
        assert analysis.limit(0.1).catch_t == approx(0.5 * 80_000)


def test_a_quota_on_several_components_must_say_so(plain):
    with pytest.raises(InputError, match=r'catch\[1\].tonnes: the stock has several components.*components = "all"'):
        plain(SEXES + YEAR + "tonnes = 100")


def test_shares_of_effort_and_of_catch_differ_as_the_fleets_select(ran):
    shared = TWO_FLEETS + YEAR + "tonnes = 20000\nfleets = { trawl = 3, line = 1 }\n"
    assert by_fleet(ran(shared + 'split = "catch"')) == approx({"trawl": 15_000, "line": 5_000})
    # The line meets 20,000 t at a quarter of the effort, and the trawl 50,000 t at three quarters.
    found = ran(shared.replace("[0, 1, 1]", "[0, 0, 1]"))
    assert by_fleet(found) == approx({"trawl": 20_000 * 37.5 / 42.5, "line": 20_000 * 5 / 42.5})


def test_an_f_is_shared_among_fleets(ran):
    found = ran(TWO_FLEETS + YEAR + "fishing_mortality = 0.4\nfleets = { trawl = 3, line = 1 }")
    assert by_fleet(found, "fishing_mortality") == approx({"trawl": 0.3, "line": 0.1})
    assert found.left == approx(50_000 * (math.exp(-0.3) + math.exp(-0.1)))


@pytest.mark.parametrize(("counts", "tonnes"), [("landings", 8000), ("dead", 9000)])
def test_discards_follow_from_a_quota_and_partly_die(ran, counts, tonnes):
    found = ran(DISCARDS + YEAR + f'tonnes = {tonnes}\ncounts = "{counts}"')
    figures = [found.yearly(name)[0] for name in ("catch_t", "landings_t", "discards_t", "released_t")]
    assert (figures, found.left) == (approx([9000, 8000, 1000, 1000]), approx(91_000))


def test_a_quota_with_discards_must_say_what_it_counts(plain):
    with pytest.raises(InputError, match=r"catch\[1\]: fleets.trawl discards.*counts"):
        plain(DISCARDS + YEAR + "tonnes = 100")


def test_discards_have_their_own_weight_or_the_catch_its_mean_weight(ran):
    effort = YEAR + "harvest_rate = 0.1\n"
    light = ran("[fleets.trawl]\ndiscarded = 0.2\ndiscard_weight = 50\n" + effort)
    mean = ran("[fleets.trawl]\nretention = 0.8\ncatch_weight = 90\n" + effort)
    for found in (light, mean):
        assert [found.yearly(name)[0] for name in ("landings_t", "discards_t")] == approx([8000, 1000])


def test_pooled_discards_charge_every_fleet_alike(ran):
    fleets = "[stock]\npool_discards = true\n[fleets.trawl]\nretention = 0.5\n[fleets.line]\nselectivity = 1\n"
    found = ran(
        f'{fleets}[years]\ntables = ["fleets"]\n{YEAR}fishing_mortality = 0.2\nfleets = {{ trawl = 1, line = 1 }}'
    )
    each = 50_000 * -math.expm1(-0.2)
    assert by_fleet(found, "landings_t") == approx({"trawl": 0.75 * each, "line": 0.75 * each})


def test_a_catch_in_numbers_is_reported_in_tonnes_too(ran):
    found = ran("[stock]\nnumbers = [0.5, 0.5, 0]\n[fleets.trawl]\nweight = [100, 300, 0]\n" + YEAR + "billions = 0.1")
    assert (found.yearly("catch_t"), found.yearly("catch_billions")) == (approx([20_000]), approx([0.1]))


@pytest.mark.parametrize(
    ("key", "field", "expected"),
    [("billions", "catch_billions", 0.4), ("mean_fishing_mortality", "mean_fishing_mortality", -math.log(0.6))],
)
def test_a_limit_in_numbers_or_mean_f_has_a_field_of_its_own(ran, key, field, expected):
    text = '[variables]\nx = 0\n[stock]\nmean_f_ages = "2-3"\n[risks.low]\non = "2026-01"\nof = {}\nbelow = 60000\n'
    limit = ran(f'{text}[limit]\nrisk = "low"\nsolve = "x"\naccepted = 0.1\n{YEAR}{key} = "x"')["headline"]
    assert (limit[field], limit["catch_t"], limit["fishing_mortality"]) == (approx(expected), None, None)


def test_a_mean_f_scales_the_selectivity_over_its_ages(ran):
    stock = '[stock]\nmean_f_ages = "2-3"\n[fleets.trawl]\nselectivity = [0.1, 0.2, 0.6]\n'
    found = ran(stock + YEAR + "mean_fishing_mortality = 0.2")
    assert (found.yearly("fishing_mortality"), found.yearly("mean_fishing_mortality")) == (approx([0.5]), approx([0.2]))
    assert found.left == approx(np.dot([50_000, 30_000, 20_000], np.exp([-0.05, -0.1, -0.3])))


def test_an_f_can_be_taken_as_a_pulse(ran):
    assert ran(YEAR + 'fishing_mortality = 0.3\ntiming = "pulse"').left == approx(100_000 * math.exp(-0.3))


SEASONS = """
[stock]
seasons = [3, 9]
mortality = "m"
[at_age.m]
by_season = [0.4, 0]
[at_age.selected]
by_season = [[1, 0, 0], [0, 1, 1]]
[fleets.trawl]
selectivity = "selected"
"""


def seasonal_catch(f):
    """Age 1 meets F and M = 0.4 for a quarter. The others meet M for that quarter, and then F for the rest."""
    return 50_000 * f / (f + 0.4) * -math.expm1(-(f + 0.4) / 4) + 50_000 * math.exp(-0.1) * -math.expm1(-0.75 * f)


def test_selectivity_and_mortality_change_with_the_season(ran):
    assert ran(SEASONS + YEAR + "fishing_mortality = 0.3").yearly("catch_t") == approx([seasonal_catch(0.3)])
    assert ran(SEASONS).left == approx(100_000 * math.exp(-0.1))


def test_one_quota_is_met_over_the_seasons_at_one_f(ran):
    found = ran(SEASONS + YEAR + f'tonnes = {seasonal_catch(0.3)}\ntiming = "continuous"')
    assert found.yearly("fishing_mortality") == approx([0.3])


def test_a_seasonal_quota_that_is_too_large_is_a_shortfall(ran):
    found = ran(SEASONS + YEAR + 'tonnes = 200000\ntiming = "continuous"')
    assert (found.yearly("catch_t"), found["years"][0]["shortfall_weight"]) == (approx([seasonal_catch(5)]), 1)


def test_shares_may_differ_by_season(ran):
    found = ran(SEASONS + YEAR + "fishing_mortality = 0.3\nfleets = { trawl = [0, 1] }")
    assert found.yearly("catch_t") == approx([50_000 * math.exp(-0.1) * -math.expm1(-0.3)])


def test_an_amount_may_be_listed_by_year(ran):
    found = ran('[stock]\nend = "2027-01"\n' + YEAR + 'tonnes = [1000, 3000]\nevery_year_until = "2026-12"')
    assert found.yearly("catch_t") == approx([1000, 3000])


SIZES = {"size": [0.5, 1, 4]}
SIZED = '[stock]\nnumbers = ["0.5 * size", "0.3 * size", "0.2 * size"]\n'


def test_each_trajectory_leaves_the_biomass_asked_or_the_miss_is_told(ran):
    found = ran(SIZED + YEAR + "leaves = { of = {}, level = 70000 }", draws=SIZES)
    assert found.yearly("catch_t", "mean") == approx([(0 + 30_000 + 330_000) / 3])
    assert found.warned("catch[1]", "33.3%", "target")


@pytest.mark.parametrize("amount", ["tonnes = 30000", "leaves = { of = {}, level = 70000 }"])
def test_the_median_meets_a_target_with_one_rate_for_all(ran, amount):
    found = ran(SIZED + YEAR + amount + '\nmet_by = "median"', draws=SIZES)
    assert found.yearly("catch_t", "mean") == approx([0.3 * 550_000 / 3])
    assert found.yearly("fishing_mortality", "sd") == approx([0], abs=1e-12)


def test_the_median_meets_a_mean_f_year_after_year(ran):
    stock = '[stock]\nend = "2027-01"\nmean_f_ages = "all"\n[fleets.trawl]\nselectivity = "size"\n'
    target = 'mean_fishing_mortality = [0.2, 0.1]\nmet_by = "median"\nevery_year_until = "2026-12"'
    found = ran(stock + YEAR + target, draws=SIZES)
    assert found.yearly("mean_fishing_mortality", "mean") == approx([0.2 * 5.5 / 3, 0.1 * 5.5 / 3])


LIMIT = """
[variables]
catch = { unset = true }
[risks.low]
on = "2027-01"
of = {}
below = 35000
[limit]
risk = "low"
solve = "catch"
accepted = 0.4
"""
TWO_YEARS = SIZED + 'end = "2027-01"\n' + LIMIT
SECOND = '[[catch]]\nmonths = ["2026-01", "2026-12"]\n'


def test_a_limit_may_follow_a_median_target_but_not_come_before_one(ran):
    median, solved = 'tonnes = 30000\nmet_by = "median"\n', 'tonnes = "catch"\nreplaces = true\n'
    found = ran(TWO_YEARS + YEAR + median + SECOND + solved, draws=SIZES)
    assert found["headline"]["catch_t"] == approx(70_000 - 35_000)
    with pytest.raises(InputError, match=r'limit.solve: catch\[2\] has met_by = "median"'):
        ran(TWO_YEARS + YEAR + solved + SECOND + median, draws=SIZES)


def test_an_unset_catch_follows_the_plan_until_it_is_set_or_solved_for(ran):
    text = (
        TWO_YEARS
        + YEAR
        + 'harvest_rate = 0.5\nevery_year_until = "2026-12"\n'
        + YEAR
        + 'tonnes = "catch"\nreplaces = true'
    )
    found = ran(text, draws=SIZES)
    assert (found.yearly("catch_t"), found["headline"]["catch_t"]) == (approx([50_000, 25_000]), approx(30_000))
    assert ran(text, {"catch": 0}, SIZES).yearly("catch_t") == approx([0, 50_000])


def test_an_unset_variable_can_only_replace_a_catch(plain):
    with pytest.raises(InputError, match=r"stock.mortality: uses m, but variables.m is unset"):
        plain('[variables]\nm = { unset = true }\n[stock]\nmortality = "m"')


def test_a_target_may_count_spawners_after_part_of_the_next_years_fishing(ran):
    spawners = '[stock]\nend = "2027-01"\n[biomass.late]\nfishing_before = 0.5\n'
    first = YEAR + 'timing = "continuous"\nleaves = { of = "late", level = 50000 }\n'
    found = ran(spawners + first + SECOND + "fishing_mortality = 0.4")
    assert found.yearly("fishing_mortality") == approx([math.log(2) - 0.2, 0.4])


def test_a_limit_tells_of_a_target_that_is_missed_before_it(plain):
    text = TWO_YEARS + YEAR + "leaves = { of = {}, level = 70000 }\n" + SECOND + 'tonnes = "catch"\nreplaces = true'
    with pytest.warns(UserWarning) as caught:
        plain(text, draws=SIZES).limit(0.4)
    assert any("catch[1]: in up to 33.3%" in str(each.message) for each in caught)


def test_a_limit_on_a_negative_multiple_is_refused(ran):
    with pytest.raises(InputError, match="more catch must mean more fishing"):
        ran(TWO_YEARS + YEAR + 'tonnes = "-catch"\nreplaces = true', draws=SIZES)


def test_fleets_in_one_pulse_each_have_their_own_part_of_its_f(ran):
    catch = '[[catch]]\nmonths = ["2025-01", "2025-12"]\nfleet = "{}"\ntonnes = {}\n'
    more = '[years]\ntables = ["fleets"]\n[fleets.line]\nselectivity = 1\n'
    found = ran(more + catch.format("trawl", 10_000) + catch.format("line", 30_000))
    whole = -math.log(0.6)
    assert [each["fishing_mortality"]["median"] for each in found["fleets"]] == approx([whole / 4, 3 * whole / 4])


def test_a_catch_that_is_not_in_force_leaves_its_components_out_of_mean_f(ran):
    year = '[[catch]]\nmonths = ["2025-01", "2025-12"]\nmean_fishing_mortality = '
    text = f"""
    variables.x = {{ unset = true }}
    stock = {{ components = ["a", "b"], mean_f_ages = "1-3" }}
    risks.high = {{ years = [2025, 2025], mean_fishing_mortality_above = 0.25 }}
    {year}{{ a = 0.3 }}
    {year}{{ b = "x" }}
    replaces = true
    """
    for variables, mean_f in (({}, 0.3), ({"x": 0.4}, 0.4)):
        found = ran(text, variables)
        assert (found.yearly("mean_fishing_mortality"), found["risks"]["high"]["risk"]) == (approx([mean_f]), 1)


@pytest.mark.parametrize("seasons", [[12], [6, 6]])
@pytest.mark.parametrize("sex", ["female", "male"])
def test_a_quota_that_falls_short_does_so_in_each_of_its_components(ran, sex, seasons):
    stock = SEXES.replace("[stock]", f"[stock]\nseasons = {seasons}") + f'[years.spawners]\ncomponent = "{sex}"\n'
    found = ran(stock + YEAR + 'tonnes = 200000\ncomponents = "all"')  # twice the stock
    assert found["years"][0]["shortfall_weight"] == 1 and found.warned("cannot supply")
