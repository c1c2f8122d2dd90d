"""`riskproj mse` as a user meets it."""

import json
import re
from dataclasses import replace
from typing import get_args

import pandas as pd
import pytest

from riskproj.errors import InputError
from riskproj.mse import simulate
from riskproj.mse.procedures import LoopFile
from riskproj.report.mse.figures import course_plots
from riskproj.report.mse.sheets import rule_sheets
from riskproj.report.mse.verdict import verdict, verdict_sheets


def test_omp08_gives_every_statistic_of_its_tables_with_an_error_beside_no_catch(root, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    document = cli("mse", root / "analyses/omp08-mse.toml", "--set", "trajectories_per_draw=1", "--json").json
    rows = {(r["rule"], r["stock"], r["statistic"]): r for r in document["statistics"] if r["of"] in (None, "adults")}
    both = ["risk", "mean_tac_t", "median_tac_t", "mean_catch_t", "median_catch_t", "catch_change"]
    both += ["final_to_capacity", "final_to_threshold", "final_to_start", "lowest_to_capacity", "lowest_to_threshold"]
    names = {"anchovy": both, "sardine": [*both, "mean_tab_t", "median_tab_t", "mean_bycatch_t", "median_bycatch_t"]}
    for key in (
        (rule, stock, name) for rule in ("no catch", "OMP-08", "OMP-04") for stock in names for name in names[stock]
    ):
        assert all(rows[key][field] >= 0 for field in ("value", "se", "worst_value", "worst_se"))
    assert rows["no catch", "anchovy", "risk"]["value"] < rows["OMP-08", "anchovy", "risk"]["value"]
    assert document["years"] == [2008, 2027]
    assert "not management advice" in document["notices"][0]
    assert any("unreachable" in each for each in document["warnings"])
    assert not list(tmp_path.iterdir())


def test_a_single_tac_takes_more_from_the_west_than_two_do(root, pick):
    found = simulate(root / "analyses/one-tac-or-two.toml")
    assert len({(each.model, each.rule) for each in found.statistics if each.rule != "no catch"}) == 4
    for name in ("risk", "mean_catch_t"):
        none, one, two = (pick(found, name, of="west", rule=r).value for r in ("no catch", "one TAC", "two TACs"))
        assert none < two < one


def test_the_report_holds_the_results_and_keeps_text_as_text(toy, cli, tmp_path):
    out, title = tmp_path / "out", "<script>alert(1)</script>"
    more = '[rules."=$x_1$"]\nkind = "constant_catch"\nparameters = { catch_t = 12300 }\n'
    outcome = cli("mse", toy(more, draws=20), "--set", f"title={title}", "--set", "seed=4", "--out", out)
    assert outcome.status == 0 and outcome.out.isascii() and "12.3 (0.0)" in outcome.out
    page, document = (out / "mse.html").read_text("utf-8"), json.loads((out / "mse.json").read_text("utf-8"))
    assert "<script" not in page and "12.3 (0.0)" in page and page.count("<img") == 2
    assert (document["title"], document["seed"]) == (title, 4)
    assert all((out / name).is_file() for name in document["files"])
    table = pd.read_csv(out / "mse-tables/statistics.csv")
    assert table["value"].tolist() == pytest.approx([row["value"] for row in document["statistics"]])
    assert "'=$x_1$" in set(table["rule"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("years=11", "loop.toml, models.toy: 11 years run to 1 November 2011, but"),
        ("models.toy.survey.cv=30", "loop.toml, models.toy.survey.cv: is 30; a CV is a fraction"),
        ("models.toy.survey.bias=bais", "draws.csv has no column 'bais"),
        ("models.toy.survey.on=1999-11", "loop.toml, models.toy.survey.on: 1999-11 is outside the timeline"),
        ("models.toy.risk=lo", "has no risk of low biomass called 'lo'; did you mean 'low'?"),
        ("models.toy.fleet=trawl", "loop.toml, models.toy.fleet: there is no table [fleets.trawl]"),
        ("models.toy.analysis=absent.toml", "loop.toml, models.toy.analysis: "),
        ("rules.share.kind=rump", "loop.toml, rules.share.kind: unknown rule 'rump'; did you mean 'ramp'?"),
        ("rules.share.kind=python", "loop.toml, rules.share: is a Python rule"),
        ("rules.share.parameters.harvest_rate=20", "loop.toml, rules.share.parameters, harvest_rate: should be less"),
        ("rules.share.areas.west.share=1", "rules.share.areas: must be those that models.toy surveys"),
        ("rules.share.areas.west.share=0.5", "the areas' shares must add up to 1"),
        ("yaers=3", "unknown key 'yaers'; did you mean 'years'?"),
        ("format=2", "upgrade it"),
    ],
)
def test_bad_input_is_named_by_file_place_and_cause(toy, cli, tmp_path, change, message):
    outcome = cli("mse", toy(draws=5), "--set", change, "--out", tmp_path / "out")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert not (tmp_path / "out").exists()


def test_a_bad_value_in_a_column_that_only_the_loop_reads_is_found(toy):
    with pytest.raises(InputError, match=r"draws\.csv, line 3.*bias is -1; a survey bias must be above 0"):
        simulate(toy(draws=2, bias=[1, -1]))


def test_a_survey_update_within_the_loops_years_is_refused(toy):
    with pytest.raises(InputError, match="weights would depend on the rule"):
        simulate(toy(model_more='[[survey]]\non = "2001-11"\nof = "adults"\ntonnes = 330000\ncv = 0.2\n'))


def test_a_search_is_checked_at_both_ends_before_it_starts(toy):
    with pytest.raises(InputError, match=r"tune\[1\]: with harvest_rate = 2, rules\.share\.parameters"):
        simulate(toy('[[tune]]\nparameter = "harvest_rate"\nbetween = [0, 2]\n'))


def test_species_with_different_numbers_of_draws_are_refused(root, few_draws):
    with pytest.raises(InputError, match=r"has 1,000 draws and anchovy 100.*draws\.subsample = 100"):
        simulate(root / "analyses/omp08-mse.toml", changes={"anchovy.change": few_draws["anchovy.change"]})


def test_a_plain_analysis_is_told_apart_from_a_closed_loop_file(root, cli):
    outcome = cli("mse", root / "analyses/sardine-2017.toml")
    assert outcome.status == 2 and "describes a stock but no closed loop" in outcome.err


def test_the_panels_share_a_scale_that_holds_the_largest_of_them(toy):
    more = '[rules.more]\nkind = "constant_harvest_rate"\nparameters = { harvest_rate = 0.5 }\n'
    for plot in course_plots(simulate(toy(more, draws=20))):
        assert all(axes.dataLim.ymax < axes.get_ylim()[1] for axes in plot.figure.axes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rules.share": {"kind": "omp08", "parameters": {"alpha_ns": 1}}}, "alpha_ns would have no effect"),
        ({"rules.share": {"kind": "omp08"}, "tune": [{"parameter": "delta", "between": [0, 1]}]}, "delta would have"),
        ({"models.toy.harvest_rates.stock": {"values": [0.1]}}, "the survey covers only one"),
    ],
)
def test_a_key_that_could_have_no_effect_is_refused(toy, changes, message):
    with pytest.raises(InputError, match=message):
        simulate(toy(draws=5), changes=changes)


def test_harvest_rates_of_different_years_are_not_paired(root):
    with pytest.raises(InputError, match="needs the same years for each of west, south"):
        changes = {"models.two stocks.harvest_rates.west.years": [2002, 2011]}
        simulate(root / "analyses/one-tac-or-two.toml", changes=changes)


def test_the_tables_show_a_limit_of_zero_a_tiny_risk_and_the_worst_tenth(toy):
    found = simulate(toy(draws=20), changes={"models.toy.accepted_risk": 0})
    assert "may be at most 0.0%" in next(verdict_sheets(found)).text()
    risk = replace(found.statistics[0], value=0.0004, se=0.0002, worst_value=0.25, worst_se=0.125)
    (everyone,), (worst,) = (rule_sheets(replace(found, statistics=(risk,)), worst) for worst in (False, True))
    assert "under 0.1%" in everyone.text() and "25.0% (12.5)" in worst.text()


def test_the_page_leads_with_the_rules_that_meet_the_risk_and_folds_its_long_tables(toy, cli, tmp_path):
    # With steady recruits the stock settles at 402 kt unfished, so 12.3 kt a year is safe and 200 kt is not.
    rules = {"light": 12_300, "heavy": 200_000}
    more = "".join(f'[rules.{n}]\nkind = "constant_catch"\nparameters.catch_t = {t}\n' for n, t in rules.items())
    path = toy(f'change = {{ "recruitment.steady.sigma" = 0 }}\n{more}', draws=2, size=1.0)
    verdicts = cli("mse", path, "--out", tmp_path / "out", "--json").json["verdicts"]
    assert {each["rule"] for each in verdicts if not each["meets"]} == {"heavy"}
    page = (tmp_path / "out/mse.html").read_text("utf-8")
    lead = re.search(r'<p class="main">(.*?)</p>', page)[1]
    assert lead.endswith("light meets the accepted risk, and yields about 12,300 t a year. heavy does not.")
    assert "final biomass<" in page and "final biomass<" not in re.sub(r"(?s)<details>.*?</details>", "", page)


def test_a_rule_passes_only_if_it_does_in_every_model(toy):
    harsh = {"analysis": "model.toml", "risk": "low", "accepted_risk": 0.3, "change": {"risks.low.below": 2e6}}
    harsh["survey"] = {"on": "2000-11", "of": "adults", "cv": 0}
    found = simulate(toy(draws=9), changes={"stock": "dab", "models.harsh": harsh, "models.toy.accepted_risk": 1})
    assert verdict(found) == "No rule meets every accepted risk. The risk to dab is too high even with no catch."


def kinds_in(annotation):
    inner = [kind for each in get_args(annotation) for kind in kinds_in(each)]
    return [annotation] if hasattr(annotation, "model_fields") else inner


def test_every_key_of_the_closed_loop_file_is_documented(root):
    tables, keys = [LoopFile], set()
    for table in tables:
        for name, field in table.model_fields.items():
            keys.add(name.rstrip("_"))
            tables += [each for each in kinds_in(field.annotation) if each.__module__.startswith("riskproj.mse")]
    code = " ".join(re.findall(r"`+([^`]+)`+", (root / "docs/closed-loop.md").read_text("utf-8")))
    assert keys - set(re.findall(r"\w+", code)) == set()


def test_a_warning_that_asks_a_question_gets_no_full_stop(toy, cli, tmp_path):
    assert cli("mse", toy(draws=20), "--set", "models.toy.previous_tac_t=90", "--out", tmp_path).status == 0
    assert "was it typed in thousand tonnes?</li>" in (tmp_path / "mse.html").read_text("utf-8")
