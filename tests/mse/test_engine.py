"""All that an analysis file can say holds in the loop too."""

import numpy as np
import pandas as pd
import pytest

from riskproj.analysis.model.survey import Seen
from riskproj.analysis.spec.document import changed
from riskproj.analysis.study.loading import build
from riskproj.errors import InputError
from riskproj.files.settings import read_toml
from riskproj.mse import simulate

PERFECT = {"on": "2000-11", "of": "adults", "cv": 0}
SHARE = {"kind": "constant_harvest_rate", "parameters": {"harvest_rate": 0.3, "max_drop": 0.1}}
FLEET = {"ages": "1+", "selectivity": [0, 0.3, 1], "weight": [5, 20, 30]}
FLEETS = {"fleets.line": FLEET}
DISCARDS = {"fleets.fishery.retention": [0, 0.5, 0.9], "fleets.fishery.discard_mortality": 0.6}
EGGS = {"biomass.adults": {"per_fish": [0, 200, 900], "unit": "eggs"}, "risks.low.below": 5e12}
SPAWNING = {"biomass.adults.fishing_before": 0.4, "biomass.adults.natural_before": 0.4, "risks.low.years": [2001, 2009]}
CURVE = {"kind": "beverton_holt", "spawners": "adults", "a": "14 * size", "b": 90_000, "sigma": 0.4}
MSY = {"recruitment.steady": CURVE | {"bias_correction": True}, "years.spawners": "adults"}
MSY |= {"reference.allocation": {"fishery": 1}}
YEAR_CLASS = {"on": "2001-11", "every_year_until": "2010-11", "model": "steady", "shares": {"west": 0.3, "south": 0.7}}
ALL_AGES = MSY | {"biomass.adults.ages": "all", "recruits": [YEAR_CLASS]}


def f_rule(**parameters):
    return {"kind": "f_ramp", "parameters": {"fishing_mortality": 0.5, "upper_t": 350_000, **parameters}}


CASES = {
    "two components at one rate": (
        SHARE,
        {"components": "all"},
        {"fleets.fishery.selectivity": {"west": 1, "south": 0.2}},
    ),
    "components of a fleet": (SHARE, {}, {"fleets.fishery.components": ["west"]}),
    "components whose spawners have every age": (SHARE, {"components": "all"}, ALL_AGES),
    "fleets by effort": (SHARE, {"fleets": {"fishery": 0.7, "line": 0.3}, "timing": "continuous"}, FLEETS),
    "fleets by catch": (SHARE, {"fleets": {"fishery": 0.7, "line": 0.3}, "split": "catch"}, FLEETS),
    "seasons": (SHARE, {"fleets": {"fishery": [1, 3]}, "timing": "continuous"}, {"stock.seasons": [5, 7]}),
    "months": (SHARE, {"shares": [3, 1, *[0] * 9, 2]}, {}),
    "landings": (SHARE, {"counts": "landings"}, DISCARDS),
    "dead catch": (SHARE, {"counts": "dead"}, DISCARDS),
    "F": (f_rule(), {}, {}),
    "F with a limited TAC": (f_rule(max_rise=0.1, max_drop=0.1), {}, {}),
    "F that looks ahead": (f_rule() | {"look_ahead": True}, {}, SPAWNING),
    "mean F": ({"kind": "f_ramp", "parameters": {"mean_fishing_mortality": 0.4}}, {}, {"stock.mean_f_ages": "0-2"}),
    "a parameter by draw": (f_rule(fishing_mortality="0.4 * bias"), {}, {}),
    "buffers by year": (f_rule(buffer={"2000": 1, "2004": 0.6}, buffer_on="catch"), {}, {}),
    "a TAC for three years": (SHARE | {"every": 3}, {}, {}),
    "eggs": (f_rule(upper_t=1e13), {}, EGGS),
    "reference points": (f_rule(fishing_mortality="reference.f_msy", upper_t="reference.spawners_msy"), {}, MSY),
}


def as_projection(path, rule, catch, model):
    """The mean biomass at the risk's last count, with the rule in the analysis file itself."""
    table = {"months": ["2000-11", "2001-10"], "rule": "r", "every_year_until": "2010-10", **catch}
    changes = {**model, "rules.r": {**rule, "of": "adults"}, "catch": [table]}
    file = path.with_name("model.toml")
    study = build(file, changed(read_toml(file), changes, ""), None, {}, {})
    weights, (tonnes,) = study.answer_one(study.case(), [Seen(study.model.outcomes["low"].readings[-1])])
    return weights.mean(tonnes)


def in_loop(path, rule, catch, model, **how):
    table = {"analysis": "model.toml", "risk": "low", "survey": PERFECT, "change": model, **catch}
    return simulate(path, changes={"models.toy": table, "rules.share": rule}, **how)


def final(found, rule="share"):
    names = "final_biomass_t", "final_spawning_output"
    return next(each for each in found.statistics if each.rule == rule and each.statistic in names)


@pytest.mark.parametrize("name", CASES)
def test_with_a_perfect_survey_the_loop_is_the_projection_under_the_same_rule(toy, name):
    path = toy(two_areas="components" in name, draws=6)
    found = in_loop(path, *CASES[name])
    assert final(found).value == pytest.approx(as_projection(path, *CASES[name]), rel=1e-9)
    assert final(found).value < 0.95 * final(found, "no catch").value


def test_an_f_rule_follows_the_survey_and_gives_baranovs_catch(toy):
    # The survey sees half of 390 kt, so F = 0.5 × 195 / 350, and the fleet tries for 1.2 times that.
    catch = {"survey": PERFECT | {"bias": 0.5}, "implementation_bias": 1.2}
    found = in_loop(toy(draws=2, size=1.0), f_rule(), catch, {})
    first, f = next(row for row in found.trajectories if row["rule"] == "share"), 1.2 * 0.5 * 195 / 350
    assert first["catch_t"] == pytest.approx(390_000 * f / (f + 0.5) * -np.expm1(-f - 0.5))
    assert first["fishing_mortality"] == pytest.approx(f / 1.2) and "tac_t" not in first


def test_a_rule_that_looks_ahead_sees_the_count_with_the_surveys_error(toy):
    rule, survey = f_rule() | {"look_ahead": True}, {"survey": PERFECT | {"bias": 0.5}}
    found = in_loop(toy(draws=2, size=1.0), rule, survey, SPAWNING)
    first = next(row for row in found.trajectories if row["rule"] == "share")
    assert first["fishing_mortality"] == pytest.approx(0.5 * 0.5 * 390 * np.exp(-0.4 * (0.5 + 0.5)) / 350)


def test_a_quota_on_landings_is_landed_and_its_dead_discards_come_on_top(toy, pick):
    rule = {"kind": "constant_catch", "parameters": {"catch_t": 8000}}
    model = {"fleets.fishery.retention": 0.8, "fleets.fishery.discard_mortality": 0.5}
    found = in_loop(toy(draws=2), rule, {"counts": "landings"}, model)
    means = [pick(found, f"mean_{name}_t", rule="share").value for name in ("landings", "catch")]
    assert means == pytest.approx([8000, 9000])


def test_limits_on_change_start_from_the_models_own_catch_of_the_year_before(toy):
    rule = {"kind": "constant_catch", "parameters": {"catch_t": 50_000, "max_rise": 0.2}}
    table = {"survey.on": "2001-11", "change": {"catch": [{"months": ["2000-11", "2001-10"], "tonnes": 5000}]}}
    changes = {"years": 9, **{f"models.toy.{key}": value for key, value in table.items()}}
    halves = {
        "rules.share.areas": {"a": {"share": 0.5}, "b": {"share": 0.5}},
        "models.toy.survey.split": {"a": [1], "b": [1]},
    }
    for more, first_t in (({}, 6000), (halves, 6000), ({"models.toy.previous_tac_t": 10_000}, 12_000)):
        log = (
            simulate(toy(draws=2), changes=changes | {"rules.share": dict(rule)} | more)
            .to_frame("trajectories")
            .query("rule == 'share'")
        )
        assert log["tac_t"][:2].tolist() == pytest.approx([first_t, 1.2 * first_t])


def test_the_loop_can_replace_the_models_own_plan_from_its_first_season_on(toy):
    first = {"months": ["2000-11", "2001-10"], "fishing_mortality": 0.4}
    plan = {"months": ["2001-11", "2002-10"], "rule": "plan", "every_year_until": "2010-10"}
    model = {"catch": [first, plan], "rules.plan": SHARE | {"of": "adults"}}

    def run(change, replaces):
        table = {"survey.on": "2001-11", "change": change, "replaces": replaces}
        changes = {"years": 9, "rules.share": SHARE, **{f"models.toy.{key}": value for key, value in table.items()}}
        return simulate(toy(draws=4), changes=changes)

    replaced, kept, without = run(model, True), run(model, False), run({"catch": [first]}, False)
    assert final(replaced).value == final(without).value > final(kept).value
    assert [any("replaces = true" in each for each in found.warnings) for found in (replaced, kept)] == [False, True]


@pytest.mark.parametrize(("between", "count"), [([], 1), ([{"months": ["2001-11", "2002-10"], "tonnes": 0}], 0)])
def test_a_limit_on_change_across_a_year_with_no_catch_gets_a_warning(toy, between, count):
    file = toy(draws=2).with_name("model.toml")
    catches = [{"months": [f"{year}-11", f"{year + 1}-10"], "rule": "r"} for year in (2000, 2002)]
    changes = {"rules.r": SHARE | {"of": "adults"}, "catch": catches + between}
    cautions = build(file, changed(read_toml(file), changes, ""), None, {}, {}).model.scope.cautions
    assert sum("starts from the TAC of 2000" in each for each in cautions) == count


def test_a_model_that_fishes_two_sexes_at_one_rate_gets_a_warning_if_the_loop_does_not(toy):
    model = {"catch": [{"months": ["2000-11", "2001-10"], "tonnes": 9000, "components": "all"}]}
    for keys, is_warned in (({}, True), ({"components": "all"}, False)):
        found = in_loop(toy(two_areas=True, draws=2), SHARE, {"replaces": True, **keys}, model)
        assert any("at one rate" in each for each in found.warnings) == is_warned


def test_spawning_output_is_never_called_tonnes(toy, cli, tmp_path):
    path = toy('change.biomass.adults = { per_fish = [0, 200, 900], unit = "eggs" }\n', draws=2, size=1.0)
    changes = "rules.share.kind=f_ramp", "models.toy.capacity=2e13"
    outcome = cli("mse", path, *(f"--set={each}" for each in changes), "--out", tmp_path / "out")
    assert "final spawning output (eggs)" in outcome.out and "biomass" not in outcome.out.partition("Assumptions")[0]
    years, log = (pd.read_csv(tmp_path / f"out/mse-tables/{name}.csv") for name in ("years", "trajectories"))
    assert years.loc[0, ["quantity", "spawners_unit", "p50"]].tolist() == [
        "spawning_output",
        "eggs",
        pytest.approx(9.3e12),
    ]
    assert "survey_t" not in log and "survey_output" in log


def test_an_ensemble_with_tables_by_age_is_the_weighted_mean_of_its_members_on_workers_too(toy):
    path = toy(draws=6)
    for name, grams in (("light", 20), ("heavy", 26)):
        path.with_name(f"{name}.csv").write_text(f"name,component,year,season,0,1,2\ngrams,,,,5,{grams},30\n", "utf-8")
    plain = {"stock.weight": "grams"}
    light, heavy = (
        final(in_loop(path, SHARE, {}, plain | {"at_age_file": f"{n}.csv"})).value for n in ("light", "heavy")
    )
    members = {
        n: {"draws": "draws.csv", "at_age_file": f"{n}.csv", "weight": w} for n, w in (("light", 3), ("heavy", 1))
    }
    both = in_loop(path, SHARE, {}, plain | {"draws": None, "members": members}, workers=2)
    assert light < heavy and final(both).value == pytest.approx(0.75 * light + 0.25 * heavy)


def test_an_f_rule_can_be_tuned_and_a_changed_table_by_age_is_not_taken_from_a_checkpoint(toy, tmp_path):
    path = toy('[[tune]]\nparameter = "fishing_mortality"\nbetween = [0, 3]\npoints = 2\n', draws=2, size=1.0)
    for grams in (20, 22):
        path.with_name("w.csv").write_text(f"name,component,year,season,0,1,2\ngrams,,,,5,{grams},30\n", "utf-8")
        model = {"stock.weight": "grams", "at_age_file": "w.csv", "recruitment.steady.sigma": 0}
        found = in_loop(path, f_rule(upper_t=0), {"accepted_risk": 0.1}, model, checkpoint=tmp_path / "kept")
        # B = R s (w + 30 / (exp(M + F) − 1)) = 170 kt, with s = exp(−M).
        exact = np.log1p(30 / (17 * np.exp(0.5) - grams)) - 0.5
        assert exact - 3 / 1024 < found.tuning[0].value <= exact


@pytest.mark.parametrize(
    ("rule", "catch", "model", "message"),
    [
        (SHARE, {}, DISCARDS, "loop.toml, models.toy: fleets.fishery discards"),
        (SHARE, {}, {"fleets.fishery.weight": 0}, "loop.toml, models.toy: fleets.fishery.weight is 0 at all the ages"),
        (SHARE, {}, EGGS, "loop.toml, rules.share.of: is in eggs"),
        (
            SHARE,
            {"fleets": {"fishery": 1}, "fleet": "fishery"},
            {},
            "loop.toml, models.toy: 'fleet' cannot go with fleets",
        ),
        (
            SHARE,
            {"timing": "continuous", "season": ["2001-06", "2002-01"]},
            {"stock.end": "2011-11"},
            "loop.toml, models.toy.season: a contin",
        ),
        (f_rule(upper_t="sise_t"), {}, {}, "loop.toml, rules.share.parameters.upper_t: 'sise_t' is neither"),
        (f_rule(floor="2 * bias"), {}, {}, "loop.toml, rules.share.parameters, floor: should be less"),
        (SHARE | {"look_ahead": True}, {}, {}, "loop.toml, rules.share.look_ahead: needs a rule that sets F"),
        ({"kind": "omp08", "every": 2}, {}, {}, "loop.toml, rules.share.every: cannot go with omp08"),
    ],
)
def test_what_a_projection_refuses_the_loop_refuses_in_its_own_file(toy, rule, catch, model, message):
    with pytest.raises(InputError, match=message):
        in_loop(toy(draws=3), rule, catch, model)


@pytest.mark.parametrize(
    ("rule", "model", "words"),
    [
        (SHARE, {"fleets.fishery.weight": [5, 0, 30]}, "fleets.fishery.weight is 0 at the age(s) 1"),
        (f_rule(upper_t={"column": "size", "times": 0.35}), {}, "upper_t of rules.share is 350 t"),
        (f_rule(upper_t=3.5e8), {}, "was it typed in kg?"),
    ],
)
def test_what_a_projection_doubts_the_loop_doubts(toy, rule, model, words):
    assert any(words in each for each in in_loop(toy(draws=2, size=1.0), rule, {}, model).warnings)
