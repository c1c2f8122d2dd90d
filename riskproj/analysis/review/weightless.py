"""A catch in tonnes sets no bound on the killing of fish that weigh nothing in it. All draws are looked at."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from riskproj.analysis.engine.inputs import Inputs, Variables
from riskproj.analysis.model.fishing import Fleet, Haul
from riskproj.analysis.model.fishing.order import Order
from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.study.names import variables_named
from riskproj.analysis.study.study import Study
from riskproj.arrays import Bools
from riskproj.errors import InputError, listing


def quotas(orders: Iterable[Order]) -> list[list[Haul]]:
    """The hauls that meet each amount in tonnes together."""
    found = []
    for order in orders:
        if order.kind == "tonnes" and (order.quantity is None or order.quantity.factor):
            pools = dict.fromkeys(haul.pool for haul in order.hauls if haul.pool)
            found += [[haul for haul in order.hauls if haul.pool == pool] for pool in pools]
            found += [target.hauls for target in order.targets]
    return found


def check(study: Study, groups: Iterable[Sequence[Haul]]) -> list[str]:
    """Refuse a quota that none of the fish it kills can fill, and warn of each fleet that kills some for nothing."""
    engine, groups, ages = (
        replace(study.engine, repeats=1, trajectories=study.draws.count),
        list(groups),
        study.model.scope.all_ages,
    )
    found: dict[str, set[int]] = {}
    for block, variables in product(engine.blocks(), _settings(study, groups)) if groups else ():
        inputs = engine.inputs(block)
        inputs.variables = variables
        suspects = {fleet for fleet in {haul.fleet for group in groups for haul in group} if _has_zeros(fleet, inputs)}
        for group in (group for group in groups if any(haul.fleet in suspects for haul in group)):
            kills, fills = np.zeros(inputs.size, dtype=bool), np.zeros(inputs.size, dtype=bool)
            for haul in group:
                killed, counted, weighed = _by_age(haul, inputs)
                kills, fills = kills | killed.any(axis=0), fills | counted.any(axis=0)
                if not haul.fleet.spec.weightless:
                    found.setdefault(haul.fleet.name, set()).update(
                        np.array(ages)[(killed & ~weighed).any(axis=1)].tolist()
                    )
            if (kills & ~fills).any():
                raise InputError(_refusal(study, group[0], inputs, block.start + int(np.argmax(kills & ~fills))))
    return list(_warnings(study, found))


def _settings(study: Study, groups: Sequence[Sequence[Haul]]) -> list[Variables]:
    """Those that the fleets can tell apart: the uncertain scenarios, and the ends of what any grid tries."""
    used = sorted(variables_of(*{haul.fleet for group in groups for haul in group}))
    settings = list(study.case().scenarios)
    for grid in (grid for _, grid in variables_named(study.spec) if isinstance(grid, dict)):
        for name in (name for name in used if isinstance(grid.get(name), tuple | float)):
            settings += [{**settings[0], name: float(end(grid[name]))} for end in (np.min, np.max)]
    return list({tuple(each[name] for name in used): each for each in settings}.values())


def _has_zeros(fleet: Fleet, inputs: Inputs) -> bool:
    weights = filter(None, (fleet.weight, fleet.discard_weight, fleet.catch_weight))
    is_zero = any(not row.of(inputs)[fleet.stock.scope.rows(fleet.ages)].all() for each in weights for row in each.rows)
    return is_zero or fleet.retention is not None or fleet.weight.times is not None


def _by_age(haul: Haul, inputs: Inputs) -> tuple[Bools, Bools, Bools]:
    """Where it kills, where its quota counts anything, and where the dead weigh anything."""
    gear = haul.fleet.gear(inputs, haul.middle)
    return gear.killed > 0, gear.counted(haul.counts) > 0, gear.counted("dead") > 0


def _weight_key(fleet: Fleet) -> str:
    return "stock.weight" if fleet.spec.weight is None else f"fleets.{fleet.name}.weight"


def _refusal(study: Study, haul: Haul, inputs: Inputs, draw: int) -> str:
    killed, _, weighed = _by_age(haul, inputs)
    ages = listing(np.array(study.model.scope.all_ages)[killed.any(axis=1)].tolist(), 12)
    what = f"{_weight_key(haul.fleet)} is 0"
    if (weighed == killed).all():
        what = f"fleets.{haul.fleet.name} lands nothing"
    where = f" (first in draw {draw + 1})" * (max(killed.shape[1], weighed.shape[1]) > 1)
    return (
        f"{study.path}, {haul.place}: {what} at all the ages that it selects, {ages}{where}, so it would kill fish "
        "without end and never fill its quota in tonnes"
    )


def _warnings(study: Study, found: dict[str, set[int]]) -> Iterator[str]:
    fleets = {fleet.name: fleet for fleet in study.model.scope.made(Fleet)}
    for name, ages in found.items():
        if ages:
            yield (
                f"{_weight_key(fleets[name])} is 0 at the age(s) {listing(sorted(ages), 12)}, which fleets.{name} "
                "selects, so a catch in tonnes kills them without counting them. Give them a weight, or set "
                f"weightless = true under [fleets.{name}]"
            )
