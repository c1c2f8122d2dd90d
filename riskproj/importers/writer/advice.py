"""The question that every import asks: the largest catch in the advice year that keeps a provisional risk low."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskproj.analysis.model.quantity import holds_tonnes
from riskproj.arrays import TONNES_PER_KT
from riskproj.errors import InputError
from riskproj.importers.assessment import Assessment, Fishing, Table
from riskproj.importers.options import Options
from riskproj.importers.parts import AtAge, Value
from riskproj.importers.writer.plan import during
from riskproj.importers.writer.stock import SPAWNERS

FleetCatches = Mapping[int, Mapping[str, float]]
"""Tonnes by year and fleet."""

SHARE_OF_UNFISHED = 0.2
_MOST_YEARS_AHEAD = 100
_RISK = "low_spawners"


@dataclass(frozen=True)
class Advice:
    year: int
    risk_year: int
    """That of the first count of spawners after all of the advice year's catch."""
    has_interim: bool
    interim_catch_t: float | None


def advice_for(assessment: Assessment, options: Options) -> Advice:
    start = assessment.start_year
    open_years = (year for year in range(start, assessment.last_year + 1) if not _is_fixed(assessment, year))
    usual = assessment.advice_year or next(open_years, max([start, *(each.year + 1 for each in assessment.history)]))
    year = usual if options.advice_year is None else options.advice_year
    if not start <= year <= start + _MOST_YEARS_AHEAD:
        raise InputError(
            f"--advice-year {year}: the projection starts in {start}, so choose that year or one soon after"
        )
    if year == start and options.interim_catch_t is not None:
        raise InputError(
            f"--interim-catch: the advice year, {year}, is the first of the projection, so no year comes between; "
            f"add --advice-year {year + 1}"
        )
    has_interim = year > start and (options.interim_catch_t is not None or not _is_fixed(assessment, year - 1))
    return Advice(year, year + (not _spawns_after_fishing(assessment)), has_interim, options.interim_catch_t)


def overrides(assessment: Assessment, advice: Advice, caught: FleetCatches) -> Iterator[Fishing]:
    names = {advice.year - 1: "interim_catch"} if advice.has_interim else {}
    for year, name in (names | {advice.year: "catch"}).items():
        is_given = year < advice.year and advice.interim_catch_t is not None
        when = "The interim catch" if is_given else f"Once {name} has a value, this"
        source = f"{when} replaces the plan in {year}, and is shared as the plan is."
        yield Fishing(source, (year, year), "tonnes", (name,), *_sharing(assessment, year, caught), is_fixed=is_given)


def advice_tables(assessment: Assessment, advice: Advice) -> Iterator[Table]:
    unset = {"unset": True}
    variables: dict[str, object] = {"catch": unset}
    comment = f"catch: the tonnes of {advice.year}. Unless it is set or solved for, that year follows the plan."
    if advice.has_interim:
        variables["interim_catch"] = unset if advice.interim_catch_t is None else advice.interim_catch_t
        comment += f"\ninterim_catch: the same for {advice.year - 1}. Write a number here, or use --set NAME=TONNES."
    yield Table("variables", variables, comment)
    level = risk_level(assessment)
    unfished = {str(level["column"]): "unfished spawners"} if "column" in level else {}
    spawners = "spawning biomass" if assessment.spawning.unit == "t" else "spawning output"
    stems = {column.partition(".")[0] for column in assessment.point}
    own = {stem: label for stem, label in assessment.labels.items() if stem in stems}
    yield Table("labels", {"catch": f"catch in {advice.year}", SPAWNERS: spawners, **unfished, **own})
    risk = {"years": [advice.risk_year] * 2, "of": SPAWNERS, "below": level, "provisional": True}
    comment = f"The level is {level_words(assessment)}. Put your own here and in [years], and remove `provisional`."
    yield Table("risks", risk, comment, _RISK)
    limit = {"risk": _RISK, "solve": "catch", "accepted": [0.05, 0.2]}
    yield Table("limit", limit, "The largest catch at each accepted risk. For another, use `riskproj limit --risk`.")
    years = {"spawners": SPAWNERS, "below": level, "tables": ["recruits", *["fleets"] * (len(assessment.fleets) > 1)]}
    yield Table("years", years, 'Spawners, catch and fishing mortality year by year. Add "numbers" for numbers at age.')


def unfished_level(unfished: Value) -> dict[str, object]:
    if isinstance(unfished, str):
        return {"column" if unfished.isidentifier() else "tonnes": unfished}
    return {"tonnes": float(unfished)}


def risk_level(assessment: Assessment) -> dict[str, object]:
    if assessment.unfished is not None:
        return {**unfished_level(assessment.unfished), "times": SHARE_OF_UNFISHED}
    return {"tonnes": float(f"{level_at_point(assessment):.9g}")}


def level_at_point(assessment: Assessment) -> float | None:
    """In the spawners' unit. None if unfished spawners are an expression of several columns."""
    unfished = assessment.unfished
    if unfished is None:
        if not (assessed := [float(year.spawners) for year in assessment.history if year.spawners]):
            raise InputError(f"{assessment.origin}: has neither unfished nor assessed spawners, to set a risk from")
        return min(assessed)
    if not isinstance(unfished, str):
        return SHARE_OF_UNFISHED * unfished
    scale = TONNES_PER_KT if assessment.spawning.unit == "t" and not holds_tonnes(unfished) else 1
    return SHARE_OF_UNFISHED * scale * assessment.point[unfished] if unfished in assessment.point else None


def level_words(assessment: Assessment) -> str:
    return "the lowest assessed value" if assessment.unfished is None else f"{SHARE_OF_UNFISHED:.0%} of unfished"


def _is_fixed(assessment: Assessment, year: int) -> bool:
    year = min(year, assessment.last_year)
    fishing = during(assessment.plan, year, year)
    return bool(fishing) and all(each.is_fixed for each in fishing)


def _spawns_after_fishing(assessment: Assessment) -> bool:
    before = assessment.spawning.fishing_before or 0.0
    if isinstance(before, AtAge):
        before = min((float(row.values.min()) for row in before.rows), default=0.0)
    last_catch = 12 - assessment.season_months[-1] / 2 if assessment.timing == "pulse" else 12 - 1e-9
    return assessment.spawning.month - 1 + 12 * before > last_catch


def _sharing(
    assessment: Assessment, year: int, caught: FleetCatches
) -> tuple[Mapping[str, tuple[float, ...]], Literal["effort", "catch"]]:
    """The plan's own shares if they are of effort or of dead tonnes; else those of its catch at the point estimate."""
    first, *others = parts = during(assessment.plan, year, year)
    is_dead = first.counts == "dead" or not any(fleet.has_discards for fleet in assessment.fleets)
    if not others and (first.split == "effort" or (first.kind != "billions" and is_dead)):
        return first.shares, first.split
    tonnes, shares = caught.get(year, {}), {}
    for fleet in assessment.fleets:
        seasons = [part.shares[fleet.name] for part in parts if any(part.shares.get(fleet.name, ()))]
        by_season = np.sum(seasons, axis=0) if seasons else np.array(assessment.season_months)
        weight = tonnes.get(fleet.name, 0.0) if any(tonnes.values()) else 1.0
        shares[fleet.name] = tuple(float(f"{each:.6g}") for each in weight * by_season / by_season.sum())
    return shares, "catch"
