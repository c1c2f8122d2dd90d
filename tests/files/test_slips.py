import pytest

from riskproj.errors import InputError
from riskproj.files.settings import read_toml


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("cv = 0,3", "a decimal point and no separators"),
        ("tonnes = 150 000", "a decimal point and no separators"),
        ("accepted = [0,05]", "a decimal point and no separators"),
        ("cv = .3", "a 0 before the decimal point"),
        ("accepted = [5%]", "0.05 for 5%"),
        ("accepted = c(0.05, 0.1)", "square brackets"),
        ("ages = 1:10", "its two ends"),
        ('mortality <- "M"', "= in place of <-"),
        ("log = TRUE", "small letters"),
        ("mortality = M  # 20%, see c(1)", "in quotes"),
        ("tonnes = 0.7 * catch", "in quotes"),
        ("below = 60000 t", "without its unit"),
        ("start = 2025-01", "a date in quotes"),
        ('file = "C:\\Users\\cod.rds"', "a Windows path"),
        ("file = “cod.rds”", "curly quotes"),
        ("format = 1", "given twice"),
    ],
)
def test_a_habit_from_r_or_excel_is_named_with_its_cure(tmp_path, line, cure):
    (tmp_path / "a.toml").write_text(f"format = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        read_toml(tmp_path / "a.toml")
    assert cure in str(refusal.value) and str(refusal.value).endswith(f"the line reads: {line}")
