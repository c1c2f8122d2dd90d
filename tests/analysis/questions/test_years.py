"""Projections over many years."""

from dataclasses import replace

import numpy as np
import pytest

from riskproj.analysis.results.run import find_all
from riskproj.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STEADY = {"kind": "constant", "a": 2, "sigma": 0}
NOISY = {"kind": "constant", "a": 2, "sigma": 0.6, "bias_correction": False}


def until(year, model=STEADY, repeats=1, **more):
    """The small stock with yearly catches and recruits, and its risk in January of `year`."""
    return {
        "stock.end": f"{year}-01",
        "risks.low.on": f"{year}-01",
        "catch[1].every_year_until": f"{year - 1}-12",
        "recruits": [{"on": "2021-01", "every_year_until": f"{year}-01", "model": "r"}],
        "recruitment.r": model,
        "simulation.trajectories_per_draw": repeats,
        "years.spawners": "old",
        **more,
    }


def recruits(analysis, year):
    return analysis.numbers(f"{year}-01")["numbers.stock.1"].to_numpy()


@pytest.mark.parametrize(
    ("kind", "equilibrium"),
    [
        ("hockey_stick", lambda a, b, spr: a * spr),
        ("beverton_holt", lambda a, b, spr: a * spr - b),
        ("ricker", lambda a, b, spr: b * (1 + np.log(a * spr / b))),
    ],
)
def test_a_deterministic_run_reaches_the_analytic_equilibrium(small, kind, equilibrium):
    model = {"kind": kind, "spawners": "old", "a": 6, "b": 3000, "sigma": 0}
    effort = {"catch[1].tonnes": None, "catch[1].fishing_mortality": 0.3, "limit": None}
    last = small(until(2170, model, **effort)).run().years.iloc[-1]
    z = np.log(2) + 0.3
    s = np.exp(-z)
    per_recruit = 2 * s + 4 * s**2 / (1 - s)
    spawners_kt = equilibrium(6, 3, per_recruit)
    assert last.spawners_t_mean == pytest.approx(1000 * spawners_kt)
    assert last.catch_t_mean == pytest.approx(1000 * spawners_kt * (1 + 1 / per_recruit) * 0.3 / z * (1 - s))
    assert last.fishing_mortality_mean == pytest.approx(0.3)


def test_recruits_at_age_one_come_from_last_years_spawners(small):
    analysis = small(until(2023, {"kind": "hockey_stick", "spawners": "old", "a": 10, "b": 10_000, "sigma": 0}))
    assert [recruits(analysis, 2021)[0], recruits(analysis, 2022)[0]] == pytest.approx([6, 5])


def test_too_short_a_history_of_spawners_is_refused(small):
    model = {"kind": "hockey_stick", "spawners": "old", "a": 10, "b": 10_000, "sigma": 0}
    older = {"stock.ages": [2, 4], "stock.numbers": [1, 1, 1]}
    with pytest.raises(InputError, match=r"too short.*spawned in 2019"):
        small(until(2023, model, **older))
    analysis = small(until(2023, {**model, "past_spawners_t": {"2019": 2500}}, **older))
    assert [analysis.numbers(on)["numbers.stock.2"][0] for on in ("2021-01", "2022-01")] == pytest.approx([2.5, 7])


def test_each_draw_recruits_from_its_own_fit(small):
    spawners = {f"s.{2000 + i}": np.full(2, s) for i, s in enumerate([2.0, 4, 16, 32])}
    history = {f"r.{2001 + i}": np.array([r, 2 * r]) for i, r in enumerate([1.0, 2, 4, 4])}  # bends at 8 kt
    fit = {"spawners": "s", "recruits": "r", "years": [2000, 2003], "lag": 1}
    model = {"kind": "hockey_stick", "spawners": "old", "fit": fit, "bias_correction": True}
    assert recruits(small(until(2022, model), sizes=[1, 1], columns=spawners | history), 2021) == pytest.approx([3, 6])


@pytest.mark.parametrize(("corrected", "statistic"), [(True, np.mean), (False, np.median)])
def test_bias_correction_chooses_whether_the_curve_is_the_mean_or_the_median(small, corrected, statistic):
    analysis = small(until(2021, {**NOISY, "bias_correction": corrected}, 40_000))
    assert statistic(recruits(analysis, 2021)) == pytest.approx(2, rel=0.015)


def test_deviations_have_their_long_run_sd_and_autocorrelation(small):
    analysis = small(until(2024, {**NOISY, "autocorrelation": 0.7}, 20_000))
    logs = np.log([recruits(analysis, year) for year in (2021, 2022, 2023)])
    assert logs.std(axis=1) == pytest.approx([0.6] * 3, rel=0.02)
    assert np.corrcoef(logs)[0, 1:] == pytest.approx([0.7, 0.49], abs=0.02)


def test_the_last_residual_fades(small):
    analysis = small(until(2023, {**STEADY, "autocorrelation": 0.5, "last_residual": 1}))
    assert [recruits(analysis, 2021)[0], recruits(analysis, 2022)[0]] == pytest.approx(2 * np.exp([0.5, 0.25]))


@pytest.mark.parametrize(("choose", "same"), [("year", 0.25**2 + 0.75**2), ("trajectory", 1)])
def test_a_mixture_chooses_its_models_by_their_chances(small, choose, same):
    more = {"recruitment.h": {"kind": "resample", "history": {"values": [7, 9]}}}
    more |= {"recruits[1].model": {"r": 0.25, "h": 0.75}, "recruits[1].choose": choose}
    first, second = (recruits(small(until(2022, repeats=20_000, **more)), year) for year in (2021, 2022))
    assert [np.mean(first == value) for value in (2, 7, 9)] == pytest.approx([0.25, 0.375, 0.375], abs=0.015)
    assert np.mean((first == 2) == (second == 2)) == pytest.approx(same, abs=0.015)


def test_biology_changes_in_the_year_that_it_names(small):
    changes = until(2023, **{"at_age.m.by_year": {"2020": 0, "2022": 1}, "stock.mortality": "m"})
    oldest = [small(changes).numbers(f"{year}-01")["numbers.stock.3"][0] for year in (2021, 2022, 2023)]
    assert oldest == pytest.approx([2, 3, 5 / np.e])


@pytest.mark.parametrize(("redraw", "correlation"), [("trajectory", 1), ("year", 0)])
def test_process_error_has_its_mean_and_cv_and_is_kept_or_redrawn(small, redraw, correlation):
    more = {"at_age.w": {"values": [1, 2, 4], "cv": 0.3, "redraw": redraw}, "biomass.young": {"ages": 1, "weight": "w"}}
    young = small(until(2022, repeats=20_000, **more)).biomass("young")
    assert (young["2020-01"].mean(), young["2020-01"].std()) == pytest.approx((1000, 300), rel=0.02)
    assert np.corrcoef(young["2020-01"], young["2021-01"])[0, 1] == pytest.approx(correlation, abs=0.03)


def test_process_error_above_its_bound_is_drawn_again(small):
    from scipy.stats import lognorm

    more = {
        "at_age.m": {"values": 0.9, "cv": 0.3, "redraw": "year", "max": 1},
        "biomass.young": {"ages": 1, "maturity": "m"},
    }
    mature = small(until(2021, repeats=20_000, **more)).biomass("young")["2020-01"] / 1000
    untruncated = lognorm(np.sqrt(np.log(1.09)), scale=0.9 / np.sqrt(1.09))
    assert mature.max() < 1
    assert mature.mean() == pytest.approx(untruncated.expect(ub=1, conditional=True), rel=0.005)


def test_every_catch_meets_the_same_random_numbers(small):
    light, heavy = (small(until(2025, NOISY, 100), catch=catch) for catch in (0, 900))
    assert (recruits(light, 2024) == recruits(heavy, 2024)).all()
    assert (recruits(light, 2024) != recruits(small(until(2025, NOISY, 100, **{"simulation.seed": 1})), 2024)).all()


def test_results_do_not_depend_on_block_size_or_threads(study):
    more = {"at_age.s": {"values": [0.3, 0.9, 1], "cv": 0.2, "redraw": "year", "max": 1, "scale_to_one": True}}
    more |= {"fleets.boats.selectivity": "s", "catch[1].timing": "continuous", "limit.accepted": [0.3, 0.6]}
    whole = study(until(2024, {**NOISY, "autocorrelation": 0.4}, 7, **more), sizes=np.linspace(0.5, 2, 878), catch=700)
    results = [
        find_all(replace(whole, engine=replace(whole.engine, block=b, threads=t))) for b, t in ((1, 3), (10**6, 1))
    ]
    assert [len(each.study.engine.blocks()) for each in results] == [4, 1]
    assert results[0].to_dict() == results[1].to_dict()


@pytest.mark.parametrize("when", ["ever", "worst_year"])
def test_risk_over_years_and_its_limit_agree_with_the_trajectories(small, when):
    risk = {"years": [2022, 2026], "when": when, "of": "old", "below": 4000}
    changes = until(2026, NOISY, 1000, **{"risks.low": risk})

    def by_hand(catch):
        below = small(changes, catch=catch).biomass("old")[[f"{year}-01" for year in range(2022, 2027)]] < 4000
        return below.any(axis=1).mean() if when == "ever" else below.mean().max()

    limit = small(changes).limit(0.5)
    assert limit.risk_at_zero == by_hand(0)
    assert by_hand(limit.catch_t) == limit.risk <= 0.5 < by_hand(limit.catch_t * 1.000001)


def test_the_p_star_catch_is_a_quantile_of_the_catch_at_the_overfishing_rate(small):
    changes = {"catch[1].timing": "continuous", "risks.low": {"years": [2020, 2020], "fishing_mortality_above": 0.35}}
    z = np.log(2) + 0.35
    limit = small(changes, sizes=np.arange(1, 11)).limit(0.25)  # the third smallest of ten
    assert limit.catch_t == pytest.approx(3 * 7000 * 0.35 / z * (1 - np.exp(-z)))


def test_a_limit_on_fishing_mortality(small):
    results = small({"catch[1].tonnes": None, "catch[1].fishing_mortality": "catch"}).run()
    assert (results.headline.catch_t, results.headline.fishing_mortality) == (None, pytest.approx(np.log(5 / 4)))
    assert "is 0.223 (" in repr(results)


def test_risk_that_does_not_rise_with_catch_is_reported(small):
    """Far past a Ricker curve's peak, thinning the spawners brings more recruits."""
    model = {"kind": "ricker", "spawners": {"month": 12, "ages": "1+"}, "a": 20, "b": 500, "sigma": 0}
    more = {"catch[1].every_year_until": "2020-12", "risks.low.below": 3500}
    results = small(until(2022, model, **more)).run()
    assert results.headline.recovering_weight == 1
    assert any("does not rise steadily" in warning for warning in results.warnings)


def test_a_rule_sets_each_years_catch_from_that_years_biomass_and_its_last_tac(small):
    rule = {"kind": "constant_harvest_rate", "of": "all", "previous_tac_t": 400}
    rule["parameters"] = {"harvest_rate": "rate", "max_rise": 0.5}
    more = {"variables.rate": 0.1, "rules.h": rule, "catch[1].tonnes": None, "catch[1].rule": "h", "limit": None}
    analysis = small(until(2023, **more))
    biomass = analysis.biomass("all").iloc[0]
    assert analysis.run().years.catch_t_mean.tolist() == pytest.approx([600, *(0.1 * biomass[["2021-01", "2022-01"]])])


def test_a_users_own_function_can_be_the_rule(small):
    more = {
        "rules.own": {"kind": "python", "of": "old"},
        "catch[1].tonnes": None,
        "catch[1].rule": "own",
        "limit": None,
    }
    analysis = small(until(2021, **more), rules={"own": lambda biomass_t, previous_tac_t: biomass_t / 20})
    assert analysis.run().years.catch_t_mean[0] == pytest.approx(300)
    with pytest.raises(InputError, match="is a Python rule"):
        small(until(2021, **more))


def test_a_multiple_of_each_draws_own_f_is_searched_up_to_the_highest_f(small):
    changes = {"catch[1].tonnes": None, "catch[1].fishing_mortality": "catch * recent_f"}
    analysis = small(changes, sizes=[1, 1], columns={"recent_f": [0.02, 0.01]})
    assert [analysis.limit(risk).value for risk in (0.1, 0.6)] == pytest.approx(np.log(5 / 4) / np.array([0.02, 0.01]))


def test_without_autocorrelation_the_last_residual_is_forgotten(small):
    assert recruits(small(until(2023, {**STEADY, "autocorrelation": 0, "last_residual": 1})), 2021) == 2


def test_a_draws_trajectories_stay_together(small):
    starts = small(until(2021, repeats=3), sizes=[1, 2]).biomass("all")["2020-01"]
    assert starts.tolist() == pytest.approx([7000] * 3 + [14_000] * 3)


def test_a_fitted_last_residual_fades_over_the_years_since_the_fit(small):
    columns = {f"s.{2015 + i}": [s] for i, s in enumerate([1.0, 2, 1, 2])}
    columns |= {f"r.{2015 + i}": [r] for i, r in enumerate(3 * np.exp([-0.4, -0.4, 0.4, 0.4]))}
    model = {"kind": "hockey_stick", "spawners": "old", "sigma": 0, "autocorrelation": 0.5, "last_residual": "fit"}
    model["fit"] = {"spawners": "s", "recruits": "r", "years": [2015, 2018]}
    # The recruits of January 2021 were spawned in 2020, two years after the fit ends.
    assert recruits(small(until(2021, model), columns=columns), 2021) == pytest.approx(3 * np.exp(0.4 * 0.5**2))


def test_a_rule_limits_each_change_from_the_year_just_before(small):
    rule = {"kind": "constant_catch", "of": "all", "previous_tac_t": 100, "parameters": {"catch_t": 900, "max_rise": 1}}
    more = {"rules.h": rule, "catch[1].tonnes": None, "catch[1].rule": "h", "limit": None}
    assert small(until(2024, **more)).run().years.catch_t_mean.tolist() == pytest.approx([200, 400, 800, 900])


def test_a_limit_stops_at_the_first_failure_though_a_later_rule_would_close_the_fishery(small):
    """The stock starts 2021 with 5,000 t less the first catch's share. Below 4,000 t the rule takes nothing."""
    rule = {"kind": "constant_harvest_rate", "of": "all", "parameters": {"harvest_rate": 0.35, "closed_below_t": 4000}}
    later = {"months": ["2021-01", "2021-12"], "rule": "h"}
    more = {"rules.h": rule, "catch": [{"months": ["2020-01", "2020-12"], "tonnes": "catch"}, later]}
    more |= {"stock.end": "2022-01", "risks.low.on": "2022-01", "risks.low.below": 1450}
    limit, unfished = small(more).limit(0.1), 3000 * (1 - 0.35 / 0.5**0.5)
    assert limit.catch_t == pytest.approx(7000 * 0.5**0.5 * (1 - 1450 / unfished))
    assert limit.recovering_weight == 1
