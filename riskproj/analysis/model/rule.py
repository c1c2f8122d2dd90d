"""Check a [rules] table, and give its rule with the parameters of any year and trajectory."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.model.fishing.order import Kind
from riskproj.analysis.model.level import Level, level
from riskproj.analysis.model.measure import Measure, measure
from riskproj.analysis.model.quantity import ANY, ByYear, Quantity, not_negative, variables_of
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.events import RuleSpec
from riskproj.analysis.spec.recruitment import LevelSpec
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.errors import InputError
from riskproj.rules.f_ramp import EFFORTS, FRamp
from riskproj.rules.general import Rule
from riskproj.rules.settling import F_RAMP, WORDS, settled

SEEN_LEVELS = ("lower_t", "upper_t", "limits_from_t", "closed_below_t")
"""The parameters that are in the unit of what the rule sees."""


@dataclass(frozen=True, eq=False)
class HarvestRule:
    name: str
    spec: RuleSpec
    source: str
    measure: Measure
    parameters: Mapping[str, ByYear | Level | str]
    first_previous: Quantity | None
    own: Rule | None
    times: Mapping[str, float]
    """Factors on some of the parameters, such as an area's share."""

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(self.measure, self.first_previous, *self.parameters.values())

    def in_year(self, inputs: Inputs, year: int) -> Rule | FRamp:
        return settled(self.spec.kind, self.values(inputs, year), self.source, self.own)

    def values(self, inputs: Inputs, year: int) -> dict[str, float | str | Floats]:
        values: dict[str, float | str | Floats] = {}
        for key, given in self.parameters.items():
            if isinstance(given, str):
                values[key] = given
                continue
            found = given.known(inputs) * TONNES_PER_KT if isinstance(given, Level) else given.at(year).of(inputs)
            found = found * self.times.get(key, 1.0)
            values[key] = float(found[0]) if (found == found[0]).all() else found
        return values

    def previous_tac_t(self, inputs: Inputs) -> Floats:
        return self.first_previous.of(inputs) if self.first_previous else np.array([np.nan])

    def seen_words(self) -> str:
        return self.measure.words(look_ahead=self.spec.look_ahead)


def kind_set_by(spec: RuleSpec) -> Kind:
    """What a rule decides first: a TAC, or some kind of F."""
    named = [name for name in EFFORTS if name in spec.parameters] if spec.kind == F_RAMP else ["tonnes"]
    return cast(Kind, named[0] if named else EFFORTS[0])


def harvest_rule(
    stock: Stock,
    name: str,
    first_year: int,
    spec: RuleSpec,
    own: Rule | None,
    source: str,
    times: Mapping[str, float] | None = None,
) -> HarvestRule:
    """`source` is the file and the place of its parameters."""
    scope, place = stock.scope, f"rules.{name}"
    seen = measure(stock, spec.of, f"{place}.of")
    parameters: dict[str, ByYear | Level | str] = {}
    for key, given in spec.parameters.items():
        where, unit = f"{place}.parameters.{key}", seen.unit if key in SEEN_LEVELS else "t"
        if key in WORDS:
            parameters[key] = str(given)
        elif isinstance(given, LevelSpec) or given == "breakpoint":
            if not key.endswith("_t"):
                scope.complain(where, "is not a biomass, so it cannot be a level; give a value")
            parameters[key] = level(scope, given, where, unit=unit)
        else:
            bounds = replace(ANY, tonnes=key.endswith("_t") and unit == "t")
            parameters[key] = scope.by_year(given, where, bounds, first_year)
    previous = None
    if spec.previous_tac_t is not None:
        previous = scope.quantity(spec.previous_tac_t, f"{place}.previous_tac_t", not_negative("a TAC", tonnes=True))
    rule = HarvestRule(name, spec, source, seen, parameters, previous, own, times or {})
    _check(stock, rule, first_year)
    return rule


def _check(stock: Stock, rule: HarvestRule, first_year: int) -> None:
    scope, spec, place = stock.scope, rule.spec, f"rules.{rule.name}"
    if spec.look_ahead and spec.kind != F_RAMP:
        scope.complain(f"{place}.look_ahead", f"needs a rule that sets F, but {place}.kind is {spec.kind}")
    if rule.measure.unit != "t" and spec.kind not in (F_RAMP, "python", "constant_catch"):
        scope.complain(f"{place}.of", f"is in {rule.measure.unit}, of which {place}.kind cannot take a share as a TAC")
    if spec.kind == "python" and rule.own is None:
        scope.complain(place, f"is a Python rule, so pass it as riskproj.load(..., rules={{'{rule.name}': function}})")
        return
    yearly = [each for each in rule.parameters.values() if isinstance(each, ByYear)]
    is_plain = not any(isinstance(each, Level) for each in rule.parameters.values())
    if is_plain and not any(quantity.terms for each in yearly for quantity in each.quantities.values()):
        try:
            for year in {first_year, *(year for each in yearly for year in each.quantities)}:
                rule.in_year(Inputs({}, range(1), 1, 0), year)
        except InputError as error:
            scope.problems += error.problems
