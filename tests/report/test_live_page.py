"""The page's controls, in a real browser, against limits that Python finds by running the analysis again."""

import numpy as np
import pandas as pd
import pytest

from riskproj.analysis.questions.advice import advice
from riskproj.analysis.questions.limits import Target
from riskproj.analysis.results.run import find_all, find_limit
from riskproj.analysis.results.what_if import what_if
from riskproj.analysis.study.loading import load_analysis
from riskproj.report.common import numbers
from riskproj.report.run.folder import gather
from riskproj.report.run.page.live import MOST_VALUES
from riskproj.report.run.page.report import report_page

_NO_CAP = {"mortality = 0": "mortality = 0\nmax_harvest_rate = 1"}


def page_alone(path):
    """The page without its figures, which take most of the time."""
    found = find_all(load_analysis(path))
    page = report_page(gather(found, None)[0], [], what_if(found.study, found.answer.control, MOST_VALUES))
    path.with_suffix(".html").write_text(page, encoding="utf-8")
    return path.with_suffix(".html")


def ask(page, percent, added=False, **fields):
    page.check("#added" if added else "#total")
    for name, value in {"risk": percent, **fields}.items():
        page.fill(f"#{name}", str(value))


def shown(page):
    return page.evaluate(
        "['limit', 'remark', 'at-zero', 'effective'].map(id => document.getElementById(id).textContent)"
    )


def assert_shows(page, limit, draws):
    value, remark, at_zero, effective = shown(page)
    if limit.status == "met":
        assert value == numbers.cut(limit.value) + " t" * (limit.catch_t is not None)
        assert remark == f"90% Monte Carlo interval: {numbers.interval(limit)}"
    else:
        assert value.lower() == limit.status
    assert at_zero == numbers.percent(limit.risk_at_zero)
    if page.is_visible("#shortfall") and limit.status != "unbounded":
        assert page.text_content("#shortfall") == numbers.percent(limit.shortfall_weight)
    assert effective == f"{limit.effective_draws:,.0f} of {draws:,}"


def test_the_sardine_controls_find_the_limits_that_python_finds(sardine, visit):
    found, folder = sardine
    page, statuses = visit(folder / "report.html"), set()
    for move, result, cv, update in [(0.37, 183356, 0.353, True), (0, 120000, 0.2, True), (0.6, 250000, 0.5, True),
                                     (0.1, 183356, 0.353, False)]:  # fmt: skip
        changes = {"move_2016": move, "survey_2016": result, "survey_cv_2016": cv}
        study = load_analysis(found.study.path, variables=changes)
        page.select_option("#scenario", label=f"Movement south in 2016 at {move}")
        page.fill("#result", str(result))
        page.fill("#cv", str(cv))
        page.set_checked("#use-survey", update)
        for percent, added in [(1, False), (35, False), (5, True), (100, False)]:
            ask(page, percent, added)
            [limit] = find_limit(study, Target(percent / 100, added), update).limits
            assert_shows(page, limit, study.draws.count)
            statuses.add(limit.status)
    assert statuses == {"met", "unreachable", "unbounded"}


def test_the_recommended_tac_follows_the_survey_and_the_risk(sardine, visit):
    found, folder = sardine
    page = visit(folder / "report.html")
    assert page.is_visible("#shortfall")
    # The rule is quadratic, then linear, in these results; it binds at the first and the limit at the others.
    for result, percent in [(91234, 60), (183356, 20), (333333, 20)]:
        study = load_analysis(found.study.path, variables={"survey_2016": result})
        wanted = advice(study, find_limit(study, Target(percent / 100)).limits)
        ask(page, percent, result=result)
        tacs = [float(page.text_content(f"#{id}")[:-2].replace(",", "")) for id in ("rule-tac", "tac-0", "tac-1")]
        expected = [wanted.outputs[wanted.tac_output], *(each.tac_t for each in wanted.recommendations)]
        assert tacs == pytest.approx(expected, abs=1.2)
    ask(page, 1)
    assert page.text_content("#tac-0") == "none"


def test_the_shortfall_is_a_count_of_the_draws_below_the_limit(made_up, visit):
    # Draw i has 1000 i t, and fails 100 t short of that. The 61st sets the limit, which the first 60 cannot supply.
    page = visit(page_alone(made_up(np.arange(1.0, 101), swap={"floor = 50000": "floor = 100", **_NO_CAP})))
    ask(page, 60)
    assert (shown(page)[0], page.text_content("#shortfall")) == ("60,899 t", "60.0%")


def test_a_saved_link_opens_the_same_view(sardine, visit):
    page = visit(sardine[1] / "report.html")
    first = shown(page)
    page.select_option("#scenario", label="Movement south in 2016 at 0.1")
    ask(page, 25, result=150000, cv=0.4, trial=12000)
    page.click("#save")
    link, view = page.input_value("#link"), page.inner_text(".outcome")
    assert link == page.url and shown(page) != first
    page.click("#reset")
    assert shown(page) == first
    page.goto(link)
    page.reload()
    assert page.inner_text(".outcome") == view
    page.goto(link.replace("0.1", "0.11"))
    page.wait_for_selector("#bad-link")
    assert shown(page) == first


def test_the_sardine_page_fits_a_phone_and_shows_every_figure(sardine, visit):
    page = visit(sardine[1] / "report.html")
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    drawn = page.evaluate("[...document.images].filter(image => image.naturalWidth).length")
    assert drawn == len(list((sardine[1] / "figures").glob("*.svg")))


def test_the_keyboard_alone_moves_a_limit_that_is_known_by_hand(made_up, visit):
    # Draw i is 1000 (i + 50.00075) t, so it falls below 50,000 t at a catch of 1000 i + 0.75 t.
    page = visit(page_alone(made_up(np.arange(1, 101) + 50.00075)))
    assert shown(page)[0] == "11,000 t"  # 10 draws may fail; rounding to the nearest would give 11,001
    page.focus("#total")
    for key in ["Tab", "Tab", "ArrowRight", "ArrowRight"]:
        page.keyboard.press(key)
    assert (page.input_value("#risk"), shown(page)[0]) == ("11", "12,000 t")
    page.fill("#trial", "25500")
    assert page.text_content("#trial-risk") == "25.0%"
    page.press("#reset", "Enter")
    assert shown(page)[0] == "11,000 t"


_YEARLY = {
    'tonnes = "catch"': 'tonnes = "catch"\nevery_year_until = "2022-12"',
    'on = "2021-01"': 'years = [2021, 2023]\nwhen = "worst_year"',
}
_RECRUITS = """
[simulation]
trajectories_per_draw = 3
[recruitment.steady]
kind = "constant"
a = 8
sigma = 0.8
bias_correction = true
[[recruits]]
on = "2020-01"
every_year_until = "2023-01"
model = "steady"
"""
_RANDOM = np.random.default_rng(2)
_STICKY = np.convolve(_RANDOM.normal(size=619), np.ones(20) / np.sqrt(20), "valid")
_SHUFFLE = _RANDOM.permutation(600)
CASES = {
    "worst year of several trajectories": {"swap": _YEARLY, "more": _RECRUITS},
    "exact log sd and smoothed weights": {
        "swap": {'cv = "cv"': 'cv = "cv"\nlog_sd = "exact"'},
        "more": "[simulation]\nsmooth_weights = true",
        "log_weight": _RANDOM.normal(0, 0.6, 600),
    },
    "an uncertain variable and an earlier survey": {
        "swap": {"floor = 50000": "floor = { values = [40000, 60000], weights = [3, 1] }",
                 "[[survey]]": '[[survey]]\non = "2020-01"\nof = "adults"\ntonnes = 90000\ncv = 0.7\n[[survey]]'},
    },
    "sticky chains in shuffled rows": {
        "billions": (100 * np.exp(0.45 * _STICKY))[_SHUFFLE], "chain": _SHUFFLE // 300 + 1, "draw": _SHUFFLE % 300 + 1,
    },
    "a limit on fishing mortality": {"swap": {'tonnes = "catch"': 'fishing_mortality = "catch"'}},
    "draws that nothing can make fail": {"swap": {"floor = 50000": "floor = 5000"}},
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_the_controls_agree_with_python_for(case, made_up, visit):
    path = made_up(survey=True, **CASES[case])
    page, study = visit(page_alone(path)), load_analysis(path, variables={"result": 85000, "cv": 0.5})
    statuses = set()
    for percent, added in [(20, False), (7.5, True), (85, False)]:
        ask(page, percent, added, result=85000, cv=0.5)
        [limit] = find_limit(study, Target(percent / 100, added)).limits
        assert_shows(page, limit, 600)
        statuses.add(limit.status)
    assert "met" in statuses


def test_one_draw_with_many_futures_has_pythons_interval(made_up, visit):
    path = made_up(billions=[100.0], swap=_YEARLY, more=_RECRUITS.replace("per_draw = 3", "per_draw = 400"))
    page = visit(page_alone(path))
    ask(page, 20, False)
    [limit] = find_limit(load_analysis(path), Target(0.2)).limits
    assert limit.interval[0] < limit.value < limit.interval[1]
    assert_shows(page, limit, 1)


@pytest.mark.parametrize("counts", [(300, 200), (3, 2)])
def test_an_ensemble_has_pythons_interval(counts, made_up, visit):
    members = '[members.a]\ndraws = "a.csv"\n[members.b]\ndraws = "b.csv"\nweight = 2'
    path = made_up(swap={**_YEARLY, 'draws = "draws.parquet"': members}, more=_RECRUITS.replace("w = 3", "w = 30"))
    for name, count in zip("ab", counts, strict=True):
        table = pd.DataFrame({"numbers.fish.1": 100 + 9 * _STICKY[:count], "draw": np.arange(count)})
        table.sample(frac=1, random_state=1).to_csv(path.with_name(f"{name}.csv"), index=False)
    page = visit(page_alone(path))
    ask(page, 20)
    assert_shows(page, find_limit(load_analysis(path), Target(0.2)).limits[0], sum(counts))


def test_a_cv_that_differs_between_draws_holds_until_one_is_typed(made_up, visit):
    path = made_up(survey=True, swap={"cv = 0.4": 'cv = "own_cv"'}, own_cv=np.linspace(0.2, 0.6, 600))
    page = visit(page_alone(path))
    assert_shows(page, find_limit(load_analysis(path), Target(0.1)).limits[0], 600)
    page.fill("#cv", "0.3")
    assert_shows(page, find_limit(load_analysis(path, variables={"cv": 0.3}), Target(0.1)).limits[0], 600)


@pytest.mark.parametrize(
    ("fields", "limit", "reason"),
    [
        ({"result": 5_000_000}, "Beyond the draws", "Too few draws"),
        ({"cv": 35}, "–", "fraction"),
        ({"result": ""}, "–", "above 0"),
        ({"risk": 101}, "–", "between 0 and 100"),
    ],
)
def test_no_limit_is_shown_for_a_value_that_cannot_give_one(fields, limit, reason, made_up, visit):
    page = visit(page_alone(made_up(survey=True)))
    ask(page, 10, **fields)
    assert shown(page)[0] == limit
    assert reason in page.inner_text("#doubt")


@pytest.mark.parametrize(("billions", "limit"), [([80.0005], "30,000 t"), ([0.0] * 50, "Unreachable")])
def test_the_controls_work_on_one_draw_and_on_an_extinct_stock(billions, limit, made_up, visit):
    assert shown(visit(page_alone(made_up(billions))))[0] == limit


def test_a_million_draws_give_a_small_page_that_says_it_subsamples(made_up, visit):
    file = page_alone(made_up(np.random.default_rng(3).uniform(50, 150, 1_000_000)))
    assert file.stat().st_size < 3_000_000  # figures may add 1.8 MB
    page = visit(file)
    assert "of the 1,000,000 draws" in page.inner_text("#subsample")
    assert float(shown(page)[0][:-2].replace(",", "")) == pytest.approx(10_000, rel=0.03)
