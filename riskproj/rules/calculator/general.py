"""The working of the general rules: constant catch, constant harvest rate and the ramp."""

import numpy as np
from pydantic import create_model

from riskproj.files.settings import Settings
from riskproj.rules.general import GENERAL_RULES, ConstantCatch, GeneralRule, Limited, Ramp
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


def work(sheet: Sheet) -> None:
    rule = sheet.form
    limited = rule.max_rise is not None or rule.max_drop is not None
    if not sheet.ready("TAC", "biomass_t", *(["previous_tac_t"] if limited else [])):
        return
    biomass, previous = rule.biomass_t, rule.previous_tac_t or 0.0
    tac = rule.work(biomass, previous)
    steps = [step("Raw TAC", tac.raw_t, _formula(rule, biomass), output="unconstrained_tac_t")]
    if biomass < rule.closed_below_t:
        steps += [remark("Closure", f"BINDS: the biomass is below {tonnes(rule.closed_below_t)}")]
    else:
        steps += _limit_steps(rule, tac, previous)
    sheet.add("TAC", [*steps, step("TAC", tac.tac_t, output="tac_t")])
    if tac.tac_t > biomass:
        sheet.warnings.append(f"the TAC is more than biomass_t, {tonnes(biomass)}; are all masses in tonnes?")
    upper = getattr(rule, "upper_t", 0)
    sheet.doubt_thousands(upper / 200, "biomass_t")
    x = np.linspace(0, 1.6 * max(biomass, upper, 1), CURVE_POINTS)
    lines = {"TAC": rule(x, previous)} | ({"Before the limits": rule.raw(x)} if limited else {})
    sheet.curves.append(Curve("TAC", "Biomass (t)", x, lines, (biomass, float(tac.tac_t))))


def _formula(rule: GeneralRule, biomass_t: float) -> str:
    if isinstance(rule, ConstantCatch):
        return "the constant catch"
    rate = f"harvest rate {dict(rule)['harvest_rate']:g}"
    if not isinstance(rule, Ramp) or biomass_t >= rule.upper_t:
        return f"{rate} x {tonnes(biomass_t)}"
    if biomass_t <= rule.lower_t:
        return f"the biomass is not above {tonnes(rule.lower_t)}"
    along = f"({biomass_t:,.0f} - {rule.lower_t:,.0f}) / ({rule.upper_t:,.0f} - {rule.lower_t:,.0f})"
    return f"{rate} x {tonnes(biomass_t if rule.form == 'ices' else rule.upper_t)} x {along}"


def _limit_steps(rule: GeneralRule, tac: Limited, previous_t: float) -> list[Step]:
    last = f"last year's {tonnes(previous_t)}"
    floor = (tac.floor_t, f"{last} - {100 * (rule.max_drop or 0):g}%" if tac.floor_t else "no limit applies")
    ceiling = (float(tac.ceiling_t), f"{last} + {100 * (rule.max_rise or 0):g}%")
    if rule.maximum_t is not None and rule.maximum_t < ceiling[0]:
        ceiling = (rule.maximum_t, "the maximum")
    return [bound for bound in bounds(tac.raw_t, floor, ceiling) if bound.value != np.inf]


METHODS = {
    name: Method(name.replace("_", " ").capitalize(), Inputs, create_model("Form", __base__=(rule, Inputs)), work)
    for name, rule in GENERAL_RULES.items()
}
