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
