"""The decision table by hand, and the Kobe matrix against a projection that is written out here."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

from riskproj import InputError

EIGHT = (300, 500, 700, 900, 1100, 1300, 1500, 1700)


def column(document, state, field="spawners"):
    return [row[field] for row in document["decision_table"] if row["state"] == state]


def test_states_are_ranges_of_the_draws(pond):
    document = pond(tonnes=EIGHT, series=[{"catch_t": [10, 20]}])
    assert [(each["name"], each["weight"]) for each in document["states"]] == [
        ("Low", 0.25),
        ("Middle", 0.5),
        ("High", 0.25),
    ]
    assert column(document, "Low") == approx([400, 200, 190, 170, 150])
    assert column(document, "High") == approx([1600, 1400, 1390, 1370, 1350])
    assert column(document, "Middle", "catch_t") == approx([200, 10, 20, 20, None])
    assert column(document, "Low", "risk_below")[-1] == 1
    assert column(document, "All states", "risk_below")[-1] == 0.25


def test_a_column_may_rank_the_draws_and_equal_values_stay_together(pond):
    document = pond(tonnes=EIGHT, columns={"m": np.array([2, 2, 2, 2, 2, 2, 1, 1.0])}, states_by="m")
    assert [each["weight"] for each in document["states"]] == [0.25, 0.75]
    assert column(document, "Low")[0] == approx(1600)


def test_the_states_of_an_ensemble_are_its_members(pond, tmp_path):
    for name, billions in {"poor": [0.5, 0.7], "rich": [2, 3, 4]}.items():
        pd.DataFrame({"numbers.2": billions}).to_csv(tmp_path / f"{name}.csv", index=False)
    members = {"members": {"poor": {"draws": "poor.csv", "weight": 3}, "rich": {"draws": "rich.csv"}}}
    document = pond(members, series=[{"catch_t": 50}])
    assert {each["name"]: each["weight"] for each in document["states"]} == approx({"poor": 0.75, "rich": 0.25})
    assert (column(document, "poor")[-1], column(document, "rich")[-1]) == approx((600 - 350, 3000 - 350))


def test_a_series_is_shared_as_the_limit_is_and_other_catches_go_on(pond):
    def tonnes(first, last, amount):
        return {"months": [first, last], "tonnes": amount}

    catches = [
        tonnes("2020-01", "2020-03", [200, 7, 999]) | {"every_year_until": "2022-12"},
        tonnes("2021-04", "2021-06", "0.25 * catch"),
        tonnes("2021-07", "2021-12", "0.75 * catch"),
    ]
    document = pond({"catch": catches}, series=[{"catch_t": 40}], variables={"catch": 5})
    assert column(document, "All states") == approx([1000, 800, 753, 706, 659])
    assert [document["scenarios"][0][name] for name in ("basis", "catch_t")] == ["No catch but the others", approx(7)]
    assert any("go on beside" in line for line in document["assumptions"])


def test_without_a_curve_only_a_supplied_f_msy_is_used(pond):
    assert pond()["kobe"] == []
    cells = pond(f_msy=0.2, kobe_catches_t=100)["kobe"]
    # 100 t are at most an F of 0.2 from 552 t up, and the draws start with 400 t to 1,200 t.
    assert [(each["chance_f"], each["chance_b"]) for each in cells] == [(0.8, None), (0.6, None), (0.6, None)]


def test_draws_without_an_msy_are_left_out_of_the_matrix(pond):
    """The first draw cannot replace itself. In the others, no catch is never above F_MSY."""
    curve = {"kind": "beverton_holt", "a": "a", "b": 400, "sigma": 0, "spawners": "adults"}
    changes = {"stock.mortality": 0.3, "biomass.adults.ages": "2", "recruitment.curve": curve}
    changes["recruits"] = [{"on": "2021-01", "every_year_until": "2024-01", "model": "curve"}]
    document = pond(changes, columns={"a": np.array([0.01, 0.6, 0.6, 0.6, 0.6])}, kobe_catches_t=0)
    assert [each["chance_f"] for each in document["kobe"]] == [1, 1, 1]
    assert any(line.startswith("20.0% of the draws have no MSY") for line in document["warnings"])


@pytest.mark.parametrize("is_supplied", [False, True])
def test_every_kobe_cell_is_a_direct_count(pond, is_supplied):
    """Recruits of age 1 come from the adults of the year before. Both ages meet one pulse at mid-year."""
    random = np.random.default_rng(4)
    tonnes, m, a = random.uniform(500, 2500, 60), random.uniform(0.2, 0.4, 60), random.uniform(0.4, 0.8, 60)
    weights = random.uniform(0.2, 1, 60)
    changes = {
        "stock.mortality": "m",
        "biomass.adults.ages": "2",
        "recruitment.curve": {"kind": "beverton_holt", "a": "a", "b": 400, "sigma": 0, "spawners": "adults"},
        "recruits": [{"on": "2021-01", "every_year_until": "2024-01", "model": "curve"}],
    }
    supplied = {"f_msy": 0.3, "b_msy": 600} if is_supplied else {}
    columns = {"m": m, "a": a, "log_weight": np.log(weights)}
    cells = pond(changes, tonnes, columns, kobe_catches_t=[0, 150, 300, 450], **supplied)["kobe"]

    def equilibrium(f, m, a):
        survival = np.exp(-m - f)
        per_recruit = survival / (1 - survival)
        recruits = 1000 * a - 400 / per_recruit
        return recruits * per_recruit, recruits / (1 - survival) * np.exp(-m / 2) * (1 - np.exp(-f))

    def best(m, a):
        return minimize_scalar(lambda f: -equilibrium(f, m, a)[1], bounds=(0, 2), options={"xatol": 1e-9}).x

    f_msy = np.array([best(*each) for each in zip(m, a, strict=True)])
    f_msy, b_msy = (0.3, 600) if is_supplied else (f_msy, equilibrium(f_msy, m, a)[0])
    counted = []
    for catch_t in (0, 150, 300, 450):
        young, adults = 0, tonnes
        for year in range(2020, 2024):
            rate = np.minimum((200 if year == 2020 else catch_t) / ((young + adults) * np.exp(-m / 2)), 0.95)
            tests = -np.log(1 - rate) <= f_msy, adults >= b_msy
            chances = [np.average(each, weights=weights) for each in (*tests, tests[0] & tests[1])]
            counted += [[catch_t, year, *chances]] * (year > 2020)
            young, adults = 1000 * a * adults / (400 + adults), (young + adults) * np.exp(-m) * (1 - rate)
    found = [[each[name] for name in ("catch_t", "year", "chance_f", "chance_b", "chance_both")] for each in cells]
    assert np.array(found) == approx(np.array(counted), abs=1e-12)
    assert len({round(row[-1], 6) for row in counted}) > 6


def test_a_limit_on_f_shares_a_series_by_the_f_of_each_period(pond):
    """Three quarters of the F is that of a fleet which weighs each fish of 1 g as 2 g: 80 t remove 20 + 30 t."""
    catches = [
        {"months": ["2021-01", "2021-03"], "fishing_mortality": "catch", "fleet": "boats"},
        {"months": ["2021-04", "2021-12"], "fishing_mortality": "catch", "fleet": "heavy"},
    ]
    document = pond({"catch": catches, "fleets.heavy": {"selectivity": 1, "weight": 2}}, series=[{"catch_t": 80}])
    assert column(document, "All states") == approx([1000, 1000, 950, 900, 850])


def test_a_biomass_to_leave_keeps_its_date_when_it_repeats_beside_a_series(pond):
    """Each year the second half is fished down to 500 t on the next 1 January, after the series' 10 t."""
    catches = [
        {"months": ["2020-07", "2020-12"], "every_year_until": "2021-12"}
        | {"leaves": {"of": "adults", "level": 500, "on": "2021-01"}},
        {"months": ["2021-01", "2021-06"], "tonnes": "catch"},
    ]
    document = pond({"catch": catches}, series=[{"catch_t": 10}])
    assert column(document, "All states") == approx([1000, 500, 490, 480, 470])


def in_year(year, first="01", last="12", **keys):
    return {"months": [f"{year}-{first}", f"{year}-{last}"], **keys}


UNSET = {"unset": True}
CAPPED = {"kind": "constant_harvest_rate", "of": "adults", "parameters": {"harvest_rate": 0.5, "max_rise": 0.1}}
BY_RULE = {"option": [{"rule": "own"}], "defaults": False}


def test_another_catch_that_replaces_the_plan_does_not_replace_a_series_or_a_rule(pond):
    catches = [in_year(2020, tonnes=200), in_year(2021, tonnes=300)]
    catches += [in_year(2021, tonnes=name, replaces=True) for name in ("catch", "bycatch")]
    rule = {"kind": "constant_catch", "of": "adults", "parameters": {"catch_t": 100}}
    changes = {"variables": {"catch": UNSET, "bycatch": UNSET}, "catch": catches, "rules.own": rule}
    document = pond(changes, variables={"bycatch": 7}, series=[{"catch_t": 50}], **BY_RULE)
    assert column(document, "All states") == approx([1000, 800, 743, 686, 629])
    assert document["scenarios"][0]["catch_t"] == approx(107)


@pytest.mark.parametrize(("variables", "east_t"), [({}, 0), ({"other": 7}, 7)])
def test_components_of_one_catch_may_replace_the_plan_by_variables_of_their_own(pond, variables, east_t):
    changes = {"stock.components": ["west", "east"], "stock.numbers": 1, "variables": {"catch": UNSET, "other": UNSET}}
    changes["catch"] = [in_year(2021, tonnes={"west": "catch", "east": "other"}, replaces=True)]
    changes["stock.weight"] = "grams"
    document = pond(changes, columns={"grams": np.ones(5)}, variables=variables, series=[{"catch_t": 50}])
    assert column(document, "All states", "catch_t")[1:-1] == approx([50 + east_t] * 3)


def test_a_catch_that_goes_on_is_no_part_of_a_rule_s_last_tac(pond):
    """The TAC may rise by a tenth from 200 t, and the 50 t come on top."""
    catches = [in_year(2020, tonnes=200), in_year(2020, tonnes=50, every_year_until="2021-12")]
    document = pond({"catch": [*catches, in_year(2021, tonnes="catch")], "rules.own": CAPPED}, **BY_RULE)
    assert document["scenarios"][0]["catch_t"] == approx(220 + 50)
    catches += [in_year(2021, rule="own"), in_year(2021, tonnes="catch")]
    document = pond({"catch": catches, "rules.own": CAPPED}, tonnes=[5000], series=[{"catch_t": 10}])
    assert column(document, "All states", "catch_t")[1:3] == approx([220 + 50 + 10, 242 + 50 + 10])


def test_a_catch_keeps_its_share_of_a_rule_when_the_limit_replaces_the_rest(pond):
    catches = [in_year(2021, "01", "06", rule="own", share=0.7), in_year(2021, "07", "12", rule="own")]
    catches.append(in_year(2021, "01", "06", tonnes="catch", replaces=True))
    rule = {"kind": "constant_catch", "of": "adults", "parameters": {"catch_t": 100}}
    changes = {"variables.catch": UNSET, "catch": catches, "rules.own": rule}
    document = pond(changes, series=[{"catch_t": 50}], **BY_RULE)
    assert column(document, "All states", "catch_t")[1:-1] == approx([50 + 30] * 3)
    assert document["scenarios"][0]["value"] == approx(70)


def test_an_advice_year_in_which_the_variable_counts_for_nothing_is_refused(pond):
    catches = [in_year(2021, tonnes=["0 * catch", "catch"], every_year_until="2022-12")]
    with pytest.raises(InputError, match=r"catch\[1\]: catch is multiplied by 0 in 2021"):
        pond({"catch": catches, "risks.low.on": "2023-01"})


def test_kobe_s_mean_f_is_over_the_same_components_as_that_of_the_options(pond):
    """The plan fishes two components of 1,000 t, and the limit takes 100 t from one, which alone is then fished."""
    changes = {"stock.components": ["west", "east"], "stock.numbers": 1, "stock.mean_f_ages": "2"}
    changes["catch"] = [
        in_year(2021, tonnes={"west": 9, "east": 9}),
        in_year(2021, tonnes={"west": "catch"}, replaces=True),
    ]
    changes |= {"stock.weight": "grams", "variables.catch": UNSET}
    document = pond(changes, columns={"grams": np.ones(5)}, f_msy=1, kobe_catches_t=100, option=[{"catch_t": 100}])
    assert document["scenarios"][0]["fishing_mortality"] == approx(-np.log(0.9))
    assert document["kobe"][0]["f_ratio"] == approx(-np.log(0.9))


def test_a_series_goes_on_up_to_a_count_in_a_year_that_the_timeline_cuts_short(pond):
    """The adults are counted on 1 April, after a quarter of each year's 120 t."""
    changes = {"stock.end": "2023-06", "biomass.adults.month": 4, "catch[2].timing": "monthly"}
    document = pond(changes, series=[{"catch_t": 120}])
    assert column(document, "All states") == approx([1000, 770, 650, 530])
    assert column(document, "All states", "catch_t") == approx([200, 120, 120, None])


def test_a_rule_that_only_an_option_names_gives_its_warnings(pond):
    changes = {"fleets.line": {"selectivity": 1}, "catch[1].fleet": "line", "catch[2].fleet": "boats"}
    warnings = pond(changes | {"rules.own": CAPPED}, **BY_RULE)["warnings"]
    assert any("does not count as last year's TAC" in line for line in warnings)


@pytest.mark.parametrize(("last_tac_t", "is_warned"), [(200, False), (100, True)])
def test_a_rule_that_does_not_start_from_the_supplied_tac_says_so(pond, last_tac_t, is_warned):
    document = pond({"rules.own": CAPPED}, last_tac_t=last_tac_t, **BY_RULE)
    assert document["scenarios"][0]["catch_t"] == approx(220)
    assert any("start from 200 t, and not from" in line for line in document["warnings"]) == is_warned


@pytest.mark.parametrize("limit", [{"fishing_mortality": "catch"}, {"tonnes": "catch", "counts": "dead"}])
def test_a_rule_s_tac_counts_what_it_does_in_the_plan(pond, limit):
    """Half of the catch is thrown back dead."""
    catches = [in_year(2020, rule="own", counts="landings", every_year_until="2023-12")]
    changes = {"catch": [*catches, in_year(2021, replaces=True, **limit)], "variables.catch": UNSET}
    rule = {"kind": "constant_catch", "of": "adults", "parameters": {"catch_t": 100}}
    [row] = pond(changes | {"rules.own": rule, "fleets.boats.retention": 0.5}, **BY_RULE)["scenarios"]
    assert (row["landings_t"], row["catch_t"]) == approx((100, 200))


@pytest.mark.parametrize(
    "catches",
    [
        [in_year(2021, tonnes="catch", fleets={"boats": 1, "line": 1}, split="catch")],
        [in_year(2021, tonnes="0.5 * catch", fleet=name) for name in ("boats", "line")],
    ],
)
def test_shares_of_the_catch_are_not_taken_for_shares_of_a_rule_s_f(pond, catches):
    rule = {"kind": "f_ramp", "of": "adults", "parameters": {"fishing_mortality": 0.2}}
    with pytest.raises(InputError, match=r"option\[1\]: rules.own sets one F, but .* shares of the catch"):
        pond({"catch": catches, "fleets.line": {"selectivity": 0.1}, "rules.own": rule}, **BY_RULE)
