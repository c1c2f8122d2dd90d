"""Split an AGEPRO input file at its [KEYWORD] lines, and read the numbers under each."""

import re
from collections import deque
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from riskproj.errors import InputError, listing, suggest
from riskproj.files.text import read_text

LARGEST = 1e15

_VERSIONS = ("4.0", "4.2", "4.25")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_KEYWORD = re.compile(r"(?P<opening>\[\s*)?(?P<word>\w+)(?P<closing>\s*])?\s*(#.*)?")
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
    liberties: list[str] = field(default_factory=list)
    """Notes on slips in its keyword that AGEPRO lets pass."""
    warnings: list[str] = field(default_factory=list)
    surplus: dict[tuple[str, int], dict[int, list[float]]] = field(default_factory=dict)
    """The numbers that were left out, by what was wanted and how many, and then by line."""

    def notes(self) -> Iterator[str]:
        yield from self.liberties
        for (what, count), by_line in self.surplus.items():
            left_out = listing(dict.fromkeys(f"{value:g}" for values in by_line.values() for value in values))
            yield (
                f"Line{'s' * (len(by_line) > 1)} {listing(by_line, 3)}, [{self.keyword}]: more numbers than the "
                f"{count} needed for {what}. As in AGEPRO, the surplus ({left_out}) is left out; check that "
                "[GENERAL] has the right years and ages."
            )

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}, [{self.keyword}]: {cause}")

    def text(self, what: str) -> str:
        if not self.rest:
            raise self.error(f"ends here, but a line with {what} should follow")
        self.line, text = self.rest.popleft()
        return text

    def numbers(self, count: int, what: str, low: float = 0, high: float = LARGEST) -> list[float]:
        """Take a line of `count` numbers. More numbers or a remark may follow them, as AGEPRO reads no further."""
        values: list[float] = []
        for word in self.text(what).split():
            if (value := number(word)) is not None:
                values.append(value)
            elif len(values) >= count and _REMARK.match(word):
                break
            else:
                raise self.error(f"in {what}, {not_a_number(word)}")
        if len(values) < count:
            raise self.error(f"needs {count:,} number(s) for {what}, but has {len(values):,}")
        if len(values) > count:
            self.surplus.setdefault((what, count), {})[self.line] = values[count:]
        return [self.within(value, what, low, high) for value in values[:count]]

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
        found = _KEYWORD.fullmatch(text)
        is_title = current is not None and current.keyword == "CASEID" and at == current.line + 1
        is_whole = bool(found and found["opening"] and found["closing"])
        if found and found["word"].upper() in keywords and (found["opening"] or found["closing"]):
            keyword = found["word"].upper()
            current = sections[keyword] = _opened(path, at, found["word"], is_whole, sections.get(keyword))
        elif found and is_whole and not is_title:
            keyword = found["word"].upper()[:40]
            raise InputError(f"{path}, line {at}: unknown keyword [{keyword}]{suggest(keyword, keywords)}")
        elif current is not None and (is_title or text[0] != "#"):
            current.rest.append((at, text))
    return sections


def _opened(path: Path, line: int, word: str, has_brackets: bool, earlier: Section | None) -> Section:
    """AGEPRO looks for the keyword in capitals anywhere in a line, and keeps the last section of each name."""
    keyword = word.upper()
    section = Section(path, keyword, line)
    if earlier and (earlier.warnings or word != keyword):
        raise InputError(f"{path}, line {line}: [{keyword}] is given twice, first on line {earlier.line}")
    if earlier:
        twice = f"Line {line}: [{keyword}] is given again. As in AGEPRO, it replaces that of line {earlier.line}."
        section.liberties += [*earlier.liberties, twice]
    if not has_brackets:
        section.liberties.append(f"Line {line}: {keyword} lacks a bracket. As in AGEPRO, it is read as [{keyword}].")
    if word != keyword:
        section.warnings.append(
            f"{path.name}, line {line}: [{word}] is read as [{keyword}], but AGEPRO passes over a keyword in lower "
            "case, so its own results lack this section; write it in capitals, or remove it"
        )
    return section


def _check_version(path: Path, first_line: str) -> None:
    found = re.match(r"AGEPRO\s+VERSION\s+(\S{1,20})", first_line, re.IGNORECASE)
    if not found:
        raise InputError(f"{path}: is not an AGEPRO input file, whose first line is such as 'AGEPRO VERSION 4.0'")
    if found[1] not in _VERSIONS:
        raise InputError(f"{path}: AGEPRO version {found[1]} is not covered; the versions are {', '.join(_VERSIONS)}")
