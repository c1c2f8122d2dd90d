import os
from dataclasses import dataclass
from json import loads
from pathlib import Path

import pytest
from hypothesis import settings

from riskproj.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent


@pytest.fixture(scope="session")
def reference():
    """The folder of outside data. It belongs to others, so it is no part of the project."""
    folder = os.environ.get("RISKPROJ_REFERENCE_DATA")
    if not folder:
        pytest.skip("RISKPROJ_REFERENCE_DATA does not name the folder of reference data")
    assert Path(folder).is_dir(), f"RISKPROJ_REFERENCE_DATA names {folder}, which is not a folder"
    return Path(folder).resolve()


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))


@pytest.fixture
def cli(capsys):
    """Run the command line in this process: `cli("run", path, "--json").json`."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def sardine(root):
    return root / "analyses" / "sardine-2017.toml"
