"""Every form of a report holds discards, numbers, eggs, members and an import's past, each in its own unit."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

from riskproj.analysis.results.inputs import by_age, recruit_curve, recruitments
from riskproj.analysis.results.run import find_all
from riskproj.analysis.study.loading import load_analysis
from riskproj.report.common.style import render, styled
from riskproj.report.run.figures import inputs, years

# Two ages that only fishing kills. A fish of age 2 lays 100 eggs, and a fifth of the catch is discarded dead.
ANALYSIS = """
format = 1
title = "Eggs"
[members.low]
draws = "low.csv"
weight = 3
[members.high]
draws = "high.csv"
[assessment]
uncertainty = "hessian"
history_file = "history.csv"
unfished = 8e11
replay_status = "differs"
replay_error = 0.25
replay_file = "replay.csv"
warnings = ["the replay differs by a quarter"]
[variables]
catch = 0.5
[stock]
ages = [1, 2]
start = "2020-01"
end = "2022-01"
numbers = "n"
weight = [10, 20]
mortality = 0
mean_f_ages = "1-2"
[fleets.boats]
selectivity = 1
weight = [10, 10]
retention = 0.8
[biomass.spawners]
per_fish = [0, 100]
unit = "eggs"
[recruitment.curve]
kind = "beverton_holt"
spawners = "spawners"
steepness = 0.7
r0 = 2
b0 = 8e11
sigma = 0
[[recruits]]
on = "2021-01"
every_year_until = "2022-01"
model = "curve"
[[catch]]
months = ["2020-01", "2020-12"]
billions = "catch"
counts = "dead"
timing = "continuous"
[risks.low]
on = "2021-01"
of = "spawners"
below = 2e11
provisional = true
[limit]
risk = "low"
solve = "catch"
accepted = [0.1]
[years]
spawners = "spawners"
below = 2e11
tables = ["fleets", "recruits", "numbers"]
"""


@pytest.fixture
def analysis(tmp_path):
    for name, least in (("low", 2.0), ("high", 4.0)):
        pd.DataFrame({"n.1": 1.0, "n.2": least + np.arange(101) / 100}).to_csv(tmp_path / f"{name}.csv", index=False)
    (tmp_path / "history.csv").write_text("year,spawners,recruits\n2018,4e11,1.5\n2019,2e11,1.2\n", encoding="utf-8")
    (tmp_path / "replay.csv").write_text("year,quantity,theirs,ours\n2020,catch_t,4,5\n2021,catch_t,4,4\n", "utf-8")
    (tmp_path / "a.toml").write_text(ANALYSIS, encoding="utf-8")
    return tmp_path / "a.toml"


def test_every_form_holds_the_new_results(analysis, cli, monkeypatch):
    monkeypatch.setattr(
        "riskproj.report.common.files.render", lambda f, kind: render(f, kind) if kind == "svg" else b""
    )
    out = analysis.parent / "out"
    printed = cli("run", analysis, "--out", out)
    assert printed.status == 0, printed.err
    forms = [(out / name).read_text(encoding="utf-8") for name in ("report.html", "tables.md", "tables.tex")]
    # The high member's poorest draws have 5 billion fish, and 2 billion must be left. The 11th poorest has 5.1.
    wanted = "spawners (eggs)|landings (t)|dead discards (t)|catch (billions)|mean F|Catch by fleet|Recruits (|"
    wanted += "Numbers at age (|all together|billion fish|is provisional|uncertainty is approximate|did not reproduce"
    for text in [printed.out, *forms]:
        assert [words for words in wanted.split("|") if words not in text] == []
    assert re.search(r"high +101 +25.0% +0.0% +3.(1|09)\n", printed.out)
    assert re.search(r"2020 +4,000 +1,000 +0.5 ", printed.out)  # half a billion fish of 10 g
    assert forms[0].index("The replay differs by a quarter") < forms[0].index('id="answer"')

    tables = {"members", "fleets", "recruits", "numbers", "assessed_history", "replay", "years", "final"}
    assert tables <= set(openpyxl.load_workbook(out / "tables.xlsx").sheetnames)
    assert pd.read_csv(out / "tables/years.csv").landings_t_median[0] == pytest.approx(4000)
    rows = pd.read_parquet(out / "per-draw.parquet")
    assert rows.groupby("member").weight.sum().to_dict() == pytest.approx({"low": 0.75, "high": 0.25})
    columns = rows.columns
    assert {"years.2020.spawning_output", "limit.critical_catch_billions", "years.2020.discards_t"} <= set(columns)
    assert not [name for name in columns if re.search("(spawners|biomass|threshold)_t", name)]
    drawn = "".join(each.read_text(encoding="utf-8") for each in (out / "figures").glob("*.svg"))
    assert "(eggs)" in drawn and not re.search(r"(Spawners|Biomass|spawners) \(t\)", drawn)
    assert [each["member"] for each in cli("limit", analysis, "--risk", 0.1, "--json").json["members"]] == [
        "low",
        "high",
    ]


def test_what_went_in_is_what_the_file_gave(analysis):
    study = load_analysis(analysis)
    found = {each.what: each.quantiles for each in by_age(study, study.spec.stock.start, study.model.spawners)}
    assert found["output"][:, 2].tolist() == [0, 100] and found["retention"][:, 2].tolist() == [0.8, 0.8]
    # Three quarters of the weight lie evenly from 2 to 3 billion, and the rest from 4 to 5.
    assert found["numbers"][1, [0, 2, 4]] == pytest.approx([2 + 0.05 / 0.75, 2 + 0.5 / 0.75, 4.8], abs=0.01)
    [(model, year)] = recruitments(study).items()
    expected, _ = recruit_curve(study, model, year, np.array([0.2 * 8e11, 8e11]))
    assert expected[:, 2] == pytest.approx([0.7 * 2, 2])


def test_the_history_is_joined_to_a_projection_that_reaches_its_end(analysis):
    found = find_all(load_analysis(analysis))
    with styled():
        [plot] = years.with_history(found)
    for axes, scale in zip(plot.figure.axes, (1, 100 / 8e11), strict=True):
        projected, assessed, link = (line.get_xydata() for line in axes.lines[:3])
        assert projected[:, 0].tolist() == [2020, 2021, 2022]
        assert projected[-1, 1] == pytest.approx(scale * found.projection.final_t.median)
        assert assessed == pytest.approx(np.array([[2018, 4e11 * scale], [2019, 2e11 * scale]]))
        assert link.tolist() == [assessed[-1].tolist(), projected[0].tolist()]


def test_twenty_components_are_all_drawn_and_no_panel_is_crowded(made_up):
    names = [f"c{number}" for number in range(20)]
    swap = {'["fish"]': str(names), 'tonnes = "catch"': 'tonnes = "catch"\ncomponents = "all"'}
    path = made_up(limit=False, swap=swap, **{f"numbers.{name}.1": 1.0 + at for at, name in enumerate(names)})
    with styled():
        panels = [axes for plot in inputs.at_age(find_all(load_analysis(path))) for axes in plot.figure.axes]
    drawn = {line.get_label(): line.get_ydata()[1] for axes in panels for line in axes.lines}
    assert [drawn[name] for name in names] == pytest.approx(np.arange(1, 21))
    assert max(len(axes.lines) for axes in panels) == 4
