"""The program's plan of fishing, as [[catch]] tables and the rule that they name."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from riskproj.importers.assessment import Assessment, Fishing, Table
from riskproj.importers.writer.stock import SPAWNERS
from riskproj.importers.writer.toml_text import month

_RULE = "plan"


def plan_tables(assessment: Assessment, overrides: Sequence[Fishing] = ()) -> Iterator[Table]:
    """Each of `overrides` replaces its year's plan: outright if it is fixed, else once its variable is set."""
    if assessment.rule:
        source = next((fishing.source for fishing in assessment.plan if fishing.kind == "rule"), "")
        yield Table("rules", {**assessment.rule, "of": SPAWNERS}, source, _RULE)
    plan = list(assessment.plan)
    for year in (fishing.years[0] for fishing in overrides if fishing.is_fixed):
        plan = [*during(plan, assessment.start_year, year - 1), *during(plan, year + 1, assessment.last_year)]
    for fishing in (*plan, *overrides):
        (first, last), fleets = fishing.years, [fleet for fleet in assessment.fleets if fleet.name in fishing.shares]
        has_discards = any(fleet.has_discards for fleet in fleets)
        is_shared = len(assessment.components) > 1 and any(fleet.components is None for fleet in fleets)
        keys = {
            "months": [month(first), month(first, 12)],
            "every_year_until": month(last, 12) if last > first else None,
            "timing": assessment.timing,
            fishing.kind: _RULE if fishing.kind == "rule" else _one_or_list(fishing.amounts),
            "counts": fishing.counts if has_discards and fishing.kind in ("tonnes", "billions", "rule") else None,
            "components": "all" if is_shared else None,
            "fleets": {name: _one_or_list(by_season) for name, by_season in fishing.shares.items()},
            "split": fishing.split,
            "replaces": (fishing in overrides and not fishing.is_fixed) or None,
        }
        yield Table("catch", keys, fishing.source)


def during(plan: Iterable[Fishing], first: int, last: int) -> list[Fishing]:
    """The part of a plan that lies within some years."""
    parts = []
    for fishing in plan:
        start, amounts = fishing.years[0], fishing.amounts
        since, until = max(first, start), min(last, fishing.years[1])
        if since <= until:
            own = amounts[since - start : until - start + 1] if len(amounts) > 1 else amounts
            parts.append(replace(fishing, years=(since, until), amounts=own))
    return parts


def extended(assessment: Assessment, last_year: int) -> Assessment:
    """Repeat the last year's fishing, if need be, until `last_year`."""
    if (more := last_year - assessment.last_year) <= 0:
        return assessment

    def longer(fishing: Fishing) -> Fishing:
        repeats = fishing.amounts[-1:] * more if len(fishing.amounts) > 1 else ()
        return replace(fishing, years=(fishing.years[0], last_year), amounts=fishing.amounts + repeats)

    plan = tuple(longer(each) if each.years[1] == assessment.last_year else each for each in assessment.plan)
    note = f"The plan ends in {assessment.last_year}, so that year's fishing is repeated until {last_year}."
    return replace(assessment, last_year=last_year, plan=plan, notes=(*assessment.notes, note))


def _one_or_list(values: Sequence[float | str]) -> object:
    plain = [value if isinstance(value, str) else float(value) for value in values]
    return plain if len(plain) > 1 else plain[0]
