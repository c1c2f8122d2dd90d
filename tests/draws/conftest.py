import pytest

from riskproj.draws.load import open_draws
from riskproj.draws.source import DrawsSource
from riskproj.files.settings import check


@pytest.fixture
def put(tmp_path):
    """Write a file into the test's folder, byte for byte."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def load(tmp_path):
    """Read draws as an analysis file in the test's folder would: `load(file="x.csv", burn_in=2)`."""

    def read(wanted=None, given=None, **settings):
        opened = open_draws(check(DrawsSource, settings, "a.toml"), tmp_path, given, "a.toml")
        return opened.read(opened.names if wanted is None else wanted)

    return read
