"""Make values safe to write: text without control codes, and JSON without NaN."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
FORMULA = re.compile(r"^(?=\s*[=+@-])")
"""Matches at the start of a cell that a spreadsheet would run."""


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey and a spreadsheet would refuse."""
    return _CONTROL.sub(lambda match: ascii(match.group())[1:-1], text)


def one_line(text: str) -> str:
    """Printable text, with a single space for each run of spaces and line ends."""
    return printable(" ".join(text.split()))


def json_text(document: Any) -> str:
    """One JSON document with its line end, and with null for any number that is not finite."""
    return json.dumps(json_ready(document), indent=2, allow_nan=False) + "\n"


def json_ready(value: Any) -> Any:
    """Return `value` as plain lists, dicts and numbers, with None for a number that is not finite."""
    if isinstance(value, Mapping):
        return {str(key): json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    if hasattr(value, "tolist"):
        return json_ready(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value
