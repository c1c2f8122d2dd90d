"""Whether MCMC chains agree on the one quantity that decides a risk."""

from dataclasses import dataclass

from riskproj.arrays import Floats
from riskproj.draws.mixing import FEWEST_DRAWS, r_hat_and_bulk_ess


@dataclass(frozen=True)
class Convergence:
    r_hat: float
    ess_bulk: float


def convergence(chains: Floats) -> Convergence | None:
    """Diagnose an array of shape (chains, draws), or return None if it is too short or constant."""
    if chains.shape[1] < FEWEST_DRAWS or chains.min() == chains.max():
        return None
    return Convergence(*map(float, r_hat_and_bulk_ess(chains)))
