import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xarray as xr

from riskproj.draws.whole import read_draws

ORDERS = {
    "unknown": {},
    "one chain": {"draw": [4, 6, 8, 10, 12, 14]},
    "equal chains": {"chain": [0, 0, 0, 1, 1, 1], "draw": [0, 1, 2, 0, 1, 2]},
    "ragged and shuffled": {"chain": [7, 2, 7, 7, 2, 7], "draw": [3, 10, 1, 2, 20, 9]},
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".nc"])
def test_converted_draws_come_back_bit_for_bit(cli, load, tmp_path, order, suffix):
    names = ["numbers.west.1", "N[1,2]", "F/Fmsy", "F_Fmsy", "2004", "log_weight"]
    columns = dict(zip(names, np.exp(30 * np.random.default_rng(3).normal(size=(6, 6))), strict=True))
    table = pa.table(columns | ORDERS[order], metadata={"riskproj.notice": "Made up."})
    pq.write_table(table, tmp_path / "in.parquet")
    done = cli("convert", tmp_path / "in.parquet", tmp_path / f"out{suffix}")
    before, after = load(file="in.parquet"), load(file=f"out{suffix}")
    assert after.names == tuple(names[:-1])
    assert all(np.array_equal(after.columns[name], columns[name]) for name in after.names)
    for field in ("chain", "draw", "log_weight", "notes", "warnings"):
        assert np.array_equal(getattr(after, field), getattr(before, field)), field
    assert "Made up." in (done.err if suffix == ".csv" else after.notice)


def test_converted_netcdf_has_arvizs_layout(cli, put, tmp_path):
    cli("convert", put("x.csv", "chain,x\n1,1\n1,2\n2,3\n2,4\n"), tmp_path / "x.nc")
    with xr.open_dataset(tmp_path / "x.nc", group="posterior", engine="h5netcdf") as posterior:
        assert (posterior["x"].dims, posterior["x"].values.tolist()) == (("chain", "draw"), [[1, 2], [3, 4]])


def test_convert_never_overwrites_a_chain_by_accident(cli, put):
    first, second = put("c1.csv", "x\n1\n"), put("c2.csv", "x\n2\n")
    assert "--force" in cli("convert", first, second).err
    assert "one of the files to be read" in cli("convert", first.parent, second, "--force").err
    assert second.read_text(encoding="utf-8") == "x\n2\n"


def test_a_name_cannot_become_a_spreadsheet_formula(cli, put, tmp_path):
    cli("convert", put("x.txt", "=A1+1 b\n1 2\n"), tmp_path / "x.csv")
    assert (tmp_path / "x.csv").read_text(encoding="utf-8").startswith('"\'=A1+1"')


def test_inspect_tells_mixed_chains_from_stuck_and_sticky_ones(cli, tmp_path):
    noise = np.random.default_rng(5).normal(size=(3, 4, 2000))
    sticky = noise[2].copy()
    for step in range(1, 2000):
        sticky[:, step] += 0.8 * sticky[:, step - 1]
    columns = {"good": noise[0], "stuck": noise[1] + [[0], [0], [0], [3]], "sticky": sticky, "fixed": noise[0] * 0}
    flat = {name: values.T.ravel() for name, values in columns.items()}  # the chains' rows alternate
    pq.write_table(pa.table(flat | {"chain": np.tile(np.arange(4), 2000)}), tmp_path / "x.parquet")
    outcome = cli("inspect", tmp_path / "x.parquet", "--json")
    good, stuck, slow, fixed = outcome.json["variables"].values()
    assert (outcome.json["chains"], outcome.json["draws"]) == (4, 8000)
    assert (good["mean"], good["sd"]) == pytest.approx((noise[0].mean(), noise[0].std(ddof=1)))
    assert good["r_hat"] < 1.01 < 1.2 < stuck["r_hat"]
    assert good["mcse_mean"] == pytest.approx(8000**-0.5, rel=0.1)
    assert slow["ess_bulk"] == pytest.approx(8000 * (1 - 0.8) / (1 + 0.8), rel=0.25)  # of an AR(1) series
    assert (fixed["sd"], fixed["r_hat"]) == (0, None)
    assert "stuck" in outcome.err


def test_inspect_shows_groups_and_what_it_left_out(cli, put):
    outcome = cli("inspect", put("x.csv", "SSB_1990,SSB_1991,model\n1,NA,base\n2,3,base\n4,5,base\n"), "--burn-in", 0)
    assert outcome.status == 0
    assert all(part in outcome.out for part in ("SSB_{year}", "year 1990 to 1991", "text left out: model"))
    assert "line 2: SSB_1991 is missing" in outcome.err


def test_read_draws_gives_a_frame_with_the_order_of_draws(put):
    frame = read_draws(put("x.sso", "Iter Objective_function M\n2 9 0.1\n4 9 0.2\n6 9 0.3\n"), burn_in=1)
    assert frame.to_dict("list") == {"chain": [1, 1], "draw": [4, 6], "M": [0.2, 0.3]}


def test_parquet_nulls_and_narrow_types_survive_several_row_groups(load, tmp_path):
    columns = {"a": pa.array([1, 2, None, 4, 5], pa.int16()), "b": pa.array([0.5, 1, 2, 3, None], pa.float32())}
    pq.write_table(pa.table({"nested": [{"p": 1, "q": 2}] * 5} | columns), tmp_path / "x.parquet", row_group_size=2)
    draws = load(["a", "b"], file="x.parquet", drop_missing=True)
    assert [x.tolist() for x in draws.columns.values()] == [[1, 2, 4], [0.5, 1, 3]]


def test_the_common_formats_load_no_heavy_library(put, tmp_path):
    pq.write_table(pa.table({"a": [1.0]}), tmp_path / "x.parquet")
    put("x.csv", "a\n1\n"), put("x.bsn", "1.5 2.5\n")
    script = """
import sys, pathlib
from riskproj.draws.load import DrawsSource, open_draws
for file in ["x.bsn", "x.csv", "x.parquet"]:
    opened = open_draws(DrawsSource(file=file), pathlib.Path(sys.argv[1]))
    opened.read(opened.names)
    print([name for name in ("pandas", "pyarrow", "h5py", "xarray", "openpyxl") if name in sys.modules])
"""
    lines = subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True).splitlines()
    assert lines == ["[]", "[]", "['pyarrow']"]
