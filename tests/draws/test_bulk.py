"""Arrow's reading of plain rows changes no value, warning or error."""

import gzip

import numpy as np
import pytest

from riskproj.draws.formats import bulk
from riskproj.errors import InputError

PIECES = [*'\n\r,;\t "#-.e0_', "NA", "nan", "1D3", "\ufeff", "\0", "é", "e999", '"x\ny"', "\n\n", "\n,,,\n", "\n# ok\n"]


def table(header="label,a,b,c", delimiter=",", label="{}", decimal=".", end="\n"):
    values = np.random.default_rng(1).lognormal(0, 5, (80, 3)).tolist()
    rows = [[label.format(n), *(repr(x).replace(".", decimal) for x in row)] for n, row in enumerate(values, 1)]
    return "".join(delimiter.join(row) + end for row in [header.split(","), *rows])


DIALECTS = {
    "plain": table(),
    "r": table('"","a","b","c"', label='"{}"'),
    "excel": "\ufeff" + table(delimiter=";", decimal=",", label="run {}", end="\r\n"),
    "years": "Title\n" + table("2001,2002,2003,2004", "\t"),
    "stan": "# stan_version_major = 2\n" + table().replace("c\n", "c\n# Adaptation terminated\n") + "# 2 seconds\n",
    "unended": table().rstrip(),
}


@pytest.fixture
def both_ways(put, load, monkeypatch):
    """Return what a file gives with Arrow and without, and how many of its rows Arrow took."""
    parsed, taken = bulk._parsed, []

    def counting(*arguments):
        found = parsed(*arguments)
        taken.append(len(found.lines) if found else 0)
        return found

    def outcome(path, wanted, worthwhile):
        monkeypatch.setattr(bulk, "_WORTHWHILE_BYTES", worthwhile)
        try:
            draws = load(wanted, path, drop_missing=True)
        except InputError as error:
            return error.problems
        values = {name: column.tolist() for name, column in draws.columns.items()}
        return values, draws.count, draws.notes, draws.warnings, draws.where("", draws.count - 1)

    def read(content, wanted):
        taken.clear()
        path = put("x.csv", content)
        return outcome(path, wanted, 0), outcome(path, wanted, 10**9), sum(taken)

    monkeypatch.setattr(bulk, "_parsed", counting)
    monkeypatch.setattr(bulk, "_BLOCK_BYTES", 1000)
    return read


@pytest.mark.parametrize("name", DIALECTS)
def test_sound_and_damaged_files_read_the_same_either_way(both_ways, name):
    sound, rng = DIALECTS[name], np.random.default_rng(5)
    wanted = ["2002", "2003"] if name == "years" else ["a", "b"]
    for content in (sound, gzip.compress(sound.encode())):
        fast, slow, taken = both_ways(content, wanted)
        assert fast == slow and fast[1] == 80 and taken > 60

    lines = sound.splitlines(keepends=True)
    header, row = lines[name in ("years", "stan")], lines[70]
    after_label = row[min(at for at in map(row.find, ",;\t") if at >= 0) :]
    extra = [header, f"#{row}", f"Mean{after_label}", f'"sd"{after_label}', "Source: the survey\n"]
    damaged = ["".join([*lines[:70], line, *lines[70:]]) for line in extra] + [sound[:-cut] for cut in (3, 12, 30)]
    for at in rng.integers(len(sound), size=25):
        damaged.append(sound[:at] + rng.choice(PIECES) + sound[at + rng.choice([0, 1, 20]) :])
    for content in damaged:
        fast, slow, _ = both_ways(content, wanted[: rng.integers(3)])
        assert fast == slow
