"""The range of an answer over other draws that pass the same checks, in words."""

from collections.abc import Sequence

from riskproj.analysis.results.run import Answer
from riskproj.report.common import numbers


def range_paragraphs(found: Answer, unit: str) -> list[str]:
    """The range of each leading limit, and which draws give what. Nothing if there are no other draws."""
    if not found.others:
        return []
    sets = [found.limits, *(other.limits for other in found.others)]
    ranges = [
        f"the limit at {numbers.target(same[0])} "
        f"{_span([numbers.in_words(each, unit) for each in sorted(same, key=numbers.size)])}"
        for same in zip(*sets, strict=True)
    ]
    at_zero = _span([numbers.percent(risk) for risk in sorted(limits[0].risk_at_zero for limits in sets)])
    sources = [
        f"{' and '.join(numbers.in_words(each, unit) for each in other.limits)} ({other.title})"
        for other in found.others
    ]
    return [
        f"The choice of draws adds more doubt. Over all {len(sets)} sets that pass the same checks, "
        f"{', '.join(ranges)}, and the risk with no fishing {at_zero}. The other sets give {'; '.join(sources)}."
    ]


def _span(rising: Sequence[str]) -> str:
    return f"is {rising[0]} in each" if rising[0] == rising[-1] else f"runs from {rising[0]} to {rising[-1]}"
