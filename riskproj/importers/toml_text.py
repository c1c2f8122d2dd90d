"""Write TOML for people to read: comments, short numbers, and long lists folded."""

import json
import textwrap
from collections.abc import Mapping
from typing import Any

from riskproj.files.plain import printable

_WIDTH = 110


def table(header: str, keys: Mapping[str, Any], comment: str = "") -> str:
    """A table such as `[stock]` or `[[catch]]`, under its comment. Keys whose value is None are left out."""
    lines = textwrap.wrap(comment, _WIDTH, initial_indent="# ", subsequent_indent="# ")
    lines += [header] if header else []
    return "\n".join([*lines, *(f"{key} = {_value(value)}" for key, value in keys.items() if value is not None)])


def figure(number: float) -> str:
    """15 digits: all that an input has, without the rounding that a change of units leaves in the 17th."""
    return f"{number:.15g}"


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return json.dumps(printable(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_value(each)}" for key, each in value.items()) + " }"
    if not isinstance(value, list | tuple):
        return figure(value)
    items = [_value(each) for each in value]
    if len(joined := ", ".join(items)) <= _WIDTH - 20:
        return f"[{joined}]"
    is_text = any(isinstance(each, str) for each in value)
    rows = [f"{item}," for item in items] if is_text else textwrap.wrap(f"{joined},", _WIDTH, break_on_hyphens=False)
    return "\n".join(["[", *(f"    {row}" for row in rows), "]"])
