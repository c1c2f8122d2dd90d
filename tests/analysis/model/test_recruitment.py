"""Curves, their variation, and the sharing of a year class."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx
from scipy.stats import truncnorm

from riskproj import InputError

MANY = "[simulation]\ntrajectories_per_draw = 20000\n"
NEXT_YEAR = '[years]\ntables = ["recruits"]\n[[recruits]]\non = "2026-01"\nmodel = "curve"\n[recruitment.curve]\n'
CURVE = NEXT_YEAR + "spawners = {}\n"
EXACT = CURVE + "sigma = 0\n"


def recruits(found, statistic="median"):
    return found["recruits"][-1]["billions"][statistic]


@pytest.mark.parametrize(
    ("keys", "billions"),
    [
        ('kind = "beverton_holt"\nsteepness = 0.75\nr0 = 1\nb0 = 400000', 0.8),
        ('kind = "beverton_holt"\nsteepness = 1\nr0 = 2\nb0 = 400000', 2),
        ('kind = "beverton_holt"\nsteepness = 0.75\nr0 = 1\nb0 = 50000\nmax_billions = 1', 1),
        ('kind = "beverton_holt"\na = 1\nb = 50000\nspawners_added = 50000', 0.75),
        ('kind = "ricker"\nsteepness = 1.3\nr0 = 2\nb0 = 500000', 2.6),
        ('kind = "ricker"\nsteepness = 1.3\nr0 = 2\nb0 = 100000', 2),
        ('kind = "shepherd"\na = 3\nb = 50000\nc = 2', 3 * 2 / 5),
        ('kind = "shepherd"\nsteepness = 0.6\nr0 = 2\nb0 = 500000\nc = 1.5', 1.2),
        ('kind = "shepherd"\nsteepness = 0.6\nr0 = 2\nb0 = 100000\nc = 1.5', 2),
        ('kind = "proportional"\na = 0.002\nb = 1000\ntimes = { 2020 = 9, 2026 = 2 }', 0.4),
    ],
)
def test_a_curve_gives_the_recruits_of_100000_t(ran, keys, billions):
    assert recruits(ran(EXACT + keys)) == approx(billions)


def test_a_steepness_that_no_shepherd_curve_has_is_refused(ran):
    with pytest.raises(InputError, match=r"recruitment.curve: no curve with this c is so steep"):
        ran(EXACT + 'kind = "shepherd"\nsteepness = 0.9\nr0 = 1\nb0 = 1000\nc = 0.5')


def series(spawners, billions):
    return {f"s.{2010 + n}": [each] for n, each in enumerate(spawners)} | {
        f"r.{2011 + n}": [r] for n, r in enumerate(billions)
    }


FIT = 'kind = "hockey_stick"\nfit = { spawners = "s", recruits = "r", years = [2010, 2013], lag = 1 }\n'
TWICE_OR_HALF = series([50, 60, 70, 80], [0.2, 0.05, 0.05, 0.2])


def test_with_a_fixed_breakpoint_only_the_slope_is_fitted(ran):
    found = ran(EXACT + FIT + "b = 40000", draws=series([10, 20, 40, 80], [0.1, 0.1, 0.4, 0.2]))
    assert recruits(found) == approx(40 * (0.01 * 0.005 * 0.01 * 0.005) ** 0.25)


@pytest.mark.parametrize("more", ["", "sigma = 0.2"])
def test_a_fit_with_the_bias_correction_keeps_the_mean_of_its_data(ran, more):
    found = ran(MANY + CURVE + FIT + f"b = 1000\nbias_correction = true\n{more}", draws=TWICE_OR_HALF)
    assert recruits(found, "mean") == approx(0.1 * math.exp(math.log(2) ** 2 / 2), abs=3 * recruits(found, "mean_se"))


def test_a_fit_without_a_lag_is_warned_of_until_it_has_one(ran):
    draws = TWICE_OR_HALF | {"r.2010": [0.1]}
    assert ran(EXACT + FIT.replace(", lag = 1", ""), draws=draws).warned("recruitment.curve.fit", "lag = 1")
    assert not ran(EXACT + FIT.replace("lag = 1", "lag = 0"), draws=draws).warned("lag")


def test_residuals_are_resampled(ran):
    given = ran(MANY + NEXT_YEAR + 'kind = "constant"\na = 0.1\nratios = { values = [0.5, 1, 2] }')
    assert [recruits(given, "percentiles")[level] for level in ("25", "50", "75")] == approx([0.05, 0.1, 0.2])
    assert recruits(given, "mean") == approx(0.35 / 3, rel=0.01)
    fitted = ran(MANY + CURVE + FIT + 'b = 1000\nratios = "fit"', draws=TWICE_OR_HALF)
    assert [recruits(fitted, "percentiles")[level] for level in ("25", "75")] == approx([0.05, 0.2])


@pytest.mark.parametrize(("mean", "billions"), [("arithmetic", 2.5), ("geometric", 2)])
def test_recruits_may_be_a_mean_of_past_ones(ran, mean, billions):
    assert recruits(ran(NEXT_YEAR + f'kind = "mean"\nmean = "{mean}"\nhistory = {{ values = [1, 4] }}')) == approx(
        billions
    )


@pytest.mark.parametrize(("threshold", "billions"), [(99_999, 2), (100_001, 1)])
def test_the_spawners_pick_the_stage(ran, threshold, billions):
    stages = "".join(
        f'[recruitment.{n}]\nkind = "resample"\nhistory = {{ values = [{r}] }}\n' for n, r in (("low", 1), ("high", 2))
    )
    assert (
        recruits(ran(stages + CURVE + f'kind = "stages"\nmodels = ["low", "high"]\nthresholds = [{threshold}]'))
        == billions
    )


def test_a_normal_error_is_truncated_and_not_clipped(ran):
    found = ran(MANY + NEXT_YEAR + 'kind = "constant"\na = -0.1\nsigma = 0.2\nerror = "normal"\nmin_billions = 0.01')
    assert recruits(found, "mean") == approx(truncnorm.mean(0.55, np.inf, -0.1, 0.2), rel=0.02)


def test_the_draws_may_give_a_years_deviation(ran):
    text = NEXT_YEAR + 'kind = "constant"\na = 1\nsigma = 0.6\nbias_correction = true\ndeviations = "dev"'
    assert recruits(ran(text, draws={"dev.2026": [0.5]})) == approx(math.exp(0.5 - 0.18))


def test_stocked_fish_add_to_the_recruits_without_their_deviation(ran):
    stocked = '[[recruits]]\non = "2026-01"\nbillions = 0.02\nstocked = true\n'
    found = ran(stocked + NEXT_YEAR + 'kind = "constant"\na = 0.1\nratios = { values = [3] }')
    assert (recruits(found), found.left) == (approx(0.32), approx(132_000))


FROM_ZERO = '[stock]\nages = [0, 2]\nstart_ages = "1+"\nnumbers = [0.5, 0.5]\n'
SEXES = FROM_ZERO + 'components = ["female", "male"]\n' + MANY
WEAK = '[risks.weak]\non = "2025-07"\nof = { ages = "0" }\nbelow = 5000\n'
RANDOM = '[recruitment.half]\nkind = "constant"\nsigma = 0.6\nbias_correction = false\n'
EACH_SEX = "".join(f'[[recruits]]\non = "2025-06"\nmodel = "half"\ncomponent = "{sex}"\n' for sex in ("female", "male"))


@pytest.mark.parametrize(
    "text",
    [
        RANDOM + 'a = 0.05\ndeviation = "shared"\n' + EACH_SEX,
        RANDOM + 'a = 0.1\n[[recruits]]\non = "2025-06"\nmodel = "half"\nshares = { female = 0.5, male = 0.5 }',
        RANDOM
        + "a = 0.1\n"
        + "".join(f'[[recruits]]\non = "2025-0{m}"\nmodel = "half"\nshares = {{ male = 0.5 }}\n' for m in (2, 6)),
    ],
)
def test_components_and_seasons_share_one_year_class(ran, text):
    found = ran(SEXES + WEAK + text)
    assert found["risks"]["weak"]["risk"] == approx(NormalDist().cdf(math.log(0.5) / 0.6), abs=0.007)
    assert not found.warned("year class")


def test_components_that_do_not_say_whether_they_share_are_warned(ran):
    unsaid, said = (
        ran(SEXES + WEAK + RANDOM + f"a = 0.05\n{more}\n" + EACH_SEX) for more in ("", 'deviation = "independent"')
    )
    assert unsaid["risks"] == said["risks"] and said["risks"]["weak"]["risk"] == approx(0.037, abs=0.004)
    assert unsaid.warned("recruitment.half", "deviation") and not said.warned("deviation")


STICK = '[recruitment.stick]\nkind = "hockey_stick"\nspawners = "adults"\na = 1\nb = 200000\nsigma = 0\n'


def test_a_curve_that_is_named_twice_in_a_year_needs_shares(ran):
    def twice(more):
        seasons = "".join(f'[[recruits]]\non = "2025-{m}"\nmodel = "stick"\n{more}\n' for m in ("04", "10"))
        return ran(FROM_ZERO + '[biomass.adults]\nages = "1+"\n' + STICK + seasons)

    assert twice("").warned("recruits[1], recruits[2]", "more than once")
    assert (twice("shares = 0.5").left, twice("shares = 0.5").warned("year class")) == (approx(150_000), False)


@pytest.mark.parametrize("reported", ['"adults"', "{ maturity = [0.5, 1, 1] }"])
def test_a_year_class_is_not_among_its_own_parents(ran, reported):
    text = f"[years]\nspawners = {reported}\n[biomass.adults]\nmaturity = [0.5, 1, 1]\n"
    text += '[[recruits]]\non = "2025-01"\nmodel = "stick"\n'
    assert ran(FROM_ZERO + STICK + text).yearly("spawners_t") == approx([100_000])


def test_recruits_may_enter_at_an_older_age_from_the_year_before(ran):
    text = '[biomass.adults]\n[years]\ntables = ["recruits"]\n'
    text += '[[recruits]]\non = "2026-01"\nage = 1\nmodel = "stick"\nshares = 0.9\n'
    found = ran(FROM_ZERO + STICK + text)
    assert (found["recruits"][0]["year"], recruits(found), found.left) == (2025, approx(0.5), approx(145_000))


def test_recruits_counted_before_spawning_take_their_part_of_a_quota(ran):
    text = '[biomass.adults]\nages = "1+"\nmonth = 9\n'
    text += '[[recruits]]\non = "2025-01"\nmodel = "stick"\nbefore_spawning = true\n'
    found = ran(
        FROM_ZERO
        + STICK
        + text
        + '[[catch]]\nmonths = ["2025-01", "2025-12"]\ntonnes = 28000\n[years]\ntables = ["recruits"]'
    )
    # A rate h leaves 100 (1 − h) kt of spawners, whose recruits weigh half that: h (150 − 50 h) = 28 at h = 0.2.
    assert recruits(found) == approx(0.4)


def test_new_recruits_move_only_if_the_movement_says_so(ran):
    def moved(more):
        events = '[[recruits]]\non = "2025-06"\nbillions = { female = 0.1 }\n[[movement]]\non = "2025-06"\n'
        young = '[predictions.young]\non = "2025-07"\nof = { component = "male", ages = "0" }\n'
        found = ran(SEXES + young + events + f'from = "female"\nto = "male"\nages = "0"\nshare = 0.5\n{more}')
        return found["predictions"]["young"]["biomass_t"]["median"], found.warned("movement[1]")

    assert [moved(""), moved("after_recruits = false")] == [(0, True), (0, False)]
    assert moved("after_recruits = true") == (approx(5000), False)
