"""Any rule by name, with parameters that may differ from one trajectory to the next."""

from collections.abc import Mapping

import numpy as np

from riskproj.arrays import Floats
from riskproj.errors import InputError, suggest
from riskproj.files.settings import check
from riskproj.rules.f_ramp import FRamp
from riskproj.rules.general import GENERAL_RULES, RULE_NAMES, Limits, OwnRule, Rule, make_rule

F_RAMP = "f_ramp"
KINDS = (*RULE_NAMES, F_RAMP, "python")
WORDS = ("form", "buffer_on")
"""The parameters that are not numbers."""
_PER_DRAW: dict[str, type[Limits]] = {**GENERAL_RULES, F_RAMP: FRamp, "python": Limits}


def settled(kind: str, parameters: Mapping[str, float | str | Floats], source: str, own: Rule | None) -> Rule | FRamp:
    """Check the parameters in the trajectories where any is at an extreme, and return the rule for them all."""
    arrays = {key: value for key, value in parameters.items() if isinstance(value, np.ndarray)}
    if kind not in KINDS:
        raise InputError(f"{source}: unknown rule '{kind}'{suggest(kind, KINDS)}")
    if own and kind != "python":  # a procedure of the closed loop, with its parameters already in it
        return own
    if (general := _PER_DRAW.get(kind)) is None:
        if arrays:
            raise InputError(f"{source}.{next(iter(arrays))}: must be one number for {kind}, not a column of the draws")
        return make_rule(kind, {k: v for k, v in parameters.items() if not isinstance(v, np.ndarray)}, source)
    spreads = [*arrays.values(), np.subtract(*(np.atleast_1d(parameters.get(k, 0.0)) for k in ("upper_t", "lower_t")))]
    for at in {int(pick(each)) for each in spreads for pick in (np.argmin, np.argmax)}:
        one = check(general, {**parameters, **{key: float(value[at]) for key, value in arrays.items()}}, source)
    rule = one.model_copy(update=arrays)
    return OwnRule(own, rule) if own and kind == "python" else rule  # type: ignore[return-value]
