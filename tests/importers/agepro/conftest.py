"""A small made-up case whose results can be worked out by hand: ages 1 to 3+, three years, no random error."""

import pytest

SECTIONS = {
    "CASEID": "A made-up stock",
    "GENERAL": "2020 2022 1 3 1 1 1 0 7",
    "BOOTSTRAP": "2 1000 / stock.BSN",
    "STOCK_WEIGHT": "0 0 / 0.5 1 2 / 0 0 0",
    "SSB_WEIGHT": "-1 0",
    "MEAN_WEIGHT": "0 0 / 0.6 1.2 2.2 / 0 0 0",
    "CATCH_WEIGHT": "-3 0",
    "NATMORT": "0 0 / 0.2 0.2 0.2 / 0 0 0",
    "BIOLOGICAL": "0 / 0 / 0",
    "MATURITY": "0 0 / 1 1 1 / 0 0 0",
    "FISHERY": "0 0 / 1 1 1 / 0 0 0",
    "RECRUIT": "1000 1 50 / 3 / 1 / 1 / 1 / 1 / 800",
    "HARVEST": "0 0 0 / 0 0 0",
}


@pytest.fixture
def write_case(tmp_path):
    """Write the case with some sections changed or, with None, left out. ' / ' stands for a new line."""

    def write(rows="1000 500 250\n" * 2, **changes):
        sections = [f"[{keyword}] / {text}" for keyword, text in (SECTIONS | changes).items() if text is not None]
        path = tmp_path / "stock.INP"
        path.write_text(" / ".join(["AGEPRO VERSION 4.0", *sections]).replace(" / ", "\n") + "\n", encoding="utf-8")
        (tmp_path / "stock.BSN").write_text(rows, encoding="utf-8")
        return path

    return write


@pytest.fixture
def run_case(cli, write_case, tmp_path):
    """Import the case and return the JSON of its run."""

    def run(**changes):
        done = cli("import", "agepro", write_case(**changes), "--out", tmp_path / "out", "--force", "--json").json
        return cli("run", done["analysis"], "--json").json

    return run
