"""Restate AGEPRO's harvest, searches and reference points as catches, risks and a limit."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, TypeVar

from riskproj.importers.agepro.case import Case, PStar, Rebuild
from riskproj.importers.toml_text import figure, table

T = TypeVar("T")

BIOMASSES = ("spawners", "stock", "mean_stock")
"""The names of the [biomass] tables, in the order of [REFPOINT] and of [REBUILD]'s types."""
_THRESHOLDS = (*(f"{name}_threshold_t" for name in BIOMASSES), "f_threshold")


def month(year: int, number: int = 1) -> str:
    return f"{year:04d}-{number:02d}"


def runs(by_year: Mapping[int, T]) -> Iterator[tuple[int, int, T]]:
    """The first year, the last year and the value of each stretch of years that are alike."""
    for value, group in groupby(by_year, by_year.__getitem__):
        years = list(group)
        yield years[0], years[-1], value


def variables(case: Case) -> Iterator[str]:
    values = {name: value for name, value in zip(_THRESHOLDS, case.thresholds, strict=True) if value}
    comment = "Change any of these for one run with --set NAME=VALUE."
    if solved := _solved(case):
        name, years = solved
        values = {name: sum(case.harvest[years[0]].amounts), **values}
        comment = f"[limit] solves for {name}. Its value here counts only if at_limit is removed from [years]."
    if values:
        yield table("[variables]", values, comment)


def catches(case: Case) -> Iterator[str]:
    comment = "[HARVEST]. Fleets fish together all year. A quota that needs an F above 5 leaves a reported shortfall."
    for fleet in range(case.general.fleets):
        for first, last, (key, amount) in runs({year: _amount(case, year, fleet) for year in case.harvest}):
            keys = {
                "fleet": f"fleet_{fleet + 1}",
                "months": [month(first), month(first, 12)],
                "every_year_until": month(last, 12) if last > first else None,
                "timing": "continuous",
                key: amount,
            }
            yield table("[[catch]]", keys, comment)
            comment = ""


def questions(case: Case) -> Iterator[str]:
    if any(case.thresholds):
        comment = (
            "[REFPOINT]. For a biomass these are the chances of being below it; AGEPRO prints those of being above."
        )
        yield table("[risks]", dict(_reference_points(case)), comment)
    solve = (_solved(case) or [""])[0]
    if isinstance(search := case.search, PStar):
        risk: dict[str, Any] = {"years": [search.year] * 2, "fishing_mortality_above": search.overfishing_f}
        yield table("[risks.overfishing]", risk, "[PSTAR]")
        limit = {"risk": "overfishing", "solve": solve, "accepted": search.levels, "headline": search.levels[-1]}
        yield table("[limit]", limit, "One catch for each P*. As in AGEPRO, the yearly tables use the last.")
    elif isinstance(search, Rebuild):
        risk = {"years": [search.year] * 2, "of": BIOMASSES[search.biomass], "below": search.target_t}
        yield table("[risks.not_rebuilt]", risk, "[REBUILD]. The target is in tonnes.")
        limit = {"risk": "not_rebuilt", "solve": solve, "accepted": [(100 - search.percent) / 100]}
        yield table("[limit]", limit, f"The highest F that rebuilds the stock with a chance of {search.percent:g}%.")
    below = _THRESHOLDS[0] if case.thresholds[0] else None
    years = {"spawners": BIOMASSES[0], "below": below, "at_limit": True if search else None}
    yield table("[years]", years, "Spawners, catch and fishing mortality year by year.")


def _solved(case: Case) -> tuple[str, list[int]] | None:
    """The variable to solve for, and the years whose fishing it sets."""
    if isinstance(case.search, PStar):
        return f"catch_{case.search.year}", [case.search.year]
    return ("rebuilding_f", case.search.searched) if case.search else None


def _amount(case: Case, year: int, fleet: int) -> tuple[str, float | str]:
    """In a year that is solved for, the fleets keep the shares that [HARVEST] gives them."""
    harvest = case.harvest[year]
    key, own, total = (
        "tonnes" if harvest.is_quota else "fishing_mortality",
        harvest.amounts[fleet],
        sum(harvest.amounts),
    )
    name, years = _solved(case) or ("", [])
    if year not in years or own == 0 < total:
        return key, own
    return key, name if own == total else f"{figure(own / total)} * {name}"


def _reference_points(case: Case) -> Iterator[tuple[str, dict[str, Any]]]:
    years = case.general.years
    for biomass, variable, value in zip([*BIOMASSES, None], _THRESHOLDS, case.thresholds, strict=True):
        if not value:
            continue
        name = f"low_{biomass}" if biomass else "high_f"
        test = {"of": biomass, "below": variable} if biomass else {"fishing_mortality_above": variable}
        yield from ((f"{name}_{year}", {"years": [year, year], **test}) for year in years)
        yield f"{name}_ever", {"years": [years[0], years[-1]], "when": "ever", **test}
