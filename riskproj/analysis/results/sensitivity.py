"""All the sensitivity results of an analysis."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from riskproj.analysis.questions.control import Control, control
from riskproj.analysis.questions.limits import Limit, Target, leading_targets, limits
from riskproj.analysis.questions.sensitivity.alternatives import Alternative, alternatives
from riskproj.analysis.questions.sensitivity.drivers import Driver, drivers
from riskproj.analysis.questions.sensitivity.survey_results import SurveyResult, survey_results
from riskproj.analysis.questions.sensitivity.sweep import Mixture, Point, mixture, sweep
from riskproj.analysis.results.run import RESULTS_FORMAT
from riskproj.analysis.review import cautions
from riskproj.analysis.review.refusals import refuse
from riskproj.analysis.spec.questions import SensitivitySpec
from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.study.study import Study
from riskproj.errors import InputError, suggest
from riskproj.files.settings import check
from riskproj.progress import progress


@dataclass(frozen=True)
class Precision:
    """Monte Carlo error shrinks with the square root of the number of draws, if they mix as well as these."""

    accepted_risk: float
    added: bool
    error: float | None
    """Half the width of the limit's 90% interval, as a share of the limit. None if it has no bound or no width."""
    target_error: float
    draws_needed: int | None


@dataclass(frozen=True)
class Sensitivity:
    study: Study
    control: Control
    limits: tuple[Limit, ...]
    """As the analysis stands, one for each target. Every other part has its limits in the same order."""
    swept: tuple[str, ...]
    sweep: tuple[Point, ...]
    mixture: Mixture | None
    survey_results: tuple[SurveyResult, ...]
    drivers_at: float
    drivers: tuple[Driver, ...]
    alternatives: tuple[Alternative, ...]
    precision: tuple[Precision, ...]
    warnings: tuple[str, ...]

    def tables(self) -> dict[str, list[dict[str, Any]]]:
        return {
            "limits": [limit.to_dict() for limit in self.limits],
            "sweep": [record for point in self.sweep for record in point.records()],
            "uncertain_limits": [limit.to_dict() for limit in self.mixture.limits] if self.mixture else [],
            "uncertain_scenarios": [asdict(each) for each in self.mixture.scenarios] if self.mixture else [],
            "survey_results": [record for each in self.survey_results for record in each.records()],
            "drivers": [asdict(each) for each in self.drivers],
            "alternatives": [record for each in self.alternatives for record in each.records()],
            "precision": [asdict(each) for each in self.precision],
        }

    def to_dict(self) -> dict[str, Any]:
        """The document of `riskproj sensitivity --json`."""
        head = {"format": RESULTS_FORMAT, "title": self.study.spec.title, "notice": self.study.notice}
        return {**head, **self.tables(), "warnings": self.warnings}


def find_sensitivity(
    study: Study,
    targets: Sequence[Target] = (),
    grid: Mapping[str, Sequence[float]] | None = None,
    target_error: float | None = None,
) -> Sensitivity:
    """Work out the file's [sensitivity]. The arguments replace its accepted risks, sweep and target error."""
    spec = _settings(study, grid, target_error)
    refuse(study, spec.sweep)
    update = study.updates_limit
    solved = control(study, update)
    if not (targets := targets or leading_targets(study)):
        raise InputError(f"{study.path}, limit: names no accepted risk; add one, or give --risk")
    uncertain = {name: value for name, value in study.variables.items() if isinstance(value, UncertainSpec)}
    uncertain = {name: value for name, value in (uncertain | spec.uncertain).items() if name != solved.name}

    [own] = limits(study, solved, [{}], targets, update)
    mixed = mixture(study, solved, uncertain, targets, update) if uncertain else None
    results = survey_results(study, solved, spec.survey_results_t, targets) if update else ()
    at = next((limit.value for limit in own if limit.value is not None), 0.0)
    ranked = drivers(study, solved, at, update)
    with progress("the sweep"):
        points = sweep(study, solved, spec.sweep, targets, update) if spec.sweep else ()
    with progress("other readings"):
        others = tuple(alternatives(study, targets))

    shown = [*own, *(limit for point in points for limit in point.limits), *(mixed.limits if mixed else ())]
    warnings = [
        *cautions.about_results(study, solved, shown, own[0]),
        *cautions.about_limit_targets(study, solved, own[0]),
        *cautions.about_shortfalls([each.shortfall_weight for each in own], "at the limit itself"),
        *(f"not run: {each.problem}" for each in others if each.problem),
    ]
    precision = tuple(_precision(study, limit, spec.target_error) for limit in own)
    return Sensitivity(
        study=study,
        control=solved,
        limits=tuple(own),
        swept=tuple(spec.sweep),
        sweep=points,
        mixture=mixed,
        survey_results=results,
        drivers_at=at,
        drivers=ranked,
        alternatives=others,
        precision=precision,
        warnings=tuple(warnings),
    )


def _settings(study: Study, grid: Mapping[str, Sequence[float]] | None, error: float | None) -> SensitivitySpec:
    for name in (name for name in grid or () if name not in study.variables):
        raise InputError(
            f"{study.path}: cannot sweep '{name}': there is no such variable{suggest(name, study.variables)}"
        )
    changes: dict[str, Any] = (
        {"sweep": {name: list(map(float, values)) for name, values in grid.items()}} if grid else {}
    )
    if error is not None:
        changes["target_error"] = error
    return check(SensitivitySpec, {**study.data.get("sensitivity", {}), **changes}, "the sensitivity options")


def _precision(study: Study, limit: Limit, target: float) -> Precision:
    low, high = limit.interval or (0.0, None)
    if not limit.value or high is None or high == low:
        return Precision(limit.accepted_risk, limit.added, None, target, None)
    error = (high - low) / 2 / limit.value
    return Precision(
        limit.accepted_risk, limit.added, error, target, math.ceil(study.draws.count * (error / target) ** 2)
    )
