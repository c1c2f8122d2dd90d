"""What is not covered, or is wrong, is refused by name, and nothing is written."""

import random
import re

import pytest

from riskproj.analysis.results.run import find_all
from riskproj.analysis.study.loading import load_analysis
from riskproj.errors import InputError
from riskproj.importers.importing import import_assessment

ONE = "1000 1 50 / {} / 1 / 1 / 1 / {}"
TWO_MODELS = "2020 2022 1 3 1 1 2 0 7"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        *(({"RECRUIT": ONE.format(n, "")}, f"recruitment model {n} (") for n in (1, 9)),
        ({"GENERAL": "2020 2022 1 3 1 1 1 1 7"}, "lacks [DISCARD]"),
        ({"RECRUIT": ONE.format(2, "2 / 5 9 / 100 0")}, "spawners must be above 0"),
        ({"RECRUIT": ONE.format(15, "1 2")}, "recruitments must be at least 2"),
        ({"RECRUIT": ONE.format(18, "1 1 -50 / 0 / 0 0 0")}, "would draw for ever"),
        ({"NATMORT": "0 0 / 0.2 0.2 0.2 0,2 / 0 0 0"}, "'0,2' is not a number"),
        ({"GENERAL": "2020 2022 0 2 1 1 1 0 7"}, "first age of 0"),
        ({"GENERAL": "2020 2022 2 4 1 1 1 0 7", "RECRUIT": ONE.format(5, "9 9 0")}, "first age of 2"),
        ({"GENERAL": "2020 9999999 1 3 1 1 1 0 7"}, "line 5, [GENERAL]: the last year must be at most"),
        ({"GENERAL": "2020 2022 1 3 1.5 1 1 0 7"}, "whole number"),
        ({"NATMORT": "1 0 / mortality.txt"}, "[NATMORT]: values read from a separate file"),
        ({"NATMORT": "-1 0"}, "source flag must be at least 0"),
        ({"SSB_WEIGHT": "-2 0"}, "source flag must be at least -1"),
        ({"NATMORT": "0 0 / 0,2 0,2 0,2 / 0 0 0"}, "'0,2' is not a number; write a decimal point"),
        ({"NATMORT": "0 0 / 0.2 0.2 / 0 0 0"}, "needs 3 number(s) for the means at age, but has 2"),
        ({"NATMORT": "0 0 / 0.2 nan 0.2 / 0 0 0"}, "'nan' is not a number"),
        ({"NATMORT": "0 0 / .2 .2 .2 / .3 .3 .3 / .3 .3 .3 / 0 0 0"}, "[NATMORT]: has a line too many"),
        ({"NATMORT": "0 1 / .2 .2 .2 / 0 0 0"}, "[NATMORT]: ends here"),
        ({"BOUNDS": "2 1"}, "the mean 2.2 is above its bound of 2; raise it in [BOUNDS]"),
        ({"FISHERY": "0 0 / 0 0 0 / 0 0 0"}, "selectivity is 0 at every age"),
        ({"MATURITY": None}, "lacks [MATURITY]"),
        ({"REFPOINTS": "1 0 0 0"}, "did you mean 'REFPOINT'"),
        ({"HARVEST": "0 0 0 / 0 0 0 / [harvest] / 0 0 0 / 1 1 1"}, "[HARVEST] is given twice"),
        ({"HARVEST": "0 0 0 / 0 500 0"}, "the F of 2021"),
        ({"RECRUIT": ONE.format(8, "-6 0.5")}, "floor of 0.001"),
        ({"RECRUIT": ONE.format(20, "1 / 5")}, "number of recruitments must be at least 2"),
        ({"GENERAL": TWO_MODELS, "RECRUIT": "1 1 9 / 3 3 / .5 .4"}, "add up to 0.9"),
        ({"GENERAL": TWO_MODELS, "RECRUIT": "1 1 9 / 13 3 / .5 .5 / .5 .5 / .5 .5 / 6 1 / .5 0"}, "in a mixture"),
        ({"PSTAR": "1 / 0.5 / 0.3 / 2021"}, "sets that year by F"),
        ({"PSTAR": "1 / 40 / 0.3 / 2021"}, "P* levels must be at most 1"),
        ({"PSTAR": "1 / 0.5 / 0.3 / 2021", "REBUILD": "2022 1 0 50"}, "P* together with [REBUILD]"),
        ({"REBUILD": "2030 1 0 50"}, "target year must be at most 2022"),
        ({"REBUILD": "2021 1 1 50"}, "no F to solve for"),
        ({"BOOTSTRAP": r"2 1000 / C:\runs\stocks.BSN"}, "did you mean 'stock.BSN'"),
        ({"BOOTSTRAP": "3 1000 / stock.BSN"}, "has 2 rows"),
        ({"rows": "9 5 2\n9 5 2 1\n"}, "stock.BSN, line 2: has 4 numbers"),
        ({"rows": "9 5 2\n9 -5 2\n"}, "stock.BSN, line 2: numbers at age must lie between"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(cli, write_case, tmp_path, changes, words):
    outcome = cli("import", "agepro", write_case(**changes), "--out", tmp_path / "out")
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("text", "words"), [("", "not an AGEPRO input"), ("AGEPRO VERSION 5.0", "version 5.0")])
def test_other_files_and_versions_are_refused(tmp_path, text, words):
    (tmp_path / "other.INP").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        import_assessment([tmp_path / "other.INP"], tmp_path / "out", program="agepro")


SEEDS = [
    {"HARVEST": "1 2 0 / 100 100 0.2", "PSTAR": "2 / 0.2 0.5 / 0.3 / 2021", "RECRUIT": ONE.format(14, "3 / 5 9 7")},
    {"HARVEST": "1 0 0 / 100 0.2 0.2", "REBUILD": "2022 2000 0 75", "RECRUIT": ONE.format(11, "1 .001 .2 / .5 .1")},
    {
        "GENERAL": "2020 2022 1 3 2 2 3 0 7",
        "FISHERY": "0 0 / 1 1 1 / 0 0.2 0.5 / 0.1 0.1 0.1 / 0 0 0",
        "MATURITY": "0 1 / 0.2 1 1 / 0.3 1 1 / 0.3 1 1 / 0.1 0.1 0.1",
        "RECRUIT": "1000 1 9 / 5 19 20 / 1 0 0 / .2 .3 .5 / 0 0 1 / 900 99 .2 / 1 .2 6 / .1 / 1 2 3 / 2 / 700 800",
        "HARVEST": "1 0 0 / 100 0.1 0.1 / 50 0.2 0.1",
        "RETROADJUST": "0.9 0.9 1",
        "REFPOINT": "1000 1500 1500 0.2",
        "BOUNDS": "10 0.6",
    },
    {
        "GENERAL": "2020 2022 1 3 2 1 4 1 7",
        "DISCARD": "0 0 / 0.5 0.1 0 / 0.1 0.1 0",
        "DISC_WEIGHT": "-4 0",
        "RECRUIT": "1000 1 9 / 4 7 16 21 / 1 0 0 0 / .2 .3 .3 .2 / 0 0 0 1 / 2 2 / 5 9 / 9 8 / 7 9 / 20 30 / 10 / "
        "2 1.5 900 .1 / 1 .01 .5 / .1 / 1 2 3 / 2 / 700 800 / 1000",
        "HARVEST": "1 2 0 / 100 100 0.2",
    },
]
WORDS = ["0", "1", "2", "-1", "0.5", "99", "1e15", "1e-300", "1e999", "nan", "1,5", "x", "[", "\x1b", "9" * 400, ""]


def mutated(text, chance):
    """Change one word, one character or one line, or cut the file off."""
    kind, lines, at = chance.random(), text.split("\n"), chance.randrange(len(text))
    if kind < 0.7:
        word = chance.choice(list(re.finditer(r"(?<!\S)[-.\d]+", text)))
        return text[: word.start()] + chance.choice(WORDS) + text[word.end() :]
    if kind < 0.85:
        return text[:at] + chance.choice([chr(chance.randrange(256)) + text[at + 1 :], ""])
    row = chance.randrange(len(lines))
    lines[row : row + 1] = chance.choice([[], [lines[row]] * 2, [chance.choice(lines)]])
    return "\n".join(lines)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_a_damaged_file_is_refused_by_name_or_runs_to_finite_results(write_case, tmp_path, seed):
    path, chance, ran, refused = write_case(**SEEDS[seed]), random.Random(seed), 0, 0
    text = path.read_text(encoding="utf-8")
    for trial in range(120):
        path.write_text(mutated(text, chance), encoding="utf-8")
        out = tmp_path / str(trial)
        try:
            analysis = import_assessment([path], out, program="agepro").analysis
        except InputError as error:
            assert all(problem.startswith(str(tmp_path / "stock.")) for problem in error.problems)
            assert not out.exists()
            refused += 1
            continue
        years = find_all(load_analysis(analysis)).projection.years
        assert all(0 <= each.mean < 1e60 for year in years for each in (year.spawners_t, year.catch_t))
        ran += 1
    assert ran > 8 and refused > 40


def test_a_bootstrap_file_above_the_limit_of_size_is_refused(cli, write_case, tmp_path, monkeypatch):
    monkeypatch.setattr("riskproj.importers.agepro.bootstrap._MOST_BYTES", 20)
    outcome = cli("import", write_case(), "--out", tmp_path / "out")
    assert outcome.status == 2 and "stock.BSN" in outcome.err and "limit" in outcome.err
