"""What chains/README.md says of the sardine stand-ins, and of using the official chains in their place."""

import re
import runpy

import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="module")
def checks(root):
    return runpy.run_path(str(root / "chains" / "checks.py"))


@pytest.fixture(scope="module")
def comparison(checks):
    return checks["comparison"]()


@pytest.fixture(scope="module")
def page(root):
    return (root / "chains" / "README.md").read_text(encoding="utf-8")


def test_the_interpolation_keeps_the_corners_and_is_geometric_between_them(checks):
    table = {"rows": {"catch": [0, 5, 10]}, "columns": {"move": [0, 0.3, 0.6]}}
    table["published"] = [[0.01, 1, 0.04], [1, 1, 1], [0.09, 1, 0.36]]
    expected = np.array([[0.01, 0.02, 0.04], [0.03, 0.06, 0.12], [0.09, 0.18, 0.36]])
    assert checks["interpolated"](table) == pytest.approx(expected)


def test_only_the_24_cells_that_were_not_matched_count_as_errors(checks):
    risks = {name: np.array(table["published"]) for name, table in checks["TABLES"].items()}
    risks["1a"][0, 0] += 0.5
    risks["1b"][1, 2] -= 0.24
    assert list(checks["errors"](risks).values()) == pytest.approx([0.01, 0.24])


def test_the_page_shows_what_the_script_prints(checks, comparison, page):
    assert " ".join(checks["text"](comparison).split()) in " ".join(page.split())


@pytest.mark.parametrize("name", ["headline", "peak", "hindsight"])
def test_each_stand_in_gives_the_matched_risk_and_is_as_near_the_rest_as_the_papers_own_error(comparison, name):
    assert comparison[name]["risk with no catch or movement"] == pytest.approx(0.239, abs=0.001)
    assert comparison[name]["mean error, 24 cells"] < np.sqrt(0.25 / 1000)


def test_the_answer_gives_the_limits_that_each_stand_in_gives_alone(cli, sardine, comparison):
    others = cli("run", sardine, "--json").json["other_draws"]
    added_t = {each["name"]: int(each["limits"][1]["catch_t"]) for each in others}
    assert added_t == comparison.loc["limit at 5 points added, t", ["peak", "hindsight"]].to_dict()
    assert ["hindsight" in each["title"] and "hindsight" in each["notice"] for each in others] == [False, True]


def test_the_other_stand_ins_are_small(root):
    assert sum(file.stat().st_size for file in (root / "chains").glob("sardine-2015-*.parquet")) < 4e6


def test_the_columns_listed_for_the_official_chains_are_enough(cli, root, sardine, page, tmp_path):
    section = page[page.index("## Using the official chains") : page.index("## The data")]
    columns = []
    for row in re.findall(r"^\| `.*", section, re.MULTILINE):
        _, names, span, *_ = row.split("|")
        first, last = map(int, re.findall(r"\d+", span) or (0, 0))
        for name in re.findall(r"`(.*?)`", names):
            columns += [
                re.sub("[AY]", str(n), name.replace("C", c)) for c in ("west", "south") for n in range(first, last + 1)
            ]
    draws = pd.read_parquet(root / "chains" / "sardine-2015.parquet")[::3][:1000]
    draws[list(dict.fromkeys(columns))].to_csv(tmp_path / "official.csv", index=False)
    draws.assign(older_movement_ratio=0).to_csv(tmp_path / "whole.csv", index=False)
    listed, whole = (cli("run", sardine, "--draws", tmp_path / f, "--json").json for f in ("official.csv", "whole.csv"))
    for table in ("1a", "1b"):
        assert [cell["risk"] for cell in listed["tables"][table]] == [cell["risk"] for cell in whole["tables"][table]]
    assert [each["catch_t"] for each in listed["limits"]] == [each["catch_t"] for each in whole["limits"]]
    assert listed["draws"]["notice"] is None and "other_draws" not in listed
