"""Has the chain converged? R-hat, the effective sample size, and emcee's autocorrelation time."""

from dataclasses import dataclass

import emcee
import numpy as np
import pandas as pd

from riskproj.arrays import Floats
from riskproj.draws.diagnostics import ESS_LIMIT, R_HAT_LIMIT
from riskproj.draws.mixing import r_hat_and_bulk_ess

LEAST_AUTOCORRELATION_TIMES = 50


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """One entry for each sampled coordinate.

    Each walker counts as a chain. Walkers interact, so R-hat can show a fault but cannot rule one out.
    """

    names: list[str]
    r_hat: Floats
    ess_bulk: Floats
    autocorrelation_steps: Floats
    steps: int
    acceptance: float

    @property
    def autocorrelation_times(self) -> float:
        """The chain's length in units of the longest autocorrelation time."""
        return self.steps / float(self.autocorrelation_steps.max())

    @property
    def warnings(self) -> list[str]:
        if np.isnan(self.autocorrelation_steps).any():
            return ["a walker never moved, so the draws are unsound; lengthen sampler.warm_up or change the seed"]
        faults = []
        if not self.autocorrelation_times >= LEAST_AUTOCORRELATION_TIMES:
            faults.append(
                f"the chain is {self.autocorrelation_times:.0f} autocorrelation times long, "
                f"and emcee asks for {LEAST_AUTOCORRELATION_TIMES}"
            )
        if not self.r_hat.max() <= R_HAT_LIMIT:
            worst = self.names[self.r_hat.argmax()]
            faults.append(f"R-hat is {self.r_hat.max():.3f} for {worst}, above {R_HAT_LIMIT}")
        if not self.ess_bulk.min() >= ESS_LIMIT:
            worst = self.names[self.ess_bulk.argmin()]
            faults.append(f"{worst} has {self.ess_bulk.min():.0f} effective draws, under {ESS_LIMIT}")
        return [f"{fault}; raise sampler.steps and run again to lengthen the chain" for fault in faults]

    def to_frame(self) -> pd.DataFrame:
        columns = {
            "r_hat": self.r_hat,
            "ess_bulk": self.ess_bulk,
            "autocorrelation_steps": self.autocorrelation_steps,
        }
        return pd.DataFrame({"parameter": self.names, **columns})


def diagnose(positions: Floats, names: list[str], thin: int, acceptance: float) -> Diagnostics:
    """Check `positions` (kept step, walker, coordinate), of which one was kept every `thin` steps."""
    r_hat, ess = np.transpose([r_hat_and_bulk_ess(by_walker) for by_walker in positions.T])
    with np.errstate(invalid="ignore"):  # a walker that never moved gives NaN, which is reported
        # A thinned chain cannot show a time shorter than its thinning.
        times = thin * np.maximum(emcee.autocorr.integrated_time(positions, tol=0), 1)
    return Diagnostics(names, r_hat, ess, times, thin * len(positions), acceptance)
