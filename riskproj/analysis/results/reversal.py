"""Where the surveys turn the risk with no fishing against the way in which a variable moves the stock."""

from collections.abc import Sequence
from dataclasses import dataclass

from riskproj.analysis.questions.control import Control
from riskproj.analysis.study.probes import Fails
from riskproj.analysis.study.study import Question, Study

_VISIBLE = 0.001


@dataclass(frozen=True)
class Reversal:
    """A variable changes the stock, and through the surveys the weights too. Here the second effect wins."""

    variable: str
    values: tuple[float, float]
    risks: tuple[float, float]
    """With no fishing and after the surveys, at the two values."""
    risk_unshifted: float
    """At the second value, but with the weights of the first."""
    predicts_less: bool
    """Whether the draws predict less for the last survey at the second value."""


def reversal(study: Study, control: Control, variable: str, values: Sequence[float]) -> Reversal | None:
    """The largest reversal from the lowest of `values`, if there is one."""
    surveys = study.model.surveys if study.updates_limit else []
    if not any(variable in study.engine.variables_behind(survey) for survey in surveys):
        return None
    values, probes = sorted(values), (Fails(control.outcome), study.model.last_survey.predicted)
    questions = [Question(study.case({variable: value, control.name: 0.0}), probes, True) for value in values]
    answers = study.answer(questions)
    first, (failing, predicted) = next(answers)
    start, expected = max(map(first.mean, failing)), first.mean(predicted)
    found = []
    for value, (weights, (failing, predicted)) in zip(values[1:], answers, strict=True):
        risk, unshifted = max(map(weights.mean, failing)), max(map(first.mean, failing))
        if (risk - start) * (unshifted - start) < 0 and min(abs(risk - start), abs(unshifted - start)) > _VISIBLE:
            less = first.mean(predicted) < expected
            found.append(Reversal(variable, (values[0], value), (start, risk), unshifted, less))
    return max(found, key=lambda each: abs(each.risks[1] - start), default=None)
