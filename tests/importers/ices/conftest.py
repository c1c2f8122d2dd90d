import csv
import json
import tomllib
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml(each)}" for key, each in value.items()) + "}"
    return "[" + ", ".join(map(toml, value)) + "]" if isinstance(value, list) else json.dumps(value)


@dataclass
class Imported:
    """An import, whose `keys` a test edits as a user would edit the analysis file."""

    cli: object
    summary: dict
    keys: dict

    @property
    def said(self):
        return "\n".join(self.summary["notes"] + self.summary["warnings"])

    @property
    def history(self):
        return {row["year"]: row for row in self.summary["history"]}

    def fish(self, *plan):
        """Replace the plan by one catch a year, each with the keys of its amount."""
        usual = {key: value for key, value in self.keys["catch"][0].items() if key in ("timing", "fleet")}
        years = enumerate(plan, int(self.keys["stock"]["start"][:4]))
        self.keys["catch"] = [usual | {"months": [f"{year}-01", f"{year}-12"]} | amount for year, amount in years]
        del self.keys["variables"], self.keys["labels"]

    def run(self, *options):
        path = Path(self.summary["analysis"]).with_name("edited.toml")
        if self.summary["uncertainty"] != "hessian":  # nothing else is random
            self.keys.pop("simulation", None)
        lines = [f"{key} = {toml(value)}" for key, value in self.keys.items() if key != "limit"]
        path.write_text("\n".join(lines), encoding="utf-8")
        return self.cli("run", path, "--json", *options).json

    def years(self, *options):
        return {row["year"]: row for row in self.run(*options)["years"]}


@pytest.fixture
def imported(cli, tmp_path):
    numbers = count()

    def run(*arguments):
        summary = cli("import", *arguments, "--out", tmp_path / f"out{next(numbers)}", "--json").json
        return Imported(cli, summary, tomllib.loads(Path(summary["analysis"]).read_text(encoding="utf-8")))

    return run


@pytest.fixture
def refusal(cli, tmp_path):
    def run(*arguments):
        outcome = cli("import", *arguments, "--out", tmp_path / "refused")
        assert outcome.status == 2
        assert not (tmp_path / "refused").exists()
        return " ".join(outcome.err.split())

    return run


@dataclass
class Published:
    """The figures of one case in expected.csv."""

    source: Path
    rows: list

    def check(self, scenario, found, *quantities):
        """`found(quantity, year)` must meet every row of the scenario, or those of `quantities`."""
        rows = [row for row in self.rows if row["scenario"] == scenario]
        rows = [row for row in rows if row["quantity"] in quantities or not quantities]
        assert rows
        for row in rows:
            ours = found(row["quantity"], int(row["year"] or 0))
            assert ours == pytest.approx(float(row["value"]), rel=float(row["tolerance"])), row

    def check_run(self, scenario, years, *quantities):
        self.check(scenario, lambda quantity, year: figure(years[year], quantity), *quantities)


def figure(row, quantity):
    """A quantile that `run` does not give is read between two that it does, on the scale of a normal's logarithm."""
    fields = {"spawners": "spawners_t", "catch": "catch_t", "landings": "landings_t", "fbar": "mean_fishing_mortality"}
    name, _, statistic = quantity.partition("_")
    summary, z = row[fields[name]], NormalDist().inv_cdf
    scores = {"q025": z(0.025), "q975": z(0.975), "low": -2, "high": 2}
    if statistic not in scores:
        return summary["median"]
    known = [(z(int(percent) / 100), np.log(value)) for percent, value in summary["percentiles"].items()]
    return np.exp(np.interp(scores[statistic], *zip(*known, strict=True)))


@pytest.fixture(scope="session")
def published(reference):
    with (reference / "assessments" / "expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))

    def case(start):
        own = [row for row in rows if row["case"].startswith(start)]
        return Published(reference / "assessments" / own[0]["case"], own)

    return case
