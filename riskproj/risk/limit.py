"""The largest value of a control, such as a catch, whose risk is acceptable.

Each trajectory has a critical value c, above which it fails: minus infinity if it fails even at zero, and
infinity if nothing makes it fail. So risk(C) = Σ W [c < C], and the limit is the first c, in rising order,
at which the running weight exceeds the accepted risk. With several rows of critical values, such as one for
each year, the risk is that of the worst row.
"""

from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context
from typing import Literal

import numpy as np

from riskproj.arrays import Floats
from riskproj.risk.weights import Weights

Status = Literal["met", "unreachable", "unbounded"]

Z_90 = 1.6448536269514722
ROUNDING = 1e-12  # a running weight this close to the accepted risk does not exceed it
JUST_UNDER = 1 - 1e-9  # keeps a limit that is fed back on the safe side of its step


@dataclass(frozen=True)
class Solution:
    status: Status
    value: float | None
    interval: tuple[float, float | None] | None
    """90% Monte Carlo interval. It starts at 0 if the limit may be unreachable; None as its end is no bound."""
    risk: float
    """At the limit. Where there is none, at zero (unreachable) or the highest there can be (unbounded)."""
    risk_se: float
    risk_at_zero: float
    risk_at_zero_se: float


class RiskCurve:
    """Risk as an exact step function of the control."""

    def __init__(self, critical: Floats, weights: Weights) -> None:
        self.critical, self.weights = np.atleast_2d(critical), weights
        order = np.argsort(self.critical, axis=1)
        self._sorted = np.take_along_axis(self.critical, order, axis=1)
        self._running = np.cumsum(weights.values[order], axis=1)
        self._running /= self._running[:, -1:].copy()
        self.at_zero = self.risk(0.0)

    def risk(self, value: float) -> tuple[float, float]:
        """The risk at one value of the control, and its standard error."""
        failing = self._failing(value)
        return self.weights.mean(failing), self.weights.standard_error(failing)

    def limit(self, accepted: float, added: bool = False) -> Solution:
        """The limit for an accepted risk, or for an accepted rise over the risk at zero.

        The interval is Woodruff's: the limits for the accepted risk ± 1.645 standard errors.
        """
        target = accepted + (self.at_zero[0] if added else 0.0)
        root = self._first_above(target)
        if root == -np.inf:
            return Solution("unreachable", None, None, *self.at_zero, *self.at_zero)
        if root == np.inf:
            return Solution("unbounded", None, None, *self.risk(np.inf), *self.at_zero)

        # The trajectory on the step counts as failing here, so that a heavy one widens the interval.
        failing = self._failing(np.nextafter(root, np.inf)).astype(float)
        margin = Z_90 * self.weights.standard_error(failing - self._failing(0.0) if added else failing)
        low, high = max(self._first_above(target - margin), 0.0), self._first_above(target + margin)
        interval = (low * JUST_UNDER, high * JUST_UNDER if high < np.inf else None)
        return Solution("met", root * JUST_UNDER, interval, *self.risk(root * JUST_UNDER), *self.at_zero)

    def _failing(self, value: float) -> np.ndarray:
        """Which trajectories fail at `value`, in the row where they weigh most."""
        rows = self.critical < value
        return rows[0] if len(rows) == 1 else max(rows, key=self.weights.mean)

    def _first_above(self, target: float) -> float:
        steps = [np.searchsorted(row, target * (1 + ROUNDING), side="right") for row in self._running]
        roots = [row[step] if step < len(row) else np.inf for row, step in zip(self._sorted, steps, strict=True)]
        return float(min(roots))


def round_down(value: float, digits: int = 5) -> float:
    """Cut a limit to a number of significant digits. Rounding it up would raise the risk."""
    return float(Context(prec=digits, rounding=ROUND_FLOOR).create_decimal(repr(float(value))))
