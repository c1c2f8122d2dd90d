import numpy as np
import pytest

from riskproj.errors import InputError
from riskproj.rules.calculator import calculate
from riskproj.rules.hake import omp2014


@pytest.fixture
def edited(root, tmp_path):
    def edit(old, new):
        text = (root / "analyses/hake-omp-2016.toml").read_text(encoding="utf-8")
        assert old in text
        (tmp_path / "hake.toml").write_text(text.replace(old, new), encoding="utf-8")
        return tmp_path / "hake.toml"

    return edit


def test_the_limits_on_change_and_the_cap_bind_in_turn():
    j = np.array([0.5, 0.7, 0.8, 1.132, 3, 3])
    previous = np.array([100, 100, 100, 85, 100, 140]) * 1000.0
    tac = omp2014.tac(j, 0.24, previous, 2017, omp2014.HakeParameters())
    assert tac.tac_t == pytest.approx([75_000, 85_000, 95_000, 83_830, 110_000, 150_000])


@pytest.mark.filterwarnings("error")
def test_each_trajectory_has_its_own_gaps():
    series = np.array([[2, 2, 2], [4, np.nan, 2], [3, 4, 2], [9, 9, np.nan], [6, np.nan, np.nan]])
    found = omp2014.relative_index("west_survey", np.arange(2011, 2016), series, 2017)
    assert found == pytest.approx([7.5 / 3, 9 / 3, np.nan], nan_ok=True)


def test_a_later_year_is_not_fixed_and_warns_of_stale_series(root):
    result = calculate("hake2014", {"year": 2017}, root / "analyses/hake-omp-2016.toml")
    assert result.outputs["tac_t"] == pytest.approx(140_125)
    assert "paradoxus west_cpue ends in 2014, but the rule uses it up to 2015" in result.warnings


def test_a_window_with_no_value_is_refused(root):
    with pytest.raises(InputError, match="paradoxus west_cpue has no value from 2015 to 2017"):
        calculate("hake2014", {"year": 2019}, root / "analyses/hake-omp-2016.toml")


def test_old_gear_surveys_are_raised_by_their_factor_and_cpue_is_not(edited):
    raw = f"west_survey = {347.082 * 0.883}, south_survey = {25.014 * 0.883}, old_gear = true"
    file = edited("west_survey = 347.082, south_survey = 25.014", raw)
    assert calculate("hake2014", {}, file).outputs["paradoxus_catch_t"] == pytest.approx(83_761, abs=2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("25.014", "0", "south_survey is zero in its base years"),
        ("25.014", "-25", "paradoxus.2011.south_survey: should be greater than or equal to 0"),
        ("2005 =", "205 =", "'205' should be a year"),
    ],
)
def test_a_bad_series_is_refused_by_name(edited, old, new, message):
    with pytest.raises(InputError, match=message):
        calculate("hake2014", {}, edited(old, new))
