"""reports/ must be what the code and the draws give today, up to the last bits of a float."""

import re

import pandas as pd
import pytest

STALE = "is stale; run: riskproj run analyses/sardine-2017.toml --out reports/sardine-2017"
NUMBER = re.compile(r"(\d+(?:[,.]\d+)*)")


def reads_alike(old, new):
    """The same words, and numbers within one step of their last digit, which a last bit can tip."""
    old, new = NUMBER.split(old), NUMBER.split(new)
    return old[::2] == new[::2] and all(
        a == b or abs(int(re.sub(r"\D", "", a)) - int(re.sub(r"\D", "", b))) == 1
        for a, b in zip(old[1::2], new[1::2], strict=True)
    )


def test_the_comparison_allows_only_the_last_digit_to_tip():
    assert reads_alike("18,380 t at 0.239", "18,379 t at 0.240")
    assert not reads_alike("18,380 t", "18,382 t")
    assert not reads_alike("18,380 t", "18,380 kt")


@pytest.fixture
def folders(root, sardine):
    return root / "reports" / "sardine-2017", sardine[1]


def test_the_shipped_report_has_the_same_files(folders):
    shipped, fresh = ({path.relative_to(each) for path in each.rglob("*")} for each in folders)
    assert shipped == fresh, f"the list of files {STALE}"


def test_the_shipped_tables_are_current(folders):
    for fresh in (folders[1] / "tables").iterdir():
        old, new = pd.read_csv(folders[0] / "tables" / fresh.name), pd.read_csv(fresh)
        pd.testing.assert_frame_equal(old, new, check_dtype=False, rtol=1e-6, atol=1e-9, obj=f"{fresh.name} {STALE}")


def test_the_shipped_wording_is_current(folders):
    assert reads_alike(*((each / "tables.md").read_text(encoding="utf-8") for each in folders)), f"tables.md {STALE}"
