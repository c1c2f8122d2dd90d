"""Read AGEPRO's quantities by age: weights, natural mortality, maturity and selectivity."""

from collections.abc import Mapping
from dataclasses import dataclass

from riskproj.importers.agepro.sections import Section

WEIGHTS = ("STOCK_WEIGHT", "SSB_WEIGHT", "MEAN_WEIGHT", "CATCH_WEIGHT")
"""A source flag of -k copies the k-th of these, which must come earlier in this list."""
AT_AGE = (*WEIGHTS, "NATMORT", "MATURITY", "FISHERY")

_BY_FLEET = ("CATCH_WEIGHT", "FISHERY")
_DEFAULT_BOUNDS = 10.0, 1.0  # weight in kg, natural mortality


@dataclass(frozen=True)
class AtAge:
    """One quantity, for the stock or for one fleet. Weights are in kg."""

    keyword: str
    fleet: int | None
    """Counted from 1; None for a quantity of the whole stock."""
    means: tuple[list[float], ...]
    """One row for all years, or one for each."""
    cv: list[float]
    yearly: bool
    """Whether the error is drawn anew each year."""
    highest: float


def read_biology(sections: Mapping[str, Section], years: range, ages: range, fleets: int) -> dict[str, list[AtAge]]:
    """Return each keyword's quantity, once for each fleet where it has fleets. A copy is the very same object."""
    weight, mortality = _bounds(sections.get("BOUNDS"))
    highest = dict.fromkeys(WEIGHTS, weight) | {"NATMORT": mortality, "MATURITY": 1.0, "FISHERY": 1.0}
    found: dict[str, list[AtAge]] = {}
    for keyword in AT_AGE:
        section = sections[keyword]
        source, yearly = _flags(section)
        owners: list[int | None] = list(range(1, fleets + 1)) if keyword in _BY_FLEET else [None]
        if source < 0:
            found[keyword] = found[WEIGHTS[-source - 1]] * len(owners)
            continue
        rows = len(years) if yearly else 1
        means = [tuple(_means(section, len(ages), highest[keyword]) for _ in range(rows)) for _ in owners]
        found[keyword] = [
            AtAge(keyword, fleet, own, section.numbers(len(ages), "the CVs at age", high=100), yearly, highest[keyword])
            for fleet, own in zip(owners, means, strict=True)
        ]
    return found


def read_spawning(section: Section, years: range) -> tuple[list[float], list[float]]:
    """The fractions of F and of M before spawning: one of each, or one of each for every year."""
    count = len(years) if section.wholes(1, "the time flag", high=1)[0] else 1
    fishing = section.numbers(count, "the fraction of F before spawning", high=1)
    return fishing, section.numbers(count, "the fraction of M before spawning", high=1)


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
    section.within(source, "the source flag", -WEIGHTS.index(section.keyword) if section.keyword in WEIGHTS else 0)
    return source, bool(section.within(yearly, "the time flag", 0, 1))


def _means(section: Section, count: int, highest: float) -> list[float]:
    means = section.numbers(count, "the means at age")
    if max(means) > highest:
        cure = "" if section.keyword in ("MATURITY", "FISHERY") else "; raise it in [BOUNDS]"
        raise section.error(f"the mean {max(means):g} is above its bound of {highest:g}{cure}")
    if section.keyword == "FISHERY" and not any(means):
        raise section.error("selectivity is 0 at every age, so it cannot be scaled to a largest value of 1")
    return means
