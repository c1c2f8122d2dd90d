"""Say the same with fewer lines. This comes last, as the members of an ensemble would each be shortened differently."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from riskproj.importers.assessment import Table
from riskproj.importers.writer.toml_text import month

_MOST_SHARES_IN_PLACE = 3


def shortened(tables: Iterable[Table]) -> Iterator[Table]:
    """The same analysis, with its catches in fewer lines."""
    joined: list[Table] = []
    for table in tables:
        if joined and _repeats(joined[-1], table):
            earlier, later = joined.pop(), table
            comment = "\n".join(dict.fromkeys([*earlier.comment.split("\n"), later.comment]))
            table = Table("catch", {**earlier.keys, "every_year_until": _last_month(later)}, comment)
        joined.append(table)
    return _with_short_shares(joined)


def _repeats(earlier: Table, later: Table) -> bool:
    """Whether two catches of one amount are alike but for their years, and follow each other."""
    if not earlier.kind == later.kind == "catch":
        return False
    first, second = ({**table.keys, "months": None, "every_year_until": None} for table in (earlier, later))
    following = int(_last_month(earlier)[:4]) + 1
    is_next = later.keys["months"] == [month(following), month(following, 12)]
    return is_next and first == second and not any(isinstance(value, list) for value in first.values())


def _last_month(catch: Table) -> str:
    keys: Any = catch.keys
    return keys.get("every_year_until") or keys["months"][1]


def _with_short_shares(tables: Iterable[Table]) -> Iterator[Table]:
    """Name a lone fleet in place of its share, and move long shares to [allocations], where each stands once."""
    allocations: dict[str, Any] = {}
    for table in tables:
        if table.kind != "catch":
            yield table
            continue
        shares: Any = table.keys["fleets"]
        count = sum(len(each) if isinstance(each, list) else 1 for each in shares.values())
        changes = {"fleet": next(iter(shares)), "fleets": None, "split": None} if count == 1 else {}
        if count > _MOST_SHARES_IN_PLACE:
            known = (name for name, each in allocations.items() if each == shares)
            changes = {"fleets": (name := next(known, f"shares_{len(allocations) + 1}"))}
            allocations[name] = shares
        yield replace(table, keys={**table.keys, **changes})
    comment = "The fleets' shares, with a list for the seasons if there are any. They are scaled to add up to 1."
    yield from (Table("allocations", shares, comment, name) for name, shares in allocations.items())
