"""Run any command on an import whose keys a test has edited, as a user would edit the analysis file."""

from pathlib import Path

from tests.importers.ices.conftest import toml


def edited(done):
    path = Path(done.summary["analysis"]).with_name("edited.toml")
    lines = [f"{key} = {toml(value)}" for key, value in done.keys.items() if key != "limit"]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def answer(done, command, *options):
    return done.cli(command, edited(done), "--json", *options).json


def years_of(done, *options):
    return {row["year"]: row for row in answer(done, "run", *options)["years"]}
