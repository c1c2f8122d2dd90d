"""Give the members of an ensemble the same ages, fleets and years, where that changes none of their results."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError, listing
from riskproj.importers.assessment import Assessment, Fishing
from riskproj.importers.parts import AtAge, Fleet, Row
from riskproj.importers.writer.plan import during
from riskproj.importers.writer.point import with_each_at_age

Members = Mapping[str, Assessment]

_SHARED: dict[str, Callable[[Assessment], object]] = {
    "programs": lambda each: each.program,
    "first years of the projection": lambda each: each.start_year,
    "youngest ages": lambda each: each.ages[0],
    "sexes, areas or other components": lambda each: ", ".join(each.components),
    "months in each season": lambda each: list(each.season_months),
    "units of spawners": lambda each: each.spawning.unit,
    "months of spawning": lambda each: each.spawning.month,
    "timing of fishing": lambda each: each.timing,
    "ages of mean F": lambda each: each.mean_f_ages,
}


def padded(members: Members) -> dict[str, Assessment]:
    for what, fact in _SHARED.items():
        require_alike(what, {name: fact(member) for name, member in members.items()})
    if len(members) == 1:
        return dict(members)
    oldest = max(member.ages[1] for member in members.values())
    every = [fleet for member in members.values() for fleet in member.fleets]
    fleets = {fleet.name: fleet for fleet in every} | {fleet.name: fleet for fleet in every if fleet.retention}
    aged = {name: _older(name, member, oldest) for name, member in members.items()}
    alike = {name: _with_fleets(member, fleets) for name, member in aged.items()}
    alike = {name: replace(member, reference=_reference(member, alike)) for name, member in alike.items()}
    layouts = {tuple((*_form(each), len(each.amounts)) for each in member.plan) for member in alike.values()}
    return alike if len(layouts) == 1 else _with_one_plan(alike)


def require_alike(what: str, facts: Mapping[str, object]) -> None:
    (first, fact), *others = facts.items()
    for name, other in others:
        if other != fact:
            raise cannot_join(first, name, f"their {what} differ ({fact} in one; {other} in the other)")


def cannot_join(first: str, second: str, cause: str) -> InputError:
    return InputError(f"{first} and {second} cannot be members of one ensemble: {cause}; import each by itself")


def _older(name: str, member: Assessment, oldest: int) -> Assessment:
    """The added ages start empty, and repeat the biology of the plus group, whose fish pass into them."""
    last = member.ages[1]
    if last == oldest:
        return member

    def refusal(cause: str) -> InputError:
        return InputError(
            f"{name} cannot be a member of this ensemble: its ages end at {last}, not {oldest}, and {cause}"
        )

    def longer(values: Floats) -> Floats:
        return np.pad(values, (0, oldest - last), mode="edge")

    def older(quantity: AtAge) -> AtAge:
        if quantity.error or quantity.walk_covariance is not None:
            raise refusal("it has random errors by age")
        return replace(quantity, rows=tuple(replace(row, values=longer(row.values)) for row in quantity.rows))

    if not member.plus_group:
        raise refusal("it has no plus group")
    if member.survival and member.survival.log_sd is not None:
        raise refusal("it has random errors by age")
    point, draws = dict(member.point), dict(member.draws)
    for column in member.point:
        stem, _, age = column.rpartition(".")
        if age != str(last):
            continue
        for added in (f"{stem}.{each}" for each in range(last + 1, oldest + 1)):
            is_numbers = stem.startswith("numbers.")
            point[added] = 0.0 if is_numbers else point[column]
            if column in draws and not is_numbers:
                draws[added] = draws[column]
    movements = tuple(replace(move, shares=longer(move.shares)) for move in member.movements)
    ages = member.ages[0], oldest
    return replace(with_each_at_age(member, older), ages=ages, point=point, draws=draws, movements=movements)


def _with_fleets(member: Assessment, fleets: Mapping[str, Fleet]) -> Assessment:
    """A fleet that only other members have selects nothing. One that discards only in others keeps all here."""
    own = {fleet.name: fleet for fleet in member.fleets}

    def flat(value: float) -> AtAge:
        return AtAge("", (Row(member.start_year, np.full(member.ages[1] - member.ages[0] + 1, value)),))

    def like(other: Fleet) -> Fleet:
        if not (fleet := own.get(other.name)):
            return with_each_at_age(other, lambda _: flat(0.0))
        if fleet.retention or not other.retention:
            return fleet
        weights = [weight and fleet.weight for weight in (other.discard_weight, other.catch_weight)]
        return replace(fleet, retention=flat(1.0), discard_weight=weights[0], catch_weight=weights[1])

    return replace(member, fleets=tuple(map(like, fleets.values())))


def _reference(member: Assessment, members: Members) -> dict[str, Any]:
    """Where only others have biology of their own for reference points, this member repeats that of its forecast."""
    keys: dict[str, Any] = dict(member.reference)
    others: list[Any] = [other.reference for other in members.values()]
    for other in others:
        if "mortality" in other:
            keys.setdefault("mortality", member.mortality)
        if "recruit_shares" in other:
            keys.setdefault("recruit_shares", [each.shares for each in member.recruitment.settlements])
        for key in other.get("spawners", ()):
            own = member.spawning.maturity if key == "maturity" else member.spawning.weight
            keys["spawners"] = {key: own, **keys.get("spawners", {})}
        for fleet in (fleet for fleet in member.fleets if fleet.name in other.get("fleets", ())):
            plain = {key: getattr(fleet, key) for key in other["fleets"][fleet.name]}
            changes = keys.get("fleets", {})
            keys["fleets"] = {**changes, fleet.name: plain | changes.get(fleet.name, {})}
    if spr := sorted({share for other in others for share in other.get("spr", ())}):
        keys["spr"] = spr
    return keys


def _with_one_plan(members: Members) -> dict[str, Assessment]:
    """Every plan goes year by year, and has a catch of nothing wherever only other members have one of that form."""
    plans = {name: _by_form(member) for name, member in members.items()}
    every = {form: fishing for plan in plans.values() for form, fishing in plan.items()}
    forms = sorted(every, key=lambda form: every[form].years)
    ruled = {name: member.rule for name, member in members.items() if member.rule}
    rule_years = {
        name: listing((each.years[0] for each in plans[name].values() if each.kind == "rule"), 100) for name in ruled
    }
    if ruled:
        require_alike("years under the control rule", rule_years)

    def idle(fishing: Fishing) -> Fishing:
        return replace(fishing, amounts=(0.0,) * len(fishing.amounts))

    return {
        name: replace(
            member,
            plan=tuple(plans[name].get(form) or idle(every[form]) for form in forms),
            rule=member.rule or next(map(_idle_rule, ruled.values()), None),
        )
        for name, member in members.items()
    }


def _by_form(member: Assessment) -> dict[tuple[object, ...], Fishing]:
    """A year may have several catches of one form, which are then numbered."""
    found: dict[tuple[object, ...], Fishing] = {}
    for year in range(member.start_year, member.last_year + 1):
        for fishing in during(member.plan, year, year):
            found[*_form(fishing), sum(form[:-1] == _form(fishing) for form in found)] = fishing
    return found


def _form(fishing: Fishing) -> tuple[object, ...]:
    return fishing.years, fishing.kind, fishing.split, fishing.counts


def _idle_rule(rule: Mapping[str, Any]) -> dict[str, object]:
    efforts = ("fishing_mortality", "mean_fishing_mortality", "harvest_rate")
    return {**rule, "parameters": {key: 0.0 if key in efforts else each for key, each in rule["parameters"].items()}}
