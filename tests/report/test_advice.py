"""The advice in the terminal, in its files and in a real browser."""

import json

import numpy as np
import openpyxl
import pytest

import riskproj

ODD = "<script>alert(1)</script> & 5% $x_1$"
OPTIONS = f"""
[catch_options]
option = [{{ catch_t = 10000, basis = "{ODD}" }}, {{ spawners = 1e6, basis = "=1+1" }}]
kobe_catches_t = [0, 20000]
"""
SUPPLIED = ("--f-msy", 0.25, "--b-msy", 70000, "--last-tac", 8000, "--last-advice", 5000, "--blim", 65000)


@pytest.fixture
def stock(made_up):
    return made_up(np.array([60.0, 80, 100, 120, 140]), more=OPTIONS)


def test_the_terminal_has_every_table_and_says_what_cannot_be_met(cli, stock):
    outcome = cli("advice", stock, *SUPPLIED)
    assert "TAC for 2019 +15% 9,200 0.097 90,800 -9.2% +15.0% +84.0% 20.0%" in outcome.out
    assert "=1+1: cannot be met" in outcome.out
    assert "=1+1: the spawners fall below it even with no catch." in outcome.out
    assert "Decision table." in outcome.out
    assert "20,000 * 60.0% 40.0% 20.0%" in outcome.out  # an F of 0.25 takes 20,000 t of 90,416 t


def test_every_file_has_the_same_rows_and_the_page_fits_a_phone(cli, stock, tmp_path, visit):
    out = tmp_path / "out"
    document = cli("advice", stock, *SUPPLIED, "--out", out, "--json").json
    assert json.loads((out / "advice.json").read_text(encoding="utf-8"))["scenarios"] == document["scenarios"]
    book = openpyxl.load_workbook(out / "advice-tables.xlsx")
    assert book.sheetnames == ["about", "scenarios", "interim", "states", "decision_table", "kobe"]
    assert (book["scenarios"]["A3"].value, book["scenarios"]["A3"].data_type) == ("=1+1", "s")
    assert r"TAC for 2019 +15\% & 9,200 & 0.097" in (out / "advice-tables.tex").read_text(encoding="utf-8")
    page = visit(out / "advice.html")
    page.set_viewport_size({"width": 360, "height": 700})
    first = page.locator("#sheet-catch-options tbody tr").first.locator("th, td").all_text_contents()
    assert first[:4] == [ODD, "10,000", "0.105", "90,000"]
    colours = page.eval_on_selector_all(
        "#sheet-kobe-f tbody tr:last-child td", "cells => cells.map(each => getComputedStyle(each).backgroundColor)"
    )
    assert [each != "rgba(0, 0, 0, 0)" for each in colours] == [True, False, False]
    assert page.evaluate("document.querySelector('#figure-kobe img').naturalWidth") > 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_sardines_rows_are_what_limit_and_run_give(cli, root):
    path = root / "analyses" / "sardine-2017.toml"
    with pytest.warns(UserWarning, match="cannot supply|Monte Carlo error"):
        table = riskproj.load(path).advice().to_frame().set_index("basis")
    assert table.attrs["notice"].startswith("Stand-in")
    assert table.catch_t["Limit at 20% risk"] == pytest.approx(
        cli("limit", path, "--risk", 0.2, "--json").json["catch_t"]
    )
    assert table.catch_t["Catch in 2015/16"] == pytest.approx(51922 + 3397)
    assert table.risk["Catch in 2015/16"] == pytest.approx(
        cli("run", path, "--set", "catch_2017=55319", "--json").json["risks"]["low_spawners_2017"]["risk"]
    )


def test_the_decision_table_keeps_the_capitals_of_a_unit(made_up, cli):
    swap = {'"1+"\nweight = 1': '"1+"\nper_fish = 1e-6\nunit = "Mt of eggs"'}
    out = cli("advice", made_up([100.0], swap=swap)).out
    assert "Spawners (Mt of eggs)" in out.split("Decision table.")[1] and "mt of" not in out
