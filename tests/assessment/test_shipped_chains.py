import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

PLAIN = {"sardine-two-stocks": ["west", "south"], "sardine-one-stock": ["sardine"], "anchovy": ["anchovy"]}


def test_every_shipped_file_says_that_it_is_a_stand_in(root):
    files = list((root / "chains").glob("*.parquet"))
    assert len(files) == 10
    for file in files:
        assert b"not the official assessment" in pq.read_schema(file).metadata[b"riskproj.notice"]
        assert pq.read_metadata(file).num_rows >= 1000 and file.stat().st_size < 5e6


@pytest.mark.parametrize("year", [2007, 2015])
@pytest.mark.parametrize("stem", PLAIN)
def test_a_plain_file_holds_the_state_of_the_year_in_its_name(root, stem, year):
    draws = pd.read_parquet(root / "chains" / f"{stem}-{year}.parquet")
    assert np.isfinite(draws).all(axis=None) and (draws >= 0).all(axis=None)
    for name in PLAIN[stem]:
        numbers, weight = (draws.filter(like=f"{each}.{name}.").to_numpy() for each in ("numbers", "weight"))
        assert np.allclose((numbers * weight)[:, 1:].sum(axis=1), draws[f"biomass.{name}.{year}"], rtol=1e-5)


def test_the_anchovy_draws_predict_the_level_of_the_real_may_surveys(root, reference):
    draws = pd.read_parquet(root / "chains" / "anchovy-2015.parquet")
    may = pd.read_csv(reference / "sardine" / "anchovy_surveys.csv", index_col="year").loc[1985:]
    recruits = draws[[f"recruits.anchovy.{year - 1}" for year in may.index]].to_numpy()
    alive = recruits * np.exp(-1.2 * 6.75 / 12) - 0.71 * may.recruit_catch_before_survey_billions.to_numpy()
    seen = np.median(draws[["survey_bias.may.anchovy"]].to_numpy() * alive, axis=0)
    assert np.log(may.may_recruits_billions / seen).mean() == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize("stem", ["sardine-one-stock-2007", "sardine-one-stock-2007-surveys-to-2006", "anchovy-2007"])
def test_the_draws_for_omp_08_know_nothing_after_2007(root, stem):
    names = pq.read_schema(root / "chains" / f"{stem}.parquet").names
    assert max(name[-4:] for name in names if name.startswith("biomass.")) == "2007"
