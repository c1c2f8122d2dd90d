"""Take candidates through all trajectories, a block at a time and on the same random numbers."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import product
from typing import TypeVar

import numpy as np

from riskproj.arrays import Floats
from riskproj.mse.experiment import Candidate, Experiment
from riskproj.mse.loop.history import History
from riskproj.mse.plan import Plan
from riskproj.mse.statistics import Estimate, lower_half, worst_row, yearly_mean

Part = TypeVar("Part")
Key = tuple[str, str]
"""A stock, and what is measured of it."""
Score = dict[Key, Estimate]
"""All that a search needs to know of a candidate."""


def yield_key(stock: str, series: str = "catch_t") -> Key:
    return stock, series.removesuffix("_t")


def risk_key(stock: str, risk: str) -> Key:
    return stock, f"risk.{risk}"


def lower_half_key(stock: str, risk: str) -> Key:
    return stock, f"lower_half.{risk}"


def further_keys(plan: Plan) -> list[Key]:
    """What the searches ask for beyond each stock's catch and risks."""
    keys = set()
    for aim in plan.aims().values():
        if getattr(aim.control, "same_depletion_as", None):
            keys.add(lower_half_key(aim.stock, aim.risk))
        if (series := getattr(aim.control, "yield_", "catch_t")) != "catch_t":
            keys.add(yield_key(aim.stock, series))
    return sorted(keys)


def gathered(
    experiment: Experiment, candidates: Sequence[Candidate], take: Callable[[str, int, History], Part]
) -> list[dict[str, list[Part]]]:
    """For each candidate and stock, `take(stock, first trajectory, history)` of each block. All share one model."""
    parts: list[dict[str, list[Part]]] = [{name: [] for name in experiment.models[c.model]} for c in candidates]
    for index, stock, first, history in _histories(experiment, candidates):
        parts[index][stock].append(take(stock, first, history))
    return parts


def joined(blocks: Sequence[Mapping[str, np.ndarray]]) -> dict[str, np.ndarray]:
    return {name: np.concatenate([block[name] for block in blocks], axis=-1) for name in blocks[0]}


def _histories(experiment: Experiment, candidates: Sequence[Candidate]) -> Iterator[tuple[int, str, int, History]]:
    """A stock that another follows runs first, and only once for candidates that treat it alike."""
    stocks = experiment.models[candidates[0].model]
    followed = {each.member.follows for each in stocks.values()}
    for name, own in ((name, own) for name, own in stocks.items() if name not in followed):
        leader, size = own.member.follows, own.study.engine.trajectories
        for (number, scenario), block in product(enumerate(own.scenarios), own.study.engine.blocks()):
            inputs, led = own.inputs(block, scenario), dict[Hashable, History]()
            theirs = stocks[leader].inputs(block, stocks[leader].scenarios[0]) if leader else inputs
            for index, candidate in enumerate(candidates):
                first = None
                if leader:
                    if (key := experiment.alike(candidate, leader)) not in led:
                        led[key] = stocks[leader].fishery.prepare(experiment.rule(candidate, leader)).play(theirs)
                    first = led[key]
                    if number == 0:  # it repeats itself in the other scenarios
                        yield index, leader, block.start, first
                history = own.fishery.prepare(experiment.rule(candidate, name)).play(inputs, first)
                yield index, name, number * size + block.start, history


def samples(experiment: Experiment, candidates: Sequence[Candidate]) -> list[dict[Key, Floats]]:
    """For each candidate, the values by trajectory whose means are its score."""
    further, stocks = further_keys(experiment.plan), experiment.models[candidates[0].model]

    def take(stock: str, first: int, history: History) -> dict[str, np.ndarray]:
        wanted = [yield_key(stock), *further]
        yields = {yield_key(stock, name): name for name in history.fishery.yields}
        found = {key: yearly_mean(history.fishery.caught_t(history, yields[key])) for key in wanted if key in yields}
        found |= {risk_key(stock, name): failed for name, failed in history.failures().items()}
        finals = (name for name in history.fishery.low_biomass if lower_half_key(stock, name) in wanted)
        found |= {lower_half_key(stock, name): history.biomass_t(name)[-1] for name in finals}
        return {what: values for (_, what), values in found.items()}

    def reduced(stock: str, what: str, values: np.ndarray) -> Floats:
        return (lower_half if what.startswith("lower_half.") else worst_row)(stocks[stock].weights, values)

    return [
        {(stock, what): reduced(stock, what, v) for stock, blocks in each.items() for what, v in joined(blocks).items()}
        for each in gathered(experiment, candidates, take)
    ]


def scores(experiment: Experiment, candidates: Sequence[Candidate]) -> list[Score]:
    stocks = experiment.models[candidates[0].model]
    return [
        {key: Estimate.of(stocks[key[0]].weights, values) for key, values in each.items()}
        for each in samples(experiment, candidates)
    ]
