import math

import numpy as np
import pytest

from riskproj.draws.groups import group_names
from riskproj.draws.patterns import match
from riskproj.errors import InputError

NUMBERS = {"from": "N[{component},{age}]", "to": "numbers.{component}.{age}", "unit": "thousands"}


@pytest.mark.parametrize("header", ['"N[1,1]","N[2,3]"', "N.1.1,N.2.3", "N.1.1.,n.2.3."])
def test_indices_are_shifted_and_renamed_however_they_are_bracketed(put, load, header):
    put("x.csv", f"{header},M\n3000000,500,0.2\n")
    entry = NUMBERS | {"offset": {"age": -1}, "rename": {"component": {"1": "west", "2": "south"}}}
    columns = load(file="x.csv", map=[entry]).columns
    assert {name: x[0] for name, x in columns.items()} == {"numbers.west.0": 3, "numbers.south.2": 0.0005, "M": 0.2}


@pytest.mark.parametrize(
    ("to", "entry", "expected"),
    [
        ("spawners.x", {"unit": "t", "factor": 0.5}, 0.002),
        ("catch_t.x", {"unit": "kt"}, 4000),
        ("catch_t", {"unit": "tonnes"}, 4),
        ("catch_weight.x.1", {"unit": "kg"}, 4000),
        ("recruits.x.1990", {"unit": "millions", "log": True}, math.exp(4) / 1000),
        ("b40", {"unit": "Mt"}, 4000),
        ("mortality", {}, 4),
    ],
)
def test_values_arrive_in_our_units(load, to, entry, expected):
    draws = load(given={"y": [4.0]}, map=[{"from": "y", "to": to, **entry}])
    assert draws.columns[to][0] == pytest.approx(expected, rel=1e-15)


def test_a_year_matches_digits_only_and_letter_case_keeps_two_quantities_apart():
    assert list(match("SSB_{year}", ["SSB_Virgin", "SSB_1990", "SSB_1990_sd"])) == [1]
    assert list(match("N[{age}]", ["N[1]", "n[1]", "N[2]"])) == [0, 2]


def test_columns_without_names_are_mapped_by_position(put, load):
    put("x.bsn", " 10.5 20.5 30.5\n 11.5 21.5 31.5\n")
    draws = load(file="x.bsn", map=[{"columns": "2-3", "to": "numbers.cod.{age}", "first": 4, "unit": "billions"}])
    assert draws.names == ("numbers.cod.4", "numbers.cod.5", "column 1")
    assert (draws.columns["numbers.cod.5"].tolist(), draws.draw) == ([30.5, 31.5], None)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"from": "N[1,{age}]", "to": "numbers.x.{age}"}, "'unit' is missing"),
        (NUMBERS | {"unit": "kg"}, "cannot be in 'kg'"),
        (NUMBERS | {"unit": "thousand"}, "did you mean 'thousands'"),
        (NUMBERS | {"from": "Nat[{component},{age}]"}, r"a.toml, draws.map\[1\]: no column of .* fits"),
        (NUMBERS | {"to": "numbers.x.{year}"}, "has no placeholder {year}"),
        (NUMBERS | {"to": "numbers.x.{age}"}, "would all become numbers.x.1"),
        (NUMBERS | {"rename": {"component": {"1": "west"}}}, "component '2', which 'rename' does not list"),
        ({"from": "N[1,1]", "to": "M"}, "makes M, but so does a column"),
        ({"from": "N[1,1]", "to": "z", "log": True}, r"line 2 \(N.1.1\): z is too large"),
        ({"columns": "1-2", "to": "z.{age}"}, "'first' is missing"),
        ({"columns": 4, "to": "z"}, "asks for column 4, but .* has 3"),
    ],
)
def test_a_mapping_that_would_need_a_guess_is_refused(put, load, entry, message):
    put("x.csv", "N.1.1,N.2.1,M\n5000,6,0.2\n")
    with pytest.raises(InputError, match=message):
        load(file="x.csv", map=[entry])


@pytest.mark.parametrize(
    "entry",
    [
        NUMBERS,
        NUMBERS | {"from": "numbers[{component},{age}]"},
        {"columns": "1-9", "to": "numbers.west.{age}", "first": 1, "unit": "thousands"},
    ],
)
def test_other_draws_that_carry_our_names_are_not_converted_again(load, entry):
    draws = load(given={"numbers.west.1": [2.0]}, file="own.csv", map=[entry])
    assert draws.columns["numbers.west.1"][0] == 2


def test_other_draws_that_only_resemble_our_names_are_converted(load):
    entry = NUMBERS | {"from": "numbers[{component},{age}]"}
    assert load(given={"Numbers.west.1.": [2e6]}, map=[entry]).columns["numbers.west.1"][0] == 2


def test_constants_and_small_tables_fill_what_the_draws_lack_at_no_cost_in_memory(put, load):
    put("x.csv", "a\n1\n2\n")
    put("w.csv", "Age;Kg\n1;0,5\n2+;0,75\n")
    tables = [
        {"file": "w.csv", "column": "kg", "to": "weight.cod.{age}", "unit": "kg"},
        {"values": [0, 1], "first": 1, "to": "selectivity.cod.{age}"},
    ]
    draws = load(file="x.csv", constants={"mortality": {"cod": 0.2}}, table=tables)
    assert [x[1] for x in draws.columns.values()] == [2, 0.2, 500, 750, 0, 1]
    assert draws.columns["weight.cod.2"].strides == (0,)
    assert draws.where("weight.cod.2", 0).endswith("w.csv, line 3")
    with pytest.raises(InputError, match="gives a, which the draws have too"):
        load(file="x.csv", constants={"a": 3})


def test_each_groups_pattern_finds_exactly_its_names():
    names = ["SSB_1990", "SSB_1991", "SSB_MSY", "N[1,1]", "N[1,2]", "q1", "q2", "t[west]", "t[south]", "SR_LN(R0)"]
    groups = group_names(names)
    assert [g.pattern for g in groups] == ["SSB_{year}", "SSB_MSY", "N[1,{i}]", "q{i}", "t[{i}]", "SR_LN(R0)"]
    assert all(tuple(names[at] for at in match(g.pattern, names)) == g.names for g in groups)


CHAINS = {"chain": [1, 2] * 6, "x": np.arange(12.0)}


def test_burn_in_and_thinning_count_within_each_chain(load):
    assert load(given=CHAINS, burn_in=1, thin=3).columns["x"].tolist() == [2, 3, 8, 9]
    with pytest.raises(InputError, match="leaves nothing of a chain of 6"):
        load(given=CHAINS, burn_in=6)


def test_a_subsample_depends_on_its_seed_alone(load):
    first, again, other = (load(given=CHAINS, subsample=5, seed=s).columns["x"].tolist() for s in (1, 1, 2))
    assert first == again == sorted(set(first)) != other
    assert len(first) == 5


def test_dropped_draws_are_counted_and_the_rest_keep_their_lines(put, load):
    put("x.csv", "a,b,log_weight\n1,NA,-1\n2,5,-2\n,6,-3\n4,7,-4\n")
    draws = load(file="x.csv", drop_missing=True)
    assert (draws.log_weight.tolist(), draws.notes) == ([-2, -4], ("2 of 4 draws left out for missing values",))
    assert draws.where("a", 1).endswith("line 5")
