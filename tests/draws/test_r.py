"""Files that R wrote, by r_files/make.R."""

from pathlib import Path

import pytest

from riskproj.errors import InputError

FILES = Path(__file__).parent / "r_files"
SECOND_VARIABLE = [211, 212, 213, 214, 221, 222, 223, 224]


@pytest.mark.parametrize("kind", ["draws_array", "draws_matrix", "draws_df", "draws_list", "mcmc_list", "adnuts"])
def test_chains_from_r_keep_their_names_and_order(load, kind):
    draws = load(given=FILES / f"{kind}.rds")
    assert draws.names == ("M", "N[1,2]", "SR_LN(R0)")
    assert draws.columns["N[1,2]"].tolist() == SECOND_VARIABLE
    assert draws.chain.tolist() == [1] * 4 + [2] * 4
    assert draws.draw.tolist() == ([1001, 1006, 1011, 1016] if kind == "mcmc_list" else [1, 2, 3, 4]) * 2


@pytest.mark.parametrize(("file", "name"), [("matrix.rds", None), ("workspace.RData", "frame")])
def test_a_plain_matrix_or_frame_has_no_known_order(load, file, name):
    draws = load(given=FILES / file, object=name)
    assert (draws.columns["N[1,2]"].tolist(), draws.draw) == (SECOND_VARIABLE, None)


def test_a_workspace_lists_the_objects_that_could_be_draws(load):
    with pytest.raises(InputError, match="several objects: frame, holes;"):
        load(given=FILES / "workspace.RData")


def test_both_kinds_of_na_are_missing_and_a_factor_names_chains(load):
    draws = load(["count", "x"], given=FILES / "workspace.RData", object="holes", drop_missing=True)
    assert (draws.columns["count"].tolist(), draws.chain.tolist()) == ([1, 4], [1, 2])


def test_an_array_whose_axes_are_not_labelled_is_not_guessed_at(load):
    with pytest.raises(InputError, match="holds no data frame"):
        load(given=FILES / "unlabelled_array.rds")


def test_a_list_of_arrays_has_its_draws_on_the_first_axis(load):
    draws = load(given=FILES / "extracted.rds")
    assert draws.columns["falling"].tolist() == [4, 3, 2, 1]
    assert draws.columns["N[1,2]"].tolist() == [9, 10, 11, 12]


@pytest.mark.parametrize(
    ("file", "notes"),
    [("arrays.rds", ()), ("mixed.rds", ("parts that are no draws left out: years (integer), model (character)",))],
)
def test_a_list_with_no_plain_vector_of_draws_is_read_whole(load, file, notes):
    draws = load(given=FILES / file)
    assert (len(draws.names), draws.notes, draws.warnings) == (8, notes, ())
    assert (draws.columns["N[2,3]"][3], draws.columns["ssb[2]"][0]) == (2304, 101)
    assert load(given=FILES / file, object="ssb").names == ("column 1", "column 2")


@pytest.mark.parametrize(("file", "others"), [("wrapped.rds", "lp (double), model"), ("beside.rds", "data (list)")])
def test_a_table_within_a_list_keeps_its_names_and_the_rest_is_named(load, file, others):
    draws = load(given=FILES / file)
    assert draws.columns["N[1,2]"].tolist() == SECOND_VARIABLE
    assert f"R objects left out: {others}" in draws.notes[0]


def test_matrices_that_are_named_as_chains_are_not_set_side_by_side(load):
    with pytest.raises(InputError, match="several objects: chain1, chain2"):
        load(given=FILES / "chains.rds")


def test_columns_whose_bytes_are_not_their_values_are_decoded_or_named(load):
    draws = load(given=FILES / "odd.rds", drop_missing=True)
    assert (draws.columns["large"] - 2**32).tolist() == draws.columns["coded"].tolist() == [1, 3, 4, 5]
    assert "left out: by_year (list), root (complex)" in draws.notes[0]


def test_the_insides_of_packed_floats_and_run_lengths_are_not_draws(load):
    with pytest.raises(InputError, match="holds no data frame"):
        load(given=FILES / "encoded.rds")
