"""The hockey stick: recruits rise in proportion to spawners up to the breakpoint b, then stay at a."""

import numpy as np

from riskproj.arrays import Bools, Floats


def recruits(spawners: Floats, a: Floats, b: Floats) -> Floats:
    """R = a min(S, b) / b."""
    return a * np.minimum(spawners / b, 1.0)


def locate(spawners: Floats, observed: Floats) -> tuple[Floats, Bools]:
    """Return the exact least-squares b within the range of S, and whether it lies at an end of that range.

    Write x = ln S, y = ln R and c = ln b, sort by x, and let k of the n points lie below c. The residuals
    are u + c − ln a below (u = y − x) and y − ln a above. With ln a at its optimum,

        SS(c) = Σ (u − ū)² + Σ (y − ȳ)² + k (n − k) / n · (c − (ȳ − ū))²

    where ū is the mean of the k lower points and ȳ of the others. So the best c between two neighbouring
    x is ȳ − ū clipped to them, and the best of those n − 1 candidates is the global optimum.
    """
    n = len(spawners)
    by_draw = np.ascontiguousarray(spawners.T)
    order = (np.argsort(by_draw, axis=1) + n * np.arange(len(by_draw))[:, None]).T
    ordered = by_draw.ravel()[order]
    x, y = np.log(ordered), np.log(observed.T.ravel()[order])
    origin = x[0].copy()
    x -= origin  # small numbers keep the running sums precise
    y -= y[0].copy()
    u = y - x

    k = np.arange(1.0, n)[:, None]
    sum_u, sum_y = np.cumsum(u, axis=0)[:-1], np.cumsum(y[::-1], axis=0)[-2::-1]
    squares = np.cumsum(u * u, axis=0)[:-1] + np.cumsum((y * y)[::-1], axis=0)[-2::-1]
    mean_u, mean_y = sum_u / k, sum_y / (n - k)
    free = mean_y - mean_u
    c = np.clip(free, x[:-1], x[1:])
    sum_squares = squares - sum_u * mean_u - sum_y * mean_y + k * (n - k) / n * (c - free) ** 2

    best = sum_squares.argmin(axis=0), np.arange(len(by_draw))
    above = best[0] + 1, best[1]
    # A breakpoint on an observed biomass is that biomass exactly, not exp(ln S).
    b = np.where(c[best] == x[best], ordered[best], np.exp(c[best] + origin))
    b = np.where(c[best] == x[above], ordered[above], b)
    return b, (b <= ordered[0]) | (b >= ordered[-1])
