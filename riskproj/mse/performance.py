"""All that is reported of one rule: its statistics, the spread of each year, and a few single trajectories."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riskproj.arrays import Bools, Floats, Ints
from riskproj.mse.experiment import Candidate, Experiment, Operating
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.loop.history import History
from riskproj.mse.running import gathered, joined
from riskproj.mse.statistics import Biomass, Statistic, statistics, worst_row, yearly_mean
from riskproj.risk.weights import Weights

PERCENTILES = (5, 25, 50, 75, 95)
EXAMPLES = 3


@dataclass(frozen=True, eq=False)
class Course:
    """A biomass or a catch over time, in tonnes or in the unit of a spawning output."""

    model: str
    rule: str
    stock: str
    quantity: str
    """`biomass_t`, `spawning_output`, `catch_t` or `bycatch_t`."""
    of: str | None
    """For a biomass, the risk that defines it."""
    years: list[int]
    percentiles_t: Floats
    """Of shape (PERCENTILES, years)."""
    examples_t: Floats
    """Of shape (EXAMPLES, years). They are the same trajectories under every rule."""
    threshold_t: float | None = None
    """The median over the draws."""
    unit: str = "t"


@dataclass(frozen=True, eq=False)
class Performance:
    statistics: list[Statistic]
    courses: list[Course]
    log: list[dict[str, str | float]]
    """What the rule saw and decided in each year of the example trajectories."""


class _Block(NamedTuple):
    """Arrays with trajectories on their last axis: by series, by risk, and for the examples by column of the log."""

    series: dict[str, Floats]
    failed: dict[str, Bools]
    biomass_t: dict[str, Floats]
    threshold_t: dict[str, Floats]
    capacity_t: dict[str, Floats]
    log: dict[str, Floats]


def performance(experiment: Experiment, task: tuple[Candidate, str]) -> Performance:
    """Run a candidate beside no catch, which gives the carrying capacity. The task's text is the rule's label."""
    candidate, label = task
    stocks = experiment.models[candidate.model]
    examples = _examples(stocks)

    def take(stock: str, first: int, history: History) -> _Block:
        columns = np.unique(examples[stock]) - first
        columns = columns[(columns >= 0) & (columns < history.run.inputs.size)]
        risks, fishery = history.fishery.low_biomass, history.fishery
        return _Block(
            history.series(),
            history.failures(),
            {name: history.biomass_t(name) for name in risks},
            {name: history.level_t(risk.threshold) for name, risk in risks.items()},
            {fishery.spec.risk: history.level_t(fishery.capacity)} if fishery.capacity else {},
            {name: values[:, columns] for name, values in history.log().items()},
        )

    parts = gathered(experiment, list(dict.fromkeys([candidate, Candidate(candidate.model, None)])), take)
    found = Performance([], [], [])
    for stock, operating in stocks.items():
        fished, unfished = (_Block(*map(joined, zip(*parts[end][stock], strict=True))) for end in (0, -1))
        fishery, weights, key = operating.fishery, operating.weights, (candidate.model, label, stock)
        biomass = dict(_biomass(fishery, fished, unfished))
        failed = {name: worst_row(weights, rows) for name, rows in fished.failed.items()}
        for name, of, everyone, worst in statistics(weights, fished.series, failed, biomass):
            unit = biomass[of].unit if of and name.endswith("spawning_output") else None
            found.statistics.append(Statistic(*key, name, of, *everyone, *worst, unit))
        found.courses.extend(_courses(key, fishery, weights, fished.series, biomass, examples[stock]))
        found.log.extend(_log(key, fishery, fished.log, examples[stock]))
    return found


def _examples(stocks: Mapping[str, Operating]) -> dict[str, Ints]:
    """Trajectories spaced evenly through the weight, without regard to how they turn out. Paired stocks share them."""
    shares = (np.arange(EXAMPLES) + 0.5) / EXAMPLES
    found = {name: np.searchsorted(np.cumsum(s.weights.values), shares * s.weights.total) for name, s in stocks.items()}
    for name, stock in stocks.items():
        if leader := stock.member.follows:
            found[leader] = found[name] % stocks[leader].weights.values.size
    return found


def _biomass(fishery: Fishery, fished: _Block, unfished: _Block) -> Iterator[tuple[str, Biomass]]:
    years, seen = len(fishery.years), []
    for name, risk in fishery.low_biomass.items():
        natural_t = unfished.biomass_t[name]
        capacity_t = fished.capacity_t.get(name, yearly_mean(natural_t[-((years + 1) // 2) :]))
        levels = natural_t[0], fished.threshold_t[name], capacity_t
        yield name, Biomass(fished.biomass_t[name], *levels, years, risk.measure.spec in seen, risk.measure.unit)
        seen.append(risk.measure.spec)


def _courses(
    key: tuple[str, str, str],
    fishery: Fishery,
    weights: Weights,
    series: dict[str, Floats],
    biomass: dict[str, Biomass],
    examples: Ints,
) -> Iterator[Course]:
    def spread(values: Floats) -> tuple[Floats, Floats]:
        return np.array([weights.quantiles(row, np.array(PERCENTILES) / 100) for row in values]).T, values.T[examples]

    for name, each in biomass.items():
        if not each.is_repeat:
            years = [reading.month // 12 for reading in fishery.biomass[name]]
            threshold_t = float(weights.quantiles(each.threshold_t, [0.5])[0])
            yield Course(*key, each.name, name, years, *spread(each.series_t), threshold_t, each.unit)
    for name in ("catch_t", "bycatch_t"):
        if name in series:
            yield Course(*key, name, None, fishery.tac_years, *spread(series[name]))


def _log(
    key: tuple[str, str, str], fishery: Fishery, columns: Mapping[str, Floats], examples: Ints
) -> Iterator[dict[str, str | float]]:
    names: dict[str, str | float] = dict(zip(("model", "rule", "stock"), key, strict=True))
    for number, column in enumerate(np.unique(examples, return_inverse=True)[1], 1):
        for row, year in enumerate(fishery.tac_years):
            values = {name: float(each[row, column]) for name, each in columns.items()}
            yield names | {"trajectory": number, "year": year} | values
