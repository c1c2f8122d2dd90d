"""An analysis on fewer trajectories, for figures and pages that cannot hold them all."""

from dataclasses import replace

import numpy as np

from riskproj.analysis.study.study import Study


def subsample(study: Study, most: int) -> Study:
    """Keep at most `most` trajectories: first fewer for each draw, and then a seeded random choice of draws."""
    draws, engine = study.draws, study.engine
    if engine.trajectories <= most:
        return study
    count = min(draws.count, max(most, 1))
    repeats = max(most // count, 1)
    rows = np.sort(np.random.default_rng(engine.seed).choice(draws.count, count, replace=False))

    def kept(values: np.ndarray | None) -> np.ndarray | None:
        return None if values is None else values[rows]

    columns = {name: each[:count] if each.strides == (0,) else each[rows] for name, each in engine.columns.items()}
    fewer = replace(
        draws,
        columns={name: columns[name] for name in draws.columns},
        count=count,
        chain=kept(draws.chain),
        draw=kept(draws.draw),
        log_weight=kept(draws.log_weight),
        locate=lambda name, row: draws.where(name, int(rows[row])),
    )
    smaller = replace(engine, columns=columns, trajectories=count * repeats, repeats=repeats)
    return replace(study, draws=fewer, engine=smaller)
