"""Read numbers as people and programs write them, and never guess what 1,234 means."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

_MISSING = re.compile(
    r"|\.|-|n/?a|null|none|missing|[+-]?nan(\(\w*\))?|-?1\.#(qnan|snan|ind)\d*"
    r"|#n/a|#(div/0|value|num|ref|null)!|#name\?",
    re.IGNORECASE,
)
_INFINITE = re.compile(r"[+-]?(inf|infinity|1\.#inf\d*)", re.IGNORECASE)
# Fortran writes D for E, and drops the letter before an exponent of three digits.
_PLAIN = re.compile(r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))(?:[eEdD]([+-]?[0-9]+)|([+-][0-9]{3}))?")
_USUAL = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[+-][0-9]+)?")
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([ '\u2019\u00a0\u202f\u2009]\d{3})+([.,]\d+)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_ASCII = {0x2212: "-"} | {code + 0xFEE0: chr(code) for code in b"0123456789+-.,eE"}  # minus, full-width forms
_OTHER = {".": ",", ",": "."}


@dataclass(frozen=True)
class Marks:
    """How one file writes its numbers."""

    decimal: str | None = "."
    """None where the file does not show whether its mark is a decimal one or separates thousands."""
    grouped: bool = False
    """Whether the other of `.` and `,` is known to separate thousands."""

    def number(self, cell: str) -> float | None:
        """Return the cell's value: NaN if it is empty or marked as missing, and None if it is text."""
        cell = cell.strip() if cell.isascii() else cell.strip().translate(_ASCII)
        if _MISSING.fullmatch(cell):
            return math.nan
        if _INFINITE.fullmatch(cell):
            return -math.inf if cell[0] == "-" else math.inf
        if _SPACED.fullmatch(cell):
            cell = re.sub(r"[^\d.,+-]", "", cell)
        if self.decimal is None:
            return None if "." in cell or "," in cell else _plain(cell)
        other = _OTHER[self.decimal]
        if other in cell:
            if not (self.grouped and _GROUPED[self.decimal].fullmatch(cell)):
                return None
            cell = cell.replace(other, "")
        return None if cell.endswith(",") else _plain(cell.replace(",", "."))


_POINT, _COMMA = Marks(".", grouped=True), Marks(",", grouped=True)


def _plain(cell: str) -> float | None:
    match = _PLAIN.fullmatch(cell)
    if match is None or (match[3] and "." not in cell):
        return None
    return float(f"{match[1]}e{match[2] or match[3] or 0}")


def kind(cell: str) -> str:
    """Class a cell as `number`, `missing` or `text`, with either decimal mark."""
    if _USUAL.fullmatch(cell):
        return "number"
    value = _POINT.number(cell)
    if value is None:
        return "text" if _COMMA.number(cell) is None else "number"
    return "missing" if math.isnan(value) else "number"


def find_marks(cells: Iterable[str], delimiter: str, decimal: str | None = None) -> Marks:
    """Settle the decimal mark from the cells that can be read in one way only, unless it is stated."""
    if decimal:
        return Marks(decimal, grouped=True)
    proof: Counter[str] = Counter()
    grouped, doubtful = set(), set()
    for cell in cells:
        if _EITHER.fullmatch(cell):
            doubtful.add(cell[-4])
        elif _USUAL.fullmatch(cell):
            if "." in cell:
                proof["."] += 1
        elif ("." in cell or "," in cell) and kind(cell) == "number":
            mark = "," if _POINT.number(cell) is None else "."
            proof[mark] += 1
            if _OTHER[mark] in cell:
                grouped.add(mark)
    if proof:
        mark = proof.most_common(1)[0][0]
        return Marks(mark, len(proof) == 1 and (mark in grouped or (mark, delimiter) == (".", ",")))
    # Semicolons come from countries where a point may separate thousands.
    return Marks(None if "," in doubtful or (doubtful and delimiter == ";") else ".")


def why_not_a_number(cell: str) -> str:
    """Finish the sentence "x is ..." for a cell that `Marks.number` took for text."""
    shown = f"'{cell[:40]}'"
    if _EITHER.fullmatch(cell):
        return (
            f"{shown}, where the '{cell[-4]}' may be a decimal mark or may separate thousands; save the "
            'file with decimal points and no separators, or state the mark (decimal = "." or ",")'
        )
    if kind(cell) == "number" and not _INFINITE.fullmatch(cell):
        return f"{shown}, which does not have the decimal mark of the rest of the file"
    return f"{shown}, which is not a number"
