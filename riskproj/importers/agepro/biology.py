"""Read AGEPRO's quantities by age: weights, natural mortality, maturity, selectivity and discards."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from riskproj.importers.agepro.sections import Section
from riskproj.importers.parts import AtAge, ProcessError, Row

_WEIGHTS = ("STOCK_WEIGHT", "SSB_WEIGHT", "MEAN_WEIGHT", "CATCH_WEIGHT", "DISC_WEIGHT")
"""A source flag of -k copies the k-th of these, which must come earlier in this list."""
AT_AGE = (*_WEIGHTS[:4], "NATMORT", "MATURITY", "FISHERY")
DISCARDS = ("DISCARD", "DISC_WEIGHT")

_BY_FLEET = ("CATCH_WEIGHT", "FISHERY", *DISCARDS)
_SHARES = ("MATURITY", "FISHERY", "DISCARD")
_NAMES = {"NATMORT": "natural_mortality", "FISHERY": "selectivity", "DISC_WEIGHT": "discard_weight"}
"""Where it is not the keyword. A quantity's name fixes the random numbers that it meets."""
_DEFAULT_BOUNDS = 10.0, 1.0  # weight in kg, natural mortality
_GRAMS_PER_KG = 1000


def read_biology(sections: Mapping[str, Section], years: range, ages: range, fleets: int) -> dict[str, list[AtAge]]:
    """Return each keyword's quantity, once for each fleet where it has fleets. A copy is the very same object."""
    weight, mortality = _bounds(sections.get("BOUNDS"))
    highest = dict.fromkeys(_WEIGHTS, weight) | dict.fromkeys(_SHARES, 1.0) | {"NATMORT": mortality}
    found: dict[str, list[AtAge]] = {}
    for section in (sections[keyword] for keyword in (*AT_AGE, *DISCARDS) if keyword in sections):
        keyword, (source, is_yearly) = section.keyword, _flags(section)
        endings = [f"_{fleet}" for fleet in range(1, fleets + 1)] if keyword in _BY_FLEET else [""]
        if source < 0:
            found[keyword] = (found[_WEIGHTS[-source - 1]] * len(endings))[: len(endings)]
            continue
        unit, rows = _GRAMS_PER_KG if keyword in _WEIGHTS else 1, len(years) if is_yearly else 1
        means = [[_means(section, len(ages), highest[keyword]) for _ in range(rows)] for _ in endings]
        found[keyword] = []
        for ending, own in zip(endings, means, strict=True):
            cv = tuple(section.numbers(len(ages), "the CVs at age", high=100))
            quantity = AtAge(
                source=f"[{keyword}]",
                rows=_rows(years, [[mean * unit for mean in row] for row in own]),
                error=ProcessError(cv, is_yearly, highest[keyword] * unit) if any(cv) else None,
                scale_to_one=keyword == "FISHERY",
                name=_NAMES.get(keyword, keyword.lower()) + ending,
            )
            found[keyword].append(quantity)
    return _with_copies_named(found)


def read_spawning(section: Section, years: range, ages: range) -> tuple[AtAge | float, AtAge | float]:
    """The fractions of F and of M before spawning."""
    count = len(years) if section.wholes(1, "the time flag", high=1)[0] else 1

    def fraction(name: str, rate: str) -> AtAge | float:
        by_year = section.numbers(count, f"the fraction of {rate} before spawning", high=1)
        rows = _rows(years, [[each] * len(ages) for each in by_year])
        return by_year[0] if len(rows) == 1 else AtAge("[BIOLOGICAL]", rows, name=name)

    return fraction("fishing_before", "F"), fraction("natural_before", "M")


def _rows(years: range, by_year: Sequence[list[float]]) -> tuple[Row, ...]:
    """One for the first year, and one for each that differs from the year before."""
    changes = (index for index, row in enumerate(by_year) if index == 0 or row != by_year[index - 1])
    return tuple(Row(years[index], np.array(by_year[index])) for index in changes)


def _with_copies_named(found: dict[str, list[AtAge]]) -> dict[str, list[AtAge]]:
    named = {}
    for quantity in {each for group in found.values() for each in group}:
        keywords = [f"[{keyword}]" for keyword, group in found.items() if quantity in group]
        sharing = ", which share their random error" if len(keywords) > 1 and quantity.error else ""
        named[quantity] = replace(quantity, source=" and ".join(keywords) + sharing)
    return {keyword: [named[each] for each in group] for keyword, group in found.items()}


def _bounds(section: Section | None) -> tuple[float, float]:
    if section is None:
        return _DEFAULT_BOUNDS
    weight, mortality = section.numbers(2, "the largest weight and the largest M")
    section.within(mortality, "the largest M", high=50)
    return section.positive(weight, "the largest weight"), section.positive(mortality, "the largest M")


def _flags(section: Section) -> tuple[int, bool]:
    source, yearly = section.wholes(2, "the source flag and the time flag", low=-9)
    if source > 0:
        raise section.error("values read from a separate file (source flag 1) are not covered; give means and CVs")
    section.within(source, "the source flag", -_WEIGHTS.index(section.keyword) if section.keyword in _WEIGHTS else 0)
    return source, bool(section.within(yearly, "the time flag", 0, 1))


def _means(section: Section, count: int, highest: float) -> list[float]:
    means = section.numbers(count, "the means at age")
    if max(means) > highest:
        cure = "" if section.keyword in _SHARES else "; raise it in [BOUNDS]"
        raise section.error(f"the mean {max(means):g} is above its bound of {highest:g}{cure}")
    if section.keyword == "FISHERY" and not any(means):
        raise section.error("selectivity is 0 at every age, so it cannot be scaled to a largest value of 1")
    return means
