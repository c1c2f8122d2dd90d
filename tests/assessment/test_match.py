import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

# With no deaths and weights of 1 g, the biomass a year on is the numbers now, in kt.
ANALYSIS = """
format = 1
title = "Toy"
[variables]
floor = 0
[stock]
components = ["fish"]
ages = [1, 2]
start = "2020-01"
end = "2021-01"
mortality = [0, 0]
[risks.low]
on = "2021-01"
of = { component = "fish" }
below = "floor"
[tables.risk]
risk = "low"
rows = { floor = [50000, 80000] }
published = [[0.2], [0.9]]
matched = [[1, 1]]
[published]
source = "A test"
fingerprint = "none"
"""


@pytest.fixture
def run(cli, tmp_path):
    numbers = np.random.default_rng(7).permutation(np.arange(4000) + 0.5) / 40  # even from 0 to 100 kt
    columns = {"numbers.fish.1": numbers, "numbers.fish.2": 0, "weight.fish.1": 1, "weight.fish.2": 1}
    pd.DataFrame(columns | {"third": numbers / 3, "other": 1}).to_csv(tmp_path / "in.csv", index=False)

    def match(*more, analysis=ANALYSIS, out="out.parquet", seed=1):
        (tmp_path / "toy.toml").write_text(analysis, encoding="utf-8")
        files = tmp_path / "toy.toml", "--draws", tmp_path / "in.csv", "--out", tmp_path / out
        return cli("match", *files, "--seed", seed, *more)

    return match


def test_matching_meets_the_marked_cell_and_leaves_the_other_to_follow(run, tmp_path):
    document = run("--json").json
    assert document["cells"] == [pytest.approx({"published": 0.2, "before": 0.5, "after": 0.2}, abs=1e-3)]
    assert document["effective_draws"] == pytest.approx(2000 / (0.2**2 + 0.8**2))
    draws = pd.read_parquet(tmp_path / "out.parquet")
    assert draws["draw"].tolist() == list(range(2941))
    assert (draws["numbers.fish.1"] < 50).mean() == pytest.approx(0.2, abs=1e-3)
    assert (draws["numbers.fish.1"] < 80).mean() == pytest.approx(0.2 + 0.8 * 3 / 5, abs=0.02)
    assert b"reweighted" in pq.read_schema(tmp_path / "out.parquet").metadata[b"riskproj.notice"]


def test_rows_stay_whole_with_seven_digits_and_copies_are_neighbours(run, tmp_path):
    run("--keep", "th*")
    draws = pd.read_parquet(tmp_path / "out.parquet")
    assert "other" not in draws and "weight.fish.1" in draws
    assert draws["third"].tolist() == [float(f"{value / 3:.7g}") for value in draws["numbers.fish.1"]]
    assert (draws["third"].diff() != 0).sum() == draws["third"].nunique() < len(draws)


def test_the_seed_fixes_the_draws(run, tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        run("--count", 100, out=f"{name}.parquet", seed=seed)
    a, b, c = (pd.read_parquet(tmp_path / f"{name}.parquet") for name in "abc")
    assert len(a) == 100 and a.equals(b) and not a.equals(c)


def test_few_effective_draws_are_warned_of(run):
    assert "worth only" in run(analysis=ANALYSIS.replace("50000", "100")).err


@pytest.mark.parametrize(
    ("more", "changes", "message"),
    [
        ((), {"analysis": ANALYSIS.replace("matched = [[1, 1]]", "")}, "no table marks any cell"),
        ((), {"analysis": ANALYSIS.replace("50000", "500000")}, "in.csv: no weights on these draws"),
        ((), {"out": "in.csv"}, "should end in .parquet"),
        (("--keep", "none*"), {}, "no column"),
    ],
)
def test_a_match_that_cannot_be_made_is_refused(run, tmp_path, more, changes, message):
    refused = run(*more, **changes)
    assert refused.status == 2 and message in refused.err
    assert not (tmp_path / "out.parquet").exists()
