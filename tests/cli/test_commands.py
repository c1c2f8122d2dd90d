import errno
import os
import pkgutil
import subprocess
import sys
import tomllib
from pathlib import Path

import jsonschema
import numpy as np
import pandas as pd
import pytest

from riskproj.cli import commands

NAMES = [module.name.rstrip("_") for module in pkgutil.iter_modules(commands.__path__)]
HEAVY = {"pandas", "scipy", "matplotlib", "arviz", "numba", "xarray"}


def afresh(*arguments, flags=(), **environment):
    command = [sys.executable, *flags, "-m", "riskproj", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env={**os.environ, **environment}, check=False)


def imported_by(*arguments):
    lines = afresh(*arguments, flags=["-X", "importtime"]).stderr.decode().splitlines()
    return {line.rpartition("|")[2].strip() for line in lines if line.startswith("import time")}


@pytest.mark.parametrize("name", NAMES)
def test_each_commands_help_has_an_example(cli, name):
    found = cli(name, "--help")
    assert found.status == 0
    assert f"riskproj {name}" in found.out.partition("Example:")[2]


def test_help_and_a_json_run_load_no_slow_library(sardine):
    assert imported_by("--help") & {*HEAVY, "numpy"} == set()
    assert imported_by("run", sardine, "--json") & {*HEAVY, "numpy"} == {"numpy"}


def test_json_has_the_fixed_fields_and_writes_no_file(cli, sardine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run, limit = cli("run", sardine, "--json").json, cli("limit", sardine, "--risk", 0.05, "--json").json
    assert {"catch_2017", "move_2016", "risk", "risk_se"} <= run["tables"]["1a"][0].keys()
    fields = {"status", "catch_t", "interval_t", "accepted_risk", "risk_at_zero", "effective_draws", "pareto_k"}
    assert fields <= limit.keys() and fields | {"move_2016"} <= run["limits"][0].keys()
    assert (limit["status"], limit["catch_t"], len(run["limits"])) == ("unreachable", None, 20)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--risk", "10"], "for 10% write 0.1"),
        (["--risk", "nan"], "must lie between 0 and 1"),
        (["--risk", "0.1", "--set", "move2016=0"], "did you mean 'move_2016'?"),
        (["--risk", "0.1", "--set", "move_2016=1.5"], "a share must lie between 0 and 1"),
        (["--risk", "0.1", "--set", "move_2016=inf"], "give a finite number"),
        (["--risk", "0.1", "--set", "move_2016=0,37"], "write numbers without separators"),
        (["--risk", "0.1", "--set", "survey_cv_2016=0"], "a CV must be above 0"),
        (["--risk", "0.1", "--set", "move_2016"], "write it as NAME=VALUE"),
        (["--risk", "0.1", "--draws", "nowhere.csv"], "nowhere.csv"),
        (["--risk", "0.1", "--of", "low_spawners_2016"], "cannot change it"),
    ],
)
def test_a_bad_option_gives_status_2_and_its_cause(cli, sardine, options, message):
    found = cli("limit", sardine, *options, "--json")
    assert (found.status, found.out) == (2, "")
    assert message in found.err


def test_a_console_that_is_not_utf8_shows_what_it_can_and_obeys_no_codes(root, sardine, tmp_path):
    text = sardine.read_text(encoding="utf-8").replace('title = "Sardine', 'title = "[red]鰯\\u001b[2J Sardine')
    (tmp_path / "a.toml").write_text(text, encoding="utf-16")
    found = afresh(
        "run", tmp_path / "a.toml", "--draws", root / "chains/sardine-2015.parquet", PYTHONIOENCODING="cp437"
    )
    assert found.returncode == 0
    assert found.stdout.startswith(b"[red]?\\x1b[2J Sardine")


def test_an_interrupt_ends_quietly(cli, sardine, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("riskproj.analysis.model.fishing.taking.pulse", interrupt)
    found = cli("run", sardine, "--json")
    assert (found.status, found.out) == (130, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_under_standard_output_is_an_error_without_a_traceback(sardine):
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "riskproj", "run", sardine, "--json"]
        found = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    said = [line for line in found.stderr.splitlines() if not line.startswith("[")]  # a slow machine shows progress
    assert (found.returncode, said) == (2, [f"error: output: {os.strerror(errno.ENOSPC)}"])


def test_example_does_not_overwrite_an_edited_file(cli, tmp_path):
    assert cli("example", tmp_path).status == cli("example", tmp_path).status == 0
    edited = tmp_path / "analyses" / "sardine-2017.toml"
    edited.write_text("mine", encoding="utf-8")
    assert cli("example", tmp_path).status == 2
    assert edited.read_text(encoding="utf-8") == "mine"


def test_the_schema_accepts_the_shipped_analyses_and_refuses_a_slip(cli, root):
    validator = jsonschema.Draft202012Validator(cli("schema").json)
    files = [*(root / "analyses").rglob("*.toml"), *(root / "tests").rglob("*.toml")]
    documents = [tomllib.loads(file.read_text(encoding="utf-8")) for file in files]
    analyses = [each for each in documents if "start" in each.get("stock", {})]
    assert len(analyses) >= 3
    for each in analyses:
        validator.validate(each)
    assert not validator.is_valid({**analyses[0], "tabels": {}})


def test_a_draft_cannot_run_on_a_guess_and_runs_once_filled_in(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    columns = {f"N[{age}]": np.linspace(900, 1100, 50) for age in (1, 2, 3)}
    pd.DataFrame({**columns, "M": 0.2, 'odd\n"name"': 1}).to_parquet("draws.parquet")
    assert cli("init", "draws.parquet").status == 0
    assert cli("init", "draws.parquet").status == 2
    refused = cli("run", "analysis.toml")
    assert refused.status == 2 and 'draws.map[1].unit: is still "?"' in refused.err

    text = Path("analysis.toml").read_text(encoding="utf-8")
    assert "perhaps N[{i}]" in text and "perhaps M" in text
    answers = {"from": '"N[{age}]"', "unit": '"millions"', "ages": "[1, 3]", "start": '"2020-01"', "end": '"2021-01"'}
    answers |= {"mortality": '"M"', "weight": "1", "selectivity": "1", "maturity": "[0, 1, 1]", "on": '"2021-01"'}
    for key, value in {**answers, "below": "1000", "accepted": "0"}.items():
        text = text.replace(f'\n{key} = "?"', f"\n{key} = {value}")
    Path("analysis.toml").write_text(text.replace('["?", "?"]', '["2020-01", "2020-12"]'), encoding="utf-8")
    limit = cli("run", "analysis.toml", "--json").json["headline"]
    assert limit["catch_t"] == pytest.approx(2700 * np.exp(-0.1) - 1000 * np.exp(0.1))
