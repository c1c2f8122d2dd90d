"""Catch taken in an instant (Pope's approximation), with a cap on the share that any age can lose."""

from collections.abc import Sequence

import numpy as np

from riskproj.arrays import Floats, sum_product
from riskproj.population.fleet import NO_FISH_KT, Demand, Landing, fishing_at_age


def pulse(numbers: Floats, demands: Sequence[Demand], cap: float, by_age: bool = False) -> tuple[Floats, list[Landing]]:
    """Return the share h of each age that the fleets take together, and each fleet's landing.

        h[a] = min(Σ_f S_f[a] F_f, cap),   with F_f such that fleet f lands its catch

    Below the cap, F_f = C_f / Σ_a N[a] S_f[a] w_f[a]. A catch that is not met even with every selected
    age at the cap leaves a shortfall. With `by_age`, each landing has its effort.
    """
    count = numbers.shape[-1]
    efforts, catches, hard = [], [], np.zeros(count, dtype=bool)
    for demand in demands:
        exploitable = sum_product(numbers, demand.selectivity * demand.weight)
        if demand.is_catch:
            hard |= (exploitable <= NO_FISH_KT) & (demand.amount > 0)
        efforts.append(np.broadcast_to(_effort(demand, demand.amount, exploitable), count))
        catches.append(np.broadcast_to(demand.amount * (1.0 if demand.is_catch else exploitable), count).copy())
    harvest = fishing_at_age(demands, efforts)
    shortfalls = [np.zeros(count) for _ in demands]

    capped = np.flatnonzero(hard | (harvest.max(axis=0) > cap))
    if capped.size:
        some = [demand.of(capped) for demand in demands]
        harvest[:, capped], landings = _fill_to_cap(np.take(numbers, capped, axis=-1), some, cap)
        for fleet, landing in enumerate(landings):
            catches[fleet][capped], shortfalls[fleet][capped] = landing.catch_kt, landing.shortfall_kt
            if by_age:
                efforts[fleet] = np.broadcast_to(efforts[fleet], numbers.shape).copy()
                efforts[fleet][:, capped] = landing.effort
    met = efforts if by_age else [None] * len(efforts)
    return harvest, [Landing(*each) for each in zip(catches, shortfalls, met, strict=True)]


def _fill_to_cap(numbers: Floats, demands: Sequence[Demand], cap: float) -> tuple[Floats, list[Landing]]:
    """Let all fleets fish in step until an age reaches the cap, close that age, and go on with the rest.

    The catch is linear in F between closures, so this is exact, and ends within one round for each age.
    """
    count = numbers.shape[-1]
    room = np.full_like(numbers, cap)
    left = [np.broadcast_to(demand.amount, count).copy() for demand in demands]
    caught = [np.zeros(count) for _ in demands]
    spent = [np.zeros_like(numbers) for _ in demands]
    yields = [numbers * demand.selectivity * demand.weight for demand in demands]
    for _ in range(len(numbers) + 1):
        is_open = (room > 0).astype(float)
        exploitable = [sum_product(each, is_open) for each in yields]
        efforts = [_effort(*each) for each in zip(demands, left, exploitable, strict=True)]
        wanted = is_open * fishing_at_age(demands, efforts)
        fits = (room + (1 - is_open)) / np.maximum(wanted, 1e-300)  # a closed age wants nothing, so never binds
        step = np.minimum(fits.min(axis=0), 1.0)
        room = np.maximum(room - step * wanted, 0.0) * (fits > step)
        for fleet, effort in enumerate(efforts):
            caught[fleet] += step * effort * exploitable[fleet]
            spent[fleet] += is_open * (step * effort)
            left[fleet] *= np.where(effort > 0, 1 - step, 1.0)
        if (step == 1).all():
            break
    landings = [
        Landing(catch, rest if demand.is_catch else np.zeros(count), effort)
        for demand, catch, rest, effort in zip(demands, caught, left, spent, strict=True)
    ]
    return cap - room, landings


def _effort(demand: Demand, amount: Floats, exploitable: Floats) -> Floats:
    if not demand.is_catch:
        return amount
    return amount * (exploitable > NO_FISH_KT) / np.maximum(exploitable, NO_FISH_KT)
