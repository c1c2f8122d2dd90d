"""What each haul caught, landed and threw back, from its effort."""

from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.fishing import haul as rows
from riskproj.analysis.model.fishing.haul import Haul
from riskproj.analysis.model.stock import Stock
from riskproj.arrays import Floats, sum_product
from riskproj.population.gear import Gear


def record_rows(stock: Stock) -> int:
    return rows.MEAN_F + 1 if stock.is_detailed else rows.FISHING_MORTALITY + 1


def tally(
    stock: Stock, exposed: Floats, efforts: Mapping[Haul, Floats], gears: Mapping[Haul, Gear]
) -> dict[Haul, Floats]:
    """The records of hauls that fish one component together: each sum is Σ_a exposed[a] effort[a] gear[a].

    In a pulse, −ln(1 − h) is shared among the hauls in proportion to what each takes of that age.
    """
    is_pulse = not next(iter(efforts)).years
    at_age = {haul: gears[haul].killed * effort for haul, effort in efforts.items() if is_pulse or stock.mean_f_ages}
    mortalities = dict(efforts)
    if is_pulse:
        harvest = np.broadcast_to(sum(at_age.values()), exposed.shape)
        per_harvest = -np.log1p(-np.minimum(harvest, 1 - 1e-16)) / np.maximum(harvest, 1e-300)
        at_age = {haul: share * per_harvest for haul, share in at_age.items()}
        heaviest = harvest.argmax(axis=0), np.arange(harvest.shape[1])
        mortalities = {haul: each[heaviest] for haul, each in at_age.items()}

    records = {}
    for haul, effort in efforts.items():
        gear, met, record = gears[haul], exposed * effort, np.zeros((record_rows(stock), exposed.shape[1]))
        record[rows.CATCH], record[rows.FISHING_MORTALITY] = sum_product(met, gear.counted("dead")), mortalities[haul]
        if stock.is_detailed:
            record[rows.LANDINGS], record[rows.NUMBERS] = record[rows.CATCH], sum_product(met, gear.killed)
            record[rows.LANDED_NUMBERS] = record[rows.NUMBERS]
        if gear.retention is not None and stock.is_detailed:
            record[rows.LANDINGS] = sum_product(met, gear.counted("landings"))
            record[rows.LANDED_NUMBERS] = sum_product(met, gear.landed)
            record[rows.RELEASED] = sum_product(met, gear.released_g)
        if stock.mean_f_ages:
            record[rows.MEAN_F] = sum(at_age[haul][stock.scope.rows(stock.mean_f_ages)]) / len(stock.mean_f_ages)
        records[haul] = record
    return records


def total_of(run: Run, hauls: Sequence[Haul], row: int) -> Floats:
    """One row over some hauls. F is that of the component fished hardest, and mean F the mean of those fished."""
    by_component: dict[int, Floats] = {}
    for haul in (each for each in hauls if each.is_on(run.inputs.variables)):
        by_component[haul.fleet.component] = by_component.get(haul.fleet.component, 0.0) + run[haul][row]
    parts = [by_component[each] for each in sorted(by_component)] or [np.zeros(1)]
    if row == rows.FISHING_MORTALITY:
        return reduce(np.maximum, parts)
    return reduce(np.add, parts) / (len(parts) if row == rows.MEAN_F else 1)
