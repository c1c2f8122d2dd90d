"""A rule of the file, with its parameters settled, in the form that the loop calls."""

from collections.abc import Mapping
from dataclasses import dataclass

from riskproj.errors import InputError, suggest
from riskproj.mse.spec import RuleSpec
from riskproj.rules.general import RULE_NAMES, Rule, make_rule, with_limits
from riskproj.rules.pelagic.anchovy import AnchovyParameters
from riskproj.rules.pelagic.areas import for_area
from riskproj.rules.pelagic.published import PELAGIC_RULES, PelagicParameters
from riskproj.rules.pelagic.sardine import SardineParameters

WHOLE = ""
"""The name of the one area of a rule with a single TAC."""

Parameters = Mapping[str, float | str]


@dataclass(frozen=True)
class Candidate:
    """One rule, perhaps with some parameters changed, against one operating model."""

    model: str
    rule: str | None
    """None for the run with no catch."""
    changes: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Area:
    share: float
    rule: SardineParameters | Rule


@dataclass(frozen=True)
class Procedure:
    areas: dict[str, Area]
    pelagic: PelagicParameters | None = None

    @property
    def anchovy_key(self) -> tuple[object, ...]:
        """Procedures with equal keys treat anchovy alike, whatever they do with sardine."""
        return tuple(getattr(self.pelagic, name, None) for name in AnchovyParameters.model_fields)


def procedure(spec: RuleSpec, changes: Mapping[str, float], own: Rule | None, source: str) -> Procedure:
    """Settle a rule's parameters. A change named AREA.NAME holds for that area alone."""
    if spec.kind not in (kinds := (*RULE_NAMES, "python")):
        raise InputError(f"{source}.kind: unknown rule '{spec.kind}'{suggest(spec.kind, kinds)}")
    common, by_area = dict(spec.parameters), {name: dict(area.parameters) for name, area in spec.areas.items()}
    for name, value in changes.items():
        area, _, parameter = name.rpartition(".")
        if area and area not in by_area:
            raise InputError(f"{source}: has no area '{area}'{suggest(area, by_area)}")
        (by_area[area] if area else common)[parameter] = value

    place = f"{source}.parameters"
    pelagic = PELAGIC_RULES[spec.kind].changed(common, place) if spec.kind in PELAGIC_RULES else None
    areas = {WHOLE: Area(1.0, pelagic or _general(spec.kind, common, own, place))}
    if spec.areas:
        areas = {}
        for name, entry in spec.areas.items():
            place, rule = f"{source}.areas.{name}.parameters", by_area[name]
            if pelagic:
                areas[name] = Area(entry.share, for_area(pelagic, entry.share, place).changed(rule, place))
            else:
                areas[name] = Area(entry.share, _general(spec.kind, _scaled(common, entry.share) | rule, own, place))
    return Procedure(areas, pelagic)


def _general(kind: str, parameters: Parameters, own: Rule | None, source: str) -> Rule:
    if own is None:
        return make_rule(kind, parameters, source)
    try:
        return with_limits(own, **parameters)  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(*(each.replace("with_limits", source, 1) for each in error.problems)) from None


def _scaled(parameters: Parameters, share: float) -> dict[str, float | str]:
    """An area's share of every tonnage."""
    return {k: v * share if k.endswith("_t") and not isinstance(v, str) else v for k, v in parameters.items()}
