"""Files that R wrote, by r_files/make.R."""

import gzip
import struct
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from riskproj.errors import InputError
from riskproj.files.r import read_r

FILES = Path(__file__).parent / "r_files"


@pytest.mark.parametrize("name", ["fit.rds", "version_2.rds", "text.rds", "native.rds", "workspace.RData"])
def test_the_data_that_follow_code_and_environments_are_read_in_every_encoding(name):
    *_, fit = read_r(FILES / name).values()
    data, numbers = fit["data"], fit["stock"]["n"]
    assert (fit.classes, fit["Version"].strings()) == (["fit"], ["1.2"])
    assert [item.kind for _, item in fit["code"].items()[:3]] == ["function", "environment", "function"]
    assert data["years"].integers().tolist() == [2003, 2002, 2001]
    assert data["wrapped"].numbers().tolist() == [1.5, 2.5]
    assert_array_equal([data["flags"].numbers(), data["counts"].numbers()], [[1, np.nan]] * 2)
    assert data["text"].strings() == ["Skåne ?\\", "é", "", "NA"]
    assert data["deferred"].strings() == ["1990", "0.25", "1e+05", "0.333333333333333"]
    assert numbers.numbers().tolist() == [[1.5, 3.5, 5.5], [2.5, 4.5, 6.5]]
    assert (numbers.axes, numbers.labels(1)) == (["age", "year"], ["2001", "2002", "2003"])
    assert fit["frame"]["area"].strings() == ["west", "NA", "east"]
    assert_array_equal(fit["frame"]["t"].numbers(), [1, np.nan, np.inf])
    assert (fit.get("data", "none"), fit.get("stock", "plus"), fit.get("absent", "n")) == (None, None, None)


def test_integer64_is_read_as_integers():
    assert_array_equal(read_r(FILES / "fit.rds")[""]["large"].numbers(), [2**32 + 5, -10, np.nan])


def test_errors_name_the_place_as_r_would():
    fit = read_r(FILES / "workspace.RData")["fit"]
    with pytest.raises(InputError, match=r"workspace.RData: fit\$stock@n should hold whole numbers"):
        fit["stock"]["n"].integers()
    with pytest.raises(InputError, match=r"fit\$frame\$area should hold numbers, but is of type factor"):
        fit["frame"]["area"].numbers()
    with pytest.raises(InputError, match=r"fit\$data has no 'ages'"):
        fit["data"]["ages"]


def test_a_small_file_of_very_many_objects_is_refused(tmp_path):
    count = 1_000_000
    data = b"X\n" + struct.pack(">5i", 2, 0x40000, 0x20300, 19, count) + struct.pack(">i", 254) * count
    (tmp_path / "x.rds").write_bytes(gzip.compress(data))
    with pytest.raises(InputError, match="limit of 25 R objects"):
        read_r(tmp_path / "x.rds")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["fit.rds", "text.rds"])
def test_a_damaged_file_gives_values_or_a_clear_error(tmp_path, name):
    sound, rng, outcomes = gzip.decompress((FILES / name).read_bytes()), np.random.default_rng(7), set()
    for _ in range(300):
        data, at = bytearray(sound), rng.integers(len(sound))
        data[at : at + rng.choice([1, 1, 1, 5, len(sound)])] = [rng.choice([*range(26), *b"0123\xee\xf4\xfe\xff"])]
        (tmp_path / name).write_bytes(data)
        try:
            for value in read_r(tmp_path / name)[""].walk():
                assert len(value.strings()) in (0, len(value))
                assert len(value.labels(0)) in (0, value.shape[0])
                assert not value.is_numeric or value.numbers().shape == value.shape
            outcomes.add("read")
        except InputError as error:
            assert name in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
