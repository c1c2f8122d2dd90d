"""[other_draws], on a stock whose limits can be worked by hand."""

import pandas as pd
import pytest

from riskproj.analysis.questions.limits import Target
from riskproj.analysis.results.run import find_limit
from riskproj.analysis.study.loading import load_analysis
from riskproj.analysis.study.provenance import input_files
from riskproj.report.run.other_draws import range_paragraphs

# No deaths and fish of 1 g, so a draw of n billion can give 1,000 n − floor tonnes.
ANALYSIS = """
format = 1
draws = "own.csv"
other_draws.poor = { file = "poor.csv", title = "a poor stock" }
other_draws.rich = { file = "rich.csv" }
variables = { catch = 0, floor = 1000 }
stock = { ages = [1, 2], start = "2020-01", end = "2021-01", mortality = 0, weight = 1 }
fleets.boats = { selectivity = 1, weight = 1 }
biomass.all = {}
catch = [{ months = ["2020-02", "2020-12"], tonnes = "catch" }]
survey = [{ on = "2020-01", of = "all", tonnes = 9000, cv = 0.05 }]
risks.low = { on = "2021-01", of = "all", below = "floor" }
risks.high = { on = "2021-01", of = "all", below = 2500 }
limit = { risk = "low", solve = "catch", accepted = 0.1, update = false }
"""
BILLIONS = {"own": (4, 9), "poor": (2, 8), "rich": (6, 10)}


@pytest.fixture
def path(tmp_path):
    for name, sizes in BILLIONS.items():
        pd.DataFrame({"numbers.1": sizes * 100, "numbers.2": 0}).to_csv(tmp_path / f"{name}.csv", index=False)
    (tmp_path / "a.toml").write_text(ANALYSIS, encoding="utf-8")
    return tmp_path / "a.toml"


def edit(path, old, new):
    assert old in ANALYSIS
    path.write_text(ANALYSIS.replace(old, new), encoding="utf-8")


def answer(path, risk=0.1, added=False, update=True, of=None, draws=None, **variables):
    study = load_analysis(path, draws, variables)
    return find_limit(study, Target(risk, added), update, of).with_others(study)


def others_t(found):
    return [other.limits[0].catch_t for other in found.others]


def test_a_run_keeps_its_own_limit_as_the_headline_and_adds_the_others(cli, path):
    document = cli("run", path, "--json").json
    assert document["headline"]["catch_t"] == pytest.approx(3000)
    assert [(each["name"], each["title"]) for each in document["other_draws"]] == [
        ("poor", "a poor stock"),
        ("rich", "rich"),
    ]
    assert [each["limits"][0]["catch_t"] for each in document["other_draws"]] == pytest.approx([1000, 5000])


@pytest.mark.parametrize(
    ("question", "expected_t"),
    [
        ({"risk": 0.6}, [7000, 9000]),
        ({"floor": 1500}, [500, 4500]),
        ({"of": "high"}, [None, 3500]),
        ({"floor": 3000, "added": True}, [5000, 3000]),  # half of the poor draws fail anyway
    ],
)
def test_the_others_answer_the_question_that_was_asked(path, question, expected_t):
    assert others_t(answer(path, **question)) == pytest.approx(expected_t)


def test_the_survey_reweights_the_others_unless_it_is_left_out(path):
    edit(path, ", update = false", "")
    assert others_t(answer(path)) == pytest.approx([7000, 9000])
    assert others_t(answer(path, update=False)) == pytest.approx([1000, 5000])


def test_the_words_give_the_range_and_who_gives_what(path):
    [words] = range_paragraphs(answer(path, floor=2499.5), " t")
    assert "all 3 sets" in words and "the limit at 10% runs from unreachable to 3,500 t" in words
    assert "from 0.0% to 50.0%" in words and "unreachable (a poor stock); 3,500 t (rich)" in words
    assert "is unreachable in each" in range_paragraphs(answer(path, floor=20_000), " t")[0]


def test_there_is_no_range_once_the_files_own_draws_are_replaced(cli, path):
    (path.parent / "poor.csv").unlink()
    assert range_paragraphs(answer(path, draws=path.parent / "own.csv"), " t") == []
    edit(path, "biomass.all = {}", 'biomass.all = {}\npublished = { source = "A paper", fingerprint = "200-0" }')
    assert "other_draws" not in cli("run", path, "--json").json


@pytest.mark.parametrize(("text", "cause"), [(None, "no such file"), ("numbers.1\n1\n2\n", "numbers.2")])
def test_bad_other_draws_are_refused_by_name(cli, path, text, cause):
    (path.parent / "rich.csv").unlink()
    if text:
        (path.parent / "rich.csv").write_text(text, encoding="utf-8")
    for refused in (cli("run", path), cli("check", path)):
        assert refused.status == 2 and "other_draws.rich" in refused.err and cause in refused.err


def test_the_other_draws_count_among_the_inputs(path):
    assert [file.name for file in input_files(load_analysis(path))] == ["a.toml", "own.csv", "poor.csv", "rich.csv"]


def test_the_terminal_gives_the_range_for_the_question_shown_but_not_with_draws(cli, path):
    question = "limit", path, "--risk", 0.6, "--set", "floor=1499.5"
    assert "runs from 6,500 t to 8,500 t" in cli(*question).out
    assert len(cli(*question, "--json").json["other_draws"]) == 2
    assert "same checks" in cli("run", path).out
    assert "same checks" not in cli("run", path, "--draws", path.parent / "own.csv").out
