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
    left, generator, chosen = min(draws.count, max(most, 1)), np.random.default_rng(engine.seed), []
    spans = sorted(filter(None, study.member_rows), key=len)
    for done, mine in enumerate(spans):  # evenly, as far as a member's draws go
        count = min(len(mine), max(left // (len(spans) - done), 1))
        chosen.append(mine.start + generator.choice(len(mine), count, replace=False))
        left -= count
    rows = np.sort(np.concatenate(chosen))
    fewer = _restricted(study, rows, max(most // len(rows), 1))
    return _with_weights_of(study, fewer) if study.spec.members else fewer


def _with_weights_of(whole: Study, fewer: Study) -> Study:
    """Each member keeps its share of the weight, however many of its draws are left."""
    before, after = whole.draws.log_weight, fewer.draws.log_weight
    assert before is not None and after is not None
    parts = [
        after[kept] - np.logaddexp.reduce(after[kept]) + np.logaddexp.reduce(before[every])
        for every, kept in zip(whole.member_rows, fewer.member_rows, strict=True)
        if kept
    ]
    return replace(fewer, draws=replace(fewer.draws, log_weight=np.concatenate(parts)))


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
