"""Southern New England yellowtail flounder of 2016, against WHAM's own output."""

import pytest

from tests.importers.editing import answer, years_of


@pytest.fixture
def yellowtail(published):
    return published("wham/")


@pytest.fixture
def done(imported, yellowtail):
    return imported(yellowtail.source)


def test_the_last_year_is_the_fits_own(done, yellowtail):
    assert (done.summary["uncertainty"], done.summary["replay"]["status"]) == ("none", "agrees")
    assert "no sdrep$cov" in done.said and not done.summary["warnings"]
    yellowtail.check("", lambda _, year: done.history[year]["spawners"], "spawners_at_start")
    years = years_of(done)
    yellowtail.check_run("", years)
    assert list(years) == [2016, 2017, 2018, 2019]


def test_static_reference_points_are_the_fits_own(done, yellowtail):
    spawners = answer(done, "reference")["spawners_spr_40"]["median"]
    yellowtail.check("means of 2012-2016", lambda *_: spawners)
    done.keys["stock"]["mean_f_ages"] = "6"
    yellowtail.check("means of 2012-2016; F at age 6", lambda *_: answer(done, "reference")["f_spr_40"]["median"])


def test_the_last_years_f40_is_the_fits_own(done, yellowtail):
    done.keys["stock"]["mean_f_ages"] = "4"
    done.keys["reference"] = {"spr": [0.4], "year": 2016}
    found = answer(done, "reference")["f_spr_40"]["median"]
    yellowtail.check("inputs of 2016; highest F at age", lambda *_: found)
