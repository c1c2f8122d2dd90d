"""The mistakes of a first day each get their cause."""

from pathlib import Path

import pytest

from riskproj.draws.sample import choose
from riskproj.errors import InputError

ANALYSIS = """
format = 1
[draws]
file = "cod.csv"
[[draws.map]]
from = "logN[{age}]"
to = "numbers.{age}"
unit = "millions"
log = true
[stock]
ages = [1, 2]
start = "2025-01"
end = "2026-01"
mortality = 0.2
weight = 1000
[fleets.all]
selectivity = 1
[[catch]]
months = ["2025-01", "2025-12"]
tonnes = 100
[risks.low]
on = "2026-01"
of = { ages = "2" }
below = 1000
"""


@pytest.fixture
def check(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cod.csv").write_text("logN[1],logN[2]\n1.1,0.6\n1.3,0.7\n", encoding="utf-8")

    def changed(old="", new=""):
        assert old in ANALYSIS
        Path("my cod.toml").write_text(ANALYSIS.replace(old, new), encoding="utf-8")
        return cli("check", "my cod.toml")

    assert changed().status == 0
    return changed


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("cod.csv", r"fits\new\run.csv", r'"fits\new\run.csv": between double quotes a backslash'),
        ("[[catch]]", "[catch]", "two brackets: [[catch]]"),
        ("[1, 2]", "[1, 2, 3]", "stock.ages: has 3 entries, but takes at most 2"),
        ("millions", "1e6", "choose from fish, thousands, millions, billions, g, kg, t, kt, Mt\n"),
        ("logN[{age}]", "logN[{i}]", "in place of the one that stands for the age"),
    ],
)
def test_a_slip_in_the_analysis_file_is_named(check, old, new, cause):
    found = check(old, new)
    assert found.status == 2 and cause in found.err


@pytest.mark.parametrize(("setting", "warned"), [("", True), ("log = false", False), ("log = true", False)])
def test_logarithms_that_are_mapped_as_they_stand_get_a_warning(check, setting, warned):
    assert ("named like a logarithm" in check("log = true", setting).err) == warned


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "my", "cod.toml"], 'needs quotes around it: "my cod.toml"'),
        (["run", "cod.csv"], "`riskproj init` drafts one"),
        (["inspect", "my cod.toml"], "is a file of settings, not draws"),
        (["limit", "my cod.toml", "--risk", "5%"], "as 0.05 for 5%"),
        (["sensitivity", "my cod.toml", "--risk", "0,05"], "as 0.05 for 5%"),
        (["init", "cod.csv", "--out", "cod.csv/a.toml"], "it is a file, but a folder is needed"),
    ],
)
def test_a_slip_on_the_command_line_is_named(cli, check, arguments, cause):
    found = cli(*arguments)
    assert found.status == 2 and cause in found.err


@pytest.mark.parametrize(
    "text",
    [
        "# Number of parameters = 2  Objective function value = 3.1\n# a:\n1.5\n# b:\n2.5\n",
        " index   name   value      std.dev\n     1   a  1.5000e+00 1.0e-01\n     2   b  2.5000e+00 1.0e-01\n",
    ],
)
def test_admbs_point_estimates_are_not_taken_for_draws(cli, tmp_path, text):
    (tmp_path / "model").write_text(text, encoding="utf-8")
    assert "point estimates, not draws" in cli("inspect", tmp_path / "model").err


def test_a_table_of_several_rows_under_one_name_is_told_to_add_a_placeholder(check):
    Path("w.csv").write_text("age,kg\n1,0.5\n2,0.9\n", encoding="utf-8")
    found = check("[stock]", '[[draws.table]]\nfile = "w.csv"\ncolumn = "kg"\nto = "weight"\nunit = "kg"\n[stock]')
    assert found.err.count("error") == 1 and '"weight.{age}"' in found.err


@pytest.mark.parametrize(
    ("found", "typed"), [(["fit", "bio"], "fit"), (["x$L", "x$P"], "L"), (["run 1", "run 2"], '"run 1"')]
)
def test_the_object_that_is_offered_can_be_typed_in_any_shell(found, typed):
    with pytest.raises(InputError, match=f"--object {typed} "):
        choose("a.rda", found, None, "object")
    assert choose("a.rda", found, typed.strip('"'), "object") == found[0]
    assert choose("a.rda", found, f"'{found[0]}'", "object") == found[0]  # as cmd.exe passes single quotes


@pytest.mark.parametrize("command", ["limit", "sensitivity"])
def test_a_limit_reports_the_draws_that_were_dropped(cli, check, command):
    Path("cod.csv").write_text("logN[1],logN[2]\n1.1,0.6\n1.2,NA\n1.3,0.7\n", encoding="utf-8")
    text = ANALYSIS.replace('"cod.csv"', '"cod.csv"\ndrop_missing = true').replace("tonnes = 100", 'tonnes = "c"')
    text += '[variables]\nc = 0\n[limit]\nrisk = "low"\nsolve = "c"\naccepted = [0.1]\n'
    Path("a.toml").write_text(text, encoding="utf-8")
    assert "note: 1 of 3 draws left out for missing values" in cli(command, "a.toml", "--risk", 0.1).err


@pytest.mark.parametrize("typed", ["50,000", "50 000", "0,5", "1.500,5"])
def test_a_number_with_separators_gets_one_error(cli, sardine, typed):
    found = cli("check", sardine, "--set", f"catch_2017={typed}")
    assert found.status == 2
    assert found.err == f"error: --set catch_2017={typed}: write numbers without separators, as 50000 or 0.3\n"


def test_a_closed_loop_takes_true_and_false_from_the_command_line(cli, root):
    """An invalid number of years stops the run early, and must be the only problem."""
    changes = "--set", "models.sardine.replaces=false", "--set", "years=0"
    outcome = cli("mse", root / "analyses/omp08-mse.toml", *changes)
    assert outcome.status == 2 and "years" in outcome.err and "replaces" not in outcome.err
