import shutil
import tomllib

import pytest

from riskproj.assessment.data import load_data
from riskproj.assessment.model import Model
from riskproj.assessment.settings import Assessment


class Example:
    """A copy of the simulated example, with a chain of a few steps, that a test may edit."""

    def __init__(self, source, folder):
        self.folder = shutil.copytree(source, folder)
        self.path = folder / "settings.toml"
        self.edit("warm_up = 4_000\nsteps = 60_000\nthin = 100", "warm_up = 10\nsteps = 50\nthin = 2")

    def edit(self, old, new, file="settings.toml"):
        text = (self.folder / file).read_text(encoding="utf-8")
        assert old in text
        (self.folder / file).write_text(text.replace(old, new, 1), encoding="utf-8")

    def load(self):
        settings = Assessment.model_validate(tomllib.loads(self.path.read_text(encoding="utf-8")))
        data = load_data(settings, self.folder)
        return Model(settings, data.catch_kt), data


@pytest.fixture
def example(root, tmp_path):
    return Example(root / "analyses" / "assess-example", tmp_path / "example")


@pytest.fixture(scope="module")
def module_example(root, tmp_path_factory):
    return Example(root / "analyses" / "assess-example", tmp_path_factory.mktemp("assess") / "example")
