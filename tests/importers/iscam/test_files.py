"""Runs of iSCAM with other files, and damaged ones."""

import re

import numpy as np
import pytest

from riskproj import InputError
from riskproj.importers import iscam
from riskproj.importers.iscam import files
from riskproj.importers.options import Options

DRAWS, MUTATIONS = 20, 40


@pytest.fixture
def run(published, tmp_path):
    """A copy with few draws."""
    source, folder = published("iscam/").source, tmp_path / "run"
    (folder / "mcmc").mkdir(parents=True)
    for path in filter(lambda each: each.is_file(), source.rglob("*")):
        lines = path.read_bytes().splitlines(keepends=True)
        (folder / path.relative_to(source)).write_bytes(b"".join(lines[: DRAWS + 1 if path.suffix == ".csv" else None]))
    return folder


def change(path, old, new):
    text, count = re.subn(old, new, path.read_text(encoding="utf-8"), count=1, flags=re.DOTALL)
    assert count
    path.write_text(text, encoding="utf-8")


def numbers(assessment, draw=0):
    return [assessment.draws[f"numbers.stock.{age}"][draw] for age in range(3, 11)]


def test_with_the_file_of_f_the_first_draw_is_rebuilt_to_the_modes_numbers(run):
    report = (run / "iscam.rep").read_text(encoding="utf-8")
    row = ",".join(report.split("\nft\n")[1].split("ut")[0].split())
    header = ",".join(f"ft1_gear{gear}_{year}" for gear in range(1, 6) for year in range(1951, 2021))
    for path in (run / "mcmc").iterdir():
        path.write_text("\n".join(path.read_text(encoding="utf-8").splitlines()[:2]), encoding="utf-8")
    (run / "mcmc/iscam_ft_mcmc.csv").write_text(f"{header}\n{row}\n", encoding="utf-8")
    last_year = report.split("\nN\n")[1].splitlines()[69].split()[1:]
    assert numbers(iscam.read(run, Options())) == pytest.approx(np.array(last_year, dtype=float) / 1000, rel=5e-5)


def test_a_version_without_the_files_of_numbers_gives_the_same_last_year(run):
    whole = iscam.read(run, Options())
    for name in ("iscam_Na1951_mcmc.csv", "iscam_Nage2t_mcmc.csv"):
        (run / "mcmc" / name).unlink()
    assert numbers(iscam.read(run / "mcmc", Options()), -1) == pytest.approx(numbers(whole, -1), rel=1e-3)


def test_the_folder_of_draws_is_found_in_any_letter_case(run):
    (run / "mcmc").rename(run / "MCMC")
    assert iscam.read(run, Options()).uncertainty == "mcmc"


def test_a_run_without_draws_is_its_mode(imported, run):
    for path in (run / "mcmc").iterdir():
        path.unlink()
    done = imported(run, "--numbers-unit", "thousands")
    assert (done.summary["uncertainty"], done.history[2020]["spawners"]) == ("none", pytest.approx(85.4136))


def test_a_projection_that_is_not_repeated_fails_the_replay(imported, run):
    rows = "0,150,150\n0,160,160\n" * (DRAWS // 2)
    (run / "mcmc/iscammcmc_proj_Gear1.csv").write_text("TAC,B2021,B2022\n" + rows, encoding="utf-8")
    assert imported(run).summary["replay"]["status"] == "differs"


@pytest.mark.parametrize(
    "name",
    [
        "iscam.rep",
        "HerringSoG2020.dat",
        "HerringSOG2020.pfc",
        *(f"mcmc/iscam_{each}mcmc.csv" for each in ("", "sbt_", "m_")),
    ],
)
def test_a_missing_file_is_named(refusal, run, name):
    (run / name).unlink()
    assert f"lacks {name.removeprefix('mcmc/')}".lower() in refusal(run).lower()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("iscam.rep", r"\nsbt\n.*", "\n", "has no 'N', so it is cut short"),
        ("iscam.rep", r"nsex\n1", "nsex\n2", "has 2 sexes"),
        ("iscam.rep", r"\nN\n", "\nnumbers\n", "delay-difference fit, which has no ages"),
        ("iscam.rep", r"\nma\n 0.24974", "\nma\n", "ma has 8 values, but should have 9"),
        ("iscam.rep", r"\nma\n 0.24974", "\nma\n 0.5", "do not give its own sbt"),
        ("iscam.rep", r"\ntau\n 0.677003", "\ntau\nnan", "tau has a value that is missing"),
        ("HerringSoG2020.dat", r"\n5\t", "\n4\t", "its ages or gears are not those of iscam.rep"),
        ("HerringSOG2020.pfc", r"2020 ## - 4", "2030 #", "should be years to average, in 1951-2020"),
        ("HerringSOG2020.pfc", r"\n0\.0", "\n5", "has 0 rows at the first TAC"),
        ("mcmc/iscam_sbt_mcmc.csv", r"\n46.5452", "\n-nan(ind)", "line 2: sbt1_1951 is '-nan(ind)'"),
        ("mcmc/iscam_sbt_mcmc.csv", r",[^,]*\n$", "", "line 21: has 70 values for 71 columns"),
        ("mcmc/iscam_m_mcmc.csv", r"[^\n]*\n$", "", "has 19 draws, but iscam_mcmc.csv has 20"),
        ("mcmc/iscam_mcmc.csv", r",sbo,", ",b,", "has no column 'sbo'"),
    ],
)
def test_damage_is_named(refusal, run, name, old, new, message):
    change(run / name, old, new)
    assert message in refusal(run)


def test_draws_that_do_not_give_their_own_spawners_are_refused(refusal, run):
    path = run / "mcmc/iscam_sbt_mcmc.csv"
    header = path.read_text(encoding="utf-8").splitlines()[0]
    np.savetxt(path, 1.2 * np.loadtxt(path, delimiter=",", skiprows=1), delimiter=",", header=header, comments="")
    assert "do not belong together" in refusal(run)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_TABLE_BYTES"])
def test_files_have_a_limit_of_size(refusal, run, monkeypatch, limit):
    monkeypatch.setattr(files, limit, 1000)
    assert "larger than the limit of 1,000 bytes" in refusal(run)


def test_mutated_files_are_read_or_refused(run):
    rng, outcomes = np.random.default_rng(15), set()
    paths = [run / "iscam.rep"] * 4 + sorted(
        path for path in run.rglob("*.*") if path.suffix in (".csv", ".pfc", ".dat")
    )
    pieces = [b"", b"-", b"\n", b",", b"nan", b"1e999", b"0", b"#", b"\xff", b" 99999999999 ", b"x"]
    for _ in range(MUTATIONS):
        path = paths[rng.integers(len(paths))]
        sound = path.read_bytes()
        at = int(len(sound) * rng.random() ** 2)
        path.write_bytes(sound[:at] + pieces[rng.integers(len(pieces))] + sound[at + rng.choice([0, 1, 8, 10**6]) :])
        try:
            assessment = iscam.read(run, Options())
            outcomes.add("read")
            assert all(np.isfinite(values).all() for values in (*assessment.draws.values(), *assessment.point.values()))
        except InputError as error:
            outcomes.add("refused")
            assert str(run) in str(error)
        path.write_bytes(sound)
    assert outcomes == {"read", "refused"}
