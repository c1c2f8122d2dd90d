"""A made-up assessment whose results can be worked out by hand.

Ages 1 to 3+ start 2020 with 1, 0.5 and 0.25 million fish of 0.5, 1 and 2 kg, which is 1500 t. M is 0.2, every age is
fully selected, the plan is F = 0.3 until 2022, and 0.8 million recruits enter each year.
"""

from dataclasses import replace

import numpy as np
import pytest

from riskproj.importers.assessment import Assessment, Fishing, Year
from riskproj.importers.parts import AtAge, Fleet, Recruitment, Row, Spawning
from riskproj.importers.programs import Program


class Made:
    @staticmethod
    def at_age(*values, **more):
        return AtAge("made up", (Row(2020, np.array(values, float)),), **more)

    @staticmethod
    def fishing(first, last, kind="fishing_mortality", *amounts, **more):
        more.setdefault("shares", {"trawl": (1.0,)})
        return Fishing("the plan", (first, last), kind, amounts or (0.3,), **more)

    @staticmethod
    def recruits(**keys):
        return Recruitment("assumed", keys or {"kind": "constant", "a": 0.0008, "sigma": 0})

    def fleet(self, name="trawl", **more):
        return replace(Fleet(name, self.at_age(1, 1, 1), self.at_age(500, 1000, 2000)), **more)

    def __call__(self, **changes):
        plain = Assessment(
            program="synthesis",
            title="Made up",
            origin="a made-up fit",
            ages=(1, 3),
            components=("stock",),
            start_year=2020,
            last_year=2022,
            point={"numbers.stock.1": 0.001, "numbers.stock.2": 0.0005, "numbers.stock.3": 0.00025},
            mortality=self.at_age(0.2, 0.2, 0.2),
            spawning=Spawning(self.at_age(500, 1000, 2000)),
            fleets=(self.fleet(),),
            recruitment=self.recruits(),
            plan=(self.fishing(2020, 2022),),
            history=(Year(2018, spawners=1800.0), Year(2019, spawners=1200.0)),
        )
        return replace(plain, **changes)


@pytest.fixture
def made():
    return Made()


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def imported(cli, out, tmp_path, monkeypatch):
    """Run `riskproj import` on folders named a, b and so on, which read as the assessments that are given."""
    monkeypatch.setattr("riskproj.importers.writer.folder._MOST_TRAJECTORIES", 200)

    def run(*given):
        fits = {
            tmp_path / name: each for name, each in zip("abcdefgh", given, strict=False) if isinstance(each, Assessment)
        }
        for source in fits:
            source.mkdir(exist_ok=True)
        program = Program("synthesis", "Stock Synthesis")
        monkeypatch.setattr("riskproj.importers.importing.read_source", lambda source, *_: (program, fits[source]))
        return cli("import", *fits, "--out", out, *given[len(fits) :])

    return run


@pytest.fixture
def ran(cli, imported):
    """Import, and return the JSON of a run with some variables set."""

    def run(*given, **variables):
        analysis = imported(*given, "--force", "--json").json["analysis"]
        return cli("run", analysis, "--json", *(f"--set={name}={value}" for name, value in variables.items())).json

    return run
