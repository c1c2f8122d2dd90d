"""A [rules] table: a harvest rule that sets catches within a projection."""

from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.measure import measure
from riskproj.analysis.model.quantity import ANY, Quantity, not_negative, variables_of
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.events import RuleSpec
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.errors import InputError
from riskproj.rules.general import Rule, make_rule, with_limits


@dataclass(frozen=True)
class _Decision:
    rule: "HarvestRule"
    month: int


class HarvestRule:
    """One rule for one fleet and component. It remembers its own TACs, which limits on change refer to."""

    def __init__(self, stock: Stock, name: str, spec: RuleSpec, own: Rule | None) -> None:
        scope, place = stock.scope, f"rules.{name}"
        self.name, self.spec, self._own, self._source = name, spec, own, f"{scope.origin}, {place}.parameters"
        self.measure = measure(stock, spec.of, f"{place}.of")
        self.parameters: dict[str, Quantity | str] = {}
        for key, raw in spec.parameters.items():
            is_word = isinstance(raw, str) and not any(part.strip() in scope.spec.variables for part in _parts(raw))
            self.parameters[key] = str(raw) if is_word else scope.quantity(raw, f"{place}.parameters.{key}", ANY)
        self.first_previous = None
        if spec.previous_tac_t is not None:
            bounds = not_negative("a TAC", tonnes=True)
            self.first_previous = scope.quantity(spec.previous_tac_t, f"{place}.previous_tac_t", bounds)
        self.variables = variables_of(self.measure, self.first_previous, *self.parameters.values())
        self._months: set[int] = set()
        if spec.kind == "python" and own is None:
            scope.complain(place, f"is a Python rule, so pass it as riskproj.load(..., rules={{'{name}': function}})")
        elif not variables_of(*self.parameters.values()):
            try:
                self._function({key: p if isinstance(p, str) else p.factor for key, p in self.parameters.items()})
            except InputError as error:
                scope.problems += error.problems

    def decision(self, month: int) -> Step:
        """The step that sets the TAC, from the biomass before any of the period's deaths."""
        self._months.add(month)

        def apply(run: Run) -> None:
            earlier = [each for each in self._months if each < month]
            if earlier:
                previous = run[_Decision(self, max(earlier))]
            else:
                previous = self.first_previous.of(run.inputs) if self.first_previous else np.array([np.nan])
            biomass_t = self.measure.now(run, look_ahead=False) * TONNES_PER_KT
            function = self._function({key: self._number(run, key) for key in self.parameters})
            tac_t = function(biomass_t, np.broadcast_to(previous, biomass_t.shape))
            run.records[_Decision(self, month)] = np.broadcast_to(tac_t, biomass_t.shape)

        return Step(month, Phase.DECISION, apply, self.variables, (_Decision(self, month),))

    def catch_kt(self, month: int, run: Run) -> Floats:
        return run[_Decision(self, month)] / TONNES_PER_KT

    def _number(self, run: Run, key: str) -> float | str:
        parameter = self.parameters[key]
        if isinstance(parameter, str):
            return parameter
        if (value := parameter.of(run.inputs)).size > 1:
            raise InputError(f"{self._source}.{key}: must be one number, not a column of the draws")
        return float(value[0])

    def _function(self, parameters: dict[str, float | str]) -> Rule:
        if self._own is not None and self.spec.kind == "python":
            return with_limits(self._own, **parameters)  # type: ignore[arg-type]
        return make_rule(self.spec.kind, parameters, self._source)


def _parts(product: str) -> list[str]:
    return product.replace("/", "*").split("*")
