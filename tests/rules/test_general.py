import pickle
import subprocess
import sys

import numpy as np
import pytest

from riskproj.errors import InputError
from riskproj.rules import make_rule, with_limits
from riskproj.rules.calculator import calculate

BIOMASS = np.array([0.0, 100, 250, 400, 1000])
NONE = np.full(5, np.nan)
RAMP = {"harvest_rate": 0.2, "lower_t": 100, "upper_t": 400}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("constant_catch", {"catch_t": 30}, [30] * 5),
        ("constant_harvest_rate", {"harvest_rate": 0.2, "maximum_t": 150}, [0, 20, 50, 80, 150]),
        ("ramp", RAMP, [0, 0, 0.1 * 250, 80, 200]),
        ("ramp", RAMP | {"form": "40:10"}, [0, 0, 40, 80, 200]),
        ("ramp", RAMP | {"lower_t": 0, "closed_below_t": 120}, [0, 0, 0.2 * 250 / 400 * 250, 80, 200]),
        ("ramp", RAMP | {"lower_t": 400}, [0, 0, 0, 80, 200]),
    ],
)
def test_general_rules_give_hand_worked_tacs(name, parameters, expected):
    assert make_rule(name, parameters)(BIOMASS, NONE) == pytest.approx(expected)


def test_change_is_limited_except_after_no_tac_or_at_low_biomass():
    rule = make_rule("constant_catch", {"catch_t": 100, "max_rise": 0.1, "max_drop": 0.2, "limits_from_t": 500})
    biomass, previous = np.array([900.0, 900, 900, 900, 400]), np.array([50, 200, np.nan, 0, 200])
    assert rule(biomass, previous) == pytest.approx([55, 160, 100, 100, 100])


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("omp08", {}, [11_250, 194_000]),
        ("omp04", {"beta": 0.1}, [50_625, 200_000]),
        ("omp14", {"beta": 0.08}, [11_250, 160_000]),
    ],
)
def test_sardine_rules_have_the_same_shape_and_can_go_to_another_process(name, parameters, expected):
    rule = pickle.loads(pickle.dumps(make_rule(name, parameters)))
    assert rule(np.array([187_500, 2e6]), np.array([np.nan, 90_000])) == pytest.approx(expected)


def test_a_users_function_takes_limits():
    rule = with_limits(lambda biomass, previous: np.sqrt(biomass), max_drop=0.5)
    assert rule(np.array([100.0, 400]), np.array([30.0, 30])) == pytest.approx([15, 20])


@pytest.mark.parametrize("answer", [-1.0, np.nan, np.ones(2)])
def test_a_users_function_may_not_give_a_wrong_tac(answer):
    with pytest.raises(InputError, match="gave"):
        with_limits(lambda biomass, previous: answer)(BIOMASS, NONE)


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("rampp", {}, "did you mean 'ramp'"),
        ("ramp", RAMP | {"lower_t": 500}, "lower_t .* is above upper_t"),
        ("ramp", {"harvest_rate": 0.2, "upper_t": 400, "form": "40:10"}, "'lower_t' is missing"),
        ("constant_harvest_rate", {"harvest_rate": 20}, "harvest_rate: should be less than or equal to 1"),
        ("omp08", {"alpha_ns": 1}, "unknown key 'alpha_ns'"),
        ("omp14", {}, "'beta' is missing"),
    ],
)
def test_bad_parameters_are_refused_with_their_place(name, parameters, message):
    with pytest.raises(InputError, match=f"^plan.toml.*{message}"):
        make_rule(name, parameters, "plan.toml")


def test_the_rules_load_no_heavy_library():
    code = "import sys, riskproj.report.rule.folder; print({'pandas', 'scipy', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, 0.3 * 100 / 200),
        ({"lower_t": 50_000, "form": "40:10"}, 0.3 * (50 / 150) * 200 / 100),
        ({"lower_t": 150_000, "floor": 0.2, "buffer": 0.9}, 0.3 * 0.9 * 0.2 * 100 / 150),
    ],
)
def test_the_calculator_works_a_rule_that_sets_f(given, expected):
    worked = calculate("f_ramp", {"fishing_mortality": 0.3, "upper_t": 200_000, "biomass_t": 100_000, **given})
    assert worked.outputs == pytest.approx({"fishing_mortality": expected})


def test_the_calculator_limits_the_buffered_catch_of_an_f():
    given = {"harvest_rate": 0.3, "biomass_t": 1e5, "buffer": 0.9, "buffer_on": "catch", "catch_at_f_t": 30_000}
    worked = calculate("f_ramp", given | {"max_rise": 0.2, "previous_tac_t": 20_000})
    assert worked.outputs == pytest.approx({"harvest_rate": 0.3, "unconstrained_tac_t": 27_000, "tac_t": 24_000})
