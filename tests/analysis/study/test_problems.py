"""Bad input is refused with its place and cause, and doubtful input gets a warning."""

import numpy as np
import pandas as pd
import pytest

from riskproj.analysis.results.checking import check_questions
from riskproj.analysis.results.run import find_all
from riskproj.errors import InputError

SURVEY = {"on": "2020-01", "of": "all", "tonnes": 7000, "cv": 0.5}
TABLE = {"risk": "low", "rows": {"catch": [0, 1]}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stock.mortalty": 1}, "stock: unknown key 'mortalty'; did you mean 'mortality'?"),
        ({"format": None}, "the key 'format' is missing"),
        ({"format": 2}, "format: is 2, but this riskproj reads up to 1"),
        ({"stock.start": "?"}, 'stock.start: is still "?"'),
        ({"stock.start": "11/2015"}, "stock.start: should be a year and a month"),
        ({"stock.mortality": [1, 2]}, "stock.mortality: has 2 values, but ages 1 to 3 need 3"),
        ({"stock.mortality": [1, -2, 1]}, "stock.mortality[2]: is -2; natural mortality must lie"),
        ({"stock.numbers": "number"}, "nor any that starts with 'number.'; did you mean 'numbers'?"),
        ({"labels.cach": "x"}, "labels: there is no variable 'cach'"),
        ({"stock.mortality": True}, "stock.mortality: should be a number"),
        ({"stock.mortality": float("nan")}, "stock.mortality: should be a finite number"),
        ({"stock.ages": [1, 2], "stock.weight": 1, "fleets.boats.weight": 1}, "older fish in 'numbers.3'"),
        ({"stock.ages": [1, 5000]}, "limit of 200"),
        ({"stock.components": ["a", "b"]}, "stock.numbers: needs a column for each component and age"),
        ({"risks.low.on": "2022-01"}, "risks.low.on: 2022-01 is outside the timeline"),
        ({"risks.low.of": "olde"}, "no table [biomass.olde]; did you mean 'old'?"),
        ({"risks.low.below": "breakpoint"}, "has no [breakpoint] table"),
        ({"risks.low.below": "numbers.1"}, "stands for tonnes here, so its name must end in _t"),
        ({"biomass.old.ages": "4+"}, "biomass.old.ages: must lie within the stock's ages, 1 to 3"),
        ({"biomass.old.maturity": 1.2}, "maturity must lie between 0 and 1"),
        ({"biomass.old.natural_before": 0.2}, "must start a year that lies wholly within the timeline"),
        ({"years.spawners": {"fishing_before": 0.2}}, "catch[1] must be continuous over the whole year"),
        ({"catch[1].tonnes": "cath"}, "did you mean 'catch'?"),
        ({"catch[1].tonnes": "10,000"}, "write numbers without separators"),
        ({"catch[1].tonnes": "catch / 0"}, "catch[1].tonnes: is nan"),
        ({"catch[1].tonnes": {"west": 1}}, "unknown component 'west'"),
        ({"catch[1].months": ["2020-02", "2021-01"]}, "past stock.end"),
        ({"catch[1].months": ["2020-05", "2020-02"]}, "catch[1].months: the first must not come after the last"),
        ({"catch[1].shares": [1, 2]}, "shares needs 12 numbers"),
        ({"catch[1].shares": [1e308] * 12}, "shares[1]: should be a number of ordinary size"),
        ({"variables.q": {"distribution": "beta", "mean": 0.5, "sd": 1e-300}}, "sd: should be a number of ordinary"),
        ({"survey": [{**SURVEY, "bias": 1e-320}]}, "it must be a finite number of ordinary size"),
        (
            {
                "recruits": [{"on": "2021-01", "model": "r"}],
                "recruitment.r": {"kind": "constant", "a": 1, "sigma": 0, "last_residual": 5000},
            },
            "last_residual: is 5000; a residual is on the log scale",
        ),
        ({"catch[1].fishing_mortality": 1}, "but has tonnes and fishing_mortality"),
        ({"catch[1].timing": "continuous", "recruits": [{"on": "2020-06", "billions": 1}]}, "within the continuous"),
        ({"recruits": [{"on": "2020-06", "billions": 1}] * 2}, "recruits[1] already gives the recruits"),
        ({"recruitment.r": {"kind": "constant", "a": 1, "sigma": 0.5}}, "choose bias_correction"),
        ({"survey": [{**SURVEY, "cv": 0}]}, "survey[1].cv: is 0; a CV must be above 0"),
        ({"survey": [{**SURVEY, "cv": 35}]}, "not a percentage"),
        ({"variables.catch": -5}, "is -5 (catch = -5); a catch cannot be negative"),
        ({"variables.risk": 1}, "'risk' is a word of the results"),
        ({"tables.t": {**TABLE, "rows": {"catch": [-1]}}}, "(catch = -1, from tables.t)"),
        ({"tables.t": {**TABLE, "rows": {"cach": [1]}}}, "tables.t.rows: there is no variable 'cach'"),
        ({"tables.t": {**TABLE, "update": True}}, "has no [[survey]]"),
        ({"tables.t": {**TABLE, "columns": {"x": list(range(6000))}}}, "12,000 cells, above the limit"),
        ({"limit.accepted": 10}, "limit.accepted[1]: should be less than or equal to 1"),
        ({"stock.mortality": "catch"}, "catch must only multiply catches, but stock.mortality uses it"),
        ({"risks.low.on": "2020-03"}, "comes after risks.low, so cannot change it"),
    ],
)
def test_a_bad_analysis_is_refused_with_its_place_and_cause(study, changes, message):
    with pytest.raises(InputError) as error:
        check_questions(study(changes))
    assert message in str(error.value)
    assert all("small.toml" in problem for problem in error.value.problems)


def test_all_problems_are_listed_at_once(study):
    with pytest.raises(InputError) as error:
        study({"risks.low.on": "2030-01", "survey": [{**SURVEY, "cv": 0}], "limit.risk": "lo"}, sizes=[1, -1])
    assert len(error.value.problems) == 3 + 3


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("numbers.west.3", -0.4, "line 7: numbers.west.3 is -0.4; numbers cannot be negative"),
        ("numbers.west.3", np.nan, "line 7"),
        ("numbers.west.3", 1e200, "line 7: numbers.west.3 is 1e+200; it must be a finite number of ordinary size"),
        ("spawners.west.1990", 0, "line 7: spawners.west.1990 is 0; the fit takes logarithms"),
        ("survey_bias.november", 0, "line 7: survey_bias.november is 0; a survey bias must be above 0"),
        ("older_movement_ratio", 4, "the share of older fish must lie between 0 and 1"),
        ("weight.south.2", None, "has no column 'weight.south.2'"),
    ],
)
def test_bad_draws_are_refused_with_their_line(cli, root, sardine, tmp_path, column, value, message):
    draws = pd.read_parquet(root / "chains" / "sardine-2015.parquet")[:20].copy()
    if value is None:
        del draws[column]
    else:
        draws.loc[5, column] = value
    draws.to_csv(tmp_path / "chain.csv", index=False)
    found = cli("run", sardine, "--draws", tmp_path / "chain.csv", "--json")
    assert (found.status, found.out) == (2, "")
    assert "chain.csv" in found.err and message in found.err


def test_a_survey_of_an_extinct_stock_is_refused(study):
    with pytest.raises(InputError, match="no draw has any fish"):
        find_all(study({"survey": [SURVEY]}, sizes=[0, 0]))


def warnings_of(study):
    return " ".join(find_all(study).warnings)


SIZES = np.random.default_rng(1).lognormal(0.5, 0.2, 400)


@pytest.mark.parametrize(
    ("changes", "scale", "message"),
    [
        ({"variables.catch": 7e6}, 1, "times the starting biomass. Likely causes are weights in kg"),
        ({"variables.catch": 1.5}, 1, "catches typed in thousand tonnes"),
        ({"risks.low.below": {"on": "2020-01"}}, 0.02, "are the weights in kg?"),
        ({}, 1e6, "are the numbers in thousands or millions?"),
        ({"survey": [{**SURVEY, "tonnes": 7}]}, 1, "is it in thousand tonnes?"),
        ({"survey": [{**SURVEY, "tonnes": 400_000}]}, 1, "outside what the draws can represent"),
        ({"risks.low.below": 4}, 1, "risks.low compares a biomass"),
        ({"risks.low.of": "all"}, 1, "no recruits enter stock in the year(s) starting January 2021"),
    ],
)
def test_a_likely_slip_gets_a_warning_that_names_its_cause(study, changes, scale, message):
    assert message in warnings_of(study(changes, sizes=SIZES * scale))


def test_sound_input_gets_no_warning(study):
    order = {"chain": np.repeat([1, 2], 200), "draw": np.tile(np.arange(200), 2)}
    assert warnings_of(study({"survey": [SURVEY]}, sizes=SIZES, columns=order, catch=1000)) == ""


def test_chains_that_disagree_on_the_deciding_quantity_get_a_warning(study):
    order = {"chain": np.repeat([1, 2], 200), "draw": np.tile(np.arange(200), 2)}
    assert "have not converged" in warnings_of(study(sizes=SIZES * order["chain"], columns=order))
