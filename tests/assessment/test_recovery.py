"""Fit the simulated example with a short chain, and compare the draws with the truth behind its data."""

import runpy

import numpy as np
import pandas as pd
import pytest

from riskproj.assessment.assess import assess


@pytest.fixture(scope="module")
def draws(module_example):
    module_example.edit("warm_up = 10\nsteps = 50\nthin = 2", "warm_up = 2000\nsteps = 2000\nthin = 100")
    assess(module_example.path, module_example.folder / "out")
    return pd.read_parquet(module_example.folder / "out" / "draws.parquet")


@pytest.fixture(scope="module")
def truth_kt(module_example):
    truth = pd.read_csv(module_example.folder / "truth.csv", index_col="year") / 1000
    return pd.Series({f"biomass.{c}.{y}": truth[f"{c}_biomass_t"][y] for c in ("west", "south") for y in truth.index})


def _covered(draws, values):
    low, high = draws[values.index].quantile([0.05, 0.95]).to_numpy()
    return ((low < values) & (values < high)).mean()


def test_the_ninety_percent_intervals_cover_the_true_biomass(draws, truth_kt):
    assert _covered(draws, truth_kt) >= 0.75


@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_wrong_truth_is_rejected(draws, truth_kt, factor):
    assert _covered(draws, factor * truth_kt) <= 0.2


def test_the_state_and_the_history_agree(draws):
    for name in ("west", "south"):
        by_age = [draws[f"numbers.{name}.{age}"] * draws[f"weight.{name}.{age}"] for age in range(6)]
        assert np.allclose(sum(by_age[1:]), draws[f"biomass.{name}.2015"], rtol=1e-5)
        assert np.allclose(sum(by_age[2:]), draws[f"spawners.{name}.2015"], rtol=1e-5)
        assert draws[f"numbers.{name}.0"].equals(draws[f"recruits.{name}.2015"])


def test_the_harvest_rate_is_the_catch_over_the_biomass_before_it(draws, module_example):
    catch_t = pd.read_csv(module_example.folder / "catches.csv", index_col=["year", "component"]).catch_t
    taken_t = 1000 * draws["harvest_rate.west.2010"] * draws["biomass.west.2009"]
    assert taken_t.median() == pytest.approx(catch_t[2010, "west"], rel=1e-5)


def test_the_last_recruits_scatter_about_each_draws_own_curve(draws):
    curve = draws["asymptote.west"] * np.minimum(draws["spawners.west.2015"] / draws["breakpoint.west"], 1)
    z = np.log(draws["recruits.west.2015"] / curve) / draws["recruitment_sigma.west"]
    assert (z.mean(), z.std()) == pytest.approx((0, 1), abs=0.08)


def test_an_assumed_bias_is_uniform_within_its_range(draws):
    for bias, base in (("may.west", "november"), ("may.south", "may.west")):
        ratio = draws[f"survey_bias.{bias}"] / draws[f"survey_bias.{base}"]
        assert ratio.quantile([0, 0.5, 1]).tolist() == pytest.approx([0.3, 0.65, 1], abs=0.03)


def test_the_example_data_are_what_the_simulator_makes(root, tmp_path):
    folder = root / "analyses" / "assess-example"
    runpy.run_path(str(folder / "simulate.py"))["write"](tmp_path)
    for name in ("catches.csv", "surveys.csv", "truth.csv"):
        assert (tmp_path / name).read_text("utf-8") == (folder / name).read_text("utf-8")
