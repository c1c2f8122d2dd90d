"""Know a row of units below a table's header, so that one message can name the cause."""

import re
from collections.abc import Sequence

from riskproj.errors import InputError
from riskproj.files.numerals import kind

_UNIT = re.compile(
    r"[(\[]?((thousand|million|billion|'?000|1000|10\^\d+)s? ?)?"
    r"(%|fish|count|numbers?|k?g|grams?|[km]?t|(ton|tonne)s?|[cm]m|proportion|unitless"
    r"|(per |1?/)(y|yr|year)|(y|yr|year)\^?-1|years)?[)\]]?",
    re.IGNORECASE,
)
_SCALE = re.compile(r"1(000)*|1e\+?0?[369]")


def are_units(cells: Sequence[str]) -> bool:
    """Whether every cell is a known unit, or a scale such as 1000, and they are not all single letters."""
    filled = [cell.strip() for cell in cells if kind(cell) != "missing"]
    known = all(_UNIT.fullmatch(cell) or _SCALE.fullmatch(cell) for cell in filled)
    return known and any(kind(cell) == "text" and len(cell) > 1 for cell in filled)


def is_units_row(cells: Sequence[str]) -> bool:
    """Judge the first cells of columns that go on with numbers: known units, or several words and no number."""
    kinds = [kind(cell) for cell in cells]
    return are_units(cells) or (kinds.count("text") > 1 and "number" not in kinds)


def units_row_error(place: str, can_comment: bool = True) -> InputError:
    cure = "delete it, or put # before it" if can_comment else "delete it"
    return InputError(f"{place}: looks like a row of units, or a second header; {cure}")
