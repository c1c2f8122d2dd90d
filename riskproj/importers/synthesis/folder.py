"""Find the files of one run, in any letter case and whether or not they are compressed."""

import re
from dataclasses import dataclass
from pathlib import Path

from riskproj.errors import InputError
from riskproj.files.text import read_start, require_size, text_start

MOST_BYTES = 2_000_000_000
_PACKED = ("", ".gz", ".bz2", ".xz")


@dataclass(frozen=True)
class Folder:
    path: Path

    def find(self, *names: str) -> Path | None:
        """The first of these files that is there. A plain file comes before its compressed copy."""
        present = self._contents()
        wanted = (name.lower() + ending for name in names for ending in _PACKED)
        found = next((present[name] for name in wanted if name in present), None)
        if found and found.is_file():
            require_size(found, MOST_BYTES)
        return found

    def inner(self, name: str) -> "Folder":
        return Folder(self._contents().get(name, self.path / name))

    def _contents(self) -> dict[str, Path]:
        try:
            return {each.name.lower(): each for each in sorted(self.path.iterdir())} if self.path.is_dir() else {}
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from None


def is_report(path: Path) -> bool:
    start = text_start(read_start(path, 4096))
    return re.search(r"Stock_Synthesis", start) is not None and "StartTime:" in start and "Data_File:" in start


def find_report(source: Path) -> Path:
    """The report that `source` is, or holds."""
    if not source.is_dir():
        return source
    if report := Folder(source).find("Report.sso"):
        return report
    raise InputError(f"{source}: has no Report.sso; name the folder in which Stock Synthesis was run")
