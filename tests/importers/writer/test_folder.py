"""What is written, what --point leaves of it, and how the replay is judged. See conftest.py for the stock."""

import tomllib
from dataclasses import replace
from math import exp

import numpy as np
import pytest

from riskproj.importers.assessment import Year
from riskproj.importers.parts import AtAge, ProcessError, Row, Survival

SPAWNERS_T = [1500, 400 + 2500 * exp(-0.5), 400 + 800 * exp(-0.5) + 3500 * exp(-1)]
CATCH_T = 1500 * 0.6 * (1 - exp(-0.5))


def means(result, quantity="spawners_t"):
    return [year[quantity]["mean"] for year in result["years"]]


def forecast(last_t=SPAWNERS_T[2], recruits=0.0008):
    return (Year(2020, 1500, catch_t=CATCH_T), Year(2021, SPAWNERS_T[1], recruits), Year(2022, last_t))


@pytest.fixture
def noisy(made):
    """Every kind of random error, around the plain stock."""
    selectivity = made.at_age(1, 1, 1, walk_covariance=0.04 * np.eye(3))
    return made(
        uncertainty="hessian",
        draws={"numbers.stock.1": np.linspace(0.0005, 0.003, 50)},
        mortality=made.at_age(0.2, 0.2, 0.2, error=ProcessError((0.1,) * 3, is_yearly=True, highest=1.0)),
        fleets=(made.fleet(selectivity=selectivity),),
        recruitment=made.recruits(kind="resample", history={"values": [0.0002, 0.0014]}),
        survival=Survival("made up", log_sd=np.array([0, 0.3, 0.3])),
        forecast=forecast(),
    )


def test_the_json_has_the_fixed_fields(imported, made, out):
    done = imported(made(forecast=forecast()), "--json").json
    assert (done["analysis"], done["program"]) == (str(out / "analysis.toml"), "synthesis")
    assert (done["uncertainty"], done["spawners_unit"], done["notes"]) == ("none", "t", [])
    assert [(row["year"], row["spawners"]) for row in done["history"]] == [(2018, 1800), (2019, 1200)]
    assert done["replay"]["status"] == "agrees" and done["replay"]["largest_error"] < 1e-9


def test_point_leaves_no_random_error(ran, noisy):
    result = ran(noisy, "--point")
    assert result["draws"]["trajectories"] == 1
    assert means(result) == pytest.approx(SPAWNERS_T)


def test_the_replay_is_at_the_point_while_the_analysis_keeps_its_draws_and_errors(cli, imported, noisy):
    done = imported(noisy, "--json").json
    result = cli("run", done["analysis"], "--json").json
    assert done["replay"]["status"] == "agrees"
    assert (result["draws"]["count"], result["draws"]["trajectories"]) == (50, 200)
    assert means(result)[0] == pytest.approx(1000 + 1750 * 0.5)
    assert "approximate" in result["draws"]["notice"]


@pytest.mark.parametrize(
    ("changes", "words"), [({"last_t": SPAWNERS_T[2] / 1.001}, "spawners in 2022"), ({"recruits": 0.0}, "recruits")]
)
def test_a_replay_that_differs_is_a_warning_that_every_result_repeats(cli, imported, made, out, changes, words):
    outcome = imported(made(forecast=forecast(**changes)))
    assert outcome.status == 0 and "DIFFERS" in outcome.out and words in outcome.err
    for command in (["run"], ["limit", "--risk", 0.2]):
        warnings = cli(*command, out / "analysis.toml", "--json").json["warnings"]
        assert sum("forecast" in warning for warning in warnings) == 1


def test_a_plainer_reading_is_taken_only_if_it_replays_where_the_first_does_not(imported, made):
    right, wrong = made(forecast=forecast()), made(forecast=forecast(), plan=(made.fishing(2020, 2022, "tonnes", 9.0),))
    taken = imported(replace(wrong, fallback=replace(right, notes=("plainer",))), "--json").json
    assert (taken["notes"], taken["replay"]["status"]) == (["plainer"], "agrees")
    kept = imported(replace(right, fallback=replace(right, notes=("plainer",))), "--json", "--force").json
    assert kept["notes"] == []


def test_the_years_averaged_are_a_key_that_can_be_edited(cli, imported, made, out):
    rows = tuple(Row(year, np.full(3, m)) for year, m in ((2017, 0.8), (2018, 0.1), (2019, 0.3)))
    assert imported(made(mortality=AtAge("past M", rows, average=(2018, 2019)))).status == 0
    path = out / "analysis.toml"
    assert means(cli("run", path, "--json").json) == pytest.approx(SPAWNERS_T)
    path.write_text(path.read_text("utf-8").replace("average = [2018, 2019]", "average = [2017, 2019]"), "utf-8")
    assert means(cli("run", path, "--json").json)[1] == pytest.approx(400 + 2500 * exp(-0.7))


@pytest.mark.parametrize("name", ['a "b" \\ c', "=cmd|' /C calc'!A0", "x]\n[limit", "Sébaste.1", "\x1b[2J", "catch"])
def test_names_from_a_users_files_stay_text(imported, made, out, name):
    fleets, plan = (made.fleet(name), made.fleet()), (made.fishing(2020, 2022, shares={name: (1.0,)}),)
    fit = made(title=name, origin=name, notes=(name,), fleets=fleets, plan=plan, forecast=forecast())
    assert (
        imported(replace(fit, mortality=replace(fit.mortality, source=name)), "--json").json["replay"]["status"]
        == "agrees"
    )
    text = name.replace("\x1b", "\\x1b")
    data = tomllib.loads((out / "analysis.toml").read_text(encoding="utf-8"))
    assert (data["title"], data["notes"], next(iter(data["fleets"]))) == (text, [text], text)
    assert all(line[0].isalpha() for line in (out / "at-age.csv").read_text(encoding="utf-8").splitlines())


def test_a_plain_stock_is_a_short_file_and_the_summary_a_few_lines(imported, noisy, out):
    summary = imported(noisy).out
    assert len((out / "analysis.toml").read_text(encoding="utf-8").splitlines()) < 125
    assert len(summary.splitlines()) <= 12
    for words in ("ages 1-3+, 1 fleet", "1,200 t in 2019", "approximate", "provisional", "agrees"):
        assert words in summary


@pytest.mark.parametrize("name", ["analysis.toml", "at-age.csv", "draws.parquet", "history.csv"])
def test_an_edited_file_stops_the_whole_import_until_it_is_forced(imported, noisy, out, name):
    assert [imported(noisy).status for _ in range(2)] == [0, 0]
    (out / name).write_bytes(b"mine")
    (out / "replay.csv").unlink()
    refused = imported(noisy)
    assert refused.status == 2 and name in refused.err and "--force" in refused.err
    assert (out / name).read_bytes() == b"mine" and not (out / "replay.csv").exists()
    assert imported(noisy, "--force").status == 0 and (out / name).read_bytes() != b"mine"


def test_nothing_is_written_into_the_source_itself(imported, made, tmp_path):
    outcome = imported(made(), "--out", tmp_path / "a", "--force")
    assert outcome.status == 2 and "is being imported" in outcome.err
    assert list((tmp_path / "a").iterdir()) == []


def test_values_that_the_engine_refuses_are_blamed_on_the_source_and_nothing_is_written(imported, made, out, tmp_path):
    outcome = imported(made(draws={"numbers.stock.1": np.array([0.001, -0.001])}))
    assert outcome.status == 2 and f"{tmp_path / 'a'}: gives an analysis that cannot run" in outcome.err
    assert ".riskproj-" not in outcome.err and not out.exists()


def test_a_readers_labels_are_written_for_the_columns_that_exist(imported, made, out):
    plan, point = (made.fishing(2020, 2022, "fishing_mortality", "0.5 * last_f"),), {**made().point, "last_f": 0.6}
    assert imported(made(plan=plan, point=point, labels={"last_f": "F in 2019", "idle": "unused"})).status == 0
    labels = tomllib.loads((out / "analysis.toml").read_text(encoding="utf-8"))["labels"]
    assert labels == {"catch": "catch in 2020", "spawners": "spawning biomass", "last_f": "F in 2019"}


def test_three_decimals_in_the_written_tables_are_not_taken_for_thousands(ran, made):
    spawning = replace(made().spawning, weight=made.at_age(1.125, 1.125, 1.125))
    result = ran(made(spawning=spawning, history=(Year(2019, spawners=1.234),)), "--point")
    assert means(result)[0] == pytest.approx(1.75 * 1.125)
