"""The draws of -mceval. iSCAM saves no numbers at age for them, so each is stepped forward from the first year."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.importers.iscam.chain import Chain, Selectivity
from riskproj.importers.iscam.files import Table
from riskproj.importers.iscam.fit import BY_NUMBER, ROE, Estimates, Fit
from riskproj.population.accounts import spawners_at_age
from riskproj.population.continuous import continuous
from riskproj.population.fleet import Demand
from riskproj.population.transitions import aged, recruited

CLOSE, TOO_FAR = 0.01, 0.05
"""The median error of the draws' rebuilt spawners that gets a warning, and a refusal."""
_MOST_F = 20.0
_LATE_SPAWNING = 0.5
"""With a smaller share of deaths before spawning, scaling F to the spawners would amplify any error."""
_MOST_SCALE = 1.4
"""How far the fitted catch can plausibly lie from the reported one."""


@dataclass(frozen=True, eq=False)
class Posterior:
    estimates: Estimates
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def rebuilt(fit: Fit, chain: Chain) -> Posterior:
    """The spawners of the year after the last take no part in the rebuilding, and so check it."""
    columns = (f"sbt1_{year}" for year in (*fit.years, fit.years.stop))
    spawners, (after,) = np.split(chain.needed("iscam_sbt_mcmc.csv", "the spawners").columns(*columns), [-1])
    recruits, mortality = _recruits(fit, chain), _mortality(fit, chain)
    known_effort = chain.optional("iscam_ft_mcmc.csv")
    efforts = _efforts(fit, known_effort) if known_effort else None
    is_scaled = efforts is None and fit.before_spawning >= _LATE_SPAWNING
    curves = [Selectivity(fit, chain, gear) for gear in range(fit.gears)]
    survivors = _first_numbers(fit, chain)
    for year in range(len(fit.years)):
        numbers = recruited(survivors, recruits[year])
        selectivity = [curve.by_year[year] for curve in curves]
        effort = _from_catches(fit, year, numbers, mortality, selectivity) if efforts is None else efforts[:, year]
        fishing = sum((effort[gear] * selectivity[gear] for gear in np.flatnonzero(effort.any(axis=1))), 0 * numbers)
        if is_scaled and effort.any():
            scale = _scale(fit, year, numbers, mortality[year], fishing, spawners[year])
            effort, fishing = effort * scale, fishing * scale
        survivors = aged(numbers * np.exp(-mortality[year] - fishing), plus_group=True)

    names = "rbar_ag1", "ro_gr1", "h_gr1", "rho_gr1", "vartheta_gr1", "sbo"
    mean_recruits, r0, steepness, rho, precision, unfished = chain.parameters.columns(*names)
    estimates = Estimates(
        numbers=numbers,
        selectivity=np.array([np.broadcast_to(own, numbers.shape) for own in selectivity]),
        effort=effort,
        mortality=mortality,
        spawners=spawners,
        recruits=recruits,
        mean_recruits=mean_recruits,
        r0=r0,
        steepness=steepness,
        sigma=np.sqrt((1 - rho) / precision),
        unfished=unfished,
    )
    deaths = fit.before_spawning * mortality[-1]
    ours = spawners_at_age(recruited(survivors, mean_recruits), fit.mature_weight[-1, :, None], np.ones(1), deaths)
    typical, largest = np.quantile(np.abs(ours.sum(axis=0) / after - 1), [0.5, 1])
    finding = (
        f"within {100 * typical:.2g}% of iSCAM's own for {fit.years.stop} in the median draw, "
        f"and within {100 * largest:.2g}% in all"
    )
    if not typical < TOO_FAR:
        cause = "so these files do not belong together, or the model has a feature that is not carried over"
        raise InputError(f"{chain.folder}: the rebuilt numbers at age give spawners only {finding}, {cause}")
    origin = "iscam_ft_mcmc.csv" if known_effort else "the catches" + " and each year's spawners" * is_scaled
    notes = [f"Each draw's numbers at age are rebuilt with F from {origin}. Their spawners are {finding}."]
    notes += [
        f"Gear {gear} has the mode's selectivity in every draw, as the draws hold only logistic curves."
        for gear, curve in enumerate(curves, 1)
        if not curve.is_drawn and fit.effort[gear - 1].any()
    ]
    warnings = [f"the rebuilt numbers at age give spawners only {finding}"] * bool(typical > CLOSE)
    return Posterior(estimates, tuple(notes), tuple(warnings))


def _first_numbers(fit: Fit, chain: Chain) -> Floats:
    """Without the recruits. iSCAM writes 1951 whatever the year. Versions with no such file take the mode's."""
    table = chain.optional("iscam_Na1951_mcmc.csv")
    numbers = table.columns(*(f"N_ag1_age{age}_1951" for age in fit.ages)) if table else chain.repeated(fit.numbers[0])
    numbers[0] = 0
    return numbers


def _recruits(fit: Fit, chain: Chain) -> Floats:
    if table := chain.optional("iscam_Nage2t_mcmc.csv"):
        return table.columns(*(f"N_ag1_age2_t{year}" for year in fit.years))
    lag = fit.ages.start
    later = chain.needed("iscam_rt_mcmc.csv", "the recruits").columns(*(f"rt1_{year}" for year in fit.years[lag:]))
    return np.concatenate([chain.repeated(fit.numbers[:lag, 0]), later])


def _mortality(fit: Fit, chain: Chain) -> Floats:
    if not np.ptp(fit.mortality):
        return chain.parameters.columns(*["m_gs1"] * len(fit.years))
    return chain.needed("iscam_m_mcmc.csv", "M by year").columns(*(f"m_age2_{year}" for year in fit.years))


def _efforts(fit: Fit, table: Table) -> Floats:
    """By gear, year and draw."""
    names = [f"ft1_gear{gear + 1}_{year}" for gear in range(fit.gears) for year in fit.years]
    return table.columns(*names).reshape(fit.gears, len(fit.years), -1) * (fit.catch_types != ROE)[..., None]


def _from_catches(fit: Fit, year: int, numbers: Floats, mortality: Floats, selectivity: list[Floats]) -> Floats:
    """Each gear's F that takes its catch, which the model itself fits only closely."""
    effort, gears = np.zeros((fit.gears, numbers.shape[1])), np.flatnonzero(fit.catch[:, year])

    def demands() -> Iterator[Demand]:
        for gear in gears:
            weight = np.where(fit.catch_types[gear, year] == BY_NUMBER, 1.0, fit.weight[year, :, None])
            yield Demand(selectivity[gear], weight, fit.catch[gear, year : year + 1])

    if gears.size:
        effort[gears] = continuous(numbers, mortality[year, None], list(demands()), _MOST_F)[0]
    return effort


def _scale(fit: Fit, year: int, numbers: Floats, mortality: Floats, fishing: Floats, spawners: Floats) -> Floats:
    """The multiple of F that gives the draw's own spawners, by Newton's method on their logarithm."""
    scale, share = np.ones(len(spawners)), fit.before_spawning
    weight, maturity = fit.weight[year, :, None], fit.maturity[:, None]
    for _ in range(3):
        at_age = spawners_at_age(numbers, weight, maturity, share * (mortality + scale * fishing))
        total = at_age.sum(axis=0)
        slope = share * (at_age * fishing).sum(axis=0) / total
        scale = np.clip(scale + np.log(total / spawners) / slope, 1 / _MOST_SCALE, _MOST_SCALE)
    return scale
