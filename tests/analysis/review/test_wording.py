"""What the results say about themselves: no sentence may claim more than was worked out."""

import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SIZES = np.linspace(0.9, 3, 500)


def said(results):
    return " ".join([*repr(results).split(), *results.warnings])


def catches(*entries):
    listed = [{"months": [first, last], "tonnes": tonnes} for first, last, tonnes in entries]
    return {"catch": listed, "stock.end": "2022-01", "risks.low.on": "2022-01", "risks.low.below": 1000}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (catches(("2020-01", "2020-12", "0.5 * catch")), "value of catch"),
        (catches(("2020-01", "2020-06", "catch"), ("2020-07", "2020-12", "catch")), "value of catch"),
        (catches(("2020-01", "2020-06", "catch / 4"), ("2020-07", "2020-12", "0.75 * catch")), "catch in 2020"),
        (catches(("2020-01", "2020-12", "catch"), ("2021-01", "2021-12", "catch")), "yearly catch in 2020 to 2021"),
        (catches(("2020-01", "2020-12", "catch / 2"), ("2021-01", "2021-12", "catch / 2")), "catch in 2020 to 2021"),
    ],
)
def test_the_solved_variable_is_called_a_catch_only_if_it_is_one(small, changes, words):
    text = said(small(changes).run())
    assert f"The largest {words} that" in text
    assert ("not the tonnes caught" in text) == words.startswith("value")


@pytest.mark.parametrize(
    "changes",
    [
        {"limit.update": False},
        {"limit": None, "risks": None, "years.spawners": "old"},
        {"limit": None, "risks": None, "predictions.p": {"on": "2021-01", "of": "old", "update": True}},
    ],
    ids=["risks", "years", "predictions"],
)
def test_poor_weights_get_a_warning_whichever_result_rests_on_them(small, changes):
    survey = {"on": "2020-01", "of": "all", "tonnes": 7000, "cv": 0.001}
    assert "a few draws carry" in said(small({"survey": [survey], **changes}, sizes=SIZES).run())


def test_a_shortfall_in_a_risk_gets_a_warning_though_the_limit_has_none(small):
    assert "cannot supply a catch" in said(small(sizes=SIZES, catch=6000).run())


@pytest.mark.parametrize(("threshold", "warned"), [(14_900, True), (100, False)])
def test_no_limit_on_added_risk_for_a_doomed_stock_is_not_passed_off_as_safety(small, threshold, warned):
    results = small({"limit.added": 0.05, "risks.low.below": threshold}, sizes=SIZES).run()
    assert results.limits.status[1] == "unbounded"
    assert ("does not mean that fishing is safe" in said(results)) == warned


@pytest.mark.parametrize(
    ("changes", "catch"),
    [({}, "1,500"), ({"years": {"spawners": "old", "at_limit": True}}, "989")],
    ids=["set", "limit"],
)
def test_risks_shown_beside_a_limit_say_at_which_catch_they_are(small, changes, catch):
    other = {"risks.other": {"on": "2021-01", "of": "old", "below": 3000}}
    assert f"Risks. Taken with catch at {catch}." in said(small(other | changes, catch=1500).run())


def test_a_decision_table_does_not_print_a_small_risk_as_none(small):
    years = {"spawners": "old", "below": 5410, "scenarios": {"catch": [0]}}  # one draw in 500 starts below
    assert "11,700 (0.2%)" in said(small({"years": years}, sizes=SIZES).run())


@pytest.mark.parametrize(("cv", "doubted"), [(0.001, True), (1, False)])
def test_a_tac_from_an_unreliable_limit_says_so(small, cv, doubted):
    changes = {"survey": [{"on": "2020-01", "of": "all", "tonnes": 7000, "cv": cv}]}
    changes["advice"] = {"rule": "omp14", "tac": "sardine_initial_tac_t", "inputs": {"sardine_survey_t": 400_000}}
    assert ("Do not rely on these" in said(small(changes, sizes=SIZES).run())) == doubted


@pytest.mark.parametrize(
    ("on", "start_ages", "warned"), [("2020-06", "all", True), ("2020-06", "2+", False), ("2021-01", "all", False)]
)
def test_recruits_on_top_of_the_same_year_class_get_a_warning(small, on, start_ages, warned):
    changes = {"recruits": [{"on": on, "billions": 1}], "stock.start_ages": start_ages}
    assert ("they count twice" in said(small(changes).run())) == warned


def test_changing_a_variable_that_nothing_uses_gets_a_warning(small):
    idle, table = {"variables.move": 0}, {"tables.t": {"risk": "low", "rows": {"move": [0, 1]}}}
    runs = small(idle), small(idle, move=0.3), small(idle | table), small(catch=5)
    assert ["has no effect" in said(each.run()) for each in runs] == [False, True, True, False]


def test_recruits_that_enter_once_are_not_said_to_enter_each_year(small):
    changes = {"recruits": [{"on": "2021-01", "model": "r"}], "recruitment.r": {"kind": "constant", "a": 1, "sigma": 0}}
    assert "On 1 January 2021, recruits enter" in said(small(changes).run())


@pytest.mark.parametrize(("size", "printed"), [(1, "989 t"), (0.80001, "0.0494 t")])
def test_a_printed_limit_is_cut_and_not_rounded(small, size, printed):
    assert f"is {printed} (" in said(small(sizes=[size]).run())  # 7,000 t × √0.5 × (size − 0.8) is 989.9 and 0.04950


def test_identical_draws_do_not_pass_for_a_precise_answer(small):
    assert ["all alike" in said(small(sizes=sizes).run()) for sizes in ([1] * 200, SIZES)] == [True, False]


def test_a_survey_is_not_blamed_for_the_draws_own_poor_weights(small):
    changes = {"survey": [{"on": "2020-01", "of": "all", "tonnes": 14_000, "cv": 1}]}
    text = said(small(changes, SIZES, {"log_weight": -np.arange(500.0)}).run())
    assert "own weights (log_weight) are too sharp" in text and "the survey lies outside" not in text
