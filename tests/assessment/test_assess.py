import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from riskproj.assessment import sampler
from riskproj.assessment.data import load_data
from riskproj.assessment.settings import load_settings


@pytest.fixture
def run(cli, example, tmp_path):
    return lambda out="out", *more: cli("assess", example.path, "--out", tmp_path / out, *more)


def _draws(folder):
    return pd.read_parquet(folder / "draws.parquet")


def test_an_interrupted_run_resumes_to_the_same_draws_and_repeats_no_work(run, tmp_path, monkeypatch):
    assert run("whole").status == 0
    run_block, calls = sampler._run_block, []

    def stop_in_the_second_block(*arguments):
        calls.append(1)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return run_block(*arguments)

    monkeypatch.setattr(sampler, "_run_block", stop_in_the_second_block)
    stopped = run()
    assert stopped.status == 130 and "carry on" in stopped.err
    assert not (tmp_path / "out" / "draws.parquet").exists()
    assert run().status == 0
    assert len(calls) == 4  # three blocks, and the one that was interrupted
    assert _draws(tmp_path / "out").equals(_draws(tmp_path / "whole"))


def test_an_interruption_inside_emcee_prints_no_traceback(capsys):
    def interrupted(walkers):
        raise KeyboardInterrupt

    rng = np.random.default_rng(1)
    with pytest.raises(KeyboardInterrupt):
        sampler._run_block(interrupted, rng.random((8, 2)), 1, rng)
    assert capsys.readouterr() == ("", "")


def test_a_lengthened_run_equals_one_that_was_long_from_the_start(run, example, tmp_path):
    run()
    example.edit("steps = 50", "steps = 74")
    assert run().status == run("long").status == 0
    assert _draws(tmp_path / "out").equals(_draws(tmp_path / "long"))


def test_another_seed_gives_other_draws_and_cannot_use_the_checkpoint(run, example, tmp_path):
    run()
    before = _draws(tmp_path / "out")
    example.edit("seed = 1", "seed = 2")
    refused = run()
    assert refused.status == 2 and "a run with other settings" in refused.err
    assert _draws(tmp_path / "out").equals(before)
    run("other")
    assert not np.allclose(_draws(tmp_path / "other")["biomass.west.2015"], before["biomass.west.2015"])


def test_changed_data_and_a_damaged_checkpoint_are_refused(run, example, tmp_path):
    run()
    block = tmp_path / "out" / "checkpoint" / "block-00001.npz"
    block.write_bytes(block.read_bytes()[:500])
    assert "block-00001.npz: is damaged" in run().err
    example.edit("240596", "240597", "surveys.csv")
    refused = run()
    assert refused.status == 2 and "a run with other data" in refused.err


def test_the_results_carry_the_notice_and_admit_to_a_short_chain(run, example, tmp_path):
    example.edit("draws = 2000", "draws = 100\nyear = 2007")
    document = run("out", "--json").json
    assert "simulated data" in document["notice"]
    assert any("emcee asks for 50" in warning for warning in document["warnings"])
    assert pq.read_schema(document["files"][0]).metadata[b"riskproj.notice"].decode() == document["notice"]
    draws = _draws(tmp_path / "out")
    biomass = sum(draws[f"numbers.west.{age}"] * draws[f"weight.west.{age}"] for age in range(1, 6))
    assert len(draws) == 100 and np.allclose(biomass, draws["biomass.west.2007"], rtol=1e-5)


def test_one_component_with_summed_catches_runs(run, example, tmp_path):
    text = example.path.read_text(encoding="utf-8")
    example.edit(text[text.index('[[component]]\nname = "south"') : text.index("[sampler]")], "")
    example.edit('where = { component = "west" }', 'sum_over = "component"')
    catches = pd.read_csv(example.folder / "catches.csv").groupby("year").catch_t.sum()
    assert example.load()[1].catch_kt[:, 0] == pytest.approx(catches / 1000)
    assert list(run("out", "--json").json["biomass"]) == ["west"]


def test_blank_surveys_and_later_years_are_passed_over(example):
    example.edit("2001,452300", "2016,-5,x,9\n2001,", "surveys.csv")
    west, south = example.load()[1].surveys_kt
    assert west.rows.tolist() == [0, *range(2, 16)] and south.rows.tolist() == list(range(16))


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("settings.toml", "walkers = 120", "walker = 120", "unknown key 'walker'; did you mean 'walkers'?"),
        ("settings.toml", "walkers = 120", "walkers = 100", "52 parameters, so it needs at least 104"),
        ("settings.toml", "[2, 26, 52,", "[26, 52,", "weight_g has 5 ages, but mortality has 6"),
        ("settings.toml", 'to = "south"', 'to = "soutth"', "did you mean 'south'?"),
        ("settings.toml", 'name = "south"', 'name = "west"', "a name of its own"),
        ("settings.toml", "sigma = 1.2", "sigma = 0", "component[2].recruitment.sigma"),
        ("settings.toml", "{ logit_mean = 0, logit_sd = 1 }", "1.5", "should be a share from 0 to 1"),
        ("settings.toml", 'times = "november"', 'times = "south"', "no earlier bias is 'south'"),
        ("settings.toml", "draws = 2000", "draws = 9000", "more than the 3,000"),
        ("settings.toml", "draws = 2000", "year = 2016", "output[1].year should be from 2000 to 2015"),
        ("settings.toml", '"draws.parquet"', '"../draws.parquet"', "output[1].file"),
        ("settings.toml", ', where = { component = "west" }', "", "line 5: 2001 is also on line 4"),
        ("settings.toml", '"west_t"', '"west"', "has no column 'west'; did you mean 'west_t'?"),
        ("surveys.csv", "0.179", "17.9", "surveys.csv, line 2: cv is 17.9"),
        ("surveys.csv", "452300", "0", "surveys.csv, line 3: west_t is 0"),
        ("catches.csv", "2003,west,", "2003,west,-", "a catch cannot be negative"),
        ("catches.csv", "2003,west,", "1903,west,", "has no catch for 2003"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(run, example, tmp_path, file, old, new, message):
    example.edit(old, new, file)
    refused = run()
    assert refused.status == 2 and message in refused.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "name", ["sardine-two-stocks", "sardine-peak", "sardine-hindsight", "sardine-one-stock", "anchovy"]
)
def test_the_shipped_settings_read_the_real_series_up_to_2015(root, reference, name):
    data = load_data(load_settings(root / "chains" / f"{name}.toml"), reference / "sardine")
    last_kt = sum(index.estimate[-1] for index in data.surveys_kt)
    assert last_kt == pytest.approx(1944.258 if name == "anchovy" else 363.230)  # the November 2015 survey
