"""A rule as the closed-loop file gives it for one stock."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from riskproj.errors import InputError, suggest
from riskproj.mse.spec import RuleSpec
from riskproj.rules.general import Rule

WHOLE = ""
"""The name of the one area of a rule with a single TAC."""


@dataclass(frozen=True)
class GivenRule:
    spec: RuleSpec
    name: str
    """Its place under `rules`."""
    origin: str
    own: Rule | None
    changes: Mapping[str, float] = field(default_factory=dict)
    """A search's values of some parameters. One named AREA.NAME holds for that area alone."""

    @property
    def areas(self) -> list[str]:
        return list(self.spec.areas) or [WHOLE]

    def share(self, area: str) -> float:
        return 1.0 if area == WHOLE else self.spec.areas[area].share

    def name_in(self, area: str) -> str:
        return self.name if area == WHOLE else f"{self.name}.areas.{area}"

    def source(self, area: str = WHOLE) -> str:
        return f"{self.origin}, rules.{self.name_in(area)}.parameters"

    def parameters(self, area: str = WHOLE) -> dict[str, Any]:
        """Those of the whole, or those that an area has to itself."""
        found: dict[str, Any] = dict(self.spec.parameters if area == WHOLE else self.spec.areas[area].parameters)
        for name, value in self.changes.items():
            where, _, parameter = name.rpartition(".")
            if where not in (WHOLE, *self.spec.areas):
                raise InputError(
                    f"{self.origin}, rules.{self.name}: has no area '{where}'{suggest(where, self.spec.areas)}"
                )
            if where == area:
                found[parameter] = value
        return found
