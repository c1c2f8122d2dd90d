"""Restate an AGEPRO case as an assessment."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from riskproj.importers.agepro.bootstrap import read_bootstrap
from riskproj.importers.agepro.case import Case, Rebuild, read_case
from riskproj.importers.agepro.output import Output, read_output
from riskproj.importers.agepro.questions import questions, solved
from riskproj.importers.agepro.recruitment import READ_SPAWNERS
from riskproj.importers.assessment import Assessment, Fishing, joined
from riskproj.importers.parts import AtAge, Fleet, Model, Recruitment, Spawning

_MOST_F = 5
_HARVEST = "[HARVEST]. Fleets fish together all year. A quota that needs an F above 5 leaves a reported shortfall."


def read_agepro(path: Path) -> Assessment:
    case = read_case(path)
    general, at_age, mixture = case.general, case.at_age, tuple(case.recruitment.mixture())
    bootstrap, mean_numbers, rows_left_out = read_bootstrap(case)
    output = Output() if _is_misled_search(case) else read_output(case, _is_random(case, mixture))
    rest = f"{bootstrap.source.name} has {rows_left_out:,} more row(s) than [BOOTSTRAP] asks for, which are left out."
    return Assessment(
        program="agepro",
        title=case.title,
        origin=f"AGEPRO's input {path.name}, with {bootstrap.source.name}",
        ages=(general.ages[0], general.ages[-1]),
        components=("stock",),
        start_year=general.years[0],
        last_year=general.years[-1],
        point={f"numbers.stock.{age}": float(mean) for age, mean in zip(general.ages, mean_numbers, strict=True)},
        mortality=at_age["NATMORT"][0],
        spawning=Spawning(at_age["SSB_WEIGHT"][0], at_age["MATURITY"][0], "t", 1, *case.before_spawning),
        fleets=tuple(_fleets(case)),
        recruitment=Recruitment("[RECRUIT]", {}, mixture=mixture),
        plan=joined(_plan(case), rtol=1e-13, atol=0),
        history=(),
        uncertainty="bootstrap",
        forecast=output.years,
        forecast_tolerance=output.tolerance,
        forecast_is_mean=True,
        bootstrap=bootstrap,
        stock_keys={
            "weight": at_age["STOCK_WEIGHT"][0],
            "max_fishing_mortality": _MOST_F,
            "pool_discards": (general.has_discards and general.fleets > 1) or None,
        },
        questions=tuple(questions(case)),
        notes=tuple(filter(None, [*case.notes, *_notes(case), rest * bool(rows_left_out), output.note])),
        warnings=case.warnings,
    )


def _fleets(case: Case) -> Iterator[Fleet]:
    at_age = case.at_age
    for index in range(case.general.fleets):
        fleet = Fleet(f"fleet_{index + 1}", at_age["FISHERY"][index], at_age["CATCH_WEIGHT"][index])
        if case.general.has_discards:
            weight = at_age["DISC_WEIGHT"][index] if "DISC_WEIGHT" in at_age else AtAge("", expression="0")
            fleet = replace(fleet, discarded=at_age["DISCARD"][index], discard_weight=weight)
        yield fleet


def _plan(case: Case) -> Iterator[Fishing]:
    """The fleets keep their shares in a year that is solved."""
    variable, searched = solved(case)
    for year, harvest in case.harvest.items():
        shares = harvest.amounts if any(harvest.amounts) else (1.0,) * len(harvest.amounts)
        yield Fishing(
            source=_HARVEST,
            years=(year, year),
            kind="tonnes" if harvest.is_quota else "fishing_mortality",
            amounts=(variable if year in searched else math.fsum(harvest.amounts),),
            shares={f"fleet_{number}": (share,) for number, share in enumerate(shares, 1)},
            split="catch" if harvest.is_quota else "effort",
            counts="landings" if harvest.kind == 1 and case.general.has_discards else "dead",
        )


def _is_random(case: Case, mixture: Sequence[Model]) -> bool:
    def varies(model: Model) -> bool:
        past = model.keys.get("history") or model.keys.get("ratios")
        is_drawn = isinstance(past, dict) and len(set(past["values"])) > 1
        return is_drawn or bool(model.keys.get("sigma")) or any(0 < chance < 1 for chance in model.chances.values())

    return any(each.error for group in case.at_age.values() for each in group) or any(map(varies, mixture))


def _is_misled_search(case: Case) -> bool:
    first = case.harvest[case.general.years[0]]
    return isinstance(case.search, Rebuild) and not first.is_quota and any(first.amounts)


def _notes(case: Case) -> Iterator[str]:
    """Where this case meets a fault of AGEPRO 4.2, a place where its manual says otherwise, or a gap."""
    general, last = case.general, case.general.years[-1]
    numbers = {model.number for model in case.recruitment.models}
    if _is_misled_search(case):
        yield "The first year's F counts in the search for the rebuilding F. AGEPRO 4.2 leaves it out there."
    if numbers & set(READ_SPAWNERS):
        yield "The curves take spawners in tonnes over [RECRUIT]'s multiplier, as AGEPRO does; its manual says kg."
    if 12 in numbers:
        yield "Recruitment model 12's variance is the long-run one, as in AGEPRO; its manual says a year's own."
    if 13 in numbers:
        yield "Recruitment model 13's second number is a variance, as AGEPRO reads it; its manual says an sd."
    if any(model.number == 20 and not model.by_year[last]["a"] for model in case.recruitment.models):
        yield f"Recruitment model 20 has no recruits for 1 January {last + 1}, so the final biomass lacks them."
    if general.has_discards and general.fleets > 1:
        yield (
            "The fleets discard one pooled share of each age, as in AGEPRO. Its manual gives each fleet its own; "
            "for that, remove pool_discards."
        )
    if general.has_discards and "DISC_WEIGHT" not in case.at_age:
        yield "There is no [DISC_WEIGHT], so discards weigh nothing, as in AGEPRO."
