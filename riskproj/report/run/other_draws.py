"""The range of an answer over other draws that pass the same checks, in words."""

import math
from collections.abc import Sequence

from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.results.run import Answer
from riskproj.report.common import numbers


def range_paragraphs(found: Answer) -> list[str]:
    """The range of each leading limit, and which draws give what. Nothing if there are no other draws."""
    if not found.others:
        return []
    unit, sets = " t" * found.control.is_catch, [found.limits, *(other.limits for other in found.others)]
    ranges = [
        f"the limit at {numbers.target(same[0])} {_span([_amount(each, unit) for each in sorted(same, key=_size)])}"
        for same in zip(*sets, strict=True)
    ]
    at_zero = _span([numbers.percent(risk) for risk in sorted(limits[0].risk_at_zero for limits in sets)])
    sources = [
        f"{' and '.join(_amount(each, unit) for each in other.limits)} ({other.title})" for other in found.others
    ]
    return [
        f"The choice of draws adds more doubt. Over all {len(sets)} sets that pass the same checks, "
        f"{', '.join(ranges)}, and the risk with no fishing {at_zero}. The other sets give {'; '.join(sources)}."
    ]


def _size(limit: Limit) -> float:
    if limit.value is not None:
        return limit.value
    return math.inf if limit.status == "unbounded" else -math.inf


def _amount(limit: Limit, unit: str) -> str:
    words = limit.status if limit.value is None else numbers.cut(limit.value) + unit
    return words if limit.reliable else f"{words} (unreliable)"


def _span(rising: Sequence[str]) -> str:
    return f"is {rising[0]} in each" if rising[0] == rising[-1] else f"runs from {rising[0]} to {rising[-1]}"
