"""All that is reported of one rule: its statistics, the spread of each year, and a few single trajectories."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.arrays import TONNES_PER_KT, Floats, Ints
from riskproj.mse.experiment import Experiment
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.procedure import Candidate
from riskproj.mse.running import failures, runs, worst_row
from riskproj.mse.statistics import Biomass, Statistic, statistics, yearly_mean
from riskproj.risk.weights import Weights

PERCENTILES = (5, 25, 50, 75, 95)
EXAMPLES = 3
_LOGGED = (
    "survey_t", "recruits_bn", "recruit_catch_bn", "age1_catch_bn", "ratio_survey", "ratio_catch",
    "initial_tac_t", "revised_tac_t", "tac_t", "initial_tab_t", "revised_tab_t", "tab_t",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Course:
    """A biomass or a catch over time, in tonnes."""

    model: str
    rule: str
    stock: str
    quantity: str
    """`biomass_t`, `catch_t` or `bycatch_t`."""
    of: str | None
    """For a biomass, the risk that defines it."""
    years: list[int]
    percentiles_t: Floats
    """Of shape (PERCENTILES, years)."""
    examples_t: Floats
    """Of shape (EXAMPLES, years). They are the same trajectories under every rule."""
    threshold_t: float | None = None
    """The median over the draws."""


@dataclass(frozen=True, eq=False)
class Performance:
    statistics: list[Statistic]
    courses: list[Course]
    log: list[dict[str, str | float]]
    """What the rule saw and decided in each year of the example trajectories."""


def performance(experiment: Experiment, task: tuple[Candidate, str]) -> Performance:
    """Run a candidate beside no catch, which gives the carrying capacity. The task's text is the rule's label."""
    (candidate, label), stocks = task, experiment.stocks(task[0].model)
    weights = experiment.weights[candidate.model]
    examples = _examples(weights[experiment.spec.stock])
    blocks: dict[str, list[dict[tuple[str, str], np.ndarray]]] = {stock: [] for stock in stocks}
    log: list[dict[str, Any]] = []
    done = 0
    for block in map(list, runs(experiment, list(dict.fromkeys([candidate, Candidate(candidate.model, None)])))):
        size = block[0][experiment.spec.stock].inputs.size
        for stock, run in block[0].items():
            blocks[stock].append(dict(_gather(stocks[stock].fishery, run, block[-1][stock])))
            for number in np.flatnonzero((examples >= done) & (examples < done + size)):
                names = {"model": candidate.model, "rule": label, "stock": stock, "trajectory": int(number) + 1}
                log += [names | row for row in _log(stocks[stock].fishery, run, examples[number] - done)]
        done += size

    rows: list[Statistic] = []
    courses: list[Course] = []
    for stock, parts in blocks.items():
        fishery, own, key = stocks[stock].fishery, weights[stock], (candidate.model, label, stock)
        whole = {name: np.concatenate([part.pop(name) for part in parts], axis=-1) for name in list(parts[0])}
        series, failed, biomass = _sorted_out(fishery, {k: v[..., : own.values.size] for k, v in whole.items()})
        failed = {name: worst_row(experiment, candidate.model, stock, each) for name, each in failed.items()}
        rows += [Statistic(*key, n, of, *a, *w) for n, of, a, w in statistics(own, series, failed, biomass)]
        courses += _courses(key, fishery, own, series, biomass, examples % own.values.size)
    return Performance(rows, courses, log)


def _examples(weights: Weights) -> Ints:
    """Trajectories spaced evenly through the weight, without regard to how they turn out."""
    return np.searchsorted(np.cumsum(weights.values), (np.arange(EXAMPLES) + 0.5) / EXAMPLES * weights.total)


def _gather(fishery: Fishery, run: Run, unfished: Run) -> Iterator[tuple[tuple[str, str], np.ndarray]]:
    components = [fishery.scope.components[c] for c in fishery.survey.components]
    names = ["tac_t", "catch_t", *(f"catch_t.{name}" for name in components if len(components) > 1), "shortfall_t"]
    names += [name for area in fishery.survey.areas if (name := f"tac_t.{area}", 0) in run.records]
    names += ["tab_t", "bycatch_t"] if ("bycatch_t", 0) in fishery.hauls else []
    names += ["exceptional"] if ("exceptional", 0) in run.records else []
    yield from ((("series", name), fishery.series(run, name)) for name in names)
    yield from ((("failed", name), rows) for name, rows in failures(fishery, run).items())

    ones_t, main = np.full(run.inputs.size, TONNES_PER_KT), fishery.low_biomass[fishery.spec.risk]
    later_half = (len(fishery.years) + 1) // 2
    for name, readings in fishery.biomass.items():
        risk = fishery.low_biomass[name]
        if fishery.capacity and risk is main:
            capacity = fishery.capacity.of(run)
        else:
            capacity = yearly_mean(np.array([unfished[each] for each in readings[-later_half:]]))
        yield ("biomass", name), np.array([run[each] for each in readings]) * TONNES_PER_KT
        yield ("start", name), unfished[readings[0]] * ones_t
        yield ("threshold", name), risk.threshold.of(run) * ones_t
        yield ("capacity", name), capacity * ones_t


def _sorted_out(
    fishery: Fishery, whole: dict[tuple[str, str], np.ndarray]
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray], dict[str, Biomass]]:
    series, failed = ({name: v for (k, name), v in whole.items() if k == kind} for kind in ("series", "failed"))
    biomass, seen = {}, []
    for name, risk in fishery.low_biomass.items():
        arrays = whole["biomass", name], whole["start", name], whole["threshold", name], whole["capacity", name]
        biomass[name] = Biomass(*arrays, years=len(fishery.years), is_repeat=risk.measure.spec in seen)
        seen.append(risk.measure.spec)
    return series, failed, biomass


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
            yield Course(*key, "biomass_t", name, years, *spread(each.series_t), threshold_t)
    for name in ("catch_t", "bycatch_t"):
        if name in series:
            yield Course(*key, name, None, fishery.tac_years, *spread(series[name]))


def _log(fishery: Fishery, run: Run, column: int) -> Sequence[dict[str, str | float]]:
    areas = fishery.survey.areas if len(fishery.survey.areas) > 1 else []
    names = [each for stem in _LOGGED for each in (stem, *(f"{stem}.{area}" for area in areas))]
    names = [name for name in names if (name, 0) in run.records]
    names += [name for name in ("catch_t", "bycatch_t") if (name, 0) in fishery.hauls]
    values = {name: fishery.series(run, name)[:, column].tolist() for name in names}
    return [{"year": year, **{n: v[i] for n, v in values.items()}} for i, year in enumerate(fishery.tac_years)]
