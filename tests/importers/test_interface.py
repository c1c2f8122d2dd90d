"""What an outside script may rely on, whichever program an analysis came from."""

import re
import shutil

import pytest

CASES = {
    "synthesis/vermilion_snapper": ("synthesis", 2018, "spawning_output"),
    "assessments/sam/north_sea_cod_2015": ("sam", 2016, "spawners_t"),
    "assessments/flr/cod_10_iterations": ("flr", 2020, "spawners_t"),
    "assessments/lowestoft/irish_herring_2011": ("lowestoft", 2013, "spawners_t"),
    "assessments/wham/yellowtail_2016": ("wham", 2017, "spawners_t"),
    "assessments/iscam/georgia_herring_2020": ("iscam", 2021, "spawners_t"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_limit_that_is_set_as_the_catch_is_caught_and_is_the_last_within_its_risk(cli, reference, tmp_path, case):
    program, year, field = CASES[case]
    imported = cli("import", reference / case, "--point", "--out", tmp_path / "a", "--json").json
    assert (imported["program"], imported["advice_year"], imported["uncertainty"]) == (program, year, "none")
    limit = cli("limit", imported["analysis"], "--risk", 0.2, "--json").json["catch_t"]
    at, above = (cli("run", imported["analysis"], "--set", f"catch={c}", "--json").json for c in (limit, limit * 1.001))
    [row] = [each for each in at["years"] if each["year"] == year]
    assert row["catch_t"]["median"] == pytest.approx(limit, rel=1e-9) and row[field]["median"] > 0
    assert at["risks"]["low_spawners"]["risk"] <= 0.2 < above["risks"]["low_spawners"]["risk"]


@pytest.fixture
def analysis(cli, reference, tmp_path):
    source = reference / "assessments/flr/plaice_2008"
    assert cli("import", source, "--point", "--out", tmp_path / "plaice").status == 0
    return tmp_path / "plaice" / "analysis.toml"


def test_every_result_repeats_the_label_and_the_warnings_of_an_import(cli, analysis):
    analysis.write_text(analysis.read_text("utf-8") + 'warnings = ["the replay differs"]\n', "utf-8")
    for command, *options in [("run",), ("limit", "--risk", 0.2), ("reference",), ("advice",), ("sensitivity",)]:
        outcome = cli(command, analysis, *options)
        assert "own uncertainty is missing" in outcome.out and "the replay differs" in outcome.err, command
        assert "the replay differs" in cli(command, analysis, *options, "--json").json["warnings"], command
    assert "1 draw from" in cli("check", analysis).out


def test_a_folder_may_be_moved_and_its_tables_saved_again_with_decimal_commas(cli, analysis, tmp_path):
    before = cli("advice", analysis, "--json").json
    moved = shutil.move(analysis.parent, tmp_path / "plie d'été")
    for path in moved.glob("*.csv"):
        text = re.sub(r"(?<=\d)\.", ",", path.read_text("utf-8").replace(",", ";"))
        path.write_text(text, "utf-8-sig", newline="\r\n")
    assert cli("advice", moved / "analysis.toml", "--json").json == before


def test_an_object_is_refused_where_there_is_none_to_pick(cli, reference, tmp_path):
    outcome = cli("import", reference / "synthesis/pacific_cod", "--object", "run 2", "--out", tmp_path / "a")
    assert outcome.status == 2 and "no run for --object to pick" in outcome.err


@pytest.mark.parametrize(("name", "year"), [("interim_catch", 2009), ("catch", 2010)])
def test_a_catch_may_be_written_in_the_file_as_its_comment_says(cli, analysis, name, year):
    given = cli("run", analysis, "--set", f"{name}=50000", "--json").json
    analysis.write_text(re.sub(rf"\n{name} = {{.*", f"\n{name} = 50000", analysis.read_text("utf-8")), "utf-8")
    written = cli("run", analysis, "--json").json
    assert written["years"][year - 2008]["catch_t"]["median"] == pytest.approx(50000)
    assert (written["years"], written["limits"]) == (given["years"], given["limits"])


def test_the_folder_in_place_of_its_analysis_file_is_told_the_file(cli, analysis):
    assert "name its analysis file" in cli("limit", analysis.parent, "--risk", 0.2).err
