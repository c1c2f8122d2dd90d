import re

import numpy as np
import pandas as pd
import pytest

from riskproj.analysis.results.reversal import reversal
from riskproj.analysis.results.run import find_all
from riskproj.analysis.study.loading import load_analysis
from riskproj.report.run.sentences import ADDED_RISK, input_words


@pytest.fixture(scope="module")
def page(sardine):
    text = (sardine[1] / "report.html").read_text(encoding="utf-8")
    return re.sub(r"<(script|style).*?</\1>|<img.*?>", "", text, flags=re.DOTALL)


def test_the_lead_names_the_reading_that_moves_the_limit_most(sardine, page):
    others = pd.read_csv(sardine[1] / "tables" / "alternatives.csv").query("added").set_index("title").catch_t
    largest = (others - sardine[0].answer.limits[1].catch_t).abs().idxmax()
    lead = page[: page.index("</section>")]
    assert largest == "Only 1-year-olds move" and largest in lead and f"{int(others[largest]):,} t" in lead


def test_a_term_is_explained_once(page):
    assert [page.count(words) for words in (ADDED_RISK, "only because of the survey")] == [1, 1]


def test_only_a_table_beside_published_values_has_chances_as_fractions(page):
    sheets = re.findall(r'id="sheet-(\w+)".*?<tbody>(.*?)</tbody>', page, re.DOTALL)
    assert {name for name, body in sheets if re.search(r"<td>0\.\d{3}\b", body)} == {"table_1a", "table_1b"}


def test_columns_are_named_in_words(sardine, page):
    names = ["numbers.west.5", "survey_bias.november", "recruits.west.2001", "q.3", "move_2016"]
    assert [input_words(sardine[0].study, name) for name in names] == [
        "starting numbers at age 5 (west)",
        "survey bias (november)",
        "recruits in 2001 (west)",
        "q (3)",
        "movement south in 2016",
    ]
    assert "numbers.west" not in page


def test_a_reversal_by_the_survey_matches_a_direct_count(made_up):
    # Half of each draw is caught before the survey. That makes every draw worse off, yet a result of 100,000 t
    # then points to draws of 200,000 t, whose floor is far below them.
    early = '[[catch]]\nmonths = ["2020-01", "2020-01"]\nharvest_rate = "early"\n'
    swap = {"cv = 0.4": "cv = 0.4\nearly = 0", '[[survey]]\non = "2020-01"': f'{early}[[survey]]\non = "2020-02"'}
    tonnes = np.geomspace(30_000, 400_000, 600)
    path = made_up(tonnes / 1000, survey=True, swap={**swap, 'below = "floor"': 'below = "own_t"'},
                   own_t=np.where(tonnes < 110_000, 70_000, 1000))  # fmt: skip
    study = load_analysis(path)
    found = reversal(study, find_all(study).answer.control, "early", [0.0, 0.5])

    def risk(caught, weighted_at):
        weights = np.exp(-0.5 * (np.log(100_000 / (tonnes * (1 - weighted_at))) / 0.4) ** 2)
        return np.average((tonnes < 110_000) & (tonnes * (1 - caught) < 70_000), weights=weights)

    assert (*found.risks, found.risk_unshifted) == pytest.approx((risk(0, 0), risk(0.5, 0.5), risk(0.5, 0)))
    assert found.predicts_less and found.risks[1] < found.risks[0] < found.risk_unshifted
    assert reversal(study, find_all(study).answer.control, "floor", [0.0, 1.0]) is None


YEARS = '[years]\nspawners = "adults"\ntables = ["fleets"]\n'


def test_a_catch_at_the_limit_is_not_rounded_up_where_some_draws_fall_short(made_up, cli):
    # Two draws of twenty may fail, and the third poorest has 80,000.7 t over a floor of 50,000 t.
    path = made_up([10.0, 60.0, 80.0007, *[100.0] * 17], more=YEARS + "at_limit = true")
    out = cli("run", path).out
    assert "is 30,000 t, the limit for 10%" in out and "2020 boats 30,000" in out
    assert re.search(r"2020-01 +100,000 +\S+ to 100,000 +30,000 ", out)


def test_the_f_and_spawners_of_a_point_estimate_are_rounded_alike_in_every_table(made_up, cli):
    swap = {'"2020-02"': '"2020-01"', 'tonnes = "catch"': 'fishing_mortality = 0.2369\ntiming = "continuous"'}
    out = cli("run", made_up([100.0007], limit=False, swap=swap, more=YEARS)).out
    assert "2020-01 100,001 21,093 0.237" in out and "2020 boats 21,093 0.237" in out  # 100,000.7 (1 - exp(-0.2369))


@pytest.mark.parametrize("margins", ["[0]", "[5, 5]"])
def test_a_rules_round_tac_is_recommended_whole(made_up, cli, margins):
    rule = 'rule = "constant_harvest_rate"\ntac = "tac_t"\ninputs = { biomass_t = 100000, harvest_rate = 0.29 }'
    path = made_up([100.0] * 20, more=f"[advice]\n{rule}\nmargin_percent = {margins}")
    assert "10% 49,999 29,000 +5 points 49,999 29,000" in cli("run", path).out
