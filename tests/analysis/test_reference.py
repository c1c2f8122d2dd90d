"""The engine against calculations made without it."""

import numpy as np
import pandas as pd
import pytest

import riskproj
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.study.loading import load_analysis

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def worked(reference):
    return reference / "worked"


def test_every_cell_of_the_worked_example(cli, sardine, worked):
    tables = cli("run", sardine, "--draws", worked / "draws.csv", "--json").json["tables"]
    expected = pd.read_csv(worked / "expected_tables.csv")
    assert len(expected) == sum(map(len, tables.values()))
    for row in expected.itertuples():
        catch, move = ("catch_2016", "move_2015") if row.table == "1b" else ("catch_2017", "move_2016")
        [cell] = [each for each in tables[row.table] if (each[catch], each[move]) == (row.catch_t, row.movement)]
        assert cell["risk"] == pytest.approx(row.risk, abs=1e-8)


def test_every_limit_of_the_worked_example(cli, sardine, worked):
    for row in pd.read_csv(worked / "expected_limits.csv").itertuples():
        options = ["--risk", row.accepted_risk, "--set", f"move_2016={row.move_2016}", "--draws", worked / "draws.csv"]
        found = cli("limit", sardine, *options, "--json", *([] if row.survey_update else ["--no-update"])).json
        assert found["status"] == row.status
        assert found["catch_t"] == (pytest.approx(row.catch_t, abs=0.1) if row.status == "met" else None)


def test_every_draw_of_the_worked_example(sardine, worked):
    expected, study = pd.read_csv(worked / "expected_by_draw.csv"), load_analysis(sardine, worked / "draws.csv")
    assert study.model.breakpoint.result(study.engine.columns).b == pytest.approx(expected.breakpoint_kt, rel=1e-8)
    _, [surveyed] = study.answer_one(study.case(), [Seen(study.model.surveys[0].predicted.reading)])
    assert surveyed / 1000 == pytest.approx(expected.west_1plus_2016_kt, rel=1e-8)
    for catch, column in ((0, "spawners_2017_no_catch_kt"), (50_000, "spawners_2017_catch_50000_kt")):
        analysis = riskproj.load(sardine, draws=worked / "draws.csv", variables={"catch_2017": catch})
        assert analysis.biomass("west_spawners")["2017-11"].to_numpy() / 1000 == pytest.approx(
            expected[column], rel=1e-8
        )


def test_stock_synthesis_own_projection_of_each_hake_draw(reference, root):
    expected = pd.read_csv(reference / "hake2015" / "expected_by_draw.csv")
    draws = pd.read_csv(reference / "hake2015" / "draws.csv").assign(catch_t=expected.catch_t)
    analysis = riskproj.load(root / "tests/reference/hake-2015.toml", draws=draws, variables={"catch_2015": "catch_t"})
    spawners_kt = analysis.biomass("spawners") / 1000
    assert spawners_kt["2015-01"].to_numpy() == pytest.approx(expected.spb_2015_kt, rel=1e-5)
    assert spawners_kt["2016-01"].to_numpy() == pytest.approx(expected.spb_2016_kt, rel=1e-5)


def test_hake_risks_to_one_draw(cli, reference, root):
    found = cli("run", root / "tests/reference/hake-2015.toml", "--draws", reference / "hake2015/draws.csv", "--json")
    expected = pd.read_csv(reference / "hake2015" / "expected_risk.csv")
    columns = {"decline": "b2015", "below_b40": "0.4b0", "below_b25": "0.25b0", "below_b10": "0.1b0"}
    for table, column in columns.items():
        cells = pd.DataFrame(found.json["tables"][table])
        assert cells.catch_2015.tolist() == expected.catch_t.tolist()
        assert cells.risk.to_numpy() == pytest.approx(expected[f"p_b2016_lt_{column}"], abs=0.0011)
    assert found.err.count("warning") == 1  # the shortfall, and no false alarm about units or recruits


def test_the_shipped_draws_give_the_published_cells_that_they_were_not_matched_to(sardine):
    tables = riskproj.load(sardine).run().tables
    cells = pd.concat([tables["1a"], tables["1b"]]).query("not matched")
    errors = np.abs(cells.risk - cells.published)
    assert len(errors) == 24
    assert errors.mean() <= 0.02
    assert errors.max() <= 0.05
