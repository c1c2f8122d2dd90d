"""An assessment at its point estimate, with no random error at all."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from riskproj.importers.assessment import Assessment
from riskproj.importers.parts import AtAge, Model, Recruitment, Survival

T = TypeVar("T")

_OF_THE_ERROR = ("ratios", "interpolate", "error", "min_billions", "deviation")


def at_point(assessment: Assessment) -> Assessment:
    survival, notes = assessment.survival, assessment.notes
    mixture = assessment.recruitment.mixture
    if any(0 < chance < 1 for model in mixture for chance in model.chances.values()):
        notes += ("With --point, each year takes its likeliest model of recruitment.",)
    certain = replace(
        assessment,
        uncertainty="none",
        draws={},
        bootstrap=None,
        recruitment=_expected(assessment.recruitment),
        survival=survival and _without_spread(survival),
        forecast=() if assessment.forecast_is_mean else assessment.forecast,
        notes=notes,
    )
    return with_each_at_age(certain, lambda quantity: replace(quantity, error=None, walk_covariance=None))


def with_each_at_age(whole: T, change: Callable[[AtAge], AtAge]) -> T:
    """Change every quantity by age, wherever it sits. One that is used twice stays one object."""
    changed: dict[AtAge, AtAge] = {}

    def visit(part: Any) -> Any:
        if isinstance(part, AtAge):
            if part not in changed:
                changed[part] = change(part)
            return changed[part]
        if is_dataclass(part) and not isinstance(part, type):
            return replace(part, **{each.name: visit(getattr(part, each.name)) for each in fields(part)})
        if isinstance(part, Mapping):
            return {key: visit(each) for key, each in part.items()}
        return tuple(map(visit, part)) if isinstance(part, tuple) else part

    return visit(whole)


def _without_spread(survival: Survival) -> Survival:
    """The error's mean stays, and a last residual still decays."""
    log_sd, has_centre = survival.log_sd, survival.last_residual or survival.log_mean is not None
    return replace(survival, log_sd=0 * log_sd if log_sd is not None and has_centre else None)


def _expected(recruitment: Recruitment) -> Recruitment:
    def likeliest(year: int) -> Model:
        return max(recruitment.mixture, key=lambda model: model.chances.get(year, 0.0))

    mixture = tuple(
        replace(
            model,
            keys=_without_error(model.keys),
            chances={year: 1.0 for year in model.chances if likeliest(year) is model},
        )
        for model in recruitment.mixture
    )
    return replace(recruitment, keys=_without_error(recruitment.keys), mixture=mixture)


def _without_error(keys: Mapping[str, Any]) -> dict[str, object]:
    """Past values give their arithmetic mean, and a curve its own value."""
    if keys.get("kind") in (None, "stages"):
        return dict(keys)
    if keys["kind"] in ("resample", "interpolate"):
        return {**keys, "kind": "mean", "mean": "arithmetic"}
    certain = {key: value for key, value in keys.items() if key not in _OF_THE_ERROR}
    if isinstance(ratios := keys.get("ratios"), Mapping) and "values" in ratios:
        certain["times"] = sum(ratios["values"]) / len(ratios["values"])
    return certain | {"sigma": 0}
