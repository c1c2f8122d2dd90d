"""Find each trajectory's critical value: the largest control at which its margin is not negative.

SciPy's elementwise root finder wants a finite bracket, returns a point on either side of the root, and is slow
to import. This one keeps a bracket for each trajectory and returns its safe end. Its secant steps land exactly
on the root of a margin that is linear, as that after a single pulse of catch is between the caps.
"""

from collections.abc import Callable

import numpy as np

from riskproj.arrays import Bools, Floats, Ints

Margin = Callable[[Floats, Ints], Floats]
"""Gives the margins of the chosen trajectories, each at its own value of the control."""

_PRECISION = 1e-11
_MOST_STEPS = 400
_SCAN = 2.0 ** np.arange(-4, 10.1, 0.25)


def critical_values(margin: Margin, typical: Floats, largest: float) -> Floats:
    """Solve margins that never rise with the control. `typical` is a positive first guess for each."""
    at_zero = margin(np.zeros(len(typical)), np.arange(len(typical)))
    result, chosen = np.full(len(typical), -np.inf), np.flatnonzero(at_zero >= 0)
    low, high, first = np.zeros(len(chosen)), np.full(len(chosen), np.inf), np.minimum(typical[chosen], largest)
    result[chosen] = _narrow(margin, chosen, low, high, at_zero[chosen], first, largest)
    return result


def first_critical_values(margin: Margin, typical: Floats, largest: float) -> tuple[Floats, Bools]:
    """Solve margins of any shape: scan upward for the first failure, and say which ones recover beyond it."""
    everyone = np.arange(len(typical))
    low, high = np.zeros(len(typical)), np.full(len(typical), np.inf)
    at_low = margin(low, everyone)
    failed, recovers = at_low < 0, np.zeros(len(typical), dtype=bool)
    result = np.where(failed, -np.inf, np.inf)
    for multiple in (*_SCAN, np.inf):
        trial = np.minimum(typical * multiple, largest)
        margins = margin(trial, everyone)
        recovers |= failed & (margins >= 0)
        high = np.where(~failed & (margins < 0), trial, high)
        failed |= margins < 0
        low, at_low = np.where(failed, low, trial), np.where(failed, at_low, margins)
    chosen = np.flatnonzero(np.isfinite(high))
    low, high = low[chosen], high[chosen]
    result[chosen] = _narrow(margin, chosen, low, high, at_low[chosen], _middle(low, high, typical[chosen]), largest)
    return result, recovers


def _narrow(
    margin: Margin, chosen: Ints, low: Floats, high: Floats, at_low: Floats, trial: Floats, largest: float
) -> Floats:
    """Shrink brackets whose margin is safe at `low` and negative at `high`, and return their low ends.

    An infinite `high` means that no failure has been seen yet. A margin still safe at `largest` has no root.
    """
    result, places = low.copy(), np.arange(len(chosen))
    last, at_last, scale = low, at_low, trial
    stride = np.full(len(chosen), np.inf)
    for step in range(_MOST_STEPS):
        if not places.size:
            break
        margins = margin(trial, chosen[places])
        low, high = np.where(margins >= 0, trial, low), np.where(margins >= 0, high, trial)
        result[places] = np.where(low < largest, low, np.inf)
        slack = _PRECISION * np.maximum(low, 1e-3 * scale)

        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            secant = trial - margins * (trial - last) / (margins - at_last)
        # After a few steps a secant must keep shortening its stride, or bisection takes over.
        usable = (secant >= low - slack) & (secant <= high + slack) & (np.abs(secant - trial) < stride)
        following = np.where(usable, secant, np.where(high < np.inf, _middle(low, high, scale), largest))
        following = np.minimum(np.clip(following, low + slack / 2, high - slack / 2), largest)
        if step >= 3:
            stride = np.where(usable, np.abs(following - trial) / 2, np.inf)

        going = np.flatnonzero((high - low > slack) & (low < largest))
        last, at_last, trial = trial[going], margins[going], following[going]
        places, low, high, scale, stride = places[going], low[going], high[going], scale[going], stride[going]
    return result


def _middle(low: Floats, high: Floats, scale: Floats) -> Floats:
    """Halve a bracket, or go up by a factor of eight while its top is still far out of sight."""
    return np.minimum((low + high) / 2, 8 * np.maximum(low, scale))
