import os
import re
import subprocess
import sys
import time
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskproj.cli import console
from riskproj.progress import progress, tracked, under_way
from riskproj.report.common.text import fitted, fitted_table, length

NUMBER = re.compile(r"\d[\d,.]*")


def test_a_narrow_terminal_loses_no_number(cli, root, monkeypatch):
    analysis = root / "analyses/sardine-five-years.toml"
    wide = cli("run", analysis).out
    monkeypatch.setenv("COLUMNS", "56")  # the fixture holds every line to it
    assert set(NUMBER.findall(cli("run", analysis).out)) == set(NUMBER.findall(wide))
    assert "Example:" in cli("sensitivity", "--help").out
    assert "write a fraction with a point" in cli("limit", analysis, "--risk", "five").err


def test_a_message_breaks_between_clauses_and_keeps_a_path_whole():
    message = "error: /data/north sea/cod/chain.csv, line 212: numbers.3 is -0.4; numbers cannot be negative"
    assert fitted(message, 50).splitlines() == [
        "error: /data/north sea/cod/chain.csv, line 212:",
        "  numbers.3 is -0.4; numbers cannot be negative",
    ]
    assert fitted("error: /a-long-folder/another-folder/chain.csv", 24).splitlines() == [
        "error: /a-long-folder/",
        "  another-folder/",
        "  chain.csv",
    ]


@given(st.text("ab 鰯/,;\t\n", max_size=300), st.integers(20, 100))
def test_any_text_fits_and_keeps_its_letters(text, room):
    folded = fitted(text, room)
    assert max(map(length, folded.split("\n"))) <= room
    assert "".join(folded.split()) == "".join(text.split())


@given(st.integers(1, 3), st.integers(0, 30), st.text("ab 鰯", max_size=150), st.text("cd ", max_size=60))
def test_any_table_fits_and_shows_each_number_once(labels, columns, label, heading):
    numbers = [[f"{100 * row + at:,}.5" for at in range(columns)] for row in range(3)]
    lines = fitted_table([heading] * (labels + columns), [[label] * labels + row for row in numbers], labels, heading)
    assert max(map(length, lines)) <= 100
    assert sorted(NUMBER.findall("\n".join(lines))) == sorted(each for row in numbers for each in row)


def test_only_slow_work_shows_progress(capsys, monkeypatch):
    with console.watched(), progress("Quick"):
        time.sleep(0.15)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    shown = ""
    with console.watched(), progress("Slow"):
        for step in tracked("steps", range(2)):
            while step and "1 of 2" not in shown:
                time.sleep(0.02)
                shown += capsys.readouterr().err
    assert re.search(r"^\[\d+ s\] Slow; steps: 1 of 2$", shown, re.MULTILINE) and under_way == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_on_a_terminal_progress_results_and_warnings_never_share_a_line(root, sardine):
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 60))
    code = "from riskproj.cli import console, main; console.QUIET_SECONDS = 0; main.main()"
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    command = [sys.executable, "-c", code, "limit", sardine, "--risk", "0.1"]
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, cwd=root, env=environment):
        os.close(theirs)
        sent = b""
        with suppress(OSError):  # which is how a terminal tells of its end
            while chunk := os.read(ours, 4096):
                sent += chunk
    os.close(ours)
    screen = []
    for line in sent.decode().split("\n"):
        row = ""
        for part in line.split("\r"):
            row = part + row[len(part) :]
        screen.append(row.rstrip())
    assert b" s] " in sent and not any(" s] " in row for row in screen)
    assert max(map(len, screen)) <= 60 and screen[0].startswith("Sardine")
    assert [row.index("warning:") for row in screen if "warning:" in row] == [0]
