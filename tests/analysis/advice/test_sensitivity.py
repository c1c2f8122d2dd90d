"""Sensitivity where it meets other features, by hand on the pond."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from riskproj.analysis.spec.document import changed
from riskproj.analysis.study.loading import build
from riskproj.api import Analysis
from tests.analysis.advice.conftest import POND

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BILLIONS = np.exp(np.random.default_rng(2).normal(0, 0.3, 4000))


@pytest.fixture
def analysis(tmp_path):
    def make(changes, **variables):
        data = changed(tomllib.loads(POND), changes, "test")
        return Analysis(build(tmp_path / "pond.toml", data, {"numbers.2": BILLIONS}, variables, {}))

    return make


def test_each_survey_result_moves_an_effort_that_the_median_meets(analysis):
    """Prior and survey have one spread, so the log biomass ends up normal about their midpoint, with sd 0.3 / √2."""
    changes = {"survey": [{"on": "2020-01", "of": "adults", "tonnes": 1000, "cv": 0.3}], "catch[1].met_by": "median"}
    changes |= {"catch[1].tonnes": 400, "sensitivity.survey_results_t": [640, 1440]}
    found = analysis(changes).sensitivity()["survey_results"].catch_t.tolist()
    assert found == approx([(median - 400) * np.exp(-0.8416 * 0.3 / 2**0.5) - 300 for median in (800, 1200)], abs=12)
    assert found == [analysis(changes | {"survey[1].tonnes": each}).limit(0.2).catch_t for each in (640, 1440)]


def test_an_alternative_s_file_of_draws_is_not_passed_over_in_silence(analysis, tmp_path):
    pd.DataFrame({"numbers.2": 2 * BILLIONS}).to_csv(tmp_path / "other.csv", index=False)
    changes = {"draws": "own.csv", "sensitivity.alternative": [{"title": "Other", "change": {"draws": "other.csv"}}]}
    row = analysis(changes).sensitivity()["alternatives"].iloc[0]
    assert np.isnan(row.catch_t) and "--draws" in row.problem


def test_an_alternative_s_change_within_a_variable_outranks_a_set_value(analysis):
    changes = {"variables.before": {"values": [100, 200]}, "catch[1].tonnes": "before"}
    changes["sensitivity.alternative"] = [{"title": "More", "change": {"variables.before.values": [300]}}]
    found = analysis(changes, before=50).sensitivity()
    assert found["alternatives"].catch_t[0] == approx(found["limits"].catch_t[0] - 250)
