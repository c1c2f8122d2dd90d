"""A closed-loop test says when its inputs are probably not meant."""

import numpy as np
import pytest

from riskproj.mse import simulate


def test_a_sound_file_gets_no_warning(toy):
    assert simulate(toy()).warnings == ()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"recruits[1].every_year_until": "2005-11"}, "no recruits enter"),
        ({"risks.low.below": 170}, "A wrong unit is likely"),
    ],
)
def test_an_operating_model_gets_the_warnings_of_a_plain_run(toy, change, words):
    assert any(words in each for each in simulate(toy(), changes={"models.toy.change": change}).warnings)


def test_chains_that_disagree_about_the_main_risk_get_a_warning(toy):
    path = toy(chain=np.repeat([1, 2], 100), draw=np.tile(np.arange(100), 2), size=np.repeat([0.5, 2], 100))
    assert any("have not converged" in each for each in simulate(path).warnings)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"years": 9}, "the risk 'low' runs past November 2009"),
        ({"models.toy.change": {"risks.low.years": [2001, 2009]}}, "the risk 'low' ends before the loop does"),
        ({"models.toy.change": {"catch": [{"months": ["2003-01", "2003-02"], "tonnes": 900}]}}, "its own [[catch]]"),
    ],
)
def test_dates_that_do_not_fit_the_loop_get_a_warning(toy, changes, words):
    assert any(words in each for each in simulate(toy(), changes=changes).warnings)


def test_added_risk_that_only_a_doomed_stock_meets_is_not_passed_off_as_safe(toy):
    path = toy('[[tune]]\nparameter = "harvest_rate"\nbetween = [0, 0.4]\npoints = 2\n')
    found = simulate(path, changes={"models.toy.change": {"risks.low.below": 2e6}})
    assert found.tuning[0].added.status == "unbounded"
    assert any("does not make it safe" in each for each in found.warnings)


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ("models.toy.survey.first_t", "survey.first_t is 400 t"),
        ("models.toy.previous_tac_t", "previous_tac_t is 400 t"),
        ("rules.share.parameters.closed_below_t", "closed_below_t of rules.share is 400 t"),
    ],
)
def test_a_tonnage_typed_in_thousand_tonnes_gets_a_warning(toy, place, words):
    assert any(words in each for each in simulate(toy(), changes={place: 400}).warnings)
    assert not any("typed in" in each for each in simulate(toy(), changes={place: 40_000}).warnings)
