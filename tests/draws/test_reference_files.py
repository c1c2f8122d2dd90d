"""Real output of other programs, against figures from independent readers."""

import csv
import re

import numpy as np
import pytest

from riskproj.draws.diagnostics import chain_lengths
from riskproj.draws.load import open_draws
from riskproj.draws.source import DrawsSource
from riskproj.draws.whole import describe_file, read_whole
from riskproj.errors import InputError

FOLDERS = ["admb", "iscam", "stock_synthesis", "stan", "coda", "r", "netcdf", "emcee", "agepro"]


def expected_rows(reference):
    with (reference / "formats/expected.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_every_expected_row_belongs_to_a_tested_folder(reference):
    assert {row["path"].split("/")[0] for row in expected_rows(reference)} == set(FOLDERS)


@pytest.mark.parametrize("folder", FOLDERS)
def test_real_files_give_the_expected_sizes_and_means(reference, folder):
    for row in (row for row in expected_rows(reference) if row["path"].startswith(f"{folder}/")):
        path, element = reference / "formats" / row["path"], re.search(r"xmcmc\$\w", row["note"])
        settings = DrawsSource(object=element and element[0])
        if row["chains"] == "0":
            with pytest.raises(InputError, match="holds no draws, only 4 optimiser rows"):
                read_whole(path, settings)
            continue
        _, draws = read_whole(path, settings)
        assert chain_lengths(draws) == [int(row["draws_per_chain"])] * int(row["chains"]), path
        assert len(draws.names) == int(row["n_variables"]), path
        assert draws.columns[row["variable"]].mean() == pytest.approx(float(row["mean"]), rel=1e-7), path


def test_several_r_objects_are_listed(reference):
    with pytest.raises(InputError, match=r"several objects: xmcmc\$L, xmcmc\$P, xmcmc\$B, xmcmc\$R"):
        describe_file(reference / "formats/r/xmcmc.rda")


def test_two_r_frames_with_the_same_years_map_apart(reference):
    entries = [
        {"file": "B", "from": "{year}", "to": "spawners.cod.{year}", "unit": "t"},
        {"file": "R", "from": "{year}", "to": "recruits.cod.{year}", "unit": "thousands"},
    ]
    parts = [{"file": "xmcmc.rda", "object": name} for name in "BR"]
    opened = open_draws(DrawsSource.model_validate({"join": parts, "map": entries}), reference / "formats/r")
    assert opened.read(["spawners.cod.2004"]).columns["spawners.cod.2004"].mean() == pytest.approx(1028.1733)


def test_raw_stock_synthesis_output_maps_onto_the_prepared_hake_draws(reference):
    entries = [
        {"from": "N_at_Age[1,1,{age}]", "to": "numbers.hake.{age}", "unit": "thousands"},
        {"from": "NatM_p_1_Fem_GP_1", "to": "mortality.hake"},
        {"from": "SPB_Virgin", "to": "unfished_spawners.hake", "unit": "t", "factor": 0.5},
    ]
    table = {"file": "at_age.csv", "column": "catch_weight_g", "to": "catch_weight.hake.{age}", "unit": "g"}
    source = DrawsSource.model_validate({"file": ".", "map": entries, "table": [table]})
    opened = open_draws(source, reference / "hake2015")
    with (reference / "hake2015/draws.csv").open(encoding="utf-8") as file:
        prepared = list(csv.DictReader(file))
    names = [name for name in prepared[0] if opened.has(name)]
    draws = opened.read(names)
    assert len(names) == 21 + 21 + 2
    for name in names:
        np.testing.assert_allclose(draws.columns[name], [float(row[name]) for row in prepared], rtol=1e-9)
    assert draws.draw.tolist() == list(range(404, 2401, 2))
    assert draws.where("numbers.hake.3", 1).endswith("posterior_vectors.sso, line 10 (N_at_Age[1,1,3])")
