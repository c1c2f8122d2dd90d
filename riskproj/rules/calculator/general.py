"""The working of the general rules: constant catch, constant harvest rate, and the ramps of a TAC and of F."""

import numpy as np
from pydantic import create_model

from riskproj.files.settings import Settings
from riskproj.rules.f_ramp import EFFORTS, FRamp
from riskproj.rules.general import GENERAL_RULES, ConstantCatch, GeneralRule, Limited, Limits, Ramp
from riskproj.rules.parameters import Amount
from riskproj.rules.working import (
    CURVE_POINTS,
    Curve,
    Method,
    Sheet,
    Step,
    bounds,
    remark,
    step,
    tonnes,
)


class Inputs(Settings):
    biomass_t: Amount | None = None
    previous_tac_t: Amount | None = None


class FInputs(Inputs):
    catch_at_f_t: Amount | None = None  # which takes a projection to find


def work(sheet: Sheet) -> None:
    rule = sheet.form
    limited = rule.max_rise is not None or rule.max_drop is not None
    if not sheet.ready("TAC", "biomass_t", *(["previous_tac_t"] if limited else [])):
        return
    biomass, previous = rule.biomass_t, rule.previous_tac_t or 0.0
    tac = rule.work(biomass, previous)
    steps = [step("Raw TAC", tac.raw_t, _formula(rule, biomass), output="unconstrained_tac_t")]
    sheet.add("TAC", [*steps, *_limit_steps(rule, tac, biomass, previous)])
    if tac.tac_t > biomass:
        sheet.warnings.append(f"the TAC is more than biomass_t, {tonnes(biomass)}; are all masses in tonnes?")
    upper = getattr(rule, "upper_t", 0)
    sheet.doubt_thousands(upper / 200, "biomass_t")
    x = np.linspace(0, 1.6 * max(biomass, upper, 1), CURVE_POINTS)
    lines = {"TAC": rule(x, previous)} | ({"Before the limits": rule.raw(x)} if limited else {})
    sheet.curves.append(Curve("TAC", "Biomass (t)", x, lines, (biomass, float(tac.tac_t))))


def work_f(sheet: Sheet) -> None:
    rule = sheet.form
    if not sheet.ready("Fishing rate", "biomass_t"):
        return
    biomass, name = rule.biomass_t, next(name for name in EFFORTS if getattr(rule, name) is not None)
    words, buffer = name.replace("_", " ").capitalize(), rule.buffer if rule.buffer_on == "f" else 1
    x = np.r_[biomass, np.linspace(0, 1.6 * max(biomass, rule.upper_t, 1), CURVE_POINTS)]
    rates = np.where(x < rule.closed_below_t, 0.0, rule.effort(x))
    steps = [
        step("Full rate", rule.full, unit=""),
        step("Share of it", rule.share(biomass), _share_formula(rule, biomass), ""),
        *([step("Buffer", buffer, unit="")] if buffer != 1 else []),
        *_closure(rule, biomass),
        step(words, rates[0], unit="", output=name),
    ]
    sheet.add("Fishing rate", steps)
    sheet.doubt_thousands(rule.upper_t / 200, "biomass_t")
    sheet.doubt_above(1, "shares of the biomass, such as 0.2", "harvest_rate")
    sheet.curves.append(Curve(words, "Biomass (t)", x[1:], {words: rates[1:]}, (biomass, float(rates[0])), ""))
    limited = rule.max_rise is not None or rule.max_drop is not None
    if sheet.ready("TAC", "catch_at_f_t", *(["previous_tac_t"] if limited else [])):
        previous, buffer = rule.previous_tac_t or 0.0, rule.buffer if rule.buffer_on == "catch" else 1
        tac = rule.limited(np.asarray(rule.catch_at_f_t), biomass, previous)
        raw = step("Raw TAC", tac.raw_t, f"{buffer:g} x the catch at that rate", output="unconstrained_tac_t")
        sheet.add("TAC", [raw, *_limit_steps(rule, tac, biomass, previous)])


def _share_formula(rule: FRamp, biomass_t: float) -> str:
    if biomass_t >= rule.upper_t:
        return f"the biomass is not below {tonnes(rule.upper_t)}"
    if biomass_t <= rule.lower_t:
        falling = f"{rule.floor:g} x {biomass_t:,.0f} / {rule.lower_t:,.0f}, since " * bool(rule.floor and rule.lower_t)
        return f"{falling}the biomass is not above {tonnes(rule.lower_t)}"
    along = _along(rule, biomass_t) + f" x {rule.upper_t:,.0f} / {biomass_t:,.0f}" * (rule.form == "40:10")
    return f"{rule.floor:g} + {1 - rule.floor:g} x {along}" if rule.floor else along


def _along(rule: Ramp | FRamp, biomass_t: float) -> str:
    return f"({biomass_t:,.0f} - {rule.lower_t:,.0f}) / ({rule.upper_t:,.0f} - {rule.lower_t:,.0f})"


def _formula(rule: GeneralRule, biomass_t: float) -> str:
    if isinstance(rule, ConstantCatch):
        return "the constant catch"
    rate = f"harvest rate {dict(rule)['harvest_rate']:g}"
    if not isinstance(rule, Ramp) or biomass_t >= rule.upper_t:
        return f"{rate} x {tonnes(biomass_t)}"
    if biomass_t <= rule.lower_t:
        return f"the biomass is not above {tonnes(rule.lower_t)}"
    return f"{rate} x {tonnes(biomass_t if rule.form == 'ices' else rule.upper_t)} x {_along(rule, biomass_t)}"


def _closure(rule: Limits, biomass_t: float) -> list[Step]:
    is_closed = biomass_t < rule.closed_below_t
    return [remark("Closure", f"BINDS: the biomass is below {tonnes(rule.closed_below_t)}")] if is_closed else []


def _limit_steps(rule: Limits, tac: Limited, biomass_t: float, previous_t: float) -> list[Step]:
    result = step("TAC", tac.tac_t, output="tac_t")
    if closure := _closure(rule, biomass_t):
        return [*closure, result]
    last = f"last year's {tonnes(previous_t)}"
    floor = (tac.floor_t, f"{last} - {100 * (rule.max_drop or 0):g}%" if tac.floor_t else "no limit applies")
    ceiling = (float(tac.ceiling_t), f"{last} + {100 * (rule.max_rise or 0):g}%")
    if rule.maximum_t is not None and rule.maximum_t < ceiling[0]:
        ceiling = (rule.maximum_t, "the maximum")
    return [*(bound for bound in bounds(tac.raw_t, floor, ceiling) if bound.value != np.inf), result]


METHODS = {
    name: Method(name.replace("_", " ").capitalize(), Inputs, create_model("Form", __base__=(rule, Inputs)), work)
    for name, rule in GENERAL_RULES.items()
}
METHODS["f_ramp"] = Method("Ramp of the fishing rate", FInputs, create_model("Form", __base__=(FRamp, FInputs)), work_f)
