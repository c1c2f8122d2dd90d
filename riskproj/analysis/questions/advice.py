"""The last step: a harvest rule's TAC, held down to a margin above the limit."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.model.quantity import variables_of
from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.study.study import Study
from riskproj.errors import InputError, suggest
from riskproj.rules import recommended_tac

if TYPE_CHECKING:
    from riskproj.rules.calculator import Sweep


@dataclass(frozen=True)
class Recommendation:
    accepted_risk: float
    added: bool
    status: str
    limit_t: float | None
    margin_percent: float
    tac_t: float | None
    """None where the accepted risk is unreachable, so that there is no limit to set a TAC from."""


@dataclass(frozen=True)
class Advice:
    rule: str
    tac_output: str
    outputs: dict[str, float]
    """The rule's results. Empty if it does not cover the inputs; a warning then says why."""
    inferred: bool
    recommendations: tuple[Recommendation, ...]
    table: "Sweep | None"
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            **self.outputs,
            "inferred": self.inferred,
            "recommendations": [asdict(each) for each in self.recommendations],
            "table": self.table.to_dict()["sweep"] if self.table else None,
        }


def advice(study: Study, limits: Sequence[Limit]) -> Advice | None:
    """Work the rule, and recommend min(its TAC, (1 + p / 100) limit) for each limit and margin p."""
    if (spec := study.spec.advice) is None:
        return None
    from riskproj.rules.calculator import calculate, sweep

    source, table = f"{study.path}, advice", None
    if spec.table:
        table = sweep(spec.rule, spec.table.inputs, {**spec.table.rows, **spec.table.columns}, source=f"{source}.table")
    try:
        worked = calculate(spec.rule, rule_inputs(study, study.case().variables), source=source)
    except InputError as error:
        behind = variables_of(*(part for parts in study.model.advice_inputs.values() for part in parts))
        if behind.isdisjoint(study.overrides):
            raise
        # The file is sound, and only a what-if has taken the rule out of its range. The limits still stand.
        reason = str(error).removeprefix(f"{source}: ")
        return Advice(spec.rule, spec.tac, {}, False, (), table, (f"no TAC is recommended: {reason}",))
    if spec.tac not in worked.outputs:
        raise InputError(f"{source}.tac: these inputs give no '{spec.tac}'{suggest(spec.tac, worked.outputs)}")
    if any(limit.kind != "tonnes" for limit in limits):
        raise InputError(f"{source}: needs a limit on catch in tonnes, not on fishing mortality or numbers")

    recommendations = []
    for limit in limits:
        for margin in spec.margin_percent:
            bound = math.inf if limit.catch_t is None else limit.catch_t
            tac = (
                None
                if limit.status == "unreachable"
                else float(recommended_tac(worked.outputs[spec.tac], bound, margin))
            )
            recommendations.append(
                Recommendation(limit.accepted_risk, limit.added, limit.status, limit.catch_t, margin, tac)
            )
    return Advice(spec.rule, spec.tac, worked.outputs, worked.inferred, tuple(recommendations), table, worked.warnings)


def rule_inputs(study: Study, variables: Variables) -> dict[str, float]:
    source, values = f"{study.path}, advice", {}
    for name, parts in study.model.advice_inputs.items():
        numbers = [part.number(variables) for part in parts]
        if None in numbers:
            raise InputError(f"{source}.inputs.{name}: must be one number, not a column or an uncertain variable")
        values[name] = sum(filter(None, numbers), 0.0)
    return values
