"""Input files as their authors wrote them, and made-up ones for the other models, against AGEPRO 4.2's output."""

import re
import shutil

import numpy as np
import pytest

# About four standard errors of the difference between two runs of each file's own size.
TOLERANCES = {
    "marlin-no-error/Det_SR_Fmsy": 0.0002,
    "marlin-constant-f/Constant_F_1ecdf": 0.015,
    "marlin-constant-catch/Constant_Q_1ecdf": 0.03,
    "marlin-phased-catch/Phased_Q_240022502175": 0.03,
    "marlin-55-years/2025_MLS_scenario4": 0.15,
    "marlin-model-2/test_model_2": 0.09,
    "yellowtail-model-15/Fref025": 0.025,
    **{f"made/model-{number:02d}": 0.025 for number in (4, 7, 12, 15, 16, 17, 18, 21)},
    **{f"made/discards-{fleets}": 0.0002 for fleets in ("one-fleet", "two-fleets")},
}


def averages(path, heading):
    """The column of means under a heading of the output beside an input."""
    [output] = [each for each in path.parent.iterdir() if each.name.lower() == f"{path.stem}.out".lower()]
    found = re.search(rf"^{heading}(?: +x .*)?\s+Year +Average.*\s+((?:20\d\d .*\n)+)", output.read_text("ascii"), re.M)
    return np.array([line.split()[1] for line in found[1].splitlines()], dtype=float)


@pytest.mark.parametrize("case", TOLERANCES)
def test_the_yearly_means_are_agepros(cli, reference, tmp_path, case):
    path = reference / "agepro" / "real" / f"{case}.inp"
    for file in (path, *path.parent.glob("*.bsn")):  # without the output, whose replay would double the time
        shutil.copyfile(file, tmp_path / file.name)
    done = cli("import", tmp_path / path.name, "--out", tmp_path, "--json").json
    years = cli("run", done["analysis"], "--json").json["years"]

    def ours(quantity):
        return [year[quantity]["mean"] for year in years]

    assert ours("spawners_t") == pytest.approx(1000 * averages(path, "Spawning Stock Biomass"), rel=TOLERANCES[case])
    assert len((tmp_path / "analysis.toml").read_text(encoding="utf-8").splitlines()) < 190 + 3 * len(years)
    if case.startswith("made/model"):
        assert ours("catch_t") == pytest.approx(1000 * averages(path, "Landings"), rel=TOLERANCES[case])
    if case.startswith("made/discards"):
        assert ours("landings_t") == pytest.approx(1000 * averages(path, "Landings"), abs=0.2)
        assert ours("discards_t") == pytest.approx(1000 * averages(path, "Discards"), abs=0.2)
        assert ours("fishing_mortality") == pytest.approx(averages(path, "Total Fishing Mortality"), abs=0.0002)


@pytest.mark.parametrize("case", ["marlin-no-error/Det_SR_Fmsy", "marlin-model-2/test_model_2", "made/model-12"])
def test_the_output_beside_an_input_is_replayed(cli, reference, tmp_path, case):
    replay = cli("import", reference / "agepro" / "real" / f"{case}.inp", "--out", tmp_path, "--json").json["replay"]
    assert replay["status"] == "agrees" and 0 < replay["largest_error"] < TOLERANCES[case]


@pytest.mark.parametrize(
    ("old", "new", "status"), [("0.3 0.3 0.3 0.3 0.3", "0.3 0.3 0.3 0.3 0.301", "differs"), ("450", "400", "none")]
)
def test_an_input_that_changed_since_agepro_ran_does_not_agree(cli, reference, tmp_path, old, new, status):
    for name in ("discards-two-fleets.inp", "discards-two-fleets.out", "stock.bsn"):
        shutil.copyfile(reference / "agepro" / "real" / "made" / name, tmp_path / name)
    path = tmp_path / "discards-two-fleets.inp"
    path.write_text(path.read_text("ascii").replace(old, new), "ascii")
    assert cli("import", path, "--out", tmp_path / "out", "--json").json["replay"]["status"] == status
