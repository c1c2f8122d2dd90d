"""Damaged and oversized input gives a result or a clear error, in little time and memory."""

import gzip
import os
import struct
import tracemalloc
import zipfile
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pytest

from riskproj.draws import limits
from riskproj.draws.source import DrawsSource
from riskproj.draws.whole import read_whole
from riskproj.draws.write import write_draws
from riskproj.errors import InputError
from riskproj.files.table import read_table

ROUNDS = int(os.environ.get("RISKPROJ_MUTATIONS", 150))
R_FILES = Path(__file__).parent / "r_files"
PIECES = [b"\n", b",", b";", b" ", b"\t", b'"', b"#", b"-", b"0", b"9" * 25, b"e999", b"\0", b"\xff", b"NA", b"["]
SAMPLES = {
    "text": {"x.csv": 'Title\n"",chain,draw,"N[1,2]",log_weight\n1,1,1,2.5,0\n2,1,2,3.5,-1\n3,2,1,4.5,0\n'},
    "semicolons": {"x.csv": "a;b;c\n1,5;2;x\n2,5;3;y\na;b;c\n3,5;4;z\n"},
    "agepro": {"x.bsn": " 1.5 2.5 3.5\n 4.5 5.5 6.5\n 7.5 8.5 9.5\n"},
    "stan": {
        "x.csv": "# stan_version_major = 2\n# num_samples = 2\n# num_warmup = 1\n# save_warmup = 1\n# thin = 1\n"
        "lp__,a\n1,2\n# Adaptation terminated\n3,4\n5,6\n"
    },
    "coda": {"CODAindex.txt": "a 1 2\nb 3 4\n", "CODAchain1.txt": "1 0.5\n2 1.5\n1 2.5\n2 3.5\n"},
    "psv": {
        "m.psv": struct.pack("<i4d", 2, 1, 2, 1.1, 2.1),
        "m.std": "index name value std\n1 a 1 0.1\n2 b 2 0.1\n",
        "m.par": "# Number of parameters = 2\n# a:\n1\n# b:\n2\n",
    },
    "synthesis": {
        "posteriors.sso": "Iter Objective_function M \n1 9 0.2 \n2 8 0.3 \nIter Objective_function M \n0 7 0.2 \n",
        "posterior_vectors.sso": "Endyr+1= 2015\nrun mceval objfun Numbers Area Sex Ages: 0 1\n"
        "run mceval objfun F_yr 2014\n3 1 9 N_at_Age 1 1 5 6\n3 1 9 F/Fmsy 0.1\n3 2 8 N_at_Age 1 1 7 8\n"
        "3 2 8 F/Fmsy 0.2\n",
    },
    "r": {"x.rds": (R_FILES / "mcmc_list.rds").read_bytes()},
    "adnuts": {"x.rds": gzip.decompress((R_FILES / "adnuts.rds").read_bytes())},
    "gzip": {"x.csv.gz": gzip.compress(b"a,b\n1,2\n3,4\n", mtime=0)},
}


def mutated(data, rng):
    for _ in range(rng.integers(1, 4)):
        at, other = sorted(rng.integers(len(data) + 1, size=2))
        piece = PIECES[rng.integers(len(PIECES))]
        data = [
            data[:at] + piece + data[at:],
            data[:at] + rng.bytes(1) + data[at + 1 :],
            data[:at] + data[at + rng.integers(1, 9) :],
            data[:other] + data[at:],
            data[:other],
        ][rng.integers(5)]
    return data


def outcomes_of_damage(files, folder, read, rounds):
    """Damage one file at a time. Anything raised but an InputError that names the place fails the test."""
    rng, outcomes = np.random.default_rng(2016), set()
    for turn in range(rounds + 1):
        for at, (name, content) in enumerate(files.items()):
            data = content.encode() if isinstance(content, str) else content
            (folder / name).write_bytes(mutated(data, rng) if turn and turn % len(files) == at else data)
        try:
            read()
            outcomes.add("read")
        except InputError as error:
            assert turn, error
            assert folder.name in str(error)
            outcomes.add("refused")
    return outcomes


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_gives_draws_or_a_clear_error(tmp_path, kind):
    def read():
        _, draws = read_whole(tmp_path, DrawsSource())
        assert {len(values) for values in draws.columns.values()} == {draws.count}

    assert outcomes_of_damage(SAMPLES[kind], tmp_path, read, ROUNDS) == {"read", "refused"}


def test_a_damaged_small_table_gives_rows_or_a_clear_error(tmp_path):
    files = {"x.csv": 'Survey\nyear;area;t\n1990;"west; north";1.234,5\n1991;south;\n1992;west;7,5\n'}

    def read():
        read_table(tmp_path / "x.csv").numbers("t", allow_missing=True)

    assert outcomes_of_damage(files, tmp_path, read, 2 * ROUNDS) == {"read", "refused"}


@pytest.mark.parametrize("name", ["x.parquet", "x.nc", "x.xlsx"])
def test_a_librarys_failure_on_a_damaged_file_becomes_a_clear_error(tmp_path, load, name):
    if name == "x.xlsx":
        book = openpyxl.Workbook()
        book.active.append(["a"]), book.active.append([1.5])
        book.save(tmp_path / name)
    else:
        write_draws(load(given={"a": [1.5, 2.5]}), tmp_path / name)
    files = {name: (tmp_path / name).read_bytes()}
    assert outcomes_of_damage(files, tmp_path, lambda: load(file=name), ROUNDS // 6) == {"read", "refused"}


def false_hdf5(path, group, name, shape, **attrs):
    with h5py.File(path, "w") as file:
        file.create_group(group).attrs.update(attrs)
        file[group].create_dataset(name, shape, "f8", chunks=True)


def zip_bomb(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", b" " * 40_000_000)


R_START = b"X\n" + struct.pack(">3i", 2, 0x40000, 0x20300)
HOSTILE = {
    "line.csv.gz": (lambda path: path.write_bytes(gzip.compress(b"1" * 1_000_000) * 500), "limit of"),
    "blank.csv.gz": (lambda path: path.write_bytes(gzip.compress(b"\n" * 1_000_000) * 500), "limit of"),
    "rows.csv.gz": (lambda path: path.write_bytes(gzip.compress(b"1,2\n" * 250_000) * 500), "limit of"),
    "wide.csv": (lambda path: path.write_bytes(b"a," * 1_000_000 + b"\n"), "limit of 200,000 columns"),
    "x.psv": (lambda path: path.write_bytes(struct.pack("<id", 2**31 - 1, 1)), "declares 2,147,483,647"),
    "x.ind": (lambda path: path.write_bytes(b"a 1 99999999999\n"), "limit of 10,000,000 draws"),
    "bomb.rds": (lambda path: path.write_bytes(gzip.compress(R_START + bytes(20_000_000))), "limit of"),
    "long.rds": (lambda path: path.write_bytes(R_START + struct.pack(">2i", 19, 2**31 - 1)), "damaged"),
    "x.xlsx": (zip_bomb, "limit of"),
    "x.nc": (lambda path: false_hdf5(path, "posterior", "a", (4, 10**6, 100)), "far more than the file holds"),
    "x.h5": (lambda path: false_hdf5(path, "mcmc", "chain", (10**5, 50, 90), nwalkers=50, iteration=10**5), "not hold"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_a_bomb_or_false_header_is_refused_in_little_memory(tmp_path, load, name):
    make, message = HOSTILE[name]
    make(tmp_path / name)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            load(file=name)
        assert tracemalloc.get_traced_memory()[1] < 50_000_000
    finally:
        tracemalloc.stop()


def test_only_the_columns_read_count_towards_the_limit_on_values(put, load, monkeypatch):
    monkeypatch.setattr(limits, "MOST_VALUES", 5)
    put("x.csv", "a,b\n1,2\n3,4\n5,6\n")
    assert load(["a"], file="x.csv").count == 3
    with pytest.raises(InputError, match="past the limit of 5 values"):
        load(file="x.csv")


def test_an_hdf5_file_cannot_have_another_file_read(tmp_path, put, load):
    other = put("other.bin", bytes(32))
    with h5py.File(tmp_path / "x.nc", "w") as file:
        file.create_dataset("posterior/a", (1, 4), "f8", external=[(str(other), 0, 32)])
    with pytest.raises(InputError, match="points to another file"):
        load(file="x.nc")
