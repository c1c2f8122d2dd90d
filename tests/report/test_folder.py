import hashlib
import json
import math

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest

from riskproj.report.common.style import render
from riskproj.report.run import folder

TRICKY = "=1+1 <script>alert(1)</script> $x_1$ [red] 5% & #"


def contents(out):
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*") if path.is_file()}


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(folder, "run_makers", lambda *_: [])
    monkeypatch.setattr(folder, "sensitivity_makers", lambda *_: [])


def test_the_sardine_report_has_the_papers_five_figures_and_the_rest(sardine):
    wanted = "breakpoints distribution_west prediction_may_2016 survey_biases prediction_november_2016 timeline "
    wanted += "risk_curves monthly stock_recruit weights chains sweep survey_results drivers alternatives"
    assert {f"figures/{name}.{kind}" for name in wanted.split() for kind in ("svg", "png")} <= set(contents(sardine[1]))


def test_the_notice_about_the_draws_is_in_every_output(sardine):
    found, out = sardine
    start = found.study.notice[:40]
    for name, data in contents(out).items():
        if name.endswith(".xlsx"):
            for sheet in openpyxl.load_workbook(out / name):
                assert any(start in str(cell.value) for cell in sheet["A"]), sheet.title
        elif name.endswith(".parquet"):
            assert any(start.encode() in value for value in pq.read_schema(out / name).metadata.values())
        elif not name.endswith(".png"):  # each is drawn from the same figure as its SVG
            assert start in data.decode(), name


def test_the_per_draw_file_gives_back_the_risk_and_the_limit(sardine):
    found, out = sardine
    rows = pd.read_parquet(out / "per-draw.parquet")
    risk = "risks.low_spawners_2017"
    below = rows[f"{risk}.biomass_t.2017-11"] < rows[f"{risk}.threshold_t"]
    assert below.equals(rows[f"{risk}.occurs"])
    assert rows.weight[below].sum() == pytest.approx(found.risks["low_spawners_2017"].risk)
    likelihood = rows.weight_before_surveys * np.exp(
        -0.5 * (np.log(183356 / rows["survey.1.predicted_t"]) / 0.353) ** 2
    )
    assert rows.weight.to_numpy() == pytest.approx(likelihood / likelihood.sum())

    rows = rows.sort_values("limit.critical_catch_t")
    over = rows["limit.weight"].cumsum() > rows.weight[below].sum() + 0.05
    assert rows["limit.critical_catch_t"][over].iloc[0] == pytest.approx(found.answer.limits[1].catch_t)


def test_results_name_their_inputs_and_every_file(made_up, cli, tmp_path, no_figures):
    path = made_up(more="[simulation]\nseed = 7")
    printed = cli("run", path, "--set", "floor=40000", "--out", tmp_path / "out", "--json").json
    written = contents(tmp_path / "out")
    results = json.loads(written.pop("results.json"))
    made = results["provenance"]
    assert {name: results[name] for name in printed} == printed
    assert made["files"] == [
        {"name": name, "sha256": hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()}
        for name in ("stock.toml", "draws.parquet")
    ]
    assert (made["seed"], made["variables"]["floor"], made["versions"]["numpy"]) == (7, 40000, np.__version__)
    assert results["files"] == sorted(written)


def test_the_same_inputs_give_the_same_bytes(made_up, cli, tmp_path):
    path = made_up()
    for name in ("first", "second"):
        assert cli("run", path, "--out", tmp_path / name).status == 0
    assert contents(tmp_path / "first") == contents(tmp_path / "second")


def test_an_interrupted_run_leaves_the_earlier_output_and_other_files(made_up, cli, tmp_path, monkeypatch, no_figures):
    path, out = made_up(), tmp_path / "out"
    (out / "tables").mkdir(parents=True)
    (out / "tables" / "mine.csv").write_bytes(b"mine")
    assert cli("run", path, "--out", out).status == 0
    before = contents(out)
    assert before["tables/mine.csv"] == b"mine"

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(folder, "_json", interrupt)  # by then the per-draw file is written
    assert cli("run", path, "--set", "floor=1000", "--out", out).status != 0
    assert contents(out) == before


def test_a_run_refuses_to_replace_its_own_draws(made_up, cli, tmp_path, no_figures):
    path = made_up()
    draws = (tmp_path / "draws.parquet").rename(tmp_path / "per-draw.parquet")
    before = contents(tmp_path)
    outcome = cli("run", path, "--draws", draws, "--out", tmp_path)
    assert (outcome.status, "is an input of this run" in outcome.err) == (2, True)
    assert contents(tmp_path) == before


def test_sensitivity_leaves_a_report_in_the_same_folder_as_it_is(made_up, cli, tmp_path):
    path = made_up(np.arange(1, 101) + 60.0)
    grid = "--sweep", "floor=40000,50000", "--sweep", "cv=0.1,0.2"
    assert cli("sensitivity", path, "--risk", "0.1", *grid, "--out", tmp_path / "out").status == 0
    written = contents(tmp_path / "out")
    assert all(name.startswith("sensitivity") for name in written)
    assert {"sensitivity.html", "sensitivity.json", "sensitivity-figures/sweep.svg"} <= set(written)
    sweep = pd.read_csv(tmp_path / "out" / "sensitivity-tables" / "sweep.csv")
    assert sweep.catch_t.tolist() == pytest.approx([31000, 31000, 21000, 21000])  # the 11th draw is 71,000 t


def test_users_text_stays_text_everywhere(made_up, cli, tmp_path, visit):
    more = f"""
[labels]
catch = '{TRICKY}'
[tables.'../{TRICKY}']
risk = "low"
rows = {{ catch = [0, 1000] }}
[predictions.'{TRICKY}']
on = "2020-01"
of = "adults"
"""
    out = tmp_path / "out"
    assert cli("run", made_up(more=more, swap={"Made-up stock": TRICKY}), "--out", out).status == 0
    page = visit(out / "report.html")
    assert page.text_content("h1") == page.title() == TRICKY
    assert TRICKY in page.text_content("#chart")
    assert "$x_1$ [red] 5%" in (out / "figures" / "risk_curves.svg").read_text(encoding="utf-8")

    book = openpyxl.load_workbook(out / "tables.xlsx")
    assert book["about"]["A1"].value == book["predictions"]["A2"].value == TRICKY
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert pd.read_csv(out / "tables" / "predictions.csv").name[0] == f"'{TRICKY}"
    assert r"\$x\_1\$ {[}red{]} 5\% \& \#" in (out / "tables.tex").read_text(encoding="utf-8")
    assert "<script>" not in (out / "tables.md").read_text(encoding="utf-8")
    assert {path.name for path in tmp_path.iterdir()} == {"out", "stock.toml", "draws.parquet"}


_YEARS = '[years]\nspawners = "adults"\nbelow = "floor"\nscenarios = { catch = [0, 9000] }\n'
_TABLE = '[tables.a]\nrisk = "low"\nrows = { catch = [0, 9000] }\n'
ANALYSES = {
    "no limit": ({"limit": False, "more": _YEARS + _TABLE}, "table_a years decision_table monthly timeline"),
    "one draw": ({"billions": [80.0], "survey": True}, "risk_curves monthly weights survey_results"),
    "an extinct stock": ({"billions": [0.0] * 20, "more": _YEARS}, "risk_curves years monthly"),
    "a limit on fishing mortality": (
        {
            "swap": {
                'tonnes = "catch"': 'fishing_mortality = "catch"',
                "floor = 50000": "floor = { values = [4e4, 5e4] }",
            }
        },
        "risk_curves monthly drivers",
    ),
}


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("name", ANALYSES)
def test_a_report_is_written_for(name, made_up, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "riskproj.report.common.files.render", lambda figure, kind: render(figure, kind) if kind == "svg" else b""
    )
    settings, figures = ANALYSES[name]
    outcome = cli("run", made_up(**settings), "--out", tmp_path / "out")
    assert outcome.status == 0, outcome.err
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert all(f'id="figure-{each}"' in page for each in figures.split())
    assert ('id="what-if"' in page) == settings.get("limit", True)
    weights = pd.read_parquet(tmp_path / "out" / "per-draw.parquet").weight
    assert math.isclose(weights.sum(), 1)


def test_a_figure_of_an_unknown_variable_is_refused_by_its_place(made_up, cli):
    more = '[distributions.a]\nshow = [{ on = "2020-01", of = "adults" }]\nscenarios = [{ cach = 1 }]'
    outcome = cli("check", made_up(more=more))
    assert (outcome.status, "distributions.a.scenarios: there is no variable 'cach'" in outcome.err) == (2, True)


def test_the_file_of_each_draws_reference_points_carries_the_notice(made_up, cli, tmp_path):
    swap = {"mortality = 0": "mortality = 0.2", "[variables]": '[assessment]\nuncertainty = "hessian"\n[variables]'}
    notice = cli("reference", made_up([80.0, 90.0], swap=swap), "--out", tmp_path, "--json").json["draws"]["notice"]
    table = pd.read_csv(tmp_path / "reference-draws.csv")
    assert "approximate" in notice and table.notice.tolist() == [notice] * 2
    assert table.row.tolist() == [1, 2] and table.unfished_spawners.isna().all()  # there are no recruits
