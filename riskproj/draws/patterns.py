"""Patterns of names with placeholders, such as `N[{component},{age}]`."""

import re
from collections.abc import Collection, Mapping, Sequence

from riskproj.files.names import dotted

_PLACEHOLDER = re.compile(r"\{\s*(\w+)\s*\}")
_WHOLE = ("age", "year")
"""Placeholders that match whole numbers only, so that `SSB_{year}` passes over `SSB_MSY`."""
_MOST_PLACEHOLDERS, _LONGEST_NAME = 5, 120


def placeholders(pattern: str) -> list[str]:
    return _PLACEHOLDER.findall(pattern)


def flaw(pattern: str) -> str | None:
    """Say what is wrong with a pattern, if anything."""
    keys, rest = placeholders(pattern), _PLACEHOLDER.sub("\0", pattern)
    if not pattern.strip() or "{" in rest or "}" in rest:
        return "write a name, with each placeholder as one word in braces, such as {age}"
    if "\0\0" in rest:
        return "two placeholders need something between them"
    if len(set(keys)) < len(keys) or len(keys) > _MOST_PLACEHOLDERS:
        return f"use each placeholder once, and at most {_MOST_PLACEHOLDERS} of them"
    return None


def fill(pattern: str, values: Mapping[str, object]) -> str:
    return _PLACEHOLDER.sub(lambda match: str(values[match[1]]), pattern).strip()


def match_exactly(pattern: str, names: Sequence[str], whole: Collection[str] = ()) -> dict[int, dict[str, str]]:
    """Return the places of the names that fit the pattern as it is spelled, with their placeholders."""
    return _match(pattern, names, whole, re.NOFLAG)


def match(pattern: str, names: Sequence[str], whole: Collection[str] = ()) -> dict[int, dict[str, str]]:
    """Match whatever the brackets, dots and spaces; and whatever the letter case if nothing else fits."""
    loose, spelled = dotted(_PLACEHOLDER.sub(r"_{\1}_", pattern)), [dotted(name) for name in names]
    loose = loose.replace("_{", "{").replace("}_", "}")
    cased, uncased = (_match(loose, spelled, whole, flags) for flags in (re.NOFLAG, re.IGNORECASE))
    exact = match_exactly(pattern, names, whole)
    if exact and not placeholders(pattern):
        return exact
    # N[1] and n[1] are different quantities, but N[1] and n[2] are one quantity typed unevenly.
    taken = [tuple(value.casefold() for value in found.values()) for found in cased.values()]
    others = {tuple(value.casefold() for value in uncased[at].values()) for at in uncased if at not in cased}
    return dict(sorted(((cased if others & set(taken) else uncased) | exact).items()))


def _match(pattern: str, names: Sequence[str], whole: Collection[str], flags: int) -> dict[int, dict[str, str]]:
    pieces, keys = _PLACEHOLDER.split(pattern)[::2], placeholders(pattern)
    groups = [r"(-?[0-9]{1,9})" if key in (*_WHOLE, *whole) else r"(\w{1,40}?)" for key in keys]
    regex = re.compile("".join(re.escape(a) + b for a, b in zip(pieces, [*groups, ""], strict=True)), flags)
    found = {at: regex.fullmatch(name) for at, name in enumerate(names) if not keys or len(name) <= _LONGEST_NAME}
    return {at: dict(zip(keys, each.groups(), strict=True)) for at, each in found.items() if each}
