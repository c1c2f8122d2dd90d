"""A rule as the closed-loop file gives it for one stock."""

from collections.abc import Mapping
from dataclasses import dataclass

from riskproj.errors import InputError, suggest
from riskproj.mse.loop.history import WHOLE
from riskproj.mse.spec import RuleSpec
from riskproj.rules.general import RULE_NAMES, Rule, make_rule, with_limits

Parameters = dict[str, float | str]


@dataclass(frozen=True)
class GivenRule:
    spec: RuleSpec
    place: str
    source: str
    """The file and the place."""
    own: Rule | None

    def share(self, area: str) -> float:
        return 1.0 if area == WHOLE else self.spec.areas[area].share

    def source_of(self, area: str) -> str:
        return f"{self.source}.parameters" if area == WHOLE else f"{self.source}.areas.{area}.parameters"

    def parameters(self, changes: Mapping[str, float]) -> tuple[Parameters, dict[str, Parameters]]:
        """Those of the whole, and those that each area has to itself. A change named AREA.NAME is of the latter."""
        common, own = dict(self.spec.parameters), {name: dict(a.parameters) for name, a in self.spec.areas.items()}
        for name, value in changes.items():
            area, _, parameter = name.rpartition(".")
            if area and area not in own:
                raise InputError(f"{self.source}: has no area '{area}'{suggest(area, own)}")
            (own[area] if area else common)[parameter] = value
        return common, own

    def functions(self, changes: Mapping[str, float]) -> dict[str, Rule]:
        """By area, each with its share of every tonnage."""
        if self.spec.kind not in (kinds := (*RULE_NAMES, "python")):
            raise InputError(f"{self.source}.kind: unknown rule '{self.spec.kind}'{suggest(self.spec.kind, kinds)}")
        common, own = self.parameters(changes)
        whole = {WHOLE: self._function(common, WHOLE)}
        return {a: self._function(_scaled(common, self.share(a)) | own[a], a) for a in own} or whole

    def _function(self, parameters: Parameters, area: str) -> Rule:
        if self.own is None:
            return make_rule(self.spec.kind, parameters, self.source_of(area))
        try:
            return with_limits(self.own, **parameters)  # type: ignore[arg-type]
        except InputError as error:
            raise InputError(*(p.replace("with_limits", self.source_of(area), 1) for p in error.problems)) from None


def _scaled(parameters: Parameters, share: float) -> Parameters:
    return {k: v * share if k.endswith("_t") and not isinstance(v, str) else v for k, v in parameters.items()}
