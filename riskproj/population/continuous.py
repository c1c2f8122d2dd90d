"""Catch taken steadily through a period (Baranov's equation), by several fleets at once.

    Z[a] = M[a] + Σ_f S_f[a] F_f
    C_f  = F_f V_f,   V_f = Σ_a N[a] S_f[a] w_f[a] (1 − exp(−Z[a])) / Z[a]

M and F are totals over the period here, not yearly rates.
"""

from collections.abc import Sequence

import numpy as np

from riskproj.arrays import Floats, sum_product, take
from riskproj.population.biomass import LEAST_MORTALITY, mean_survival
from riskproj.population.fleet import NO_FISH_KT, Demand, Landing, fishing_at_age

_NEWTON_STEPS = 15
_PLAIN_STEPS = 3000


def continuous(
    numbers: Floats, mortality: Floats, demands: Sequence[Demand], most_f: float
) -> tuple[list[Floats], list[Landing], Floats]:
    """Return each fleet's F and landing, and F at age in all. A catch that needs over `most_f` leaves a shortfall."""
    count = numbers.shape[-1]
    efforts = [np.broadcast_to(demand.amount, count) for demand in demands]
    quotas = [fleet for fleet, demand in enumerate(demands) if demand.is_catch]
    if quotas:
        others = [demand for demand in demands if not demand.is_catch]
        base = np.maximum(mortality, LEAST_MORTALITY)
        base = base + fishing_at_age(others, [demand.amount for demand in others])
        for fleet, solved in zip(quotas, _solve(numbers, base, [demands[f] for f in quotas], most_f), strict=True):
            efforts[fleet] = solved

    fishing = fishing_at_age(demands, efforts)
    if len(quotas) == len(demands) and all(effort.max() < most_f for effort in efforts):
        return efforts, [Landing(np.broadcast_to(d.amount, count), np.zeros(count)) for d in demands], fishing
    alive = numbers * mean_survival(mortality + fishing)
    landings = []
    for demand, effort in zip(demands, efforts, strict=True):
        catch = effort * sum_product(alive, demand.selectivity * demand.weight)
        if demand.is_catch:
            catch = np.where(effort < most_f, demand.amount, np.minimum(catch, demand.amount))
        landings.append(Landing(catch, demand.amount - catch if demand.is_catch else np.zeros(count)))
    return efforts, landings, fishing


def _solve(numbers: Floats, base: Floats, demands: Sequence[Demand], most_f: float) -> Floats:
    """Solve F_f = min(C_f / V_f(F), most_f) for all fleets by Newton's method; shape (fleets, trajectories).

    1 / V is nearly linear in F, so three or four steps reach full precision. Each trajectory stops on its
    own, which keeps its result independent of its neighbours in the block.
    """
    count = numbers.shape[-1]
    yields = [numbers * (demand.selectivity * demand.weight) for demand in demands]
    catches = np.array([np.broadcast_to(demand.amount, count) for demand in demands])
    efforts = np.zeros_like(catches)
    unsolved = np.ones(count, dtype=bool)
    z = base
    for _ in range(_NEWTON_STEPS):
        dying = -np.expm1(-z)
        alive = dying / z
        decline = (alive + dying - 1) / z  # −d alive / dZ
        exploitable = np.maximum([sum_product(each, alive) for each in yields], NO_FISH_KT)
        wanted = catches / exploitable
        free = np.where(wanted < most_f, wanted / exploitable, 0.0)
        declines = [decline * demand.selectivity for demand in demands]
        slopes = np.array([[sum_product(each, one) for one in declines] for each in yields])
        jacobian = np.eye(len(demands))[:, :, None] - free[:, None] * slopes
        with np.errstate(over="ignore", invalid="ignore"):  # a step that overflows is left to the plain method
            step = _eliminate(jacobian, np.minimum(wanted, most_f) - efforts)
        stepped = np.where(wanted < most_f, np.clip(efforts + step, 0, most_f), most_f)
        settled = (np.abs(stepped - efforts) <= 1e-7 * stepped).all(axis=0)
        efforts = np.where(unsolved, stepped, efforts)
        unsolved &= ~settled
        if not unsolved.any():
            return efforts
        z = base + fishing_at_age(demands, list(efforts))

    rest = np.flatnonzero(unsolved)
    some = [demand.of(rest) for demand in demands]
    efforts[:, rest] = _solve_plainly(np.take(numbers, rest, axis=-1), take(base, rest), some, most_f)
    return efforts


def _eliminate(matrix: Floats, right: Floats) -> Floats:
    """Solve one small linear system for each trajectory, in place, by Gauss-Jordan elimination.

    A pivot at or below zero means that more effort does not close the gap. Holding it just above zero
    sends that fleet to its bound.
    """
    for row in range(len(right)):
        pivot = np.maximum(matrix[row, row], 1e-6)
        matrix[row] /= pivot
        right[row] /= pivot
        for other in range(len(right)):
            if other != row:
                factor = matrix[other, row].copy()
                matrix[other] -= factor * matrix[row]
                right[other] -= factor * right[row]
    return right


def _solve_plainly(numbers: Floats, base: Floats, demands: Sequence[Demand], most_f: float) -> Floats:
    """Repeat F_f ← min(C_f / V_f(F), most_f) from zero. It is slow, but rises steadily to the solution."""
    count = numbers.shape[-1]
    yields = [numbers * (demand.selectivity * demand.weight) for demand in demands]
    catches = np.array([np.broadcast_to(demand.amount, count) for demand in demands])
    efforts = np.zeros_like(catches)
    for _ in range(_PLAIN_STEPS):
        alive = mean_survival(base + fishing_at_age(demands, list(efforts)))
        exploitable = np.maximum([sum_product(each, alive) for each in yields], NO_FISH_KT)
        stepped = np.minimum(catches / exploitable, most_f)
        rising = (stepped - efforts > 1e-14 * stepped).any(axis=0)
        if not rising.any():
            break
        efforts = np.where(rising, stepped, efforts)
    return efforts
