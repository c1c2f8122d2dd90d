"""A model with its own names and units, by way of the tutorial and of `init`."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

AGES = np.arange(1, 11)
KG, MATURE = 0.5 * AGES, (AGES > 3) * 1.0


@pytest.fixture
def cod(tmp_path, monkeypatch):
    """Equal draws, in which only the mature ages of next year are fished: thousands by age, over both areas."""
    monkeypatch.chdir(tmp_path)
    thousands = 30000 * np.exp(-0.4 * AGES)
    columns = {"M": 0.2, "q": 1.0, "Blim": 30000.0}
    columns |= {f"sel[{age}]": float(age > 2) for age in AGES} | {f"Rec[{year}]": 2e4 for year in range(1, 26)}
    for area, share in ((1, 0.75), (2, 0.25)):
        columns |= {f"logN[{area},{age}]": np.log(share * each) for age, each in zip(AGES, thousands, strict=True)}
    pd.DataFrame(columns, index=range(40)).to_csv("cod.csv", index=False)
    biology = pd.DataFrame({"Age": AGES, "Weight (kg)": KG, "Maturity": MATURE})
    biology.to_csv("biology.csv", sep=";", decimal=",", index=False)
    return thousands


def test_the_tutorials_own_model_gives_the_limit_worked_by_hand(cli, root, cod):
    page = (root / "docs" / "tutorial.md").read_text(encoding="utf-8")
    Path("cod.toml").write_text(re.search(r"cod.toml -->\n```toml\n(.*?)```", page, re.DOTALL)[1], encoding="utf-8")
    next_kg = np.append(KG[1:], KG[-1])
    unfished_t = np.sum((cod * np.exp(-0.2) * next_kg)[2:])
    midyear_t = np.sum((cod * np.exp(-0.1) * (KG + next_kg) / 2)[2:])
    found = cli("run", "cod.toml", "--draws", "cod.csv", "--json").json
    assert found["headline"]["catch_t"] == pytest.approx((1 - 30000 / unfished_t) * midyear_t)
    assert found["years"][1]["catch_t"]["median"] == pytest.approx(0.25 * 30000 * 30000 / 90000)
    for command in re.findall(r"`riskproj ((?:limit|sensitivity) cod.toml.*?)`", page):
        assert cli(*command.split(), "--draws", "cod.csv").status == 0


def test_the_examples_in_a_draft_work_once_their_marks_are_removed(cli, cod):
    assert cli("init", "cod.csv").status == 0
    text = Path("analysis.toml").read_text(encoding="utf-8")
    assert "If it is an area or a sex" in text
    for heading in ("draws.table", "recruits", "survey"):
        text = re.sub(rf"# \[\[{heading}]]\n(# .*\n)+", lambda block: re.sub("(?m)^# ", "", block[0]), text)
    answers = {"from": '"logN[{part},{age}]"\nsum = true\nlog = true', "unit": '"thousands"', "ages": "[1, 10]"}
    answers |= {"start": '"2025-01"', "end": '"2026-01"', "on": '"2026-01"', "mortality": '"M"', "weight": '"weight"'}
    for key, value in {**answers, "selectivity": '"sel"', "maturity": 1, "below": 30000, "accepted": 0.1}.items():
        text = text.replace(f'\n{key} = "?"', f"\n{key} = {value}")
    Path("analysis.toml").write_text(text.replace('["?", "?"]', '["2025-01", "2025-12"]'), encoding="utf-8")
    pd.DataFrame({"age": AGES, "weight_kg": KG}).to_csv("at_age.csv", index=False)
    found = cli("check", "analysis.toml")
    assert found.status == 0 and "a survey of" in found.out and "recruits enter" in found.out
