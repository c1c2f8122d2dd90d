"""Strait of Georgia herring of 2020, against iSCAM's own output."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.importers.editing import answer, years_of

RISK = "risk_below_0.3_unfished"


@pytest.fixture
def herring(published):
    return published("iscam/")


@pytest.fixture
def done(imported, herring):
    return imported(herring.source)


def with_fitted_recruits(done):
    """As sbt1_2021 has it: the fit's recruits, and the M of 2020."""
    done.keys["recruitment"]["future"]["deviations"] = "fitted"
    done.keys["at_age"]["mortality"]["average"] = [2020, 2020]
    del done.keys["simulation"]


def check_single_draws(done, herring, scenario):
    folder = Path(done.summary["analysis"]).parent
    draws = pd.read_parquet(folder / "draws.parquet")
    done.keys["draws"] = "one.csv"
    for row in range(5):
        draws[row : row + 1].to_csv(folder / "one.csv", index=False)
        herring.check_run(f"{scenario}; draw {row + 1}", years_of(done))


def test_the_history_has_the_posterior_median_and_the_replay_agrees(done, herring):
    assert (done.summary["uncertainty"], done.summary["replay"]["status"]) == ("mcmc", "agrees")
    herring.check("", lambda _, year: done.history[year]["spawners"], "spawners_at_start")


def test_the_projection_is_that_of_iscam(done, herring):
    done.keys["years"]["below"]["times"] = 0.3
    years = years_of(done)

    def found(quantity, year):
        spawners = years[year]["spawners_t"]
        percentiles = {"spawners_q05": spawners["percentiles"]["5"], "spawners_q95": spawners["percentiles"]["95"]}
        return (percentiles | {"spawners_median": spawners["median"], RISK: years[year]["risk_below"]})[quantity]

    herring.check("TAC 0", found)


def test_fitted_recruits_give_the_fits_own_spawners(done, herring):
    with_fitted_recruits(done)
    years = years_of(done)
    herring.check_run("", years, "spawners_at_start")
    herring.check_run("fitted recruits, no catch", years)
    done.keys["draws"] = {"file": done.keys["draws"], "burn_in": 1000}
    herring.check_run("without the first 1000 rows", years_of(done))
    check_single_draws(done, herring, "fitted recruits, no catch")


def test_the_last_years_spawners_have_the_posteriors_tails(done, herring):
    """The chances of being below the two ends of a row's tolerance lie on either side of its share."""
    with_fitted_recruits(done)
    for quantity, share in (("spawners_q025", 0.025), ("spawners_q975", 0.975)):
        (row,) = (row for row in herring.rows if row["quantity"] == quantity)
        chances = []
        for sign in (-1, 1):
            done.keys["years"]["below"] = float(row["value"]) * (1 + sign * float(row["tolerance"]))
            chances.append(years_of(done)[2020]["risk_below"])
        assert chances[0] <= share <= chances[1]


def test_each_draws_older_spawners_are_those_of_the_projection(done, herring):
    done.keys["biomass"]["older"] = done.keys["biomass"]["spawners"] | {"ages": "4+"}
    done.keys["years"]["spawners"] = "older"
    del done.keys["simulation"], done.keys["reference"]
    check_single_draws(done, herring, "TAC 0")


def test_unfished_spawners_are_sbo(done, herring):
    unfished = answer(done, "reference")["unfished_spawners"]["median"]
    herring.check("", lambda *_: unfished, "unfished_spawners_median")


def test_the_mode_gives_the_reports_spawners_and_catch(imported, herring):
    done = imported(herring.source / "iscam.rep", "--point")
    done.keys["recruitment"]["future"]["deviations"] = "fitted"
    report = (herring.source / "iscam.rep").read_text(encoding="utf-8")
    rows = np.array(report.split("dCatchData\n")[1].split("ct\n")[0].split(), dtype=float).reshape(-1, 7)
    fitted = np.array(report.split("\nct\n")[1].split("eta")[0].split(), dtype=float)
    year = years_of(done)[2020]
    assert year["spawners_t"]["median"] == pytest.approx(85_413.6, rel=2e-5)  # SSB1 in the first row of the draws
    assert year["catch_t"]["median"] == pytest.approx(1000 * fitted[rows[:, 0] == 2020].sum(), rel=2e-5)


def test_a_tac_is_shared_as_the_data_file_says(done):
    del done.keys["simulation"]
    fleets = answer(done, "run", "--set", "catch=10001")["fleets"]
    assert [row["catch_t"]["median"] for row in fleets if row["year"] == 2021] == pytest.approx([2181, 3917, 3903])
