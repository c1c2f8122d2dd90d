"""Working groups' own tables, from an import and edits to its analysis file."""

import csv
import json
import re
import tomllib

import pytest
from pytest import approx


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml(each)}" for key, each in value.items()) + "}"
    return "[" + ", ".join(map(toml, value)) + "]" if isinstance(value, list) else json.dumps(value)


@pytest.fixture
def imported(cli, tmp_path):
    """The keys of the import's file, and a function that saves them and gives the advice."""

    def run(*arguments):
        assert cli("import", *arguments, "--point", "--out", tmp_path / "stock").status == 0
        path = tmp_path / "stock" / "analysis.toml"
        keys = tomllib.loads(path.read_text(encoding="utf-8"))
        keys.pop("simulation", None)  # nothing is random

        def advise(**table):
            lines = (f"{key} = {toml(value)}" for key, value in (keys | {"catch_options": table}).items())
            path.write_text("\n".join(lines), encoding="utf-8")
            return cli("advice", path, "--json").json

        return keys, advise

    return run


def test_turbots_13_catch_options(reference, imported):
    folder = reference / "assessments" / "flr" / "turbot_2018"
    keys, advise = imported(folder / "IBP_final_run__1_assessmentOut.RData")
    for name, table in keys["at_age"].items():
        table["average"] = [2015 if "selectivity" in name else 2017, 2017]
    keys["catch"][0]["mean_fishing_mortality"] = ["last_f", 0.32, 0.32, 0.32]
    options = [
        {"catch_t": 0},
        *({"catch_t": "last_tac", "change_percent": each} for each in (0, 15, -15)),
        *({"f": each} for each in (0.43, 0.48, 0.25, "f_msy", 0.61, "last_f")),
        *({"spawners": each} for each in ("blim", 4215, "btrigger")),
    ]
    document = advise(option=options, defaults=False, f_msy=0.36, blim=2974, btrigger=6387, last_tac_t=4952)
    with (folder / "options - summary - rbp.csv").open(encoding="utf-8") as file:
        published = list(csv.DictReader(file))
    assert len(published) == 13
    fields = {"fishing_mortality": "Fbar (2019)", "catch_t": "Catch (2019)", "spawners_after": "SSB (2020)"}
    for ours, theirs in zip(document["scenarios"], published, strict=True):
        assert [ours[name] for name in fields] == approx([float(theirs[each]) for each in fields.values()], rel=1e-7)
    interim = {each["name"]: each["value"] for each in document["interim"]}
    expected = [float(published[0][each]) for each in ("Fbar (2018)", "Catch (2018)", "SSB (2019)")]
    assert [interim[name] for name in ("last_f", "interim_catch", "unchanged")] == approx(expected, rel=1e-7)


def test_blue_whitings_40_catch_options(reference, imported):
    """The group's searches ended some tonnes from their targets, so those rows aim at the printed catch or spawners."""
    folder = reference / "assessments" / "sam" / "blue_whiting_2024"
    keys, advise = imported(folder / "model.RData", "--advice-year", 2025)
    keys["recruitment"]["future"] |= {"mean": "geometric", "history": {"column": "recruits", "years": [1996, 2023]}}
    keys["stock"]["start_ages"], keys["recruits"][0]["on"] = "2+", "2025-01"
    for name, table in keys["at_age"].items():
        table["average"] = [2025, 2025] if "selectivity" in name else [2022, 2024]
    page = next(folder.glob("*tab22.html")).read_text(encoding="utf-8")
    cells = (re.findall(r">([^<>]+)(?:</b>)?</td>", line) for line in page.splitlines())
    published = [(row[0], *map(float, row[1:])) for row in cells if len(row) == 7 and row[0] != "Basis"]
    assert len(published) == 40

    def option(basis, catch_t, f, spawners, *_):
        if basis.startswith("SSB"):
            return {"spawners": spawners}
        return {"catch_t": catch_t} if basis.startswith("Catch") else {"f": "last_f" if "(2024)" in basis else f}

    options = [option(*row) for row in published]
    document = advise(option=options, defaults=False, last_catch_t=1881072, last_advice_t=1529754)
    for ours, (basis, catch_t, f, spawners, *changes) in zip(document["scenarios"], published, strict=True):
        slack_t = 6 if basis == "F = 0" else 1  # that row was run at a tiny F
        assert (ours["catch_t"], ours["spawners_after"]) == approx((catch_t, spawners), abs=slack_t), basis
        assert ours["fishing_mortality"] == approx(f, abs=0.0005)
        assert [ours[f"{name}_change"] for name in ("spawners", "catch", "advice")] == approx(changes, abs=0.051)


def test_the_base_column_of_big_skates_decision_table(reference, imported):
    folder = reference / "synthesis" / "big_skate"
    keys, advise = imported(folder)
    with (folder / "DecisionTable_expanded_Aug20.csv").open(encoding="utf-8") as file:
        published = list(csv.DictReader(file))
    catches = [[float(row["Catch"]) for row in published[first + 2 : first + 12]] for first in (0, 12, 24, 36)]
    by_catch = {"fleets": {"Fishery_current": 195.9, "Fishery_tribal": 45.4}, "split": "catch", "counts": "dead"}
    keys["catch"][0] |= by_catch | {"tonnes": 241.3}
    by_effort = advise(series=[{"catch_t": each} for each in catches[2:]])["decision_table"]
    keys["catch"][-1] |= by_catch
    constant = advise(series=[{"catch_t": 250}, {"catch_t": 494}])["decision_table"]
    ours = [row for row in (*constant, *by_effort) if row["state"] == "All states" and row["year"] <= 2030]
    assert [row["year"] for row in ours] == [int(row["Year"]) for row in published]
    for field, name, slack in (
        ("spawners", "Spawning.Output.1", 0.06),
        ("share_of_unfished", "Fraction.unfished.1", 6e-4),
    ):
        assert [row[field] for row in ours] == approx([float(row[name]) for row in published], abs=slack)
