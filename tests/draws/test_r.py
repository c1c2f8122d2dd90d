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
