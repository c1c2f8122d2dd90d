"""NOAA's two Gulf of Maine haddock examples, against the output of AGEPRO 4.2 that comes with them."""

import re

import numpy as np
import pytest

from riskproj.analysis.results.run import find_all
from riskproj.analysis.study.loading import load_analysis
from riskproj.importers.importing import import_assessment

PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
TABLES = {
    "spawners_t": ("Spawning Stock Biomass", 1000),
    "catch_t": ("Landings", 1000),
    "fishing_mortality": ("Total Fishing Mortality", 1),
}


@pytest.fixture(scope="module")
def analyses(reference, tmp_path_factory):
    files = {example: reference / "agepro" / f"Example{example}.INP" for example in (2, 3)}
    return {n: import_assessment([file], tmp_path_factory.mktemp("case")).analysis for n, file in files.items()}


@pytest.fixture(scope="module")
def results(analyses):
    return {example: find_all(load_analysis(path)).to_dict() for example, path in analyses.items()}


@pytest.fixture(scope="module")
def at_agepros_f(analyses):
    """Example 3, projected at the rebuilding F that AGEPRO found."""
    path = analyses[3].with_name("fixed.toml")
    path.write_text(analyses[3].read_text(encoding="utf-8").replace("at_limit = true", ""), encoding="utf-8")
    return find_all(load_analysis(path, variables={"rebuilding_f": 0.0445})).to_dict()


def printed(reference, example, heading):
    """The rows of the table under a heading in AGEPRO's output, without their years."""
    text = (reference / "agepro" / f"Example{example}.out").read_text(encoding="ascii")
    found = re.search(rf"^{heading}\s+Year.*\s+((?:20\d\d .*\n)+)", text, re.MULTILINE)
    return np.array([line.split()[1:] for line in found[1].splitlines()], dtype=float)


def test_the_p_star_catches_are_agepros_in_order(results):
    limits = results[2]["limits"]
    assert [limit["accepted_risk"] for limit in limits] == [0.1, 0.2, 0.3, 0.4, 0.5]
    assert [limit["catch_t"] for limit in limits] == pytest.approx([1780, 1998, 2176, 2332, 2497], rel=0.012)


def test_the_rebuilding_f_is_agepros(results):
    [limit] = results[3]["limits"]
    assert limit["fishing_mortality"] == pytest.approx(0.0445, abs=0.005)


def test_agepros_rebuilding_f_rebuilds_three_quarters_of_trajectories(at_agepros_f):
    assert 1 - at_agepros_f["risks"]["not_rebuilt"]["risk"] == pytest.approx(0.75, abs=0.015)


def assert_tables_agree(reference, example, years, quantity):
    heading, unit = TABLES[quantity]
    mean, sd = unit * printed(reference, example, rf"{heading}(?: +x .*)?").T
    quantiles = dict(zip(PERCENTILES, unit * printed(reference, example, f"{heading} Distribution").T, strict=True))
    ours, rounding = [year[quantity] for year in years], unit * 0.00005  # AGEPRO prints four decimals
    assert [year["year"] for year in years] == list(range(2014, 2021))
    assert [each["mean"] for each in ours] == pytest.approx(mean, rel=0.01)
    assert [each["median"] for each in ours] == pytest.approx(quantiles[50], rel=0.02)
    assert [each["sd"] for each in ours] == pytest.approx(sd, rel=0.05, abs=rounding)
    for level in PERCENTILES[1:-1]:
        assert [each["percentiles"][level] for each in ours] == pytest.approx(quantiles[level], rel=0.04)


@pytest.mark.parametrize("quantity", TABLES)
def test_the_yearly_tables_at_our_own_last_p_star_catch_are_agepros(reference, results, quantity):
    assert_tables_agree(reference, 2, results[2]["years"], quantity)


def test_spawners_at_our_own_rebuilding_f_are_agepros(reference, results):
    assert_tables_agree(reference, 3, results[3]["years"], "spawners_t")


@pytest.mark.parametrize("quantity", TABLES)
def test_the_yearly_tables_at_agepros_rebuilding_f_are_agepros(reference, at_agepros_f, quantity):
    """Catch and F are in proportion to the solved F, whose own tolerance is 11%; so they are compared at one F."""
    assert_tables_agree(reference, 3, at_agepros_f["years"], quantity)
