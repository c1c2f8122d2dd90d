"""The population model, compiled, since the sampler runs it about a hundred million times.

It repeats the equations of `riskproj.population` for one year-long catch period, and a test holds the two
equal. The last axis of every array runs over draws.
"""

import numba
import numpy as np

from riskproj.arrays import Floats


@numba.njit(error_model="numpy")
def run_history(
    numbers: Floats,
    recruits_bn: Floats,
    weight_g: Floats,
    selectivity: Floats,
    mortality: Floats,
    catch_kt: Floats,
    highest_rate: float,
    route: tuple[int, int],
    moving: Floats,
    older_ratio: Floats,
    spawners_from_age: int,
) -> tuple[Floats, Floats, Floats]:
    """Step `numbers` (component, age) in place from the first year to the last.

    `recruits_bn` and `catch_kt` are by (year, component); a year's catch comes before that year's census.
    `moving` is the share of 1-year-olds that follows `route` (from, to) in each year. Returns, by (year,
    component), the 1+ biomass and spawners in kt and the harvest rate that the catch asked for.
    """
    years, components, draws = recruits_bn.shape
    biomass = np.zeros((years, components, draws))
    spawners = np.zeros((years, components, draws))
    rate = np.zeros((years, components, draws))
    half_survival = np.exp(-mortality / 2)
    exposed_g = _exposed_weight(weight_g, selectivity, half_survival)
    for year in range(years):
        if year > 0:
            for c in range(components):
                _find_rate(numbers[c], exposed_g, catch_kt[year, c], rate[year, c])
                _survive_and_age(numbers[c], selectivity, half_survival, rate[year, c], highest_rate)
            if route[0] != route[1]:
                _move(numbers[route[0]], numbers[route[1]], moving[year], older_ratio)
        for c in range(components):
            for i in range(draws):
                numbers[c, 0, i] = recruits_bn[year, c, i]
            _add_biomass(numbers[c], weight_g, 1, biomass[year, c])
            _add_biomass(numbers[c], weight_g, spawners_from_age, spawners[year, c])
    return biomass, spawners, rate


@numba.njit(error_model="numpy")
def _exposed_weight(weight_g: Floats, selectivity: Floats, half_survival: Floats) -> Floats:
    """exp(−M_a / 2) S_a (w_a + w_{a+1}) / 2: what one fish offers the fishery at mid-year."""
    ages, draws = weight_g.shape
    exposed = np.empty((ages, draws))
    for a in range(ages):
        for i in range(draws):
            mid_year_g = (weight_g[a, i] + weight_g[min(a + 1, ages - 1), i]) / 2
            exposed[a, i] = half_survival[a] * selectivity[a, i] * mid_year_g
    return exposed


@numba.njit(error_model="numpy")
def _find_rate(numbers: Floats, exposed_g: Floats, catch_kt: float, rate: Floats) -> None:
    """F = C / Σ N_a S_a w_a, with numbers and weights at mid-year."""
    if catch_kt > 0:
        _add_biomass(numbers, exposed_g, 0, rate)
        for i in range(rate.size):
            rate[i] = catch_kt / rate[i]


@numba.njit(error_model="numpy")
def _survive_and_age(
    numbers: Floats, selectivity: Floats, half_survival: Floats, rate: Floats, highest_rate: float
) -> None:
    """N_{a+1} = N_a exp(−M_a) (1 − S_a min(F, highest)); the two oldest ages merge."""
    ages, draws = numbers.shape
    for a in range(ages):
        survival = half_survival[a] ** 2
        for i in range(draws):
            numbers[a, i] *= survival * (1 - selectivity[a, i] * min(rate[i], highest_rate))
    for i in range(draws):
        numbers[ages - 1, i] += numbers[ages - 2, i]
    for a in range(ages - 2, 0, -1):
        older, younger = numbers[a], numbers[a - 1]
        for i in range(draws):
            older[i] = younger[i]


@numba.njit(error_model="numpy")
def _move(source: Floats, target: Floats, share: Floats, older_ratio: Floats) -> None:
    """A share m of 1-year-olds and φ m of older fish change component."""
    ages, draws = source.shape
    for a in range(1, ages):
        for i in range(draws):
            moved = source[a, i] * share[i] * (1.0 if a == 1 else older_ratio[i])
            source[a, i] -= moved
            target[a, i] += moved


@numba.njit(error_model="numpy")
def _add_biomass(numbers: Floats, weight_g: Floats, from_age: int, total_kt: Floats) -> None:
    """B = Σ N_a w_a over ages from `from_age`."""
    ages, draws = numbers.shape
    for a in range(from_age, ages):
        for i in range(draws):
            total_kt[i] += numbers[a, i] * weight_g[a, i]
