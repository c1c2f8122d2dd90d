"""The draws of -mceval. iSCAM saves no numbers at age for them, so each is stepped forward from the first year."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError
from riskproj.importers.iscam.files import Table, find, numbers_in
from riskproj.importers.iscam.fit import BY_NUMBER, ROE, ROUNDING, Estimates, Fit
from riskproj.population.accounts import spawners_at_age
from riskproj.population.continuous import continuous
from riskproj.population.fleet import Demand
from riskproj.population.transitions import aged, recruited

PARAMETERS = "iscam_mcmc.csv"
CHECKED_YEARS = 5
CLOSE, TOO_FAR = 0.01, 0.1
"""The median error of the draws' rebuilt spawners that gets a warning, and a refusal."""
_MOST_F = 20.0


@dataclass(frozen=True, eq=False)
class Posterior:
    estimates: Estimates
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


class Chain:
    """The files of one run, which have a row for each draw."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.parameters = Table.read(find(folder, PARAMETERS) or folder / PARAMETERS)
        self.count = len(self.parameters.rows)

    def optional(self, name: str) -> Table | None:
        path = find(self.folder, name)
        table = Table.read(path) if path else None
        if table and len(table.rows) != self.count:
            raise InputError(f"{path}: has {len(table.rows):,} draws, but {PARAMETERS} has {self.count:,}")
        return table

    def needed(self, name: str, holding: str) -> Table:
        if table := self.optional(name):
            return table
        raise InputError(f"{self.folder}: lacks {name}, which holds {holding}; --point takes the mode alone")

    def repeated(self, values: Floats) -> Floats:
        return np.repeat(values[..., None], self.count, axis=-1)


def rebuilt(fit: Fit, chain: Chain) -> Posterior:
    spawners = chain.needed("iscam_sbt_mcmc.csv", "the spawners").columns(*(f"sbt1_{year}" for year in fit.years))
    recruits, mortality = _recruits(fit, chain), _mortality(fit, chain)
    known_effort = chain.optional("iscam_ft_mcmc.csv")
    efforts = _efforts(fit, known_effort) if known_effort else None
    curves = [_Selectivity(fit, chain, gear) for gear in range(fit.gears)]
    survivors, errors = _first_numbers(fit, chain), []
    for year in range(len(fit.years)):
        numbers = recruited(survivors, recruits[year])
        selectivity = [curve.by_year[year] for curve in curves]
        effort = _from_catches(fit, year, numbers, mortality, selectivity) if efforts is None else efforts[:, year]
        deaths = mortality[year] + sum(each * own for each, own in zip(effort, selectivity, strict=True) if each.any())
        survivors = aged(numbers * np.exp(-deaths), plus_group=True)
        if year >= len(fit.years) - CHECKED_YEARS:
            weight, maturity = fit.weight[year, :, None], fit.maturity[:, None]
            ours = spawners_at_age(numbers, weight, maturity, fit.before_spawning * deaths).sum(axis=0)
            errors.append(np.abs(ours / spawners[year] - 1))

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
    typical, largest = np.median(errors), np.max(errors)
    finding = (
        f"within {100 * typical:.2g}% of iSCAM's own in the median draw of the last {len(errors)} years, "
        f"and within {100 * largest:.2g}% in all"
    )
    if not typical < TOO_FAR:
        cause = "so these files do not belong together, or the model has a feature that is not carried over"
        raise InputError(f"{chain.folder}: the rebuilt numbers at age give spawners only {finding}, {cause}")
    origin = "iscam_ft_mcmc.csv" if known_effort else "the catches, as iscam_ft_mcmc.csv is absent"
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


class _Selectivity:
    """Each draw's own curve, if one of the mode's logistic curves gives the gear's selectivity in every year."""

    def __init__(self, fit: Fit, chain: Chain, gear: int) -> None:
        ages, mode = np.array(fit.ages)[:, None], fit.selectivity[gear]
        self.by_year, self.is_drawn = list(mode[..., None]), False
        rows = [row.split() for row in fit.report.blocks.get("sel_par", "").splitlines()]
        words = [word for row in rows if len(row) == 4 and row[0] == str(gear + 1) for word in row[2:]]
        blocks = numbers_in(words, f"{fit.report.path}: sel_par").reshape(-1, 2)
        middles, widths = (chain.parameters.every(f"{name}{gear + 1}") for name in ("sel_g", "sel_sd"))
        if not 0 < len(blocks) == len(middles) == len(widths):
            return
        gaps = np.abs(mode[:, :, None] - _logistic(ages, *blocks.T)).max(axis=1)
        if gaps.min(axis=1).max() < 10 * ROUNDING:
            drawn = [_logistic(ages, middle, width) for middle, width in zip(middles, widths, strict=True)]
            self.by_year, self.is_drawn = [drawn[block] for block in gaps.argmin(axis=1)], True


def _logistic(ages: Floats, middle: Floats, width: Floats) -> Floats:
    return 1 / (1 + np.exp((middle - ages) / width))
