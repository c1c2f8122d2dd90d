"""Likely slips get a warning that names them and can be ended; what has no meaning is refused."""

import pytest
from pytest import approx

from riskproj import InputError

YEAR = '[[catch]]\nmonths = ["2025-01", "2025-12"]\n'
RECRUITS = '[[recruits]]\non = "2026-01"\nmodel = "r"\n[recruitment.r]\n'
CURVE = RECRUITS + 'kind = "beverton_holt"\nspawners = {}\nsigma = 0\n'
RULE = YEAR + 'rule = "r"\n[rules.r]\nkind = "ramp"\nof = {}\n'
NUMBERS = {"numbers.1": [0.5], "numbers.2": [0.3], "numbers.3": [0.2]}
HISTORY = {f"r.{2020 + n}": [r] for n, r in enumerate((0.3, 0.4, 0.45))}
FIT = 'fit = { spawners = "s", recruits = "r", years = [2019, 2021], lag = 1 }'


def by_age(stem, *values):
    return {f"{stem}.{age}": [value] for age, value in enumerate(values, 1)}


def spawners(unit):
    return HISTORY | {f"s.{2019 + n}": [each * unit] for n, each in enumerate((20, 40, 60))}


# Each has a place, the words of its warning, and the file and draws with {} for a wrong and then a sound value.
SLIPS = [
    ("recruitment.r", "500 times the starting numbers", RECRUITS + 'kind = "constant"\nsigma = 0\na = {}', 500, 0.5),
    ("recruitment.r", "only 1/2,000", RECRUITS + 'kind = "constant"\nsigma = 0\na = {}', 0.0005, 0.5),
    ("recruitment.r", "times the starting", RECRUITS + 'kind = "resample"\nhistory.values = [{}]', 500, 0.5),
    ("recruitment.r", "times the starting", CURVE + "b = 20000\na = {}", 600, 0.6),
    ("recruitment.r.b", "about 20 t", CURVE + "a = 0.6\nb = {}", 20, 20_000),
    ("recruitment.r.b0", "about 200 t", CURVE + "r0 = 0.6\nsteepness = 0.7\nb0 = {}", 200, 200_000),
    ("years.below", "about 65 t", "[years]\nbelow = {}", 65, 65_000),
    (
        "rules.r.parameters.upper_t",
        "about 80 t",
        RULE + "parameters.harvest_rate = 0.1\nparameters.upper_t = {}",
        80,
        8e4,
    ),
    ("catch[1].leaves", "about 70 t", YEAR + "leaves.of.ages = 'all'\nleaves.level = {}", 70, 70_000),
    ("catch[1]", "100 times", YEAR + "billions = {}", 100, 0.1),
    (
        "catch[1]",
        "catches nothing",
        "[stock]\nnumbers = [{}, 1, 1]\n[fleets.trawl]\nages = 1\n" + YEAR + "harvest_rate = 0.1",
        0,
        1,
    ),
]


@pytest.mark.parametrize(("place", "words", "text", "wrong", "sound"), SLIPS)
def test_a_slip_is_warned_of_until_it_is_mended_or_said_to_be_meant(ran, place, words, text, wrong, sound):
    def filled(value):
        return str(value).join(text.rsplit("{}", 1))

    assert ran(filled(wrong)).warned(place, words)
    assert not ran(filled(sound)).warned(place, "meant")
    assert not ran(f'meant = ["{place}"]\n' + filled(wrong)).warned(words)


def test_past_spawners_in_the_wrong_unit_are_warned_of(ran):
    assert ran(CURVE + FIT, draws=spawners(1000)).warned("recruitment.r.fit", "200 to 600 times today's")
    assert not ran(CURVE + FIT, draws=spawners(1)).warned("meant")


@pytest.mark.parametrize(
    ("text", "draws", "column"),
    [
        ('[stock]\nnumbers = "numbers"', by_age("numbers", 0.5, 0, 0.2), "numbers.2"),
        ('[stock]\nweight = "weight"', by_age("weight", 100, 0, 100), "weight.2"),
        ('[years]\nbelow = { column = "blim" }', {"blim": [0]}, "blim"),
        (
            RECRUITS + 'kind = "resample"\nhistory = { column = "r", years = [2020, 2022] }',
            HISTORY | {"r.2021": [0]},
            "r.2021",
        ),
    ],
)
def test_a_column_of_zeros_where_fish_must_be_is_warned_of(ran, text, draws, column):
    assert ran(text, draws=draws).warned(f"{column} is zero in every draw")


def test_an_age_that_recruits_have_yet_to_fill_may_start_empty(ran):
    text = '[stock]\nnumbers = "numbers"\n[[recruits]]\non = "2025-06"\nbillions = 0.5'
    assert not ran(text, draws=by_age("numbers", 0, 0.3, 0.2)).warned("zero")


@pytest.mark.parametrize(
    "text",
    [
        '[stock]\nweight = "x"',
        '[stock]\nmortality = "0.1 * x"',
        '[fleets.trawl]\nselectivity = "x"\nages = "1-2"\n' + YEAR + "tonnes = 100",
    ],
)
def test_a_column_beyond_the_oldest_age_is_named(ran, text):
    assert ran(text, draws=by_age("x", 1, 1, 1, 1)).warned("'x.4' is passed over")
    assert not ran(text, draws=by_age("x", 1, 1, 1)).warned("passed over")


SELECTED = "[fleets.trawl]\nselectivity = [0, 1, 1]\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            SELECTED + "weight = [100, 0, 0]\n" + YEAR + 'tonnes = 1000\ntiming = "continuous"',
            "fleets.trawl.weight is 0 .* 2, 3",
        ),
        (
            SELECTED + "[stock]\nweight = [100, 0, 0]\n" + RULE + "parameters = { harvest_rate = 0.1, upper_t = 1 }",
            "stock.weight is 0",
        ),
        (SELECTED + 'weight = "w"\n' + YEAR + "tonnes = 1000", r"first in draw 2"),
        (SELECTED + "retention = [1, 0, 0]\n" + YEAR + 'tonnes = 1000\ncounts = "landings"', "lands nothing"),
    ],
)
def test_a_quota_that_no_selected_fish_can_fill_is_refused(plain, text, cause):
    with pytest.raises(InputError, match=rf"catch\[1\]: .*{cause}"):
        plain(text, draws={"w": [100, 0]})


def test_a_quota_that_kills_some_weightless_fish_is_warned_of(ran):
    def found(more):
        return ran(SELECTED + f"weight = [100, 0, 100]\n{more}\n" + YEAR + "tonnes = 1000")

    assert found("").warned("fleets.trawl.weight is 0 at the age(s) 2", "weightless")
    assert not found("weightless = true").warned("weightless")


LIMIT = (
    YEAR
    + 'tonnes = "catch"\n[risks.low]\non = "2026-01"\nof = {}\nbelow = 50000\n[limit]\nrisk = "low"\nsolve = "catch"\n'
)


@pytest.mark.parametrize(
    ("name", "grid"),
    [
        ("recovering_weight", "[limit.scenarios]"),
        ("interval_t_low", "[limit.scenarios]"),
        ("title", "[limit.scenarios]"),
        ("risk_below", "[years.scenarios]"),
        ("spawners_t_median", "[years.scenarios]"),
        ("risk_at_set_value", "[sensitivity.sweep]"),
    ],
)
def test_a_variable_cannot_have_the_name_of_a_field_beside_it(plain, name, grid):
    with pytest.raises(InputError, match=f"'{name}' is a word of the results"):
        plain(f"[variables]\ncatch = 0\n{name} = 1\n{LIMIT}{grid}\n{name} = [1, 2]")


def test_a_variable_that_no_row_shows_keeps_its_name(plain):
    assert plain('[variables]\nspawners_t = 5000\n[years]\nbelow = "spawners_t"').notice is None


def test_the_decision_table_ends_with_the_effect_of_the_last_catch(ran):
    text = '[variables]\ncatch = 0\n[stock]\nnumbers = ["size", 0, 0]\n'
    text += "[years]\nbelow = 65000\nscenarios.catch = [0, 40000]\n"
    rows = ran(text + YEAR + 'tonnes = "catch"', draws={"size": [0.9, 1, 1.1]})["decision_table"]
    ends = [
        (row["final"]["spawners_on"], row["final"]["spawners_t"]["median"], row["final"]["risk_below"]) for row in rows
    ]
    assert ends == [("2026-01", approx(100_000), 0), ("2026-01", approx(60_000), approx(2 / 3))]


def test_check_gives_every_warning_that_run_does(cli, tmp_path):
    (tmp_path / "draws.csv").write_text("n.1,n.2\n0.5,0\n0.6,0\n", encoding="utf-8")
    stock = (
        'format = 1\ndraws = "draws.csv"\n[stock]\nages = [1, 2]\nstart = "2025-01"\nend = "2026-01"\nnumbers = "n"\n'
    )
    more = "mortality = 0\nweight = 100\n[fleets.a]\nselectivity = 1\n[years]\nspawners = {}\n"
    (path := tmp_path / "analysis.toml").write_text(stock + more + YEAR + "tonnes = 90000", encoding="utf-8")
    checked = cli("check", path)
    assert "cannot supply" in checked.err and "n.2 is zero" in checked.err and checked.err == cli("run", path).err
