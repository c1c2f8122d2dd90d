"""A report asks much twice. What is used again must be what working it out afresh gives."""

import numpy as np
import pytest

from riskproj.analysis.results.sensitivity import find_sensitivity
from riskproj.analysis.spec.document import changed
from riskproj.analysis.study.loading import altered, build, load_analysis, remembering


@pytest.fixture(scope="module")
def study(sardine):
    return load_analysis(sardine)


def test_an_engine_that_remembers_gives_the_same_results(study):
    kept = remembering(study)
    assert find_sensitivity(kept).to_dict() == find_sensitivity(kept).to_dict() == find_sensitivity(study).to_dict()
    probes = study.model.outcomes.values()
    for each, is_kept in ((kept, True), (study, False)):
        first, second = (each.answer_one(each.case(), list(probes))[1][0] for _ in range(2))
        assert (first is second) == is_kept


@pytest.mark.parametrize(
    ("changes", "is_reused"),
    [
        ({"survey[1].bias": 1}, True),
        ({"breakpoint.fit.years": [1990, 2014]}, True),
        ({"breakpoint.fit.years": [1984, 2015]}, True),
        ({"draws": {"file": "../chains/sardine-2015.parquet", "thin": 2}}, False),
    ],
)
def test_an_altered_analysis_has_the_columns_that_a_fresh_one_has(study, changes, is_reused):
    other = altered(study, changes, "a test").engine.columns
    fresh = build(study.path, changed(study.data, changes, "a test"), None, {}, {}).engine.columns
    assert other.keys() == fresh.keys() and all(np.array_equal(other[name], fresh[name]) for name in fresh)
    assert (other["numbers.west.1"] is study.engine.columns["numbers.west.1"]) == is_reused
