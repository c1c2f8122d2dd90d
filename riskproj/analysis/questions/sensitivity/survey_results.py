"""The limit for each result that the last survey might give, so that a table can be agreed beforehand."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riskproj.analysis.model.survey import Survey
from riskproj.analysis.questions.control import Control, control
from riskproj.analysis.questions.estimate import support
from riskproj.analysis.questions.limits import Curve, Limit, Target, curves
from riskproj.analysis.study.loading import altered
from riskproj.analysis.study.probes import Amount
from riskproj.analysis.study.study import Setting, Study
from riskproj.arrays import Floats
from riskproj.risk.limit import RiskCurve
from riskproj.risk.weights import Weights, survey_log_likelihood

_DEFAULT_LEVELS = (0.005, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.995)


@dataclass(frozen=True)
class BeforeSurvey:
    """All that the limit depends on, short of the last survey's result and CV. Arrays run over trajectories."""

    survey: Survey
    curve: Curve
    """With no survey at all; `curve.steps.critical` holds the critical values."""
    log_weights: Floats
    """After every other survey, and before any smoothing."""
    predicted_t: Floats
    cv: Floats
    smooth: bool

    def after(self, result_t: float, cv: float | None = None) -> Curve:
        log_sd = self.survey.log_sd(self.cv if cv is None else np.array([cv]))
        logs = self.log_weights + survey_log_likelihood(np.array([result_t]), self.predicted_t, log_sd)
        weights = Weights.from_logs(logs, self.curve.steps.weights.layout, self.smooth)
        return replace(self.curve, steps=RiskCurve(self.curve.steps.critical, weights), updated=True)


def before_survey(study: Study, control: Control, changes: Mapping[str, Setting]) -> BeforeSurvey:
    """The study must have a survey, and `control` must have been made with `update`."""
    last = study.model.last_survey
    others = [survey for survey in study.model.surveys if survey is not last]
    case = study.case({**changes, control.name: 0.0})
    _, (predicted, cv, *fits) = study.answer_one(case, [last.predicted, Amount(last.cv), *others])
    [curve] = curves(study, control, [changes], update=False)
    return BeforeSurvey(last, curve, study.log_weights(case, fits), predicted, cv, study.spec.settings.smooth_weights)


@dataclass(frozen=True)
class SurveyResult:
    result_t: float
    chance_nearest: float
    """That the survey comes out nearer to this result than to the others, on a log scale."""
    chance_at_most: float
    effective_draws: float
    pareto_k: float | None
    limits: tuple[Limit, ...]
    """One for each target; none where the draws cannot represent this result."""

    def records(self) -> list[dict[str, Any]]:
        own = {name: value for name, value in vars(self).items() if name != "limits"}
        return [{**own, **limit.to_dict()} for limit in self.limits] or [{**own, "reliable": False}]


def survey_results(
    study: Study, solved: Control, results_t: Sequence[float] | None, targets: Sequence[Target]
) -> tuple[SurveyResult, ...]:
    """Without `results_t`, try round numbers that span what the survey is likely to give."""
    from scipy.special import ndtr

    before = before_survey(study, solved, {})
    behind = study.engine.variables_behind(solved.outcome)
    medians = (each for each in study.model.targets if each.median in behind)
    moves_fishing = any(before.survey in study.surveys_before(each) for each in medians)
    prior = Weights.from_logs(before.log_weights, before.curve.steps.weights.layout)
    log_predicted, log_sd = np.log(np.maximum(before.predicted_t, 1e-300)), before.survey.log_sd(before.cv)

    def at_most(log_result: float) -> float:
        return prior.mean(ndtr((log_result - log_predicted) / log_sd))

    if results_t is None:
        low, high = prior.quantiles(log_predicted, [0.002, 0.998]) + np.array([-4, 4]) * log_sd.max()
        grid = np.linspace(max(low, high - 30), high, 60)
        results_t = [float(f"{math.exp(x):.2g}") for x in np.interp(_DEFAULT_LEVELS, [at_most(x) for x in grid], grid)]
    results = sorted(set(results_t))
    logs = np.log(results)
    edges = [0.0, *(at_most(x) for x in (logs[1:] + logs[:-1]) / 2), 1.0]
    rows = []
    for index, result in enumerate(results):
        curve = _projected(study, before.survey, result) if moves_fishing else before.after(result)
        found = support(curve.steps.weights)
        within = (np.abs(logs[index] - log_predicted) / log_sd).min() < 3
        limits = tuple(map(curve.limit, targets)) if found.reliable and within else ()
        chances = edges[index + 1] - edges[index], at_most(logs[index])
        rows.append(SurveyResult(result, *chances, found.effective_draws, found.pareto_k, limits))
    return tuple(rows)


def _projected(study: Study, survey: Survey, result_t: float) -> Curve:
    """Where a later catch is met by the median, the result moves its effort, and not only the weights."""
    other = altered(study, {f"{survey.place}.tonnes": result_t}, "sensitivity.survey_results_t")
    return next(curves(other, control(other, update=True), [{}], update=True))
