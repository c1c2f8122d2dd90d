"""What holds for any inputs. Random years are seeded, and a fifth of their values are zero."""

import numpy as np
import pytest

from riskproj.rules import OMP04, OMP08
from riskproj.rules.calculator import calculate
from riskproj.rules.pelagic import anchovy, bycatch, omp14, sardine
from riskproj.rules.pelagic.recruits import MaySurvey, MeanWeights

pytestmark = pytest.mark.filterwarnings("error")
HIGHEST = {
    "sardine_survey_t": 4e6,
    "previous_sardine_tac_t": 5e5,
    "sardine_recruits_bn": 40,
    "anchovy_survey_t": 5e6,
    "previous_anchovy_tac_t": 6e5,
    "anchovy_recruits_bn": 600,
    "anchovy_recruit_catch_bn": 20,
    "survey_months_after_1_may": 2,
    "anchovy_age1_catch_bn": 10,
    "ratio_survey": 0.5,
    "ratio_catch": 0.5,
}
WEIGHTS = {"anchovy_catch_weight_g": 4.9, "anchovy_age1_weight_g": 9.7, "anchovy_age2_weight_g": 13.9}


def random_years(count):
    rng = np.random.default_rng(8)
    return {name: top * rng.random(count) ** 2 * (rng.random(count) > 0.2) for name, top in HIGHEST.items()}


def whole_year(x, p):
    may = MaySurvey(*(x[name] for name in list(HIGHEST)[5:9]))
    weights = MeanWeights(*WEIGHTS.values())
    directed = sardine.january(x["sardine_survey_t"], x["previous_sardine_tac_t"], p)
    first = anchovy.january(x["anchovy_survey_t"], x["previous_anchovy_tac_t"], p)
    second = anchovy.june(first, may, weights, p)
    third = anchovy.september(first, second, may, weights, p)
    gamma = bycatch.expected_ratio(x["sardine_survey_t"])
    ratio = bycatch.observed_ratio(x["ratio_survey"], x["ratio_catch"])
    tab2 = bycatch.june(gamma, ratio, first.tac_t, second.tac_t, p)
    return {
        "sardine_initial_tac_t": directed.tac_t,
        "sardine_final_tac_t": sardine.june(directed.tac_t, x["sardine_survey_t"], x["sardine_recruits_bn"], p),
        "anchovy_initial_tac_t": first.tac_t,
        "anchovy_revised_tac_t": second.tac_t,
        "anchovy_final_tac_t": third.tac_t,
        "sardine_initial_tab_t": bycatch.january(gamma, first.tac_t, p),
        "sardine_revised_tab_t": tab2,
        "sardine_final_tab_t": bycatch.september(gamma, tab2, second.tac_t, third.tac_t, p),
    }


@pytest.mark.parametrize("p", [OMP08, OMP04, OMP08.changed({"alpha_ns": 0, "beta": 0, "recruit_weight": 0})])
def test_no_tac_or_allowance_falls_within_a_year(p):
    results = np.array(list(whole_year(random_years(50_000), p).values()))
    assert np.isfinite(results).all() and (results >= 0).all()
    for stages in (results[:2], results[2:5], results[5:]):
        assert (np.diff(stages, axis=0) >= 0).all()


@pytest.mark.parametrize(("name", "p"), [("omp08", OMP08), ("omp04", OMP04)])
def test_arrays_agree_with_the_calculator_year_by_year(name, p):
    years = random_years(300)
    together = whole_year(years, p)
    for at in range(300):
        alone = calculate(name, {key: float(column[at]) for key, column in years.items()} | WEIGHTS).outputs
        assert {key: alone[key] for key in together} == pytest.approx({k: v[at] for k, v in together.items()})


def jumps(rule):
    """Where a TAC steps by over 100 t between surveys 1 t apart, with its values on both sides in kt."""
    surveys = np.arange(1_000_000.0)
    tac = rule(surveys)
    return {
        int(at) + 1: (round(tac[at] / 1e3), round(tac[at + 1] / 1e3)) for at in np.flatnonzero(abs(np.diff(tac)) > 100)
    }


@pytest.mark.parametrize(("previous", "after"), [(0, 90), (200_000, 90), (255_000, 90), (400_000, 204)])
def test_the_sardine_tac_jumps_at_its_threshold_and_nowhere_else(previous, after):
    assert jumps(lambda survey: sardine.january(survey, previous, OMP08).tac_t) == {300_000: (45, after)}


@pytest.mark.parametrize("previous", [0, 300_000, 500_000])
def test_the_january_anchovy_tac_of_omp08_is_continuous(previous):
    assert jumps(lambda survey: anchovy.january(survey, previous, OMP08).tac_t) == {}


def test_the_january_anchovy_tac_of_omp04_jumps_to_last_years_floor():
    assert jumps(lambda survey: anchovy.january(survey, 320_000, OMP04).tac_t) == {400_000: (150, 240)}


@pytest.mark.parametrize(("catch_g", "count"), [(10, 0), (0.5, 1)])
def test_june_jumps_at_its_threshold_only_where_no_recruits_are_left(catch_g, count):
    def june(survey):
        initial = anchovy.january(survey, 0, OMP08)
        return anchovy.june(initial, MaySurvey(130 if count else 60, 0, 0), MeanWeights(catch_g, 10, 14), OMP08).tac_t

    assert len(jumps(june)) == count


def test_omp14s_january_tac_is_continuous_but_its_maximum_jumps():
    p = omp14.Omp14Parameters(beta=0.08)
    assert jumps(lambda survey: omp14.january(survey, 90_000, p).tac_t) == {}
    assert jumps(lambda survey: omp14.january(survey, 90_000, p).maximum_t) == {300_000: (90, 99)}


def test_no_previous_tac_leaves_only_the_minimum():
    assert sardine.january(500_000, np.nan, OMP08).tac_t == 90_000
    assert anchovy.january(1_380_280, np.nan, OMP08).tac_t == pytest.approx(198_900)


def test_no_limit_gives_no_recommended_tac():
    assert np.isnan(omp14.recommended_tac(45_000, np.nan, 10))
