"""Summarise each variable of some draws, with its convergence diagnostics."""

from dataclasses import dataclass

import numpy as np

from riskproj.arrays import Floats, Ints
from riskproj.draws.mixing import FEWEST_DRAWS, error_of_mean, halves, r_hat_and_bulk_ess, tail_ess
from riskproj.draws.sample import positions
from riskproj.draws.table import Draws

R_HAT_LIMIT, ESS_LIMIT = 1.01, 400
"""The bounds advised by Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), Bayesian Analysis 16(2)."""

_BLOCK_VALUES = 100_000


@dataclass(frozen=True)
class Summary:
    """One variable. A figure that cannot be had, such as R-hat of a constant, is NaN."""

    mean: float
    sd: float
    r_hat: float = np.nan
    ess_bulk: float = np.nan
    ess_tail: float = np.nan
    mcse_mean: float = np.nan
    missing: int = 0
    """The draws that have no finite value, and do not count."""

    @property
    def doubtful(self) -> bool:
        return self.r_hat > R_HAT_LIMIT or min(self.ess_bulk, self.ess_tail) < ESS_LIMIT


def chain_lengths(draws: Draws) -> list[int]:
    return [draws.count] if draws.chain is None else np.unique(draws.chain, return_counts=True)[1].tolist()


def summarise(draws: Draws) -> tuple[dict[str, Summary], list[str]]:
    """Return each variable's summary, and remarks on how the diagnostics were found."""
    rows = _rows_by_chain(draws)
    varying = [name for name, x in draws.columns.items() if np.isfinite(x).all() and x.min() < x.max()]
    varying = varying if rows.shape[1] >= FEWEST_DRAWS else []
    found: dict[str, list[float]] = {}
    size = max(_BLOCK_VALUES // rows.size, 1)
    for names in (varying[start : start + size] for start in range(0, len(varying), size)):
        figures = _diagnostics(np.stack([draws.columns[name][rows] for name in names]))
        found |= dict(zip(names, figures.tolist(), strict=True))
    summaries = {}
    for name, values in draws.columns.items():
        r_hat, bulk, tail, error = found.get(name, [np.nan] * 4)
        missing = int((~np.isfinite(values)).sum())
        summaries[name] = Summary(*_moments(values, draws.log_weight), r_hat, bulk, tail, error, missing)
    return summaries, _remarks(draws, rows)


def _rows_by_chain(draws: Draws) -> Ints:
    """Return row numbers of shape (chains, draws), with every chain cut to the length of the shortest."""
    chain = np.ones(draws.count, np.int64) if draws.chain is None else draws.chain
    place, lengths = positions(chain, draws.draw), chain_lengths(draws)
    order = np.lexsort((place, chain))
    return order[place[order] < min(lengths)].reshape(len(lengths), -1)


def _moments(values: Floats, log_weight: Floats | None) -> tuple[float, float]:
    """Return the mean and the standard deviation: s² = Σ W (x − mean)² / (1 − Σ W²), with Σ W = 1."""
    known = np.isfinite(values)
    x = values[known]
    if not len(x) or x.min() == x.max():
        return (float(x[0]), 0.0) if len(x) else (np.nan, np.nan)
    with np.errstate(all="ignore"):
        weights = np.ones(len(x)) if log_weight is None else np.exp(log_weight[known] - log_weight[known].max())
        weights /= weights.sum()
        mean = np.sum(weights * x)
        return float(mean), float(np.sqrt(np.sum(weights * (x - mean) ** 2) / (1 - np.sum(weights**2))))


def _diagnostics(chains: Floats) -> Floats:
    """Turn (variables, chains, draws) into (variables, 4): R-hat, bulk and tail ESS, and the mean's error."""
    with np.errstate(all="ignore"):
        r_hat, bulk = r_hat_and_bulk_ess(chains)
        if chains.shape[1] == 1:
            r_hat = r_hat_and_bulk_ess(halves(chains))[0]
        return np.column_stack([r_hat, bulk, tail_ess(chains), error_of_mean(chains)])


def _remarks(draws: Draws, rows: Ints) -> list[str]:
    cases = {
        "the order of the draws is not recorded, so the diagnostics take the rows as they stand": (draws.draw is None),
        "with one chain, R-hat compares its parts, and cannot show that a mode was missed": len(rows) == 1,
        f"the diagnostics use the first {rows.shape[1]:,} draws of each chain": rows.size < draws.count,
        "the chains are too short for diagnostics": rows.shape[1] < FEWEST_DRAWS,
        "the mean and sd allow for log_weight; the diagnostics do not": draws.log_weight is not None,
    }
    return [remark for remark, applies in cases.items() if applies]
