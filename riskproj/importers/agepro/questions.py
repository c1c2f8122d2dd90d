"""Restate AGEPRO's searches and reference points as variables, risks and a limit."""

from collections.abc import Iterator

from riskproj.importers.agepro.case import Case, PStar, Rebuild
from riskproj.importers.assessment import Table

_BIOMASSES = ("spawners", "stock", "mean_stock")
"""The names of the [biomass] tables, in the order of [REFPOINT] and of [REBUILD]'s types."""
_THRESHOLDS = (*(f"{name}_threshold_t" for name in _BIOMASSES), "f_threshold")


def questions(case: Case) -> Iterator[Table]:
    yield from _variables(case)
    yield Table("biomass", {"weight": case.at_age["STOCK_WEIGHT"][0]}, "All fish on 1 January.", _BIOMASSES[1])
    mean = {"weight": case.at_age["MEAN_WEIGHT"][0], "year_mean": True}
    yield Table("biomass", mean, "All fish, on average through the year.", _BIOMASSES[2])
    yield from _reference_points(case)
    solve, _ = solved(case)
    if isinstance(search := case.search, PStar):
        risk: dict[str, object] = {"years": [search.year] * 2, "fishing_mortality_above": search.overfishing_f}
        yield Table("risks", risk, "[PSTAR]", "overfishing")
        limit = {"risk": "overfishing", "solve": solve, "accepted": search.levels, "headline": search.levels[-1]}
        yield Table("limit", limit, "One catch for each P*. As in AGEPRO, the yearly tables use the last.")
    elif isinstance(search, Rebuild):
        risk = {"years": [search.year] * 2, "of": _BIOMASSES[search.biomass], "below": search.target_t}
        yield Table("risks", risk, "[REBUILD]. The target is in tonnes.", "not_rebuilt")
        limit = {"risk": "not_rebuilt", "solve": solve, "accepted": [(100 - search.percent) / 100]}
        yield Table("limit", limit, f"The highest F that rebuilds the stock with a chance of {search.percent:g}%.")
    below = _THRESHOLDS[0] if case.thresholds[0] else None
    years = {"spawners": _BIOMASSES[0], "below": below, "at_limit": True if search else None}
    more = 'For more, add tables = ["fleets", "recruits", "numbers"].'
    yield Table("years", years, f"Spawners, catch and fishing mortality year by year. {more}")


def solved(case: Case) -> tuple[str, list[int]]:
    """The variable to solve for, and the years whose fishing it sets; if there is none, no years."""
    if isinstance(case.search, PStar):
        return f"catch_{case.search.year}", [case.search.year]
    return "rebuilding_f", case.search.searched if case.search else []


def _variables(case: Case) -> Iterator[Table]:
    values = {name: value for name, value in zip(_THRESHOLDS, case.thresholds, strict=True) if value}
    comment = "Change any of these for one run with --set NAME=VALUE."
    name, years = solved(case)
    if years:
        values = {name: sum(case.harvest[years[0]].amounts), **values}
        comment = f"[limit] solves for {name}. Its value here counts only if at_limit is removed from [years]."
    if values:
        yield Table("variables", values, comment)


def _reference_points(case: Case) -> Iterator[Table]:
    years = case.general.years
    comment = "[REFPOINT]. For a biomass these are the chances of being below it; AGEPRO prints those of being above."
    for biomass, variable, value in zip([*_BIOMASSES, None], _THRESHOLDS, case.thresholds, strict=True):
        if not value:
            continue
        name = f"low_{biomass}" if biomass else "high_f"
        test = {"of": biomass, "below": variable} if biomass else {"fishing_mortality_above": variable}
        yield from (Table("risks", {"years": [year, year], **test}, comment, f"{name}_{year}") for year in years)
        yield Table("risks", {"years": [years[0], years[-1]], "when": "ever", **test}, comment, f"{name}_ever")
