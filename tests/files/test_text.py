import bz2
import gzip
import lzma

import pytest

from riskproj.errors import InputError
from riskproj.files.settings import read_toml
from riskproj.files.text import read_lines, read_text

TEXT = 'title = "Côte – 5 €"\nyear = 2017\n'


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_text_is_the_same_in_every_encoding_and_packing(tmp_path, encoding, pack):
    path = tmp_path / "a.toml"
    path.write_bytes(pack(TEXT.replace("\n", "\r\n").encode(encoding)))
    assert read_text(path) == "".join(read_lines(path)) == TEXT
    assert read_toml(path) == {"title": "Côte – 5 €", "year": 2017}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(TEXT.encode())[:-12], "cut off"),
        (TEXT.encode("utf-16")[:-1], "cut off"),
        (gzip.compress(b" " * 2000), "larger than the limit of 1,000 bytes"),
        (b"\x89PNG\0\0\0\rIHDR", "not a text file"),
    ],
    ids=["gzip", "utf-16", "large", "binary"],
)
def test_what_cannot_be_text_is_refused_with_the_cause(tmp_path, data, message):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "a", 1000)


def test_a_guessed_code_page_is_shown_with_the_line_as_it_was_read(cli, tmp_path):
    (tmp_path / "a.toml").write_bytes('# Ёж\nformat = 1\ntitle = "#1 Треска"\n'.encode("cp1251"))
    warning = cli("check", tmp_path / "a.toml").err.splitlines()[0]
    assert warning.startswith("warning: ") and warning.endswith("save the file as UTF-8")
    assert 'line 3: is not UTF-8, so it is read as Windows-1252: title = "#1 Òðåñêà"' in warning


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("data", ['a = "ø"'.encode(), 'a = "ø"'.encode("utf-16"), "a = 1 # Sør".encode("cp1252")])
def test_a_code_page_that_changes_no_value_gets_no_warning(tmp_path, data):
    (tmp_path / "a.toml").write_bytes(data)
    assert "a" in read_toml(tmp_path / "a.toml")


def test_a_file_that_notepad_gave_a_second_ending_is_suggested(tmp_path):
    (tmp_path / "cod.toml.txt").touch()
    with pytest.raises(InputError, match=r"no such file; did you mean 'cod\.toml\.txt'"):
        read_toml(tmp_path / "cod.toml")
