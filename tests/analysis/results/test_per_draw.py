import numpy as np
import pytest

from riskproj.analysis.results.per_draw import per_draw
from riskproj.analysis.results.run import find_all


def test_risks_at_the_limit_can_be_worked_out_again_from_each_draws_results(study):
    found = find_all(study({"years": {"spawners": "old", "at_limit": True}}, sizes=np.linspace(1, 2, 50)))
    columns = per_draw(found)
    assert columns["weight"] @ columns["risks.low.occurs"] == pytest.approx(0.1) == found.risks["low"].risk
