"""What follows the answer at the head of a report: what moves it most."""

import math
from collections.abc import Iterator

from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.results.sensitivity import Sensitivity
from riskproj.report.common import numbers
from riskproj.report.run import sentences


def largest_sensitivity(found: Sensitivity) -> str:
    """For the first leading limit that exists: the reading that moves it most, and its range over the sweep."""
    at = next((at for at, limit in enumerate(found.limits) if limit.value is not None), None)
    if at is None:
        return ""
    return " ".join([*_reading(found, at), *_sweep(found, at)] or _driver(found))


def _words(found: Sensitivity, limit: Limit) -> str:
    return numbers.in_words(limit, sentences.unit(found.control))


def _reading(found: Sensitivity, at: int) -> Iterator[str]:
    """A change within the Monte Carlo interval does not deserve the lead."""
    own, others = found.limits[at], [each for each in found.alternatives if each.limits and each.limits[at].reliable]
    if not others:
        return
    largest = max(others, key=lambda each: abs(numbers.size(each.limits[at]) - numbers.size(own)))
    low, high = own.interval or (0.0, None)
    if not low <= numbers.size(largest.limits[at]) <= (math.inf if high is None else high):
        yield (
            f'Of the other readings tried, "{largest.title}" matters most: the limit at {numbers.target(own)} is '
            f"then {_words(found, largest.limits[at])}, not {_words(found, own)}."
        )


def _sweep(found: Sensitivity, at: int) -> Iterator[str]:
    points = sorted(
        (each for each in found.sweep if each.limits[at].reliable), key=lambda e: numbers.size(e.limits[at])
    )
    if points and numbers.size(points[0].limits[at]) < numbers.size(points[-1].limits[at]):
        low, high = (
            f"{_words(found, each.limits[at])} with {sentences.held(found.study, each.variables)}"
            for each in (points[0], points[-1])
        )
        yield f"The limit at {numbers.target(found.limits[at])} runs from {low} to {high}."


def _driver(found: Sensitivity) -> Iterator[str]:
    for each in found.drivers[:1]:
        if each.risk_if_low is not None and each.risk_if_high is not None and abs(each.correlation) >= 0.3:
            yield (
                f"The input that goes most with the risk is {sentences.input_words(found.study, each.name)}: at the "
                f"limit, the risk is {numbers.percent(each.risk_if_low)} in the third of the draws where it is "
                f"lowest, and {numbers.percent(each.risk_if_high)} where it is highest."
            )
