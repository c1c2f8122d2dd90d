"""A made-up stock whose limits can be worked out by hand, and a real browser."""

import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from riskproj.analysis.results.run import find_all
from riskproj.analysis.study.loading import load_analysis
from riskproj.report.run.folder import write_report

# One age that neither dies nor grows, with fish of 1 g: a draw of N billion is 1000 N t, and a catch just subtracts.
STOCK = """
format = 1
title = "Made-up stock"
draws = "draws.parquet"
[variables]
catch = 0
floor = 50000
result = 100000
cv = 0.4
[stock]
components = ["fish"]
ages = [0, 1]
start = "2020-01"
end = "2023-01"
start_ages = "1+"
mortality = 0
[fleets.boats]
selectivity = 1
weight = 1
[biomass.adults]
ages = "1+"
weight = 1
[[catch]]
months = ["2020-02", "2020-12"]
tonnes = "catch"
[risks.low]
on = "2021-01"
of = "adults"
below = "floor"
"""
LIMIT = """
[limit]
risk = "low"
solve = "catch"
accepted = [0.1]
added = [0.05]
"""
SURVEY = """
[[survey]]
on = "2020-01"
of = "adults"
tonnes = "result"
cv = "cv"
"""


@pytest.fixture
def made_up(tmp_path):
    """Write the analysis and its draws. `swap` replaces text, and `more` is added at the end."""

    def write(billions=None, limit=True, survey=False, more="", swap=(), **columns):
        if billions is None:
            billions = np.random.default_rng(1).lognormal(np.log(100), 0.45, 600)
        pd.DataFrame({"numbers.fish.1": billions, **columns}).to_parquet(tmp_path / "draws.parquet")
        text = STOCK + SURVEY * survey + LIMIT * limit + more
        for old, new in dict(swap).items():
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "stock.toml").write_text(text, encoding="utf-8")
        return tmp_path / "stock.toml"

    return write


@pytest.fixture(scope="session")
def sardine(root, tmp_path_factory):
    """The sardine findings, and the folder of their report."""
    found = find_all(load_analysis(root / "analyses" / "sardine-2017.toml"))
    return found, write_report(found, tmp_path_factory.mktemp("sardine")).parent


@pytest.fixture(scope="module")
def browser():
    chosen = os.environ.get("RISKPROJ_BROWSER")
    names = [chosen] if chosen else ["chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("no Chromium on PATH; install it, or name it in RISKPROJ_BROWSER")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield (chromium := playwright.chromium.launch(executable_path=path))
        chromium.close()


@pytest.fixture
def visit(browser):
    """Open a local file, offline. The test fails on any console message, script error, dialog or request."""
    context, faults, opened = browser.new_context(offline=True), [], set()
    context.set_default_timeout(60_000)

    def open_page(file):
        page = context.new_page()
        opened.add(Path(file).as_uri())
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda r: r.url in opened or r.url.startswith("data:") or faults.append(r.url))
        page.goto(Path(file).as_uri())
        return page

    yield open_page
    context.close()
    assert not faults
