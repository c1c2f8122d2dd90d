"""Draws in memory, and the HDF5 files that ArviZ and emcee write from them."""

import warnings

import emcee
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from riskproj.errors import InputError

# The value is 100 × chain + 10 × draw + age. The axes stand in an unusual order on purpose.
NUMBERS = np.arange(3)[:, None, None] + 10 * np.arange(4)[:, None] + 100 * np.arange(2)
POSTERIOR = xr.Dataset(
    {"N": (("age", "draw", "chain"), NUMBERS), "M": (("chain", "draw"), np.full((2, 4), 0.2))},
    {"age": ["0", "1", "2+"], "chain": [0, 1], "draw": range(4)},
)
AGE_1 = [1, 11, 21, 31, 101, 111, 121, 131]


def arviz_object():
    with warnings.catch_warnings(action="ignore"):
        import arviz as az

        return az.convert_to_datatree(POSTERIOR) if az.__version__ >= "1" else az.InferenceData(posterior=POSTERIOR)


@pytest.mark.parametrize(
    "make",
    [
        arviz_object,
        lambda: POSTERIOR,
        lambda: POSTERIOR["N"],
        lambda: POSTERIOR.stack(sample=("chain", "draw")),
        lambda: xr.DataTree.from_dict({"prior": POSTERIOR * 0, "posterior": POSTERIOR}),
    ],
)
def test_labelled_arrays_are_read_by_their_dimensions_names(load, make):
    draws = load(["N[1]"], given=make())
    assert draws.columns["N[1]"].tolist() == AGE_1
    assert (draws.chain.tolist(), draws.draw.tolist()) == ([0] * 4 + [1] * 4, [0, 1, 2, 3] * 2)


def test_netcdf_gives_the_posterior_and_never_another_group_unasked(tmp_path, load):
    for name, groups in {"x.nc": ["prior", "posterior", "warmup_posterior"], "y.nc": ["prior"]}.items():
        tree = xr.DataTree.from_dict({group: POSTERIOR * int(group == "posterior") for group in groups})
        tree.to_netcdf(tmp_path / name, engine="h5netcdf")
    draws = load(file="x.nc")
    assert (draws.names, draws.columns["N[1]"].tolist()) == (("N[0]", "N[1]", "N[2+]", "M"), AGE_1)
    with pytest.raises(InputError, match="no group 'posterior', only prior"):
        load(file="y.nc")


def test_a_frames_index_can_hold_chain_and_draw(load):
    frame = pd.DataFrame({"chain": [1, 2], "draw": [5, 5], "x": [0.5, 1.5], "log_weight": [0, -1.0]})
    draws = load(given=frame.set_index(["chain", "draw"]))
    assert (draws.names, draws.chain.tolist(), draws.log_weight.tolist()) == (("x",), [1, 2], [0, -1])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (pd.DataFrame({"x": pd.array([1, None], dtype="Int64")}), "row 2: x is missing"),
        ({"x": np.ma.array([1.0, 2.0], mask=[False, True])}, "row 2: x is missing"),
        ({"x": [1, 2], "log_weight": [0, np.nan]}, "row 2: log_weight is missing"),
        ({"x": [1, 2], "y": [1]}, "'y' has 1 values, but another has 2"),
        ({"x": np.ones((2, 3))}, "which axis holds the draws"),
        (42, "this int cannot be read"),
    ],
)
def test_unsound_objects_are_refused(load, given, message):
    with pytest.raises(InputError, match=message):
        load(given=given)


def run_emcee(backend, steps):
    start = np.random.default_rng(1).normal(size=(6, 2))
    sampler = emcee.EnsembleSampler(
        6, 2, lambda p: -(p["a"] ** 2) - p["b"] ** 2, backend=backend, parameter_names=["a", "b"]
    )
    for step, _ in enumerate(sampler.sample(start, iterations=20), 1):
        if step == steps:
            return sampler


def test_emcee_steps_that_were_never_filled_are_left_out(tmp_path, load):
    sampler = run_emcee(emcee.backends.HDFBackend(tmp_path / "x.h5"), 3)
    expected = sampler.get_chain()[:, :, 1].T.ravel().tolist()
    assert len(expected) == 18
    assert load(file="x.h5").columns["column 2"].tolist() == expected
    assert load(given=sampler).columns["b"].tolist() == expected


def test_several_emcee_runs_are_listed(tmp_path, load):
    for name, steps in [("burn", 2), ("main", 4)]:
        run_emcee(emcee.backends.HDFBackend(tmp_path / "x.h5", name=name), steps)
    with pytest.raises(InputError, match="several runs: burn, main"):
        load(file="x.h5")
    assert load(file="x.h5", object="main").count == 24
