"""The findings of a closed-loop test in words."""

from collections.abc import Iterator

from riskproj.mse.results import Simulation
from riskproj.mse.trade_off import Curve, TradeOff
from riskproj.mse.tuning import Tuning
from riskproj.report.numbers import cut, percent, rough


def findings(found: Simulation) -> list[str]:
    trade_off = _trade_off(found.trade_off) if found.trade_off else ()
    return [*trade_off, *(line for each in found.tuning for line in _tuning(each))]


def basis(found: Simulation) -> str:
    counts = " or ".join(dict.fromkeys(f"{each.trajectories:,}" for each in found.basis))
    first, last = found.years
    return f"The TACs of {first} to {last} in {counts} trajectories, on the same random numbers (seed {found.seed})."


def _trade_off(found: TradeOff) -> Iterator[str]:
    limits = _limits(found, found.offered)
    if found.status == "unreachable":
        yield (
            f"The trade-off is unreachable: no values searched keep {_limits(found, found.curve)}. With no catch "
            f"those risks are {percent(found.sardine_risk_at_zero)} and {percent(found.anchovy_risk_at_zero)}."
        )
    if corner := found.offered.corner:
        yield (
            f"{'For added risk instead, with' if found.added else 'With'} {limits}, the corner of the trade-off is "
            f"at {found.sardine_parameter} = {cut(corner.sardine_value)} and {found.anchovy_parameter} = "
            f"{cut(corner.anchovy_value)}. It gives about {_about(corner.sardine_catch_t)} t of sardine and "
            f"{_about(corner.anchovy_catch_t)} t of anchovy a year."
        )
    elif found.added:
        yield (
            f"Nor is there a curve for added risk, with {limits}. At the lowest values searched the risks are "
            f"{percent(found.grid[0].sardine_risk)} and {percent(found.grid[0].anchovy_risk)}. Any minimum TAC is "
            "caught however low those values are, so lower that, or raise added_risk."
        )


def _limits(found: TradeOff, curve: Curve) -> str:
    return (
        f"the sardine risk '{found.sardine_risk_name}' within {percent(curve.sardine_accepted_risk)} and the "
        f"anchovy risk '{found.anchovy_risk_name}' within {percent(curve.anchovy_accepted_risk)}"
    )


def _about(tonnes: float) -> str:
    return rough(float(f"{tonnes:.3g}"))


def _tuning(found: Tuning, is_added: bool = False) -> Iterator[str]:
    lead = "For added risk instead" if is_added else f"Tuning {found.rule}"
    aim = f"{lead}: the {found.stock} risk '{found.risk_name}' of {percent(found.accepted_risk)}"
    if found.status == "unreachable":
        yield (
            f"{aim} is unreachable. It is {percent(found.risk_at_lowest)} at the lowest {found.parameter} searched, "
            f"and {percent(found.risk_at_zero)} with no catch."
        )
    elif found.value is None or found.interval is None:
        yield f"{aim} is met even at the highest {found.parameter} searched."
    else:
        low, high = ("beyond the search" if end is None else cut(end) for end in found.interval)
        yield (
            f"{aim} is just met at {found.parameter} = {cut(found.value)} (90% Monte Carlo interval {low} to {high}). "
            f"On fresh random numbers that gives {percent(found.fresh_risk or 0)}, with a standard error of "
            f"{100 * (found.fresh_risk_se or 0):.1f} points."
        )
    if found.added:
        yield from _tuning(found.added, is_added=True)
