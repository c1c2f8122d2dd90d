import tomllib

import pytest

from riskproj.analysis.spec.document import changed
from riskproj.analysis.study.loading import build
from tests.analysis.reference_points.stocks import (
    DRAWS,
    STOCK,
)


@pytest.fixture
def stock(tmp_path):
    def make(changes, draws=DRAWS, **variables):
        return build(tmp_path / "stock.toml", changed(tomllib.loads(STOCK), changes, "test"), draws, variables, {})

    return make
