"""Folders as users have them: renamed, compressed, incomplete, out of date or damaged."""

import gzip
import random
import re

import numpy as np
import pytest

from riskproj.errors import InputError
from riskproj.importers import synthesis
from riskproj.importers.options import Options


def read(folder, point=False):
    return synthesis.read(folder.path, Options(point=point))


def says(lines, *phrases):
    return any(all(phrase in line for phrase in phrases) for line in lines)


def test_letter_case_compression_and_line_ends_change_nothing(copy):
    folder = copy("simple_330")
    plain = read(folder)
    for file in list(folder.path.iterdir()):
        packed = gzip.compress(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"), 1)
        file.unlink()
        file.with_name(file.name.upper() + ".GZ").write_bytes(packed)
    assert synthesis.recognises(folder.path)
    other = read(folder)
    assert (other.point, other.rule, other.forecast) == (plain.point, plain.rule, plain.forecast)
    assert np.array_equal(other.draws["numbers.male.5"], plain.draws["numbers.male.5"])


def test_the_report_itself_can_be_named(cases, imported):
    assert imported(cases / "hake_2020" / "Report.sso")["replay"]["status"] == "agrees"


@pytest.mark.parametrize(
    ("marker", "cause"),
    [
        ("1 2015 TIME", "is cut off inside TIME_SERIES"),
        ("NUMBERS_AT_AGE report:35\nArea", "has no table NUMBERS_AT_AGE. The file is cut off"),
        ("Natural_Mortality report:43\nMeth", "has no table Natural_Mortality"),
    ],
)
def test_a_report_that_is_cut_off_is_refused_and_nothing_is_written(marker, cause, copy, cli, tmp_path):
    report = copy("simple_330").path / "Report.sso"
    text = report.read_text("latin-1")
    for end, words in ((text.index(marker), cause), (text.index(marker) + 5, "cut off in the middle of this line")):
        report.write_text(text[:end], "latin-1")
        outcome = cli("import", report.parent, "--out", tmp_path / "out")
        assert (outcome.status, (tmp_path / "out").exists()) == (2, False)
        assert "Report.sso" in outcome.err
        assert words in outcome.err


def test_a_report_that_lacks_only_its_last_tables_is_imported_with_a_warning(copy):
    folder = copy("simple_324").edit("Report.sso", r"^AGE_LENGTH_KEY(?s:.*)", "")
    assert says(read(folder, point=True).warnings, "Report.sso", "cut off")


@pytest.mark.parametrize("lost", [r"\A(?s:.*)", r"(?<=Bmark_rel)(?s:.*)"])
def test_a_forecast_report_that_is_empty_or_cut_off_gets_a_warning(lost, copy):
    folder = copy("simple_330")
    assert not says(read(folder, point=True).warnings, "Forecast-report.sso")
    assert says(
        read(folder.edit("Forecast-report.sso", lost, ""), point=True).warnings, "Forecast-report.sso", "cut off"
    )


def test_a_run_of_draws_cannot_be_picked_for_the_point_estimate(copy):
    with pytest.raises(InputError, match="--object picks a run of MCMC draws, and --point uses none"):
        synthesis.read(copy("simple_330").path, Options(point=True, object_name="2"))


@pytest.mark.parametrize("lost_bytes", [3, 53, 700_000])
def test_a_covariance_that_is_cut_off_is_refused(lost_bytes, copy):
    folder = copy("simple_330")
    covar = folder.path / "covar.sso"
    kept = covar.read_bytes()[:-lost_bytes]
    covar.write_bytes(kept if lost_bytes == 3 else kept[: kept.rindex(b"\n") + 1])
    with pytest.raises(InputError, match=r"covar\.sso.*cut off"):
        read(folder)


@pytest.mark.parametrize(
    ("pattern", "new", "cause"),
    [
        (r"^Convergence_Level: \S+", "Convergence_Level: -nan(ind)", "did not converge"),
        (r"^(1 1 1 1 1 1 1 2023 1 2023 B FORE +\S+) \S+", r"\1 1.#QNAN", r"line \d+: NUMBERS_AT_AGE .* not converge"),
        (r"^(1 1 1 1 1 1 1 2023 1 2023 B FORE +\S+) \S+", r"\1 -4", "'-4' under 1"),
        (r"^3 # SR_Function", "11 # SR_Function", r"a curve \(11\) that is not known"),
        (r"^3 # SR_Function", "5 # SR_Function", "hockey stick with a least recruitment"),
        (r"^Asel2 1 202[23] 1 2 2 .*\n", "", "AGE_SELEX has no row for factor Asel2, fleet 1, yr 2023"),
    ],
)
def test_what_cannot_be_carried_over_is_named(pattern, new, cause, copy):
    with pytest.raises(InputError, match=rf"Report\.sso.*{cause}"):
        read(copy("simple_330").edit("Report.sso", pattern, new, count=2))


def test_a_large_gradient_is_repeated_with_every_result(copy, imported, cli):
    folder = copy("hake_2020").edit("Report.sso", r"^Convergence_Level: \S+", "Convergence_Level: 9.36")
    made = imported(folder.path, "--point")
    assert says(made["warnings"], "may not have converged", "9.36")
    assert says(cli("run", made["analysis"], "--json").json["warnings"], "may not have converged")


def test_the_report_of_an_mcmc_run_is_refused(cases):
    with pytest.raises(InputError, match="use the optimiser's"):
        synthesis.read(cases / "hake_2015" / "mcmc", Options())


def test_a_folder_that_was_never_run_is_told_so(copy, cli, tmp_path):
    outcome = cli("import", copy("hake_2020").without("Report.sso").path, "--out", tmp_path / "out")
    assert outcome.status == 2
    assert "has no Report.sso" in outcome.err


def test_missing_empirical_weights_are_asked_for_and_show_in_the_replay(copy, imported):
    made = imported(copy("hake_2020").without("wtatage.ss_new").path)
    assert made["replay"]["status"] == "differs"
    assert says(made["warnings"], "wtatage.ss_new")


def test_the_covariance_of_another_run_is_not_used(copy):
    assessment = read(copy("simple_330").edit("covar.sso", r"(Std SSB_2023 +_ +)\S+", r"\g<1>99"))
    assert assessment.uncertainty == "none"
    assert says(assessment.warnings, "covar.sso", "another run")


def test_files_of_draws_that_only_the_optimiser_wrote_to_are_passed_over(copy):
    folder = copy("simple_330")
    (folder.path / "derived_posteriors.sso").write_text("Iter Objective_function SSB_Virgin\n0 754.3 54773.8\n")
    assert read(folder).uncertainty == "hessian"


@pytest.mark.parametrize(
    ("pattern", "new", "cause"),
    [
        (r"^10 # N forecast years", "12", "asks for 12 years, but the report has 10"),
        (r"^0.75 # Buffer(?s:.*)", "", "is cut off before the rule's buffer"),
        (r"^0.75 # Buffer", "0,75 #", "has '0,75' where the rule's buffer belongs"),
    ],
)
def test_a_forecast_file_that_does_not_fit_is_set_aside_with_a_warning(pattern, new, cause, copy):
    assessment = read(copy("simple_330").edit("forecast.ss", pattern, new), point=True)
    assert assessment.rule is None
    assert says(assessment.warnings, "forecast.ss", cause, "not used")


WORDS = ["", "_", "NA", "nan", "-1", "0", "1e400", "1e-320", "99999", "2", "x", "#", "\n", "\n\n", "1 1", "-9999", "١"]
NEEDED = re.compile(r"^(Season_D|Spawn_|Area |Factor|Yr |Num |Label|\d+ SR_|SSB_[uV]|Recr_[uV])| ?20(19|2[0-4])[ _]")


@pytest.mark.parametrize(
    ("case", "name", "count"),
    [
        ("simple_330", "Report.sso", 30),
        ("hake_2020", "Report.sso", 30),
        ("hake_2020", "forecast.ss", 15),
        ("hake_2020", "wtatage.ss_new", 10),
        ("pacific_cod", "Forecast-report.sso", 10),
    ],
)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(case, name, count, copy):
    folder, rng = copy(case), random.Random(name + case)
    lines = (folder.path / name).read_text("latin-1").splitlines(keepends=True)
    targets = [at for at, line in enumerate(lines) if line.strip() and (name != "Report.sso" or NEEDED.search(line))]
    outcomes = set()
    for _ in range(count):
        changed = list(lines)
        for at in rng.sample(targets, 6):
            words = lines[at].split()
            words[rng.randrange(min(len(words), 16))] = rng.choice(WORDS)
            changed[at] = rng.choice([" ".join(words) + "\n"] * 4 + ["", lines[at] * 2])
        (folder.path / name).write_text("".join(changed), "utf-8")
        try:
            assessment = read(folder, point=True)
        except InputError as error:
            assert str(folder.path) in str(error)
            outcomes.add("refused")
        else:
            assert np.isfinite(list(assessment.point.values())).all()
            outcomes.add("read")
    assert name != "Report.sso" or outcomes == {"read", "refused"}
