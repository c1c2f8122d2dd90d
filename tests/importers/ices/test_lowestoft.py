import random
from contextlib import suppress

import numpy as np
import pytest

from riskproj.errors import InputError
from riskproj.importers import lowestoft
from riskproj.importers.lowestoft.table import MOST_BYTES, read_table
from riskproj.importers.options import Options
from tests.importers.ices.made import CAUGHT, WEIGHT, F, N, lowestoft_set, lowestoft_text
from tests.importers.ices.test_flr import SPAWNERS_2006, SPAWNERS_2007

PLAIN = "Weights\n1 4\n2001 2002\n1 3\n1\n0.5 1.25 2\n0.75 1.5 3\n"


def values(tmp_path, text, encoding="utf-8"):
    (tmp_path / "west.txt").write_bytes(text.encode(encoding))
    found, warnings = read_table(tmp_path / "west.txt").values()
    return found.tolist(), warnings


def test_a_set_in_all_four_layouts_is_projected_as_by_hand(imported, tmp_path):
    done = imported(lowestoft_set(tmp_path / "set"), "--mean-f-ages", "2-3")
    years = done.years("--set", "catch=100")
    assert (done.summary["program"], done.summary["warnings"]) == ("lowestoft", [])
    assert years[2007]["spawners_t"]["mean"] == pytest.approx(SPAWNERS_2007)
    assert years[2007]["mean_fishing_mortality"]["mean"] == pytest.approx(0.45)
    assert years[2008]["catch_t"]["mean"] == pytest.approx(100)


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + PLAIN.replace("\n", "\t\t\r\n").replace(" ", "\t") + "\x1a",
        PLAIN.replace(" ", ",").replace("\n", ",,\n"),
        "sep=;\n" + PLAIN.replace(" ", ";").replace(".", ","),
        PLAIN.replace(" ", "\t").replace(".", ","),
        PLAIN.replace("0.5 1.25 2", "0.5, 1.25, 2,").replace("0.75 1.5 3", "7.5D-01, 1.5, 3."),
        PLAIN.replace("0.5", "2001 0.5").replace("0.75", "2002 0.75"),
        PLAIN.replace("2002\n", "2002 years # revised\n\n# a comment\n") + "From the 2003 report\n",
    ],
)
def test_windows_spreadsheet_and_fortran_saves_read_alike(tmp_path, text):
    assert values(tmp_path, text) == ([[0.5, 1.25, 2], [0.75, 1.5, 3]], [])


def test_unread_rows_and_columns_are_warned_of(tmp_path):
    _, warnings = values(tmp_path, PLAIN.replace("1 3", "1 2") + "1 2 3\n", "utf-16")
    assert "from line 8 on are not read" in warnings[0]
    assert "has 3 columns where its header says 2" in warnings[1]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.75 1.5 3\n", "", "has 1 rows of values, but its header calls for 2"),
        ("1.5 3", "1.5", "line 7: has 2 values, but its header calls for 3"),
        ("1.5 3", "1 500 3", "line 7: has 4 values"),
        ("1.25", "1.2S", "line 6: value 2 is '1.2S', which is not a number"),
        ("1.25", "inf", "line 6: value 2 is 'inf'"),
        ("2001 2002", "2002 2001", "line 3: the years 2002 to 2001 are out of order"),
        ("1 3\n", "1 999\n", "past the limit of 200"),
        ("\n1\n", "\n4\n", "line 5: should give the layout"),
        ("\n1\n", "\n", "line 5: should give the layout"),
        ("Weights", "x" * MOST_BYTES, "larger than the limit of 2,000,000 bytes"),
    ],
    ids=lambda text: text[:20],
)
def test_a_damaged_file_is_refused_by_its_line(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        values(tmp_path, PLAIN.replace(old, new))


def test_a_spreadsheets_error_is_a_missing_value_and_no_comment(tmp_path):
    assert np.isnan(values(tmp_path, PLAIN.replace("1.25", "#N/A"))[0]).tolist()[0] == [False, True, False]


def test_files_with_unusual_names_are_known_by_title_or_code_and_the_index_breaks_ties(imported, refusal, tmp_path):
    others = {
        "run1": lowestoft_text("Population numbers (millions)", 2, N.T / 1000),
        "run2": lowestoft_text("Population numbers", 2, 5 * N.T),
        "table3": lowestoft_text("Cod", 27, F.T),
    }
    folder = lowestoft_set(tmp_path / "set", n=None, f=None, **others)
    assert "run1.txt, run2.txt each seem to hold stock numbers" in refusal(folder)
    (folder / "index.txt").write_text("Cod\n1\nC:\\cod\\RUN1.TXT\nwest.txt\nweca.txt\n", encoding="utf-8")
    done = imported(folder / "index.txt")
    assert (done.keys["title"], done.summary["warnings"]) == ("Cod", [])
    assert done.history[2006]["spawners"] == pytest.approx(SPAWNERS_2006)


def test_the_share_landed_splits_the_catch(imported, tmp_path):
    landed = {"lf": lowestoft_text("", 2, 0.6, 3), "lw": lowestoft_text("", 2, 1.5 * WEIGHT.T)}
    row = imported(lowestoft_set(tmp_path / "set", **landed)).years()[2006]
    assert row["landings_t"]["mean"] == pytest.approx(0.9 * (CAUGHT * WEIGHT)[:, -1].sum())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"n": None, "f": None}, "lack stock numbers (n.txt), fishing mortality (f.txt); a projection starts from"),
        ({"mprop": None, "weca": None}, "lack M before spawning (mprop.txt), catch weights (weca.txt)"),
        ({"n": "Stock numbers\n1 13\n"}, "n.txt: ends before the first and the last year"),
        ({"f": lowestoft_text("", 1, F.T[:, :2], ages=(1, 2))}, "f.txt: has the ages 1-2, but n.txt has 1-3"),
        ({"west": lowestoft_text("", 4, 1, 3, (1990, 2002))}, "west.txt has no value for age 1 in 2004-2006"),
    ],
)
def test_an_incomplete_set_is_refused_with_what_it_lacks(refusal, tmp_path, changes, words):
    assert words in refusal(lowestoft_set(tmp_path / "set", **changes))


@pytest.mark.filterwarnings("error")
def test_a_mutated_set_is_read_or_refused_and_never_crashes(tmp_path):
    rng, folder = random.Random(1), lowestoft_set(tmp_path / "set")
    pieces = [
        b"",
        b"\n",
        b" ",
        b",",
        b";",
        b"#",
        b'"',
        b"-",
        b"0",
        b"9999",
        b"e308",
        b"NA",
        b"\0",
        b"\xff",
        "²".encode(),
    ]
    paths, read = sorted(folder.iterdir()), 0
    for _ in range(200):
        path = rng.choice(paths)
        original = data = path.read_bytes()
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            data = data[:at] + rng.choice(pieces) + data[at + rng.choice([0, 1, 1, 5]) :]
        path.write_bytes(data)
        with suppress(InputError):
            assessment = lowestoft.read(folder, Options())
            rows = (
                *assessment.mortality.rows,
                *assessment.spawning.weight.rows,
                *assessment.fleets[0].selectivity.rows,
            )
            numbers = np.concatenate([list(assessment.point.values()), *(row.values for row in rows)])
            assert ((numbers >= 0) & np.isfinite(numbers)).all()
            read += 1
        path.write_bytes(original)
    assert 20 < read < 180
