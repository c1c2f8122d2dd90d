"""Numbers as people read them."""

import math

from riskproj.analysis.questions.limits import Limit, Target
from riskproj.risk.limit import round_down


def plain(value: float | str) -> str:
    """A value that a user typed, such as a variable's."""
    return value if isinstance(value, str) else f"{value:,.10g}"


def rough(value: float) -> str:
    """An estimate: whole numbers from 100, three significant digits below, and four from a billion, as of eggs."""
    return f"{value:.4g}" if abs(value) >= 1e9 else _whole_or_three_digits(value)


def cut(limit: float) -> str:
    """A limit, cut to a whole number from 100, and to three digits below. It is never rounded up.

    Only the last bits of the arithmetic are forgiven, so that 0.29 × 100,000 is 29,000. A limit lies ten times as far
    under its step.
    """
    limit *= 1 + 1e-10
    return _whole_or_three_digits(round_down(limit, max(3, len(str(int(limit))))))


def _whole_or_three_digits(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def count_unit(billions: float) -> tuple[str, float]:
    """The unit that suits so many fish, and how many of it a billion is."""
    units = ("billions", 1.0), ("millions", 1e3), ("thousands", 1e6)
    return next((each for each in units if billions * each[1] >= 2), ("fish", 1e9))


def percent(share: float) -> str:
    """An estimated chance. One that is not exactly 0 or 1 never prints as if it were."""
    if 0 < share < 0.0005:
        return "under 0.1%"
    return "over 99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def points(error: float) -> str:
    """The error of a chance, in percentage points."""
    return f"{100 * error:.1f} points" if error == 0 or error >= 0.0005 else "under 0.1 points"


def target(accepted: Limit | Target | tuple[float, bool]) -> str:
    """Such as '10%' or '+5 points'."""
    if isinstance(accepted, Limit):
        accepted = accepted.accepted_risk, accepted.added
    risk, added = (accepted.risk, accepted.added) if isinstance(accepted, Target) else accepted
    return f"+{100 * risk:.6g} points" if added else f"{100 * risk:.6g}%"


def amount(limit: Limit) -> str:
    """A limit for a table's cell: its value, or why there is none. `!` marks unreliable weights."""
    return (limit.status if limit.value is None else cut(limit.value)) + ("" if limit.reliable else " !")


def in_words(limit: Limit, unit: str) -> str:
    """A limit for a sentence."""
    words = limit.status if limit.value is None else cut(limit.value) + unit
    return words if limit.reliable else f"{words} (unreliable)"


def size(limit: Limit) -> float:
    """For putting limits in order, whether they exist or not."""
    return {"unreachable": -1.0, "unbounded": math.inf}.get(limit.status, limit.value or 0.0)


def interval(limit: Limit) -> str:
    if limit.interval is None:
        return ""
    low, high = limit.interval
    return f"{cut(low)} or more" if high is None else f"{cut(low)} to {cut(high)}"
