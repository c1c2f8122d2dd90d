"""Files as users saved them with each format version. They must open whole in every later release.

The JSON files are what that release gave, so they guard against change and prove nothing right. A corrected
wrong result is the one reason to replace one.
"""

import json
import shutil
from pathlib import Path

import pytest

FORMAT_1 = Path(__file__).parent / "format-1"


def assert_still_holds(stored, now, place=""):
    """Every stored field is still there with its number. New fields and new wording are allowed."""
    if isinstance(stored, dict):
        for name, value in stored.items():
            assert name in now, f"{place}.{name} has gone"
            if name not in ("assumptions", "warnings", "stages"):
                assert_still_holds(value, now[name], f"{place}.{name}")
    elif isinstance(stored, list):
        for index, pair in enumerate(zip(stored, now, strict=True)):
            assert_still_holds(*pair, f"{place}[{index}]")
    elif isinstance(stored, float):
        assert now == pytest.approx(stored, rel=1e-6, abs=1e-6), place
    elif not (isinstance(stored, str) and " " in stored):
        assert now == stored, place


@pytest.mark.parametrize(
    ("result", "command"),
    [
        ("run.json", "run analysis.toml"),
        ("run.json", "run analysis.toml --draws draws.csv"),
        ("run.json", "run analysis.toml --draws draws.nc"),
        ("rule.json", "rule ramp rule.toml"),
        ("closed-loop.json", "mse closed-loop.toml"),
    ],
)
def test_format_1_gives_what_it_gave(cli, monkeypatch, result, command):
    monkeypatch.chdir(FORMAT_1)
    assert_still_holds(json.loads(Path(result).read_text(encoding="utf-8")), cli(*command.split(), "--json").json)


@pytest.mark.parametrize("command", ["run", "reference", "advice"])
def test_what_release_0_2_added_gives_what_it_gave(cli, command):
    folder = FORMAT_1.with_name("format-1-release-0.2")
    stored = json.loads((folder / f"{command}.json").read_text(encoding="utf-8"))
    assert_still_holds(stored, cli(command, folder / "analysis.toml", "--json").json)


def test_a_format_1_assessment_resumes_from_its_checkpoint(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("riskproj.assessment.sampler._run_block", lambda *_: pytest.fail("it sampled again"))
    shutil.copytree(FORMAT_1 / "checkpoint", tmp_path / "checkpoint")
    assert cli("assess", FORMAT_1 / "assess.toml", "--out", tmp_path, "--json").json["steps"] == 20
