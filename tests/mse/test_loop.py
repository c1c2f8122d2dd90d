"""The loop against plain projections, hand calculations and the rule calculator."""

import numpy as np
import one_at_a_time
import pytest

from riskproj.analysis.model.survey import Seen
from riskproj.analysis.study.loading import load_analysis
from riskproj.mse import simulate
from riskproj.mse.experiment import Candidate
from riskproj.mse.loading import load_experiment
from riskproj.mse.running import gathered

EXACT = {"models.toy.survey.cv": 0, "models.toy.survey.bias": 1}
STEADY = {"recruitment.steady.sigma": 0}
TWO_TACS = """
[rules.two]
kind = "constant_harvest_rate"
parameters = { harvest_rate = 0.2 }
areas = { west = { share = 0.3 }, south = { share = 0.7 } }
"""


class Loop:
    """Every trajectory of one rule."""

    def __init__(self, path, rule, changes=None, model="toy", stock=None):
        experiment = load_experiment(path, changes or {}, {}, "")
        (found,) = gathered(experiment, [Candidate(model, rule)], lambda stock, first, history: history)
        (self.history,) = found[stock or experiment.plan.stock]
        self.run, self.fishery = self.history.run, self.history.fishery
        self.tables = self.history.series() | self.history.log()

    def __getitem__(self, name):
        return self.tables[name]

    def biomass_t(self, risk="low"):
        return self.history.biomass_t(risk)


def test_with_no_catch_the_loop_is_the_plain_projection(root):
    study = load_analysis(root / "analyses/models/sardine-two-stocks-2015.toml")
    _, plain = study.answer_one(study.case(), [Seen(each) for each in study.model.outcomes["west"].readings])
    nothing = {"seed": None, "rules.none": {"kind": "constant_catch", "parameters": {"catch_t": 0}}}
    for rule in (None, "none"):
        loop = Loop(root / "analyses/one-tac-or-two.toml", rule, nothing, "two stocks")
        np.testing.assert_allclose(loop.biomass_t("west")[1:], plain, rtol=1e-12)


def test_a_constant_catch_gives_the_risk_of_the_same_catch_in_a_plain_run_with_its_weights(toy, cli, pick):
    survey = '[[survey]]\non = "2000-11"\nof = "adults"\ntonnes = 330000\ncv = 0.2\n'
    table = (
        '[variables]\nx = { values = [0.9, 1.1] }\ny = 0\n[tables.t]\nrisk = "low"\nrows = { y = [0] }\nupdate = true\n'
    )
    catch = '[[catch]]\nmonths = ["2000-11", "2001-10"]\ntonnes = 40000\nevery_year_until = "2010-10"\n'
    rule = '[rules.fixed]\nkind = "constant_catch"\nparameters = { catch_t = 40000 }\n'
    weights = np.random.default_rng(2).normal(0, 0.5, 200)

    def written(more):
        path = toy(rule, survey + table + more, log_weight=weights)
        model = path.with_name("model.toml")
        model.write_text(model.read_text("utf-8").replace("mortality = 0.5", 'mortality = "0.5 * x"'), "utf-8")
        return path

    (plain,) = cli("run", written(catch).with_name("model.toml"), "--json").json["tables"]["t"]
    found = pick(simulate(written("")), "risk", rule="fixed")
    assert 0.1 < plain["risk"] < 0.9
    assert (found.value, found.se) == pytest.approx((plain["risk"], plain["risk_se"]), rel=1e-12)


def test_a_constant_harvest_rate_without_noise_reaches_the_analytic_equilibrium(toy, pick):
    # The TAC is h times November's adults. It is caught half a year later, and so takes h exp(M / 2) of them.
    h, survival = 0.2, np.exp(-0.5)
    adult_survival = survival * (1 - h * np.exp(0.25))
    age1 = 10 * survival
    biomass_t = 1000 * (20 * age1 + 30 * age1 * adult_survival / (1 - adult_survival))
    unfished_t = 1000 * (20 * age1 + 30 * age1 * survival / (1 - survival))
    longer = {"stock.end": "2100-11", "recruits[1].every_year_until": "2100-11", **STEADY}
    found = simulate(toy(draws=2, size=1.0), changes={"years": 100, "models.toy.change": longer, **EXACT})

    assert pick(found, "final_biomass_t", rule="share").value == pytest.approx(biomass_t, rel=1e-10)
    assert pick(found, "median_catch_t", rule="share").value == pytest.approx(h * biomass_t, rel=1e-10)
    assert pick(found, "final_to_capacity", rule="share").value == pytest.approx(biomass_t / unfished_t, rel=1e-9)
    assert pick(found, "final_to_threshold", rule="share").value == pytest.approx(biomass_t / 170_000)
    assert pick(found, "lowest_to_start", rule="share").value == pytest.approx(biomass_t / 390_000)


def test_both_species_match_a_script_that_takes_one_trajectory_at_a_time(root):
    experiment = load_experiment(root / "analyses/omp08-mse.toml", {"trajectories_per_draw": 1}, {}, "")
    expected = one_at_a_time.by_script(experiment, 25)
    np.testing.assert_allclose(one_at_a_time.by_riskproj(experiment)[..., :25], expected, rtol=1e-8, atol=1e-4)


@pytest.mark.parametrize(("rule", "kind"), [("OMP-08", "omp08"), ("OMP-04", "omp04")])
def test_simulated_tacs_are_what_the_rule_command_gives_for_the_same_surveys(root, cli, few_draws, rule, kind):
    path = root / "analyses/omp08-mse.toml"
    sardine, anchovy = (Loop(path, rule, few_draws, "sardine", stock) for stock in ("sardine", "anchovy"))
    cases = [np.argwhere(each["exceptional"][1:] == state)[:2] for each in (sardine, anchovy) for state in (0, 1)]
    assert [len(each) for each in cases] == [2, 2, 2, 2]
    for last, trajectory in np.concatenate(cases):
        now, before = (last + 1, trajectory), (last, trajectory)
        inputs = {
            "sardine_survey_t": sardine["survey_t"][now],
            "previous_sardine_tac_t": sardine["tac_t"][before],
            "sardine_recruits_bn": sardine["recruits_bn"][now],
            "previous_anchovy_tac_t": anchovy["revised_tac_t"][before],
            **{
                f"anchovy_{n}": anchovy[n][now]
                for n in ("survey_t", "recruits_bn", "recruit_catch_bn", "age1_catch_bn")
            },
            **{name: sardine[name][now] for name in ("ratio_survey", "ratio_catch")},
            "survey_months_after_1_may": 0.75,
            "anchovy_catch_weight_g": 4.8,
            "anchovy_age1_weight_g": 10.7,
            "anchovy_age2_weight_g": 15.8,
        }
        given = cli("rule", kind, "--json", *(f"--set={name}={float(v)!r}" for name, v in inputs.items())).json
        stages = {"initial": "initial_", "revised": "revised_", "final": ""}
        simulated = {f"anchovy_{stage}_tac_t": anchovy[f"{lead}tac_t"][now] for stage, lead in stages.items()}
        simulated |= {f"sardine_{stage}_tab_t": sardine[f"{lead}tab_t"][now] for stage, lead in stages.items()}
        simulated |= {f"sardine_{s}_tac_t": sardine[f"{stages[s]}tac_t"][now] for s in ("initial", "final")}
        assert simulated == pytest.approx({name: given[name] for name in simulated}, rel=1e-12)


def test_two_areas_with_the_same_biology_and_harvest_rate_add_up_to_one(toy):
    split = {"models.toy.survey.split": {"west": [1, 3], "south": [4, 2]}}
    path = toy(TWO_TACS)
    whole, *others = (Loop(path, rule, EXACT | split | {"models.toy.change": STEADY}) for rule in ("share", "two"))
    others += [Loop(toy(TWO_TACS, two_areas=True), rule, EXACT) for rule in ("share", "two")]
    for other in others:
        np.testing.assert_allclose(other.biomass_t(), whole.biomass_t(), rtol=1e-12)
        np.testing.assert_allclose(other["catch_t"], whole["catch_t"], rtol=1e-12)


def test_a_single_tac_is_shared_by_one_past_years_pair_of_harvest_rates(toy):
    rates = {"west": {"values": [0.4, 0.1]}, "south": {"values": [0.1, 0.2]}}
    loop = Loop(toy(two_areas=True), "share", {"models.toy.harvest_rates": rates})
    west_share = loop["catch_t.west"][0] / loop["tac_t"][0]
    # The west starts with 30% of the fish: 0.4 × 0.3 / (0.4 × 0.3 + 0.1 × 0.7), or 0.1 × 0.3 / (0.1 × 0.3 + 0.2 × 0.7).
    assert np.unique(west_share.round(9)) == pytest.approx([3 / 17, 12 / 19])
    assert np.mean(west_share > 0.5) == pytest.approx(0.5, abs=0.11)


def test_two_tacs_on_one_stock_have_one_cap_on_f(toy):
    greedy = {f"rules.{name}.parameters.harvest_rate": 1 for name in ("share", "two")}
    changes = greedy | {"models.toy.survey.split": {"west": [1], "south": [4]}, "models.toy.timing": "continuous"}
    one, two = (
        Loop(toy(TWO_TACS, draws=5), rule, changes | {"models.toy.survey.bias": 9}) for rule in ("share", "two")
    )
    assert one["shortfall_t"].all()
    np.testing.assert_allclose(two["catch_t"], one["catch_t"])


def test_the_survey_of_one_stock_is_split_by_a_past_years_shares(toy):
    loop = Loop(toy(TWO_TACS), "two", {"models.toy.survey.split": {"west": [1, 3], "south": [4, 2]}})
    assert np.unique((loop["tac_t.west"] / loop["tac_t"]).round(9)) == pytest.approx([0.2, 0.6])


def test_each_of_two_tacs_is_what_the_rule_command_gives_for_its_area(root, cli):
    loop = Loop(root / "analyses/one-tac-or-two.toml", "two TACs", model="two stocks")
    for trajectory in range(3):
        inputs = {"west_constraint_share": 0.43}
        for area in ("west", "south"):
            inputs[f"{area}_survey_t"] = float(loop[f"survey_t.{area}"][5, trajectory])
            inputs[f"previous_{area}_tac_t"] = float(loop[f"tac_t.{area}"][4, trajectory])
        given = cli("rule", "two_areas", "--json", *(f"--set={name}={v!r}" for name, v in inputs.items())).json
        for area in ("west", "south"):
            assert loop[f"initial_tac_t.{area}"][5, trajectory] == pytest.approx(given[f"{area}_initial_tac_t"])


def test_surveys_have_the_draws_bias_and_the_stated_error_under_every_rule(toy):
    bias = np.tile([0.5, 2.0], 500)
    path, changes = toy(draws=1000, bias=bias), {"models.toy.survey.extra_sd": 0.4}
    fished, unfished = (Loop(path, rule, changes) for rule in ("share", None))
    errors = np.log(fished["survey_t"] / fished.biomass_t()[:-1] / bias)
    assert errors.mean() == pytest.approx(0, abs=0.015)
    assert errors.std() == pytest.approx(np.sqrt(np.log(1.09) + 0.16), rel=0.02)
    assert abs(np.corrcoef(errors[0], errors[1])[0, 1]) < 0.1
    np.testing.assert_allclose(np.log(unfished["survey_t"] / unfished.biomass_t()[:-1] / bias), errors, atol=1e-12)


def test_a_rule_of_your_own_sees_only_the_survey_and_its_last_tac(toy, pick):
    seen = []

    def mine(survey_t, previous_tac_t):
        seen.append((survey_t[0], previous_tac_t[0]))
        survey_t[:] = 0  # which must reach nothing else
        return previous_tac_t + 1000

    changes = {"models.toy.survey.cv": 0, "models.toy.previous_tac_t": 5000}
    path = toy('[rules.mine]\nkind = "python"\n', size=1.0, bias=np.full(200, 0.5))
    found = simulate(path, changes=changes, rules={"mine": mine})
    assert seen[0] == pytest.approx((0.5 * 390_000, 5000))
    assert [previous for _, previous in seen] == list(range(5000, 15000, 1000))
    assert pick(found, "mean_catch_t", rule="mine").value == pytest.approx(10_500)
    assert pick(found, "catch_change", rule="mine").value == pytest.approx(1000 / 10_500)
    assert all(row["survey_t"] > 0 for row in found.trajectories)


def test_implementation_error_has_the_stated_mean_and_cv(toy):
    error = {"models.toy.implementation_bias": 1.2, "models.toy.implementation_cv": 0.25}
    loop = Loop(toy(draws=1000), "share", error | EXACT | {"rules.share.parameters.harvest_rate": 0.05})
    ratio = loop["catch_t"] / loop["tac_t"]
    assert (ratio.mean(), ratio.std() / ratio.mean()) == pytest.approx((1.2, 0.25), rel=0.02)


@pytest.mark.parametrize("timing", ["pulse", "monthly", "continuous"])
def test_a_tac_beyond_the_stock_leaves_a_shortfall_and_a_warning(toy, pick, timing):
    greedy = {"rules.share": {"kind": "constant_catch", "parameters": {"catch_t": 1e6}}, "models.toy.timing": timing}
    found = simulate(toy(draws=20), changes=greedy)
    catch, shortfall = (pick(found, name, rule="share").value for name in ("mean_catch_t", "mean_shortfall_t"))
    assert catch + shortfall == pytest.approx(1e6)
    assert 50_000 < catch < 200_000
    assert any("not there to catch" in each for each in found.warnings)


def test_bycatch_follows_the_anchovy_catch_within_its_allowance(root, few_draws):
    path = root / "analyses/omp08-mse.toml"

    def loops(availability):
        changes = few_draws | {"models.sardine.bycatch.availability": availability}
        return (Loop(path, "OMP-08", changes, "sardine", stock) for stock in ("sardine", "anchovy"))

    sardine, anchovy = loops(0.001)
    wanted_t = sardine["ratio_catch"] * anchovy["catch_t"]
    free = sardine["ratio_catch"] < 0.01  # then not even the additional season's 2,000 t can be reached
    np.testing.assert_allclose((sardine["bycatch_t"] - 3000)[free], wanted_t[free], atol=1e-6)
    assert free.mean() > 0.9
    sardine, anchovy = loops(10)
    assert (sardine["bycatch_t"] <= sardine["tab_t"] - 500 + 1e-6).all()
    assert (sardine["bycatch_t"] - 3000 < 0.9 * sardine["ratio_catch"] * anchovy["catch_t"]).any()


def test_the_bands_and_single_trajectories_are_those_of_the_run(toy):
    path = toy(draws=300)
    biomass_t = Loop(path, "share").biomass_t()
    (course,) = [each for each in simulate(path).courses if (each.rule, each.quantity) == ("share", "biomass_t")]
    assert course.years == list(range(2000, 2011))
    np.testing.assert_allclose(course.percentiles_t, np.percentile(biomass_t, [5, 25, 50, 75, 95], 1, method="hazen"))
    np.testing.assert_array_equal(course.examples_t, biomass_t[:, [49, 149, 249]].T)


def test_a_risk_of_overfishing_counts_the_loops_catch(toy, pick):
    # A rate of 0.2 of November's adults is F = −ln(1 − 0.2 exp(0.25)) = 0.297 half a year later.
    risks = "".join(
        f'[risks.{name}]\nyears = [2000, 2009]\nwhen = "worst_year"\nfishing_mortality_above = {above}\n'
        for name, above in (("over", 0.29), ("far_over", 0.30))
    )
    found = simulate(toy(model_more=risks, draws=5), changes=EXACT)
    assert [pick(found, "risk", rule="share", of=name).value for name in ("over", "far_over")] == [1, 0]


@pytest.mark.parametrize("counted", [{"month": 8}, {"natural_before": 0.75, "fishing_before": 0.75}])
def test_spawners_counted_within_the_season_have_one_count_for_each_tac(toy, pick, counted):
    # Each TAC empties the sea as far as F may go, so a count after the last season would show a recovery.
    spawners = {"biomass.spawners": {"ages": "1+", "weight": [5, 20, 30], **counted}, "risks.low.of": "spawners"}
    model = {**STEADY, **spawners, "risks.low.years": [2000, 2009], "stock.max_fishing_mortality": 2}
    greedy = {"kind": "constant_catch", "parameters": {"catch_t": 1e7}}
    changes = {"models.toy.change": model, "models.toy.timing": "continuous", "rules.share": greedy}
    found = simulate(toy(draws=2, size=1.0), changes=changes)
    age1 = 10 * np.exp(-0.5)
    final_t = 1000 * age1 * (20 + 30 / np.expm1(2.5)) * np.exp(-0.75 * 2.5)
    start_t = 390_000 * np.exp(-0.75 * 0.5)
    assert pick(found, "final_biomass_t", rule="share").value == pytest.approx(final_t)
    assert pick(found, "final_to_start", rule="share").value == pytest.approx(final_t / start_t)
    assert len(found.courses[0].years) == 10
    assert not any("the risk 'low'" in each and "loop" in each for each in found.warnings)


def test_the_limit_on_change_starts_from_last_years_tac_with_its_top_up(toy):
    # Every survey after the first is ample, and β = 0, so the TAC falls by a fifth from the year before's.
    levels = {"sardine_minimum_t": 10_000, "sardine_exceptional_t": 100_000, "sardine_smooth_t": 100_001}
    june = {"sardine_zero_share": 0, "sardine_top_up": 15, "sardine_critical_recruits_bn": 0.1}
    changes = {"rules.share": {"kind": "omp08", "parameters": {"beta": 0, **levels, **june}}}
    changes |= {"models.toy.survey.first_t": 50_000, "models.toy.recruit_survey": {"cv": 0}, **EXACT}
    loop = Loop(toy(draws=2, size=1.0), "share", changes)
    assert loop["initial_tac_t"][:2, 0] == pytest.approx([0.5 * 10_000 * 0.25, 0.8 * 16 * 1250])


def test_an_area_gets_its_share_of_the_rules_tonnages_and_of_the_previous_tac(toy):
    fixed = {"rules.two.kind": "constant_catch", "rules.two.parameters": {"catch_t": 20_000, "max_rise": 0.5}}
    changes = fixed | {"models.toy.previous_tac_t": 10_000, "models.toy.implementation_bias": 0.9}
    loop = Loop(toy(TWO_TACS, two_areas=True, draws=2), "two", changes)
    assert loop["tac_t.west"][:2, 0] == pytest.approx([1.5 * 3000, 6000])
    assert loop["catch_t.south"][:2, 0] == pytest.approx([0.9 * 1.5 * 7000, 0.9 * 14_000])


def test_anchovy_is_caught_with_its_implementation_error_in_every_season(root, few_draws):
    changes = few_draws | {"anchovy.implementation_bias": 0.5}
    loop = Loop(root / "analyses/omp08-mse.toml", "OMP-08", changes, "sardine", "anchovy")
    assert (loop["tac_t"] > loop["revised_tac_t"]).any()
    np.testing.assert_allclose(loop["catch_t"] + loop["shortfall_t"], 0.5 * loop["tac_t"], atol=1e-6)


def test_a_year_is_exceptional_for_anchovy_even_if_only_june_finds_it_so(root, few_draws):
    loop = Loop(root / "analyses/omp08-mse.toml", "OMP-08", few_draws, "sardine", "anchovy")
    in_january = loop["survey_t"] < 400_000
    assert loop["exceptional"][in_january].all() and loop["exceptional"][~in_january].any()


def test_the_two_species_share_no_random_numbers(root, few_draws):
    changes = few_draws | {f"{place}.implementation_cv": 0.2 for place in ("anchovy", "models.sardine")}
    loops = (Loop(root / "analyses/omp08-mse.toml", None, changes, "sardine", s) for s in ("sardine", "anchovy"))
    efforts = [np.ravel([loop.fishery.effort(year, loop.run) for year in range(20)]) for loop in loops]
    assert abs(np.corrcoef(efforts)[0, 1]) < 0.1


def test_a_given_capacity_is_in_tonnes(toy, pick):
    found = simulate(toy(draws=5), changes={"models.toy.capacity": 500_000})
    final_t, ratio = (pick(found, name, rule="share").value for name in ("final_biomass_t", "final_to_capacity"))
    assert ratio == pytest.approx(final_t / 500_000)


def test_a_risk_of_the_worst_year_is_that_of_the_year_that_fails_most(toy, pick):
    path, changes = toy(), {"models.toy.change": {"risks.low.when": "worst_year"}}
    by_year = (Loop(path, "share", changes).biomass_t()[1:] < 170_000).mean(axis=1)
    assert pick(simulate(path, changes=changes), "risk", rule="share").value == by_year.max() > by_year.min()
