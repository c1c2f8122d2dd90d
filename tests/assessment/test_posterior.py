import numpy as np
import pytest
from scipy.stats import norm

from riskproj.assessment import sampler
from riskproj.assessment.posterior import log_posterior, predicted_recruit_survey

RECRUIT_SURVEY = """recruit_survey_bn = { file = "may.csv", column = "billions", cv = "cv", months = 6, \
caught_before = "caught", bias = { median = 0.8, log_sd = 0.5 }, extra_sd = 0.1 }"""


def _textbook_density(model, point, surveys):
    """The example's density for one point, term by term, with the numbers of its settings file."""
    history, z = model.history(point[:, None]), dict(zip(model.names, point, strict=True))
    total = sum(norm.logpdf(value) for name, value in z.items() if not name.startswith("recruits."))
    a, b = 30 * np.exp(0.7 * z["asymptote.west"]), 60 * np.exp(z["breakpoint.west"])
    for row, year in enumerate(range(2000, 2015)):
        median = a * min(history.spawners_kt[row, 0, 0] / b, 1)
        sigma = 0.6 * np.exp(0.25 * z["recruitment_sigma.west"])
        total += norm.logpdf(z[f"recruits.west.{year}"], np.log(median), sigma)
        total += norm.logpdf(z[f"recruits.south.{year}"], np.log(2) + z["asymptote.south"], 1.2)
    bias = 0.714 * np.exp(0.077 * z["survey_bias.november"])
    extra_sd = 0.25 * np.exp(0.5 * z["survey_extra_sd.november"])
    for (_, *tonnes, cv), biomass in zip(surveys, history.biomass_kt[:, :, 0], strict=True):
        sd = np.sqrt(np.log(1 + cv**2) + extra_sd**2)
        total += norm.logpdf(np.log(tonnes), np.log(1000 * bias * biomass), sd).sum()
    may = 0.8 * np.exp(0.5 * z["survey_bias.may.west"]) * np.exp(z["recruits.west.2009"] - 0.5)
    total += norm.logpdf(np.log(12), np.log(may), np.sqrt(np.log(1.09) + 0.01))
    return total - 50 * sum(np.log(rate / 0.9) ** 2 for rate in history.rate.flat if rate > 0.9)


def test_the_density_equals_the_textbook_one_up_to_a_constant(example):
    (example.folder / "may.csv").write_text("year,billions,cv,caught\n2010,12,0.3,0\n", encoding="utf-8")
    example.edit('recruit_survey_bias = { times = "november", uniform = [0.3, 1] }', RECRUIT_SURVEY)
    model, data = example.load()
    points = np.random.default_rng(5).standard_normal((len(model.names), 6))
    model.log_recruits(points)[:] += np.log([[20.0], [2.0]])
    assert (model.history(points).rate > 0.9).any()
    surveys = np.loadtxt(example.folder / "surveys.csv", delimiter=",", skiprows=1)
    difference = log_posterior(points.T, model, data) - [_textbook_density(model, p, surveys) for p in points.T]
    assert np.ptp(difference) < 1e-8


def test_a_recruit_survey_sees_what_is_left_after_deaths_and_the_early_catch():
    # Half survive each half of the wait: (100 * 0.5 - 10) * 0.5 = 20, of which the survey sees 0.8.
    seen = predicted_recruit_survey(np.array(100.0), np.array(10.0), 4 * np.log(2), 6, np.array(0.8))
    assert seen == pytest.approx(16)


def test_a_history_that_overflows_is_impossible_rather_than_nan(example):
    model, data = example.load()
    assert log_posterior(np.full((1, len(model.names)), 800.0), model, data) == -np.inf


def test_walkers_do_not_start_in_the_neck_where_sigma_vanishes(example):
    example.edit("sigma = { median = 0.6, log_sd = 0.25 }", "sigma = { median = 0.6, log_sd = 0.5 }")
    model, data = example.load()
    start = sampler._start(lambda walkers: log_posterior(walkers, model, data), model, np.random.default_rng(1))
    assert start[:, model.names.index("recruitment_sigma.west")].min() > -1
