import math
import os
import re
from dataclasses import dataclass
from json import loads
from pathlib import Path

import pytest
from hypothesis import settings

from riskproj.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _usual_width(monkeypatch):
    """Text folds at COLUMNS, which a terminal or a parallel test run may have set."""
    monkeypatch.delenv("COLUMNS", raising=False)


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


class Printed(str):
    """Output in which `phrase in text` finds a phrase wherever the lines were folded."""

    def __contains__(self, phrase):
        texts = (" ".join(self.split()), re.sub(r"\n *", "", self))
        return super().__contains__(phrase) or (phrase.isprintable() and any(phrase in text for text in texts))


@dataclass
class Outcome:
    status: int
    out: Printed
    err: Printed
    """With each message on one line again."""

    @property
    def json(self):
        assert self.status == 0, self.err
        return loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command line in this process: `cli("run", path, "--json").json`. It checks the width of every line."""
    monkeypatch.setattr("riskproj.cli.console.QUIET_SECONDS", math.inf)  # so that a busy machine prints no more

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        lines = (err if out.startswith("{") else out + err).splitlines()
        assert [line for line in lines if len(line) > int(os.environ.get("COLUMNS", 100))] == []
        return Outcome(stop.value.code or 0, Printed(out), Printed(re.sub(r"(?<=/)\n +|\n +( )", r"\1", err)))

    return run


@pytest.fixture(scope="session")
def sardine(root):
    return root / "analyses" / "sardine-2017.toml"
