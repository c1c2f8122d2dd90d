import re
import shutil

import pandas as pd
import pytest


@pytest.fixture(scope="session")
def cases(reference):
    return reference / "synthesis"


@pytest.fixture(scope="session")
def printed(cases):
    """What Stock Synthesis itself printed: `printed("simple_330", "spawners")` is a series by year."""
    table = pd.read_csv(cases / "expected.csv")
    return lambda case, quantity: table[(table.case == case) & (table.quantity == quantity)].set_index("year").value


class Copy:
    """A case's folder, to be changed."""

    def __init__(self, source, path):
        self.path = path
        shutil.copytree(source, path, copy_function=shutil.copyfile)
        for folder in (path, *path.glob("*/")):
            folder.chmod(0o755)

    def edit(self, name, pattern, new, count=1):
        file = self.path / name
        text, found = re.subn(pattern, new, file.read_text(encoding="latin-1"), count=count, flags=re.MULTILINE)
        assert found, pattern
        file.write_text(text, encoding="latin-1")
        return self

    def without(self, *names):
        for name in names:
            (self.path / name).unlink()
        return self


@pytest.fixture
def copy(cases, tmp_path):
    return lambda case: Copy(cases / case, tmp_path / case)


@pytest.fixture
def imported(cli, tmp_path):
    """Import a folder, and return the command's JSON."""
    return lambda source, *flags: cli("import", source, "--out", tmp_path / "out", "--force", "--json", *flags).json
