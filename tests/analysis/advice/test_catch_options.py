"""Catch options on a stock small enough to work by hand: a catch C of 800 t gives F = −ln(1 − C / 800)."""

from math import exp, log

import numpy as np
import pytest
from pytest import approx

from riskproj import InputError

DISCARDS = {"fleets.boats.retention": 0.75, "catch[1].counts": "dead", "catch[2].counts": "landings"}


def rows(document):
    return {row["basis"]: row for row in document["scenarios"]}


def only(pond, option, changes=None, **keys):
    [row] = pond(changes, option=[option], defaults=False, **keys)["scenarios"]
    return row


def test_the_usual_rows_need_no_table(pond):
    found = rows(pond())
    # F in 2020 took a fifth of the median stock. One draw in five may fail, so the limit is the second's 600 − 300 t.
    catches = {"No catch": 0, "F in 2020": 160, "Catch in 2020 -15%": 170, "Catch in 2020": 200}
    catches |= {"Catch in 2020 +15%": 230, "Limit at 20% risk": 300}
    assert {name: row["catch_t"] for name, row in found.items()} == approx(catches)
    expected = {
        "landings_t": 200,
        "discards_t": 0,
        "fishing_mortality": -log(0.75),
        "spawners_after": 600,
        "spawners_change": -25,
        "catch_change": 0,
        "risk": 0.2,
    }
    assert {name: found["Catch in 2020"][name] for name in expected} == approx(expected, abs=1e-6)
    assert found["No catch"]["risk"] == 0


@pytest.mark.parametrize(
    ("option", "catch_t"),
    [
        ({"f": 0.5}, 800 * (1 - exp(-0.5))),
        ({"f": "last_f", "times": 2}, 800 * (1 - 0.8**2)),
        ({"f": "f_msy", "change_percent": -50}, 800 * (1 - exp(-0.2))),
        ({"catch_t": 123}, 123),
        ({"catch_t": "last_tac", "change_percent": 20}, 300),
        ({"catch_t": "last_advice"}, 100),
        ({"spawners": 450}, 350),
        ({"spawners": "blim"}, 700),
        ({"spawners": "unchanged", "times": 0.9}, 80),
        ({"rule": "ices"}, 800 * (1 - exp(-0.4 * 800 / 1000))),
        ({"rule": "tenth"}, 80),
        ({"risk": 0.4}, 800 - 100),
        ({"risk": 0.2, "added": True}, 600 - 100),
    ],
)
def test_each_kind_of_basis_is_met(pond, option, catch_t):
    rule = {"rules.tenth": {"kind": "constant_harvest_rate", "of": "adults", "parameters": {"harvest_rate": 0.1}}}
    row = only(pond, option, rule, f_msy=0.4, btrigger=1000, blim=100, last_tac_t=250, last_advice_t=100)
    assert (row["catch_t"], row["spawners_after"]) == approx((catch_t, 800 - catch_t))
    assert row["catch_change"] == approx(100 * (catch_t / 250 - 1), abs=1e-5)
    assert row["advice_change"] == approx(catch_t - 100, abs=1e-5)


def test_above_the_trigger_the_ices_rule_leads_with_f_msy(pond):
    first = pond(f_msy=0.4, btrigger=500)["scenarios"][0]
    assert (first["basis"], first["fishing_mortality"]) == ("ICES advice rule", approx(0.4))


@pytest.mark.parametrize(
    ("option", "status"),
    [
        ({"spawners": 801}, "unreachable"),
        ({"spawners": 39}, "unbounded"),  # a pulse leaves at least 5%
        ({"catch_t": 761}, "unbounded"),
        ({"f": 3.1}, "unbounded"),
        ({"risk": 1}, "unbounded"),
    ],
)
def test_a_basis_that_cannot_be_met_has_a_reason_and_no_numbers(pond, option, status):
    row = only(pond, option)
    assert (row["status"], row["catch_t"], row["risk"]) == (status, None, None)
    assert row["note"]


def test_blim_replaces_the_level_of_the_risk_and_of_the_limit(pond):
    document = pond({"risks.low.provisional": True}, blim=450)
    assert rows(document)["Limit at 20% risk"]["catch_t"] == approx(600 - 450)
    assert rows(document)["Catch in 2020"]["risk"] == approx(0.4)
    assert not any("provisional" in line for line in document["warnings"])


def test_a_limit_on_f_keeps_its_risk_and_blim_gets_its_own(pond):
    overfishing = {"risks.low": {"years": [2021, 2021], "fishing_mortality_above": 0.5}}
    row = only(pond, {"catch_t": 200}, overfishing, blim=650)
    assert (row["risk"], row["risk_below_blim"]) == approx((0.2, 0.6))  # only 200 of 400 t is an F above 0.5


def test_a_tac_of_landings_is_compared_with_landings(pond):
    row = rows(pond(DISCARDS, last_tac_t=150))["TAC for 2020"]
    assert [row[name] for name in ("catch_t", "landings_t", "discards_t", "catch_change")] == approx(
        [200, 150, 50, 0], abs=1e-6
    )


@pytest.mark.parametrize(
    ("amount", "value"),
    [
        ({"billions": "catch"}, 0.7),
        ({"fishing_mortality": "catch"}, log(8)),
        ({"fishing_mortality": "catch / 10"}, 10 * log(8)),
    ],
)
def test_the_limit_may_be_on_numbers_or_on_f(pond, amount, value):
    changes = {"catch[2]": {"months": ["2021-01", "2021-12"], **amount}}
    document = pond(changes, option=[{"catch_t": 700}], defaults=False, series=[{"catch_t": 50}])
    assert [document["scenarios"][0][name] for name in ("catch_t", "value")] == approx([700, value])
    assert [row["spawners"] for row in document["decision_table"]][-1] == approx(800 - 3 * 50)


def test_spawning_output_keeps_its_unit(pond):
    eggs = {"biomass.adults": {"per_fish": 2, "unit": "eggs"}, "risks.low.below": 6e8}
    document = pond(eggs, option=[{"spawners": 1e9}], defaults=False)
    assert document["spawners_unit"] == "eggs"
    assert document["scenarios"][0]["catch_t"] == approx(300)  # 800 t are 0.8 billion fish, and 0.5 billion must stay


def test_the_draws_have_their_weights(pond):
    document = pond(columns={"log_weight": np.log([1, 1, 1, 100, 1])}, option=[{"spawners": 700}], defaults=False)
    assert document["scenarios"][0]["catch_t"] == approx(300, abs=5)


def test_without_an_earlier_year_its_rows_say_that_they_are_not_known(pond):
    found = rows(pond({"catch[1]": None, "stock.start": "2021-01"}))
    assert [found[f"Last year's {what}"]["status"] for what in ("F", "catch")] == ["unknown"] * 2


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"option": [{"f": "f_msy"}]}, r"option\[1\]: needs f_msy; the analysis has no stock-recruit curve"),
        ({"option": [{"catch_t": "last_tac"}]}, "give it as catch_options.last_tac_t"),
        ({"option": [{"f": "fmsy"}]}, "'fmsy' is no variable or column, and none of \"f_msy\""),
        ({"option": [{"f": 0.2, "catch_t": 5}]}, "needs exactly one of"),
        ({"option": [{"rule": "plan"}]}, r"no table \[rules.plan\]"),
        ({"option": [{"f": -1}]}, "cannot be negative"),
        ({"blim": 0}, "catch_options.blim"),
        ({"state_shares": [0.5, 0.2]}, "must add up to 1"),
        ({"series": [{"catch_t": [1, 2, 3, 4]}]}, "has 4 values, but the timeline has 3"),
        ({"series": [{"catch_t": 1}, {"catch_t": 1}]}, "same title"),
    ],
)
def test_mistakes_are_named(pond, keys, words):
    with pytest.raises(InputError, match=words):
        pond(**keys)


def test_an_analysis_without_a_limit_is_refused(pond):
    with pytest.raises(InputError, match=r"has no \[limit\]"):
        pond({"limit": None})


F_RULE = {"rules.plan": {"kind": "f_ramp", "of": "adults", "parameters": {"fishing_mortality": 0.4}}}


def test_a_rule_s_f_is_shared_as_the_limit_s_variables_say(pond):
    """The second fleet selects nothing, so only the first's quarter of F = 0.4 catches fish."""
    year = {"months": ["2021-01", "2021-12"]}
    catches = [
        year | {"fishing_mortality": "part * catch", "fleet": "boats"},
        year | {"fishing_mortality": "(1 - part) * catch", "fleet": "idle"},
    ]
    changes = F_RULE | {"catch": catches, "variables.part": 0.25, "fleets.idle": {"selectivity": 0}}
    row = only(pond, {"rule": "plan"}, changes)
    assert (row["fishing_mortality"], row["catch_t"]) == approx((0.4, 1000 * (1 - exp(-0.1))))


def test_a_rule_s_f_is_not_split_between_components(pond):
    catch = {"months": ["2021-01", "2021-12"], "fishing_mortality": {"west": "catch", "east": "catch"}}
    changes = F_RULE | {"stock.components": ["west", "east"], "stock.numbers": 1, "catch": [catch]}
    with pytest.raises(InputError, match=r"option\[1\]: rules.plan sets one F"):
        only(pond, {"rule": "plan"}, changes)


def test_continuous_catches_in_no_fixed_proportion_are_not_called_pulses(pond):
    year = {"months": ["2021-01", "2021-12"], "timing": "continuous"}
    document = pond({"catch": [year | {"tonnes": "catch"}, year | {"fishing_mortality": 0.1}]})
    assert document["f_words"] == "the year's fishing mortality at a selectivity of 1"
