"""Ten public runs, through `riskproj import` and `riskproj run`, against what Stock Synthesis printed for them."""

import re

import numpy as np
import pandas as pd
import pytest

from riskproj.analysis.results.per_draw import per_draw
from riskproj.analysis.results.run import find_all
from riskproj.analysis.study.loading import load_analysis

CASES = {
    "simple_324": "rule",
    "simple_330": "rule",
    "hake_2015": "rule",
    "hake_2020": "rule",
    "pacific_cod": "rule",
    "big_skate": "rule",
    "vermilion_snapper": "fishing_mortality",
    "platoons": "fishing_mortality",
    "swordfish": "tonnes",
    "skipjack": "fishing_mortality",
}
"""What sets the last year's catch."""


def by_year(rows, *fields, statistic="mean"):
    return pd.Series({row["year"]: next(row[f] for f in fields if row.get(f))[statistic] for row in rows})


def without_limit(path, trajectories=1):
    """Take out the question that these tests do not ask, as it takes most of the time."""
    text, found = re.subn(r"\[limit\]\n(.+\n)+", "", path.read_text(encoding="utf-8"))
    assert found
    path.write_text(re.sub(r"(?<=trajectories_per_draw = )\d+", str(trajectories), text), encoding="utf-8")
    return path


@pytest.fixture
def analysis(imported, cases, tmp_path):
    def make(source, *flags):
        made = imported(cases / source, *flags)
        return without_limit(tmp_path / "out" / "analysis.toml"), made

    return make


@pytest.mark.parametrize("case", CASES)
def test_the_forecast_and_the_reference_points_are_those_of_stock_synthesis(case, analysis, cli, printed):
    path, made = analysis(case, "--point")
    assert made["replay"]["status"] == "agrees"
    last_plan = [table for table in path.read_text("utf-8").split("[[catch]]")[1:] if "replaces =" not in table][-1]
    assert f"\n{CASES[case]} = " in last_plan
    results = cli("run", path, "--json").json
    ours = {
        "spawners": by_year(results["years"], "spawners_t", "spawning_output"),
        "recruits": by_year(results["recruits"], "billions") * 1e6,
        "dead_catch": by_year(results["years"], "catch_t"),
        "retained_catch": by_year(results["years"], "landings_t", "catch_t"),
    }
    for quantity, values in ours.items():
        theirs = printed(case, quantity)
        assert len(theirs) >= 3
        assert values[theirs.index].to_numpy() == pytest.approx(theirs.to_numpy(), rel=5e-5), quantity

    points = cli("reference", path, "--json").json
    fields = {"unfished_spawners": "unfished_spawners", "spawners_msy": "spawners_msy", "msy": "msy_t"}
    if case in ("pacific_cod", "platoons"):  # their "MSY" is the yield at an SPR of 40%
        fields |= {"spawners_msy": "spawners_spr_40", "msy": "yield_spr_40_t"}
        assert points["msy_t"]["median"] > 1.04 * printed(case, "msy").item()
    if case == "vermilion_snapper":  # its benchmarks' relative F is in none of its files
        fields = {"unfished_spawners": "unfished_spawners"}
        assert any("relative F" in note for note in made["notes"])
    tolerance = 5e-4 if case in ("swordfish", "skipjack") else 1e-4
    for quantity, field in fields.items():
        assert points[field]["median"] == pytest.approx(printed(case, quantity).item(), rel=tolerance), quantity


@pytest.mark.parametrize(("has_rule", "highest"), [(True, 1.1), (False, 1.3)])
@pytest.mark.parametrize("case", ["simple_324", "simple_330"])
def test_draws_from_the_hessian_have_the_spread_of_its_standard_errors(
    case, has_rule, highest, copy, imported, cli, printed, tmp_path
):
    made = imported(copy(case).without(*([] if has_rule else ["forecast.ss"])).path)
    assert made["uncertainty"] == "hessian"
    results = cli("run", without_limit(tmp_path / "out" / "analysis.toml", 3), "--json").json
    assert "approximate" in results["draws"]["notice"]
    # Between its 10% and 90% points, a normal distribution spans 2.563 standard deviations.
    points = by_year(results["years"], "spawners_t", statistic="percentiles")
    spread = points.map(lambda each: np.log(each["90"] / each["10"]) / 2.563)
    ratios = (spread / (printed(case, "spawners_sd") / printed(case, "spawners"))).dropna()
    assert len(ratios) == 10
    assert ratios.between(0.85, highest).all(), ratios


def test_each_of_hakes_999_draws_has_its_own_forecast(analysis, cases):
    path, made = analysis("hake_2015")
    assert made["uncertainty"] == "mcmc"
    assert any("hold selectivity" in note and "fixed" in note for note in made["notes"])
    ours = pd.DataFrame(per_draw(find_all(load_analysis(path))))  # what `run --out` saves, without drawing a report
    theirs = pd.read_csv(cases / "hake_2015" / "mcmc" / "derived_posteriors.sso", sep=r"\s+")
    errors = np.abs([ours[f"years.{year}.spawners_t"] / theirs[f"SPB_{year}"] - 1 for year in (2015, 2016, 2017)])
    assert errors.shape == (3, 999)
    # One selectivity for all draws costs up to 0.3%, to one decimal: the worst draw is 0.305% off, the next 0.26%.
    assert errors[0].max() < 1e-5
    assert round(100 * errors.max(), 1) <= 0.3
    assert (errors > 0.003).sum() <= 1
    assert made["history"][-1]["spawners"] == pytest.approx(theirs.SPB_2014.median())


def test_big_skates_published_decision_table_follows_from_edits_to_its_analysis(analysis, cases, cli):
    path, _ = analysis("big_skate", "--point")
    head, plan = path.read_text("utf-8").split("[[catch]]", 1)
    table = pd.read_csv(cases / "big_skate" / "DecisionTable_expanded_Aug20.csv")
    [relative_f] = set(re.findall(r'fleets = .*\nsplit = "effort"', plan))
    by_catch = 'fleets = { Fishery_current = 195.9, Fishery_tribal = 45.4 }\nsplit = "catch"'
    head = re.sub(r"\[variables\]\n.*\n|\[(rules.plan|labels)\]\n(.+\n)+", "", head)

    def catches(rows, shares):
        return (
            f'[[catch]]\nmonths = ["{rows.Year.min()}-01", "{rows.Year.min()}-12"]\n'
            f'every_year_until = "{rows.Year.max()}-12"\ntiming = "continuous"\ncomponents = "all"\n'
            f'tonnes = {rows.Catch.tolist()}\ncounts = "dead"\n{shares}\n'
        )

    errors = []
    for first, later_shares in zip(range(0, 48, 12), [by_catch, by_catch, relative_f, relative_f], strict=True):
        rows = table[first : first + 12]
        plan = catches(rows[:2], by_catch) + catches(rows[2:], later_shares)
        path.write_text(f'{head}\n{plan}\n[years]\nspawners = "spawners"\n', "utf-8")
        spawners = by_year(cli("run", path, "--json").json["years"], "spawners_t")
        errors += list(spawners[rows.Year].to_numpy() - rows["Spawning.Output.1"])
    assert len(errors) == 48
    assert np.abs(errors).max() <= 0.06


@pytest.mark.parametrize(("case", "year"), [("big_skate", 2021), ("vermilion_snapper", 2018)])
def test_the_limit_needs_no_editing(case, year, imported, cases, cli):
    made = imported(cases / case, "--point")
    assert made["advice_year"] == year
    limit = cli("limit", made["analysis"], "--risk", 0.2, "--json").json["catch_t"]
    # With no random error, spawners are sure to be just above the level or just below it.
    risks = [
        cli("run", made["analysis"], "--set", f"catch={limit * factor}", "--json").json for factor in (0.999, 1.001)
    ]
    assert [each["risks"]["low_spawners"]["risk"] for each in risks] == [0, 1]
