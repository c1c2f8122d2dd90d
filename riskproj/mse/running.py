"""Take candidates through all trajectories, a block at a time and on the same random numbers."""

from collections.abc import Iterator, Sequence

import numpy as np

from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.run import Run
from riskproj.arrays import Bools
from riskproj.mse.experiment import Experiment, Operating
from riskproj.mse.loop.directed import Directed
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.procedure import Candidate, Procedure
from riskproj.mse.spec import ANCHOVY
from riskproj.mse.statistics import Estimate, yearly_mean

MEAN_CATCH = "catch"


Score = dict[tuple[str, str], Estimate]
"""All that a search needs. (stock, "catch") is the mean catch, and (stock, "risk.NAME") a risk."""


def runs(experiment: Experiment, candidates: Sequence[Candidate]) -> Iterator[Iterator[dict[str, Run]]]:
    """For each block in turn, yield the finished runs of each candidate by stock. All must share one model."""
    model = experiment.models[candidates[0].model]
    procedures = [experiment.procedure(candidate) for candidate in candidates]
    for scenario in model.scenarios:
        for block in model.study.engine.blocks():
            yield _in_block(experiment, model, procedures, block, scenario)


def _in_block(
    experiment: Experiment,
    model: Operating[Directed],
    procedures: Sequence[Procedure | None],
    block: range,
    scenario: Variables,
) -> Iterator[dict[str, Run]]:
    """Anchovy does not depend on sardine, so it runs first, and only once for procedures that treat it alike."""
    anchovy, bycatch, inputs = experiment.anchovy, model.fishery.bycatch, model.inputs(block, scenario)
    anchovy_inputs = anchovy.inputs(block, anchovy.scenarios[0]) if anchovy else inputs
    anchovy_runs: dict[object, Run] = {}
    for procedure in procedures:
        decisions, by_stock = list(model.fishery.decisions(procedure)) if procedure else [], {}
        if anchovy and bycatch:
            key, p = (procedure.anchovy_key, procedure.pelagic) if procedure else (None, None)
            if key not in anchovy_runs:
                anchovy_runs[key] = anchovy.fishery.start(anchovy_inputs, anchovy.fishery.decisions(p) if p else ())
            by_stock[ANCHOVY] = anchovy_runs[key]
            decisions += bycatch.decisions(p, anchovy.fishery, anchovy_runs[key]) if p else ()
        yield {experiment.spec.stock: model.fishery.start(inputs, decisions), **by_stock}


def scores(experiment: Experiment, candidates: Sequence[Candidate]) -> list[Score]:
    """Each candidate's mean catches and risks."""
    stocks, weights = experiment.stocks(candidates[0].model), experiment.weights[candidates[0].model]
    parts: list[dict[tuple[str, str], list[np.ndarray]]] = [{} for _ in candidates]
    for block in runs(experiment, candidates):
        for kept, by_stock in zip(parts, block, strict=True):
            for stock, run in by_stock.items():
                fishery = stocks[stock].fishery
                kept.setdefault((stock, MEAN_CATCH), []).append(yearly_mean(fishery.series(run, "catch_t")))
                for name, failed in failures(fishery, run).items():
                    kept.setdefault((stock, risk_key(name)), []).append(failed)

    def estimate(stock: str, blocks: list[np.ndarray]) -> Estimate:
        values = worst_row(experiment, candidates[0].model, stock, np.concatenate(blocks, axis=-1))
        return Estimate(weights[stock].mean(values), weights[stock].standard_error(values))

    return [{key: estimate(key[0], blocks) for key, blocks in kept.items()} for kept in parts]


def risk_key(name: str) -> str:
    return f"risk.{name}"


def failures(fishery: Fishery, run: Run) -> dict[str, Bools]:
    """Where each risk's outcome occurs: one row, or one for each year if the worst year counts."""
    return {name: risk(run) < 0 for name, risk in fishery.risks.items()}


def worst_row(experiment: Experiment, model: str, stock: str, rows: np.ndarray) -> np.ndarray:
    """The row with the highest mean. Anchovy repeats itself in every scenario of sardine, so one will do."""
    weights = experiment.weights[model][stock]
    return max(np.atleast_2d(rows)[:, : weights.values.size], key=weights.mean)
