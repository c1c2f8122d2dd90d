"""An analysis on fewer trajectories, for figures and pages that cannot hold them all, or for one member."""

from dataclasses import replace

import numpy as np

from riskproj.analysis.study.study import Study
from riskproj.arrays import Ints


def members(study: Study) -> dict[str, Study]:
    """Each member of an ensemble as an analysis of its own."""
    rows = zip(study.spec.members, study.member_rows, strict=False)
    return {name: _restricted(study, np.array(mine), study.engine.repeats) for name, mine in rows}


def subsample(study: Study, most: int) -> Study:
    """Keep at most `most` trajectories: first fewer for each draw, and then a seeded random choice of draws."""
    draws, engine = study.draws, study.engine
    if engine.trajectories <= most:
        return study
    count = min(draws.count, max(most, 1))
    repeats = max(most // count, 1)
    rows = np.sort(np.random.default_rng(engine.seed).choice(draws.count, count, replace=False))
    return _restricted(study, rows, repeats)


def _restricted(study: Study, rows: Ints, repeats: int) -> Study:
    draws, engine, count = study.draws, study.engine, len(rows)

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
    starts = tuple(np.searchsorted(rows, engine.members).tolist())
    smaller = replace(engine, columns=columns, trajectories=count * repeats, repeats=repeats, members=starts)
    return replace(study, draws=fewer, engine=smaller)
