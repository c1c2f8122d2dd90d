"""Split an AGEPRO input file at its [KEYWORD] lines, and read the numbers under each."""

import re
from collections import deque
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from riskproj.errors import InputError, suggest
from riskproj.files.text import read_text

LARGEST = 1e15

_VERSIONS = ("4.0", "4.2", "4.25")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_KEYWORD = re.compile(r"\[\s*(\w+)\s*]\s*(#.*)?")
_REMARK = re.compile(r"[^\W\d_]|[#!(/]")


def number(word: str) -> float | None:
    """The value of a number as AGEPRO writes it, or None for any other word."""
    word = word.replace("\u2212", "-")
    return float(word) if _NUMBER.fullmatch(word) else None


def not_a_number(word: str) -> str:
    hint = "; write a decimal point, and only spaces between numbers" if re.search("[,;]", word) else ""
    return f"'{word[:40]}' is not a number{hint}"


@dataclass
class Section:
    """The lines under one keyword, taken one at a time. `line` is the number of the last one taken."""

    path: Path
    keyword: str
    line: int
    rest: deque[tuple[int, str]] = field(default_factory=deque)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}, [{self.keyword}]: {cause}")

    def text(self, what: str) -> str:
        if not self.rest:
            raise self.error(f"ends here, but a line with {what} should follow")
        self.line, text = self.rest.popleft()
        return text

    def numbers(self, count: int, what: str, low: float = 0, high: float = LARGEST) -> list[float]:
        """Take a line of exactly `count` numbers. A remark may follow them, as AGEPRO reads no further."""
        values: list[float] = []
        for word in self.text(what).split():
            if (value := number(word)) is not None:
                values.append(value)
            elif len(values) >= count and _REMARK.match(word):
                break
            else:
                raise self.error(f"in {what}, {not_a_number(word)}")
        if len(values) != count:
            raise self.error(f"needs {count:,} number(s) for {what}, but has {len(values):,}")
        return [self.within(value, what, low, high) for value in values]

    def wholes(self, count: int, what: str, low: float = 0, high: float = LARGEST) -> list[int]:
        return [self.whole(value, what, low, high) for value in self.numbers(count, what, -LARGEST)]

    def within(self, value: float, what: str, low: float = 0, high: float = LARGEST) -> float:
        if not low <= value <= high:
            side = f"at least {low:.12g}" if value < low else f"at most {high:.12g}"
            raise self.error(f"{what} must be {side}, not {value:.12g}")
        return value

    def positive(self, value: float, what: str) -> float:
        if value <= 0:
            raise self.error(f"{what} must be above 0, not {value:g}")
        return self.within(value, what, 1 / LARGEST)

    def whole(self, value: float, what: str, low: float = 0, high: float = LARGEST) -> int:
        if not self.within(value, what, low, high).is_integer():
            raise self.error(f"{what} must be a whole number, not {value:.12g}")
        return int(value)

    def finish(self) -> None:
        """Refuse lines that are left over. AGEPRO skips them, but they show that it misread those above."""
        if self.rest:
            self.text("")
            raise self.error("has a line too many; check its flags, and the years, ages and fleets in [GENERAL]")


def read_sections(path: Path, keywords: Collection[str]) -> dict[str, Section]:
    """Return the file's sections by keyword, without blank lines and lines that start with #."""
    lines = [(at, text) for at, line in enumerate(read_text(path).split("\n"), 1) if (text := line.strip())]
    _check_version(path, next((text for _, text in lines if text[0] != "#"), ""))
    sections: dict[str, Section] = {}
    current: Section | None = None
    for at, text in lines:
        keyword = found[1].upper() if (found := _KEYWORD.fullmatch(text)) else ""
        is_title = current is not None and current.keyword == "CASEID" and at == current.line + 1
        if keyword in sections:
            raise InputError(f"{path}, line {at}: [{keyword}] is given twice, first on line {sections[keyword].line}")
        if keyword in keywords:
            current = sections[keyword] = Section(path, keyword, at)
        elif keyword and not is_title:
            raise InputError(f"{path}, line {at}: unknown keyword [{keyword[:40]}]{suggest(keyword[:40], keywords)}")
        elif current is not None and (is_title or text[0] != "#"):
            current.rest.append((at, text))
    return sections


def _check_version(path: Path, first_line: str) -> None:
    found = re.match(r"AGEPRO\s+VERSION\s+(\S{1,20})", first_line, re.IGNORECASE)
    if not found:
        raise InputError(f"{path}: is not an AGEPRO input file, whose first line is such as 'AGEPRO VERSION 4.0'")
    if found[1] not in _VERSIONS:
        raise InputError(f"{path}: AGEPRO version {found[1]} is not covered; the versions are {', '.join(_VERSIONS)}")
