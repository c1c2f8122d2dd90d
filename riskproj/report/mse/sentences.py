"""The findings of a closed-loop test in words."""

from collections.abc import Iterator

from riskproj.mse.results import Basis, Simulation
from riskproj.mse.trade_off import Axis, Curve, TradeOff
from riskproj.mse.tuning import Tuning
from riskproj.report.common.numbers import cut, percent, rough
from riskproj.report.common.sheet import capital

_LOWER_HALF = " (in the lower half of trajectories, a final biomass of {} of that with no catch)"


def findings(found: Simulation) -> list[str]:
    trade_off = _trade_off(found.trade_off) if found.trade_off else ()
    return [*trade_off, *(line for each in found.tuning for line in _tuning(each))]


def basis(found: Simulation) -> str:
    counts = " or ".join(dict.fromkeys(f"{each.trajectories:,}" for each in found.basis))
    first, last = found.years
    return f"The TACs of {first} to {last} in {counts} trajectories, on the same random numbers (seed {found.seed})."


def stock_title(found: Simulation, of: Basis) -> str:
    several = len({each.model for each in found.basis}) > 1
    return capital(of.stock) + (f", in the model '{of.model}'" if several else "")


def yield_words(axis: Axis) -> str:
    """Such as 'cod catch', or 'west catch' for one component."""
    series, _, part = axis.series.partition(".")
    return f"{part or axis.stock} {series.removesuffix('_t')}"


def _trade_off(found: TradeOff) -> Iterator[str]:
    limits = _limits(found, found.offered)
    if found.status == "unreachable":
        yield (
            f"The trade-off is unreachable: no values searched keep {_limits(found, found.curve)}. With no catch "
            f"those risks are {' and '.join(percent(axis.risk_at_zero) for axis in found.axes)}."
        )
    if corner := found.offered.corner:
        sides = list(zip(found.axes, corner, strict=True))
        settings = " and ".join(_setting(axis.parameter, side.value, axis.follow) for axis, side in sides)
        gains = " and ".join(f"{about(side.catch_t)} t of {yield_words(axis)}" for axis, side in sides)
        lead = "For added risk instead, with" if found.added else "With"
        yield f"{lead} {limits}, the corner of the trade-off is at {settings}. It gives about {gains} a year."
    elif found.added:
        yield (
            f"Nor is there a curve for added risk, with {limits}. At the lowest values searched the risks are "
            f"{' and '.join(percent(side.risk) for side in found.grid[0])}. Any minimum TAC is "
            "caught however low those values are, so lower that, or raise added_risk."
        )


def _limits(found: TradeOff, curve: Curve) -> str:
    return " and ".join(
        f"the {axis.stock} risk '{axis.risk_name}' within {percent(limit)}"
        + (f" (that of {axis.same_risk_as})" if axis.same_risk_as and limit in found.curve.accepted_risks else "")
        for axis, limit in zip(found.axes, curve.accepted_risks, strict=True)
    )


def _setting(parameter: str, value: float, follow: dict[str, float]) -> str:
    others = ", ".join(f"{name} at {times:g} times that" for name, times in follow.items())
    return f"{parameter} = {cut(value)}" + (f" (with {others})" if follow else "")


def about(tonnes: float) -> str:
    return rough(float(f"{tonnes:.3g}"))


def _tuning(found: Tuning, is_added: bool = False) -> Iterator[str]:
    lead = "For added risk instead" if is_added else f"Tuning {found.rule}"
    aim = f"{lead}: {_aim(found)}"
    if found.status == "unreachable" and found.same_depletion_as:
        yield f"{aim} is not kept even at the lowest {found.parameter} searched."
    elif found.status == "unreachable":
        yield (
            f"{aim} is unreachable. It is {percent(found.risk_at_lowest)} at the lowest {found.parameter} searched, "
            f"and {percent(found.risk_at_zero)} with no catch."
        )
    elif found.value is None or found.interval is None:
        yield f"{aim} is met even at the highest {found.parameter} searched."
    else:
        low, high = found.interval
        accepted = f"The risk to accept is then {percent(found.risk or 0)}. " if found.same_depletion_as else ""
        yield (
            f"{aim} is just met at {_setting(found.parameter, found.value, found.follow)}. Its 90% Monte Carlo "
            f"interval runs from {'below the values searched' if low is None else cut(low)} to "
            f"{'above the values searched' if high is None else cut(high)}. {accepted}On the same draws "
            f"with fresh random numbers the risk is {percent(found.fresh_risk or 0)}, with a standard error of "
            f"{100 * (found.fresh_risk_se or 0):.1f} points."
        )
    if found.added:
        yield from _tuning(found.added, is_added=True)


def _aim(found: Tuning) -> str:
    if found.same_depletion_as:
        share = "" if found.depletion is None else _LOWER_HALF.format(percent(found.depletion))
        return f"{found.same_depletion_as}'s depletion of {found.stock}{share}"
    like = f", that of {found.same_risk_as}," if found.same_risk_as else ""
    return f"the {found.stock} risk '{found.risk_name}' of {percent(found.accepted_risk or 0)}{like}"
