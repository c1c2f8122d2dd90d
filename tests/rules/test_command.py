import json

import matplotlib as mpl
import pytest

from riskproj.report.common.markup import escape, markdown_table
from riskproj.report.common.style import literal, new_figure, render, styled
from riskproj.rules.calculator import calculate

SARDINE = ["--set", "sardine_survey_t=1000000", "--set", "previous_sardine_tac_t=200000"]


def sets(text):
    return [word for pair in text.split() for word in ("--set", pair)]


def test_the_working_says_which_constraint_binds_and_what_is_still_needed(cli):
    lines = cli("rule", "omp08", *SARDINE).out.splitlines()
    (binding,) = [line for line in lines if "BINDS" in line]
    assert "Lower bound" in binding and "160,000 t" in binding
    assert lines[-1] == "Not worked: Anchovy TAC, January. It needs anchovy_survey_t, previous_anchovy_tac_t."


def test_omp08_waits_for_its_weights_where_omp04_goes_on_and_warns(cli):
    inputs = sets(
        "anchovy_survey_t=2e6 previous_anchovy_tac_t=2e5 anchovy_recruits_bn=100 anchovy_recruit_catch_bn=1 "
        "survey_months_after_1_may=0.5"
    )
    waits, goes_on = cli("rule", "omp08", *inputs, "--json"), cli("rule", "omp04", *inputs, "--json")
    assert "anchovy_revised_tac_t" not in waits.json and "anchovy_revised_tac_t" in goes_on.json
    assert any("anchovy_age2_weight_g" in stage["needs"] for stage in waits.json["waiting"])
    assert "not checked" in goes_on.err and "2006 only" in goes_on.err


@pytest.mark.parametrize(
    ("rule", "inputs", "message"),
    [
        ("omp08", "sardine_survey_t=5e5", "missing previous_sardine_tac_t"),
        ("omp08", "sardine_survey_t=-5", "--set, sardine_survey_t: should be greater than or equal to 0"),
        ("omp08", "sardine_survey_t=nan", "sardine_survey_t"),
        ("omp08", "sardine_survey_t=962kt", "sardine_survey_t: should be a valid number"),
        ("omp08", "sardine_survey=5e5", "did you mean 'sardine_survey_t'"),
        ("omp8", "", "did you mean 'omp08'"),
        ("omp14", "sardine_survey_t=8e5", "missing beta, previous_sardine_tac_t"),
        ("omp14", "sardine_survey_t=3e5 west_share=70", "west_share: should be less than or equal to 1"),
        ("omp14", "sardine_survey_t=3e5 west_survey_t=4e5", "part of sardine_survey_t"),
        ("two_areas", "west_survey_t=1e5 previous_west_tac_t=0", "west_constraint_share is missing"),
        ("hake2014", "year=2016", "missing previous_tac_t, paradoxus, capensis"),
        ("constant_catch", "catch_t=5 biomass_t=50 max_drop=0.1", "missing previous_tac_t"),
    ],
)
def test_bad_input_is_refused_by_name(cli, rule, inputs, message):
    outcome = cli("rule", rule, *sets(inputs), "--json")
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err


def test_a_problem_is_laid_at_the_file_or_at_the_option(cli, tmp_path):
    file = tmp_path / "inputs.toml"
    file.write_text("sardine_survey_t = true", encoding="utf-8")
    errors = cli("rule", "omp08", file, *sets("beta=2")).err
    assert f"{file}, sardine_survey_t" in errors and "--set, beta" in errors


def test_a_file_for_another_rule_is_refused(cli, root):
    assert "is for 'omp04'" in cli("rule", "omp08", root / "analyses/omp04-2006.toml").err


@pytest.mark.parametrize(
    ("inputs", "warning"),
    [
        ("sardine_survey_t=258.575", "if you meant thousand tonnes, give 258575"),
        ("sardine_survey_t=5e5 previous_sardine_tac_t=113000", "does not cover"),
        ("sardine_survey_t=5e5 previous_sardine_tac_t=112000", None),
        ("sardine_survey_t=0", None),
    ],
)
def test_doubtful_input_gets_a_warning(cli, inputs, warning):
    outcome = cli("rule", "omp14", *sets(inputs), "--json")
    assert len(outcome.json["warnings"]) == bool(warning) and (warning or "") in outcome.err


def test_a_parameter_can_be_swept_over_a_range(cli):
    rows = cli("rule", "omp08", *SARDINE, "--sweep", "beta=0.1:0.3:0.1", "--json").json["sweep"]
    assert [(row["beta"], row["sardine_initial_tac_t"]) for row in rows] == [
        (0.1, 16e4),
        (0.2, 2e5),
        (0.3, 3e5),
    ]


def test_a_swept_rate_stays_beside_the_rate_that_results(cli, tmp_path):
    half_way = sets("upper_t=200000 biomass_t=100000")
    outcome = cli("rule", "f_ramp", *half_way, "--sweep", "fishing_mortality=0.2,0.4", "--out", tmp_path, "--json")
    assert outcome.json["sweep"] == [
        {"fishing_mortality": 0.2, "resulting_fishing_mortality": 0.1},
        {"fishing_mortality": 0.4, "resulting_fishing_mortality": 0.2},
    ]


@pytest.mark.parametrize(("biomass_t", "rate"), [(99_000, 0), (100_000, 0.15)])
def test_a_closed_fishery_has_no_fishing_rate(cli, biomass_t, rate):
    inputs = sets(f"fishing_mortality=0.3 upper_t=200000 closed_below_t=100000 biomass_t={biomass_t}")
    assert cli("rule", "f_ramp", *inputs, "--json").json["fishing_mortality"] == rate
    assert ("BINDS" in cli("rule", "f_ramp", *inputs).out) == (rate == 0)


def test_a_rule_file_may_be_named_by_a_string(root):
    found = calculate("omp04", {}, str(root / "analyses/omp04-2006.toml"))
    assert round(found.outputs["anchovy_final_tac_t"]) == 362_251


@pytest.mark.parametrize("sweep", ["beta", "beta=0:1:0", "beta=1:0:0.1", "beta=0:1:1e-9", "anchovy_survey_t=100,000"])
def test_a_bad_sweep_is_refused(cli, sweep):
    outcome = cli("rule", "omp08", *SARDINE, "--sweep", sweep)
    assert outcome.status == 2 and f"--sweep {sweep}" in outcome.err


@pytest.mark.parametrize(
    ("rule", "file", "name", "figure"),
    [
        ("omp04", "omp04-2006", "omp04-working", "362,251 t"),
        ("omp14", "omp14-recommended", "omp14-sweep", "66,000"),
    ],
)
def test_written_files_match_the_output_and_repeat_byte_for_byte(cli, root, tmp_path, rule, file, name, figure):
    for folder in "ab":
        shown = cli("rule", rule, root / f"analyses/{file}.toml", "--out", tmp_path / folder, "--json").json
    first, second = ({path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()} for folder in "ab")
    assert first == second and set(first) == {f"{name}.{kind}" for kind in ("json", "md", "csv", "svg", "png")}
    assert json.loads(first[f"{name}.json"]) == shown and figure in first[f"{name}.md"].decode()


@pytest.mark.parametrize("text", ["<b>x</b> &amp; *y* _z_ a_b", "1. [a](b) `c` \\", "# a", "- a", "---", "-5", "a|b"])
def test_markdown_shows_a_users_text_as_typed(text):
    from html import escape as as_html

    from markdown_it import MarkdownIt

    html = MarkdownIt().enable("table").render
    assert html(escape(text)) == f"<p>{as_html(text)}</p>\n"
    assert f"<td>{as_html(text)}</td>" in html(markdown_table(["name"], [[text]]))


def test_a_figure_shows_a_users_text_as_typed_and_leaves_the_settings_alone():
    before = mpl.rcParams["axes.grid"]
    with styled(), mpl.rc_context({"svg.fonttype": "none"}):
        figure = new_figure()
        axes = figure.subplots()
        axes.plot([0, 1], label=literal(r"_a $x_1$ $\oops$"))
        axes.legend()
        assert r"_a $x_1$ $\oops$</text>" in render(figure, "svg").decode()
    assert mpl.rcParams["axes.grid"] == before


def test_a_harvest_rate_in_percent_is_doubted(cli):
    assert (
        "harvest_rate is 20, which is very high" in cli("rule", "f_ramp", *sets("harvest_rate=20 biomass_t=9000")).err
    )
