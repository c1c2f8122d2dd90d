"""What the published fit lacks: the older layout, curves, random survival, a covariance and a projection."""

from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from riskproj import load
from tests.importers.editing import answer, edited, years_of
from tests.importers.ices.made import save
from tests.importers.wham.made import ASSESSED, RHO_AGE, RHO_YEAR, SIGMA, Made

Z = NormalDist().inv_cdf(0.95)


@pytest.fixture
def saved(tmp_path):
    return lambda fit: save(tmp_path / "fit.RData", fit=fit)


def log_sd(summary):
    return np.log(summary["percentiles"]["95"] / summary["percentiles"]["5"]) / (2 * Z)


@pytest.mark.parametrize(
    ("has_regions", "model", "is_corrected"), [(True, 2, True), (False, 3, True), (True, 4, False)]
)
def test_the_point_forecast_is_the_projection_that_wham_would_make(imported, saved, has_regions, model, is_corrected):
    years = years_of(imported(saved(Made(model, 0, is_corrected).fit(has_regions)), "--point"))
    projected = Made(model, 3, is_corrected)
    assert [row["spawners_t"]["mean"] for row in years.values()] == approx(projected.spawners[-4:])
    assert [row["catch_t"]["mean"] for row in years.values()] == approx(projected.catch[-4:].sum(axis=1))


@pytest.mark.parametrize("by_fleet", [False, True])
def test_a_projection_is_replayed_and_its_given_catch_is_not_advised_on(imported, saved, by_fleet):
    made = Made(3, 3, is_corrected=True)
    amounts = made.catch[ASSESSED:] if by_fleet else made.catch[ASSESSED:].sum(axis=1)
    summary = imported(saved(made.fit(data={"proj_F_opt": [5, 3, 1], "proj_Fcatch": amounts}))).summary
    assert (summary["replay"]["status"], summary["advice_year"], summary["history"][-1]["year"]) == (
        "agrees",
        2008,
        2006,
    )


def test_the_bias_correction_stays_out_of_reference_points(imported, saved):
    plain, corrected = (imported(saved(Made(is_corrected=each).fit()), "--point") for each in (False, True))
    assert answer(corrected, "reference")["f_spr_40"] == answer(plain, "reference")["f_spr_40"]


def test_a_projection_with_other_deviations_fails_the_replay(imported, saved):
    fit = Made(ahead=2).fit(parList={"trans_NAA_rho": [0, 0]})
    assert imported(saved(fit)).summary["replay"]["status"] == "differs"


def test_a_projection_that_drops_the_bias_correction_is_followed_with_a_warning(imported, saved):
    """Version 2.1.0 multiplies what it expects by exp(σ² / 2)."""
    made = Made(3, 1, is_corrected=True)
    for values in (made.expected, made.numbers):
        values[-1] *= 1.05
    made.spawners[-1], made.catch[-1] = 1.05 * made.spawners[-1], 1.05 * made.catch[-1]
    done = imported(saved(made.fit()), "--point")
    assert done.summary["replay"]["status"] == "agrees" and "expects up to 5.0% more" in done.said


def test_stopped_random_effects_keep_their_deviations_and_are_warned_of(imported, saved):
    done = imported(saved(Made(ahead=1).fit(data={"proj_NAA_opt": 2})))
    assert done.summary["replay"]["status"] == "agrees" and "stops some random effects" in done.said


def test_the_environments_effect_on_a_projections_recruits_is_followed(imported, saved):
    made = Made(3, 2)
    log_a = made.fit()["rep"]["log_SR_a"] + np.eye(8)[ASSESSED] + np.eye(8)[2]
    done = imported(saved(made.fit(rep={"log_SR_a": log_a})))
    assert done.summary["replay"]["status"] == "agrees" and "change by year" in done.said


@pytest.mark.parametrize("has_regions", [False, True])
def test_the_last_year_is_drawn_from_the_covariance(imported, saved, has_regions):
    made = Made()
    done = imported(saved(made.fit(has_regions, sdrep=made.sdrep(has_regions, 0.3, 0.2))))
    done.keys["years"]["tables"] = ["numbers", "recruits"]
    results = done.run()
    numbers = next(row for row in results["numbers"] if (row["year"], row["age"]) == (2006, 2))
    assert (done.summary["uncertainty"], log_sd(numbers["billions"])) == ("hessian", approx(0.3, rel=0.03))
    high = results["years"][0]["mean_fishing_mortality"]["percentiles"]["95"]
    assert high == approx(1.5 * (0.15 + 0.2 * np.exp(0.2 * Z)), rel=0.01)
    assert done.history[2006]["spawners_high"] == approx(made.spawners[-1] * np.exp(0.1 * Z))
    # The next recruits inherit ρ times the error of the last, and add their own.
    recruits = next(row for row in results["recruits"] if row["year"] == 2007)
    assert log_sd(recruits["billions"]) == approx(
        np.hypot(0.3 * RHO_YEAR, SIGMA[0] * np.sqrt(1 - RHO_YEAR**2)), rel=0.03
    )


@pytest.mark.parametrize(("is_decoupled", "correlation"), [(0, RHO_AGE), (1, 0)])
def test_recruits_and_survival_vary_together_unless_decoupled(imported, saved, is_decoupled, correlation):
    done = imported(saved(Made().fit(data={"decouple_recruitment": is_decoupled})))
    logs = np.log(load(edited(done)).numbers("2007-01").filter(like="numbers"))
    assert logs.corr().to_numpy()[0, 1:] == approx([correlation, correlation**2], abs=0.025)


def test_a_covariance_of_missing_values_is_left_out_with_a_warning(imported, saved):
    made = Made()
    done = imported(saved(made.fit(sdrep=made.sdrep(True, np.nan, np.nan) | {"cov": np.full((60, 60), np.nan)})))
    assert done.summary["uncertainty"] == "none" and "holds no variances" in done.said


def test_recruits_that_are_fixed_effects_give_their_log_mean_and_spread(imported, saved):
    made = Made()
    done = imported(saved(made.fit(data={"NAA_re_model": 0})), "--point")
    logs = np.log(made.numbers[:, 0])
    assert done.run()["recruits"][-1]["billions"]["mean"] == approx(np.exp(logs.mean()) / 1e6)
    assert imported(saved(made.fit(data={"NAA_re_model": 0}))).keys["recruitment"]["future"]["sigma"] == approx(
        logs.std(ddof=1)
    )


def test_spawning_is_counted_from_the_start_of_its_season(imported, saved):
    seasons = {"fracyr_seasons": [0.2, 0.8], "spawn_seasons": 2, "fracyr_SSB": np.full(ASSESSED, 0.05)}
    assert imported(saved(Made().fit(data=seasons)), "--point").summary["replay"]["status"] == "agrees"


def test_one_of_several_fits_is_picked_by_name(imported, refusal, tmp_path):
    path = save(tmp_path / "fits.RData", mods={"m1": Made().fit(peels=(Made().fit(),)), "m2": Made(3).fit()})
    assert refusal(path).endswith("pick one with --object: mods$m1, mods$m2")
    assert imported(path, "--object", "m2", "--point").keys["recruitment"]["future"]["kind"] == "beverton_holt"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rep": {"NAA": np.ones((2, 2, 6, 3))}}, "has 2 stock(s) in 2 region(s)"),
        ({"rep": {"MAA": None}}, "fit$rep has no 'MAA'"),
        ({"rep": {"FAA": np.ones((2, 5, 3))}}, "FAA is 2 × 5 × 3, which does not fit 6 years and 3 ages"),
        ({"rep": {"SSB": np.full(6, np.nan)}}, "SSB has a value that is negative, missing or infinite"),
        ({"data": {"fleet_seasons": [1, 0]}}, "closes some seasons"),
        ({"data": {"recruit_model": 1}}, "random walk"),
        ({"data": {"waa_pointer_ssb": 3}}, "waa_pointer_ssb should hold positions from 1 to 2"),
        ({"parList": {"log_NAA_sigma": [0, 0]}}, "a standard deviation for every age"),
        ({"input": {"years": 1}}, "fit$input has no 'data'"),
        ({"years": [2001, 2003]}, "years in a row"),
        ({"sdrep": Made(3).sdrep(True, 0.1, 0.1)}, "belongs to another fit"),
    ],
)
def test_what_is_damaged_or_cannot_be_carried_over_is_named(refusal, saved, changes, message):
    assert message in refusal(saved(Made().fit(**changes)))


def test_a_fleet_that_no_longer_fishes_is_left_out_with_a_note(imported, saved):
    made = Made()
    made.fishing[:, 1] = 0
    notes = imported(saved(made.fit()), "--point").summary["notes"]
    assert [note for note in notes if "has not fished in the last years" in note or "The catches end" in note] == [
        "The fleet fleet_2 has not fished in the last years, and is left out."
    ]
