"""Settings that none of the ten public runs has, made by editing one of them."""

import re

import numpy as np
import pandas as pd
import pytest

from riskproj import InputError
from riskproj.importers import synthesis
from riskproj.importers.options import Options
from riskproj.importers.writer.advice import advice_for

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
R0, S0 = 7535.61, 54773.8


def read(folder, point=True):
    return synthesis.read(folder.path, Options(point=point))


def first_row(cli, made, table="years"):
    return cli("run", made["analysis"], "--json").json[table][0]


def shepherd(x, h=0.8, c=1.3):
    steepness = 0.2 + (h - 0.2) / 0.8 * (1 / (5 * 0.2**c) - 0.2)
    return 5 * steepness * R0 * (1 - 0.2**c) * x / (1 - 5 * steepness * 0.2**c + (5 * steepness - 1) * x**c)


@pytest.mark.parametrize(
    ("function", "parameters", "recruits"),
    [  # The equations of Stock Synthesis, in its own parameters and with x = (S + 0.1) / S0
        (2, [1.2], lambda x: R0 * x * np.exp(1.2 * (1 - x))),
        (4, [0.8], lambda x: R0),
        (5, [0.9, 0], lambda x: R0 * x / 0.9),
        (7, [0.4, 1.5], lambda x: x * S0 * np.exp(np.log(R0 / S0) * (1 - 0.4 * (1 - x**1.5)))),
        (8, [0.8, 1.3], shepherd),
        (9, [0.7, 1.3], lambda x: R0 * x * np.exp(np.log(5 * 0.7) * (1 - x) ** 1.3 / 0.8**1.3)),
        (10, [0.8, 0.2, -8.7], lambda x: np.exp(0.2) * x * S0 / (1 + np.exp(-8.7) * x * S0)),
    ],
)
def test_each_curve_gives_the_recruits_of_its_equation(function, parameters, recruits, copy, imported, cli, printed):
    rows = "".join(f"24 SR_shape_{n} {value} _ -4 -9 9\n" for n, value in enumerate(parameters))
    folder = copy("simple_330").edit("Report.sso", r"^24 SR_BH_steep.*\n", rows)
    made = imported(folder.edit("Report.sso", "^3 # SR_Function", f"{function} # SR_Function").path, "--point")
    x = (printed("simple_330", "spawners")[2023] + 0.1) / S0
    assert first_row(cli, made, "recruits")["billions"]["mean"] * 1e6 == pytest.approx(recruits(x), rel=2e-5)
    assert made["replay"]["status"] == "differs"  # the report's own recruits are still Beverton and Holt's


@pytest.mark.parametrize(
    ("pattern", "new", "named"),
    [
        (r"^-9999 -1", "1 900\n-9999 -1", "caps on the catch"),
        (r"^-9999 -1\n(?=#_if N alloc)", "1 1\n2 2\n-9999 -1\n2023 0.5 0.5\n-9999 1 1\n", "allocations between fleets"),
        (r"^0.75 # Buffer", "0.5 #", "does not repeat this report's forecast"),
    ],
)
def test_a_rule_that_cannot_be_repeated_gives_way_to_the_programs_own_f(pattern, new, named, copy, imported, tmp_path):
    folder = copy("simple_330").edit("forecast.ss", "^2050 ", "2023 ").edit("forecast.ss", pattern, new)
    made = imported(folder.path, "--point")
    assert made["replay"]["status"] == "agrees"
    assert any(named in note and "own F" in note for note in made["notes"])
    assert "[rules." not in (tmp_path / "out" / "analysis.toml").read_text("utf-8")


def test_a_listed_f_stays_fixed_and_moves_the_advice_year(copy):
    assessment = read(copy("simple_330").edit("forecast.ss", r"^2( # basis for input.*)", r"99\1\n2023 1 1 0.06"))
    assert [(each.kind, each.years) for each in assessment.plan] == [
        ("fishing_mortality", (2023, 2023)),
        ("rule", (2024, 2032)),
    ]
    assert advice_for(assessment, Options()).year == 2024


def test_with_no_forecast_three_years_follow_the_last_year_of_data(copy, imported, cli, printed):
    folder = copy("simple_330").without("forecast.ss").edit("Report.sso", r"^.* FORE .*\n", "", count=0)
    made = imported(folder.path, "--point")
    assert (made["advice_year"], made["replay"]["status"]) == (2023, "agrees")
    assert any("no forecast" in note and "2025" in note for note in made["notes"])
    years = cli("run", made["analysis"], "--json").json["years"]
    assert [row["year"] for row in years] == [2022, 2023, 2024, 2025]
    assert years[1]["spawners_t"]["mean"] == pytest.approx(printed("simple_330", "spawners")[2023], rel=1e-5)
    assert years[3]["fishing_mortality"]["mean"] == pytest.approx(0.226617, rel=1e-5)  # as in Forecast-report.sso


def test_seasons_that_are_not_whole_months_kill_the_same_fish(copy, imported, cli, printed):
    """A year that lasts 0.3 of one, with all its rates divided by 0.3, is the same model."""
    folder = copy("hake_2015").edit("Report.sso", r"^Season_Durations +1", "Season_Durations 0.3")
    folder.edit("Report.sso", r"(?<= )0\.212747(?= |$)", f"{0.212747 / 0.3:.7f}", count=0)
    made = imported(folder.path, "--point")
    assert any("lasts 3.6 months" in warning for warning in made["warnings"])
    last = cli("run", made["analysis"], "--json").json["years"][-1]
    assert last["spawners_t"]["mean"] == pytest.approx(printed("hake_2015", "spawners")[2017], rel=5e-5)


def test_without_their_numbers_at_age_mcmc_draws_are_scaled_to_their_own_spawners(copy, imported):
    folder = copy("hake_2015").without("mcmc/posterior_vectors.sso")
    assessment, theirs = read(folder, point=False), pd.read_csv(folder.path / "mcmc/derived_posteriors.sso", sep=r"\s+")
    grams = assessment.spawning.weight.rows[0].values
    spawners_t = 1000 * sum(assessment.draws[f"numbers.stock.{age}"] * grams[age] for age in range(1, 21))
    assert spawners_t == pytest.approx(theirs.SPB_2015, rel=1e-5)
    assert any("no numbers at age" in note for note in assessment.notes)


def test_parameters_that_the_chain_lacks_are_named_in_a_warning(copy):
    folder = copy("hake_2015")
    assert not any("lack" in warning for warning in read(folder, point=False).warnings)
    assessment = read(folder.without("mcmc/posteriors.sso"), point=False)
    assert "steepness" not in assessment.draws and assessment.mortality.expression is None
    assert any("NatM_p_1_Fem_GP_1, SR_BH_steep" in warning for warning in assessment.warnings)
    assert not any("M has several" in note for note in assessment.notes)


def test_implementation_error_is_noted_even_where_the_rule_gives_way(copy, imported):
    folder = copy("simple_330").edit("forecast.ss", r"^0( +# stddev of log)", r"0.2\1")
    folder.edit("forecast.ss", "^2050 ", "2023 ").edit("forecast.ss", r"^-9999 -1", "1 900\n-9999 -1")
    assert any("implementation error" in note for note in imported(folder.path, "--point")["notes"])


def test_unfished_spawners_that_mcmc_leaves_at_zero_follow_the_virgin_ones(copy):
    folder = copy("hake_2015")
    table = pd.read_csv(path := folder.path / "mcmc/derived_posteriors.sso", sep=r"\s+")
    table.assign(SSB_Unfished=0).to_csv(path, sep=" ", index=False)
    assert read(folder, point=False).draws["unfished_t"] == pytest.approx(table.SSB_Unfished, rel=1e-5)


def test_fish_change_sex_with_the_chance_of_their_age_before(copy):
    folder = copy("simple_330").edit("Report.sso", "SmryBio_SX:2_GP:1", "MaleSpawnBio_GP:1")
    folder.edit("Report.sso", " Len_Mat ", " Herma_Trans ")
    report = (folder.path / "Report.sso").read_text("latin-1")
    chances = [
        float(line.split()[17]) for line in re.findall(r"^1 1 1 1 1 1 \d+ .* 0\.1 [2-7]\d\.\d+ .*", report, re.M)
    ]
    to_male = read(folder).movements[0]
    assert (to_male.month, to_male.origin, to_male.destination) == (1, "female", "male")
    assert to_male.shares.tolist() == [0, *chances[:19], 0]


def test_two_runs_make_an_ensemble(copy, cli, tmp_path):
    first = copy("simple_330").path.rename(tmp_path / "steep")
    second = copy("simple_330").edit("Report.sso", "SR_sigmaR 0.6 _", "SR_sigmaR 0.3 _").path
    made = cli("import", first, second, "--out", tmp_path / "out", "--json").json
    assert (len(made["members"]), made["replay"]["status"]) == (2, "agrees")


def test_without_its_forecast_report_the_rule_is_undone_to_find_its_full_f(copy):
    rule = read(copy("simple_330").without("Forecast-report.sso")).rule  # all its years are on the ramp
    assert rule["parameters"]["fishing_mortality"] == pytest.approx(0.0915155, rel=2e-5)  # Annual_Forecast_Fmult


def test_a_negative_year_of_weights_fills_the_years_that_no_later_row_gives(copy):
    folder = copy("hake_2020").without("wtatage.ss_new")
    rows = [f"{year} 1 1 1 1 -2 0 {f'{kg} ' * 20}\n" for year, kg in ((-1940, 0.5), (2019, 0.7), (2021, 0.6))]
    (folder.path / "wtatage.ss").write_text("20\n" + "".join(rows))
    assert [(row.year, row.values[5]) for row in read(folder).spawning.weight.rows] == [
        (2020, 500),
        (2021, 600),
        (2022, 500),
    ]


def test_a_draw_whose_growth_differs_still_has_its_own_spawners(copy):
    folder = copy("hake_2015")
    table = pd.read_csv(path := folder.path / "mcmc/derived_posteriors.sso", sep=r"\s+")
    factors = np.linspace(0.9, 1.1, len(table))
    table.assign(SPB_2015=table.SPB_2015 * factors).to_csv(path, sep=" ", index=False)
    assessment = read(folder, point=False)
    assert assessment.draws[assessment.spawning.weight.expression] == pytest.approx(factors, rel=2e-5)


def test_the_history_of_a_pulse_fishery_has_the_f_of_its_most_fished_age(copy):
    folder = copy("hake_2015")
    report = (folder.path / "Report.sso").read_text("latin-1")
    rate = float(re.search(r"^1 2014 TIME .*", report, re.M)[0].split()[-2])
    selectivity = max(map(float, re.search(r"2014_1_Asel2(.*)", report)[1].split()))
    assert read(folder).history[-1].fishing_mortality == pytest.approx(-np.log(1 - rate * selectivity))


def test_a_missing_value_in_the_chain_gets_a_cure_that_the_import_has(copy):
    folder = copy("hake_2015")
    table = pd.read_csv(path := folder.path / "mcmc/derived_posteriors.sso", sep=r"\s+")
    table.loc[3, "SPB_2015"] = np.nan
    table.to_csv(path, sep=" ", index=False, na_rep="nan")
    with pytest.raises(InputError, match=r"line 5.*SPB_2015 is missing; delete that draw .* --point"):
        read(folder, point=False)
