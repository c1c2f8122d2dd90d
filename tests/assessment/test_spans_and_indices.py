"""Years with their own level of recruitment, an index of recruits, and a survey that stops early."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from riskproj.assessment.columns import draw_columns
from riskproj.assessment.posterior import log_posterior

SIGMA = "sigma = { median = 0.6, log_sd = 0.25 }"
SOUTH = 'name = "south"'
INDEX = 'recruit_index = { file = "index.csv", column = "n", bias = 2, extra_sd = 0.3 }'


def _with_spans(example, *years, median="70"):
    spans = ", ".join(f"{{ years = {list(pair)}, median_bn = {median} }}" for pair in years)
    example.edit(SIGMA, f"{SIGMA}\nrecruitment.spans = [{spans}]")


def _points(model, count=5):
    points = np.random.default_rng(5).standard_normal((len(model.names), count))
    model.log_recruits(points)[:] += np.log([[20.0], [2.0]])
    return points


def test_a_span_replaces_the_curve_in_its_years_and_no_others(example):
    model, data = example.load()
    points = _points(model)
    z, spawners = dict(zip(model.names, points, strict=True)), model.history(points).spawners_kt[:, 0]
    a, b = 30 * np.exp(0.7 * z["asymptote.west"]), 60 * np.exp(z["breakpoint.west"])
    sigma, expected = 0.6 * np.exp(0.25 * z["recruitment_sigma.west"]), log_posterior(points.T, model, data)
    for year in (2003, 2004, 2005, 2010):
        recruits, curve = z[f"recruits.west.{year}"], a * np.minimum(spawners[year - 2000] / b, 1)
        expected += norm.logpdf(recruits, np.log(70), sigma) - norm.logpdf(recruits, np.log(curve), sigma)
    _with_spans(example, (2010, 2010), (2003, 2005))
    assert log_posterior(points.T, *example.load()) == pytest.approx(expected)


def test_a_span_that_holds_the_last_year_gives_its_recruits_and_has_a_column(example):
    _with_spans(example, (2012, 2015), median="{ median = 900, log_sd = 0.1 }")
    model, _ = example.load()
    draws = draw_columns(model, _points(model, 2000).T, 2015, np.random.default_rng(1))
    assert np.median(draws["span_median.west.2012"]) == pytest.approx(900, rel=0.02)
    assert np.median(draws["recruits.west.2015"]) == pytest.approx(900, rel=0.06)


@pytest.mark.parametrize(("cv_key", "sd"), [("", 0.3), ('cv = "cv", ', np.sqrt(np.log(1.25) + 0.09))])
def test_an_index_sees_the_recruits_of_its_own_year_and_component(example, cv_key, sd):
    model, data = example.load()
    points = _points(model)
    z, before = dict(zip(model.names, points, strict=True)), log_posterior(points.T, model, data)
    (example.folder / "index.csv").write_text("year,n,cv\n2000,3,0.5\n2001,,\n2014,8,0.5\n2015,99,0.5\n", "utf-8")
    example.edit(SOUTH, f"{SOUTH}\n{INDEX.replace('bias', cv_key + 'bias')}")
    seen = sum(norm.logpdf(np.log(n / 2), z[f"recruits.south.{year}"], sd) for year, n in ((2000, 3), (2014, 8)))
    assert np.ptp(log_posterior(points.T, *example.load()) - before - seen) < 1e-8


def test_a_changed_index_or_span_cannot_use_the_checkpoint(cli, example, tmp_path):
    (example.folder / "index.csv").write_text("year,n\n2004,3\n", "utf-8")
    example.edit(SOUTH, f"{SOUTH}\n{INDEX}")
    assert cli("assess", example.path, "--out", tmp_path / "out").status == 0
    assert set(pd.read_parquet(tmp_path / "out" / "draws.parquet")["index_bias.south"]) == {2}
    example.edit("2004,3", "2004,4", "index.csv")
    _with_spans(example, (2003, 2005))
    assert "a run with other settings and data" in cli("assess", example.path, "--out", tmp_path / "out").err


def test_a_row_is_chosen_however_its_label_was_typed(example):
    rows = "year,n,area\n2000,1,South\n2001,1,south.\n2002,1,\uff53outh\n2003,1,south-east\n"
    (example.folder / "index.csv").write_text(rows, "utf-8")
    example.edit(SOUTH, SOUTH + "\n" + INDEX.replace("bias", 'where = { area = "south" }, bias'))
    assert example.load()[1].recruit_indices[1].rows.tolist() == [0, 1, 2]


def test_surveys_after_until_are_passed_over(example):
    example.edit('"west_t"', '"west_t", until = 2002')
    west, south = example.load()[1].surveys_kt
    assert west.rows.tolist() == [0, 1, 2] and len(south.rows) == 16


@pytest.mark.parametrize(
    ("years", "message"),
    [
        ([(2005, 2003)], "spans[1]: write the first of the two years first"),
        ([(1999, 2003)], "component[1].recruitment.spans: the years should be from 2000 to 2015"),
        ([(2005, 2008), (2003, 2005)], "two spans hold the year 2005"),
        ([(2003, 2004, 2005)], "spans[1].years: has 3 entries, but takes at most 2"),
    ],
)
def test_a_bad_span_is_refused(cli, example, tmp_path, years, message):
    _with_spans(example, *years)
    refused = cli("assess", example.path, "--out", tmp_path / "out")
    assert refused.status == 2 and message in refused.err


def test_a_survey_that_stops_before_the_first_year_is_refused(cli, example, tmp_path):
    example.edit('"west_t"', '"west_t", until = 1990')
    assert "until = 1990 leaves no year of west_t" in cli("assess", example.path, "--out", tmp_path / "out").err
