"""Tuning and the trade-off."""

from dataclasses import replace

import numpy as np
import pytest

from riskproj.errors import InputError
from riskproj.mse import simulate
from riskproj.report.mse.figures import trade_off_plot
from riskproj.report.mse.sentences import findings

TUNE = '[[tune]]\nparameter = "harvest_rate"\nbetween = [0, 0.4]\npoints = 5\n'


def test_a_tuned_rule_meets_its_risk_on_fresh_random_numbers(toy, pick):
    path = toy(TUNE, draws=4000)
    (tuned,) = simulate(path).tuning
    assert tuned.status == "met"
    assert 0.298 < tuned.risk <= 0.3
    assert tuned.interval[0] < tuned.value < tuned.interval[1]
    assert tuned.fresh_risk != tuned.risk
    assert tuned.fresh_risk == pytest.approx(0.3, abs=2.5 * np.hypot(tuned.risk_se, tuned.fresh_risk_se))

    def risk(rate):
        changes = {"seed": 99, "tune": [], "rules.share.parameters.harvest_rate": rate}
        return pick(simulate(path, changes=changes), "risk", rule="share")

    again, higher = risk(tuned.value), risk(1.3 * tuned.value)
    allowed = 2.5 * np.hypot(tuned.risk_se, again.se)
    assert abs(again.value - 0.3) < allowed < higher.value - 0.3


def test_tuning_without_noise_finds_the_rate_whose_equilibrium_is_the_threshold(toy):
    # B = R s (20 + 30 q / (1 − q)) with s = exp(−M) and q = s (1 − h exp(M / 2)), solved for h at B = 170 kt.
    s = np.exp(-0.5)
    odds = (170 / (10 * s) - 20) / 30
    rate = (1 - odds / (1 + odds) / s) / np.exp(0.25)
    changes = {"models.toy.survey.cv": 0, "models.toy.change": {"recruitment.steady.sigma": 0}}
    (tuned,) = simulate(
        toy(TUNE, draws=2, size=1.0, bias=[1.0, 1.0]), changes=changes | {"tune[1].between": [0, 0.7]}
    ).tuning
    assert rate - 0.175 / 1024 < tuned.value <= rate


def test_a_risk_that_no_catch_fails_is_unreachable_and_added_risk_is_offered(toy):
    found = simulate(toy(TUNE), changes={"models.toy.accepted_risk": 0.01})
    (tuned,) = found.tuning
    assert (tuned.status, tuned.value, tuned.added.status) == ("unreachable", None, "met")
    assert tuned.added.accepted_risk == pytest.approx(tuned.risk_at_zero + 0.05)
    assert "is unreachable" in findings(found)[0]
    assert found.to_frame("tuning")["added"].tolist() == [False, True]


def test_a_risk_that_is_never_reached_gives_no_value(toy):
    (tuned,) = simulate(toy(TUNE), changes={"tune[1].between": [0, 0.001]}).tuning
    assert (tuned.status, tuned.value) == ("unbounded", None)


def test_one_areas_parameter_can_be_tuned_to_its_own_risk(toy, pick):
    more = """
[[tune]]
parameter = "west.harvest_rate"
between = [0, 0.5]
points = 3
risk = "west"
accepted_risk = 0.6
"""
    areas = {"rules.share.areas": {"west": {"share": 0.3}, "south": {"share": 0.7}}}
    found = simulate(toy(more, two_areas=True), changes=areas)
    assert pick(found, "risk", rule="share (tuned west.harvest_rate)", of="west").value == pytest.approx(0.6, abs=0.006)
    log = found.to_frame("trajectories").query("rule == 'share (tuned west.harvest_rate)'")
    for area, rate in (("west", found.tuning[0].value), ("south", 0.2)):
        np.testing.assert_allclose(log[f"tac_t.{area}"] / log[f"survey_t.{area}"], rate)


@pytest.fixture(scope="module")
def small_grid(root, few_draws):
    def run(**more):
        points = {"trade_off.sardine.points": 3, "trade_off.anchovy.points": 3, "trade_off.sardine.between": [0, 0.6]}
        changes = {**few_draws, **points, "trade_off.anchovy.between": [0.1, 1.5], "tune": [], **more}
        return simulate(root / "analyses/omp08-trade-off.toml", changes=changes)

    return run


def test_the_shipped_trade_off_has_a_curve_whose_corner_presses_on_both_risks(small_grid, pick):
    found = small_grid()
    limit = pick(found, "risk", rule="OMP-04", stock="sardine").value
    curve, corner = found.trade_off.curve, found.trade_off.curve.corner
    assert (found.trade_off.status, found.trade_off.added) == ("met", None)
    assert all(p[0].risk <= limit and p[1].risk <= 0.10 for p in curve.points)
    assert (corner[0].risk, corner[1].risk) == pytest.approx((limit, 0.10), abs=0.021)
    assert "(with alpha_ads at 1.5 times that)" in findings(found)[0]
    meeting = [p for p in (*found.trade_off.grid, *curve.points) if p[0].risk <= limit and p[1].risk <= 0.1]
    assert corner == max(meeting, key=lambda p: (p[1].catch_t, p[0].catch_t))
    assert curve.points[-1][0].catch_t > corner[0].catch_t  # less anchovy leaves more sardine

    parameters = {
        "beta": corner[0].value,
        "alpha_ns": corner[1].value,
        "alpha_ads": 1.5 * corner[1].value,
    }
    alone = small_grid(**{"trade_off": None, "rules.OMP-08.parameters": parameters})
    for stock, catch_t in (("sardine", corner[0].catch_t), ("anchovy", corner[1].catch_t)):
        assert pick(alone, "mean_catch_t", rule="OMP-08", stock=stock).value == pytest.approx(catch_t, rel=1e-12)
    marked = trade_off_plot(found.trade_off).figure.axes[0].lines[-1].get_xydata()
    assert marked[0] == pytest.approx([corner[0].catch_t / 1000, corner[1].catch_t / 1000])


def test_a_trade_off_that_no_catch_fails_is_unreachable_and_offers_the_curve_for_added_risk(small_grid):
    found = small_grid(**{"trade_off.sardine.same_risk_as": None, "rules.OMP-08.parameters.sardine_minimum_t": 0,
                          "models.sardine.added_risk": 0.1})  # fmt: skip
    result = found.trade_off
    assert (result.status, result.curve.points, result.curve.corner) == ("unreachable", (), None)
    assert result.axes[0].risk_at_zero > 0.18
    assert result.added.accepted_risks[0] == pytest.approx(result.axes[0].risk_at_zero + 0.1)
    assert result.added.accepted_risks[1] == 0.10
    assert 0.18 < result.added.corner[0].risk <= result.added.accepted_risks[0]
    assert "unreachable" in findings(found)[0] and "For added risk" in findings(found)[1]


def test_a_parameter_that_lowers_fishing_is_refused_and_not_called_unreachable(toy, small_grid):
    ramp = {"rules.share": {"kind": "ramp", "parameters": {"harvest_rate": 0.4, "upper_t": 1}}}
    with pytest.raises(InputError, match=r"tune\[1\]\.parameter: more of it must mean more fishing"):
        simulate(toy('[[tune]]\nparameter = "upper_t"\nbetween = [1e5, 1e7]\npoints = 2\n'), changes=ramp)
    closing = {"parameter": "anchovy_exceptional_t", "between": [0, 5e6], "points": 2}
    with pytest.raises(InputError, match=r"trade_off\.anchovy\.parameter: more of it"):
        small_grid(**{"trade_off.anchovy": closing})


def test_the_finding_rounds_down_and_names_what_follows_the_parameter(toy):
    found = simulate(toy(TUNE + "follow = { max_rise = 20 }\n"))
    (tuned,) = found.tuning
    for value, shown in ((0.12399, "0.123"), (0.09999, "0.0999")):
        (finding,) = findings(replace(found, tuning=(replace(tuned, value=value, interval=(None, 0.5)),)))
        assert f"harvest_rate = {shown} (with max_rise at 20 times that)" in finding
        assert "from below the values searched to 0.5" in finding
    assert found.rows("tuning")[0]["follow"] == "max_rise = 20 * harvest_rate"


def test_the_interval_ends_where_the_risk_is_one_90_percent_error_from_its_limit(toy):
    # With steady recruits and no noise, a draw fails exactly where its size is under a bound that rises with h.
    changes = {"models.toy.survey.cv": 0, "models.toy.survey.bias": 1, "tune[1].points": 41}
    changes |= {"tune[1].between": [0.2, 0.6], "models.toy.change": {"recruitment.steady.sigma": 0}}
    size = np.linspace(0.8, 1.2, 400)
    (tuned,) = simulate(toy(TUNE, draws=400, size=size), changes=changes).tuning
    for rate, sign in zip(tuned.interval, (-1, 1), strict=True):
        q = np.exp(-0.5) * (1 - rate * np.exp(0.25))
        failing = size * 10 * np.exp(-0.5) * (20 + 30 * q / (1 - q)) < 170
        assert failing.mean() == pytest.approx(0.3 + sign * 1.645 * np.sqrt(0.3 * 0.7 / 400), abs=0.005)


def test_a_risk_that_only_the_lowest_value_fails_is_not_called_unreachable(toy):
    # With no drop allowed, a rate of 0 keeps a ruinous TAC for ever. A higher one lets it fall.
    path = toy('[[tune]]\nparameter = "harvest_rate"\nbetween = [0, 0.5]\nfollow = { max_drop = 2 }\n')
    with pytest.raises(InputError, match="0 fails it and a higher value meets it"):
        simulate(path, changes={"models.toy.previous_tac_t": 90_000, "models.toy.accepted_risk": 0.8})


LIKE = (
    TUNE + 'rule = "share"\n%s = "old"\n[rules.old]\nkind = "constant_harvest_rate"\nparameters.harvest_rate = 0.17\n'
)


def test_a_rule_tuned_to_the_depletion_of_its_own_kind_finds_that_rules_parameter(toy, pick):
    found = simulate(toy(LIKE % "same_depletion_as"))
    (tuned,) = found.tuning
    assert 0.17 - 0.1 / 1024 < tuned.value <= 0.17
    assert tuned.interval == pytest.approx((0.17, 0.17), abs=2e-4)  # the two differ in no trajectory
    assert tuned.accepted_risk == pytest.approx(pick(found, "risk", rule="old").value, abs=0.006)
    assert "The risk to accept is then" in findings(found)[0]


def test_depletion_is_the_lower_half_of_final_biomass_against_no_catch(toy):
    # A draw's biomass is its size times b with no catch, less the same d for a constant catch.
    size, fixed = np.linspace(1, 2, 10), {"kind": "constant_catch", "parameters": {"catch_t": 20_000}}
    changes = {"rules.old": fixed, "models.toy.change": {"recruitment.steady.sigma": 0}}
    found = simulate(toy(LIKE % "same_depletion_as", draws=10, size=size), changes=changes)
    finals = {s.rule: s.value for s in found.statistics if s.statistic == "final_biomass_t"}
    b, d = finals["no catch"] / size.mean(), finals["no catch"] - finals["old"]
    assert found.tuning[0].depletion == pytest.approx(1 - d / (b * size[:5].mean()), rel=1e-3)


def test_a_rule_can_be_tuned_to_the_risk_of_another(toy, pick):
    found = simulate(toy(LIKE % "same_risk_as"))
    (tuned,) = found.tuning
    assert tuned.risk == tuned.accepted_risk == pick(found, "risk", rule="old").value
    assert tuned.value == pytest.approx(0.17, abs=0.01)
