"""The findings of a closed-loop test in words."""

from collections.abc import Iterator

from riskproj.mse.results import Simulation
from riskproj.mse.trade_off import Curve, TradeOff
from riskproj.mse.tuning import Tuning
from riskproj.report.common.numbers import cut, percent, rough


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
            f"at {_setting(found.sardine_parameter, corner.sardine_value, found.sardine_follow)} and "
            f"{_setting(found.anchovy_parameter, corner.anchovy_value, found.anchovy_follow)}. It gives about "
            f"{_about(corner.sardine_catch_t)} t of sardine and {_about(corner.anchovy_catch_t)} t of anchovy a year."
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


def _setting(parameter: str, value: float, follow: dict[str, float]) -> str:
    others = ", ".join(f"{name} at {times:g} times that" for name, times in follow.items())
    return f"{parameter} = {cut(value)}" + (f" (with {others})" if follow else "")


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
        low, high = found.interval
        yield (
            f"{aim} is just met at {_setting(found.parameter, found.value, found.follow)}. Its 90% Monte Carlo "
            f"interval runs from {'below the values searched' if low is None else cut(low)} to "
            f"{'above the values searched' if high is None else cut(high)}. On the same draws with fresh random "
            f"numbers the risk is {percent(found.fresh_risk or 0)}, with a standard error of "
            f"{100 * (found.fresh_risk_se or 0):.1f} points."
        )
    if found.added:
        yield from _tuning(found.added, is_added=True)
