"""The same limits from other draws that pass the same checks: the doubt that a Monte Carlo interval leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from riskproj.analysis.questions.control import Control, control
from riskproj.analysis.questions.limits import Limit, Target, limits
from riskproj.analysis.study.loading import build
from riskproj.analysis.study.study import Study
from riskproj.draws.paths import find_files
from riskproj.errors import InputError


@dataclass(frozen=True)
class OtherAnswer:
    """What one of the [other_draws] gives for each limit of the answer."""

    name: str
    title: str
    notice: str | None
    limits: tuple[Limit, ...]

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "limits": [limit.to_dict() for limit in self.limits]}


def other_names(study: Study) -> list[str]:
    """They are rivals to the file's own draws, so there are none once those have been replaced."""
    replaced = study.given_draws is not None or (study.spec.published and not study.is_published)
    return [] if replaced else list(study.spec.other_draws)


def other_files(study: Study, name: str) -> list[Path]:
    return find_files(study.path.parent, study.spec.other_draws[name].file)


def other_study(study: Study, name: str) -> Study:
    """The same analysis, with the same values of its variables, on other draws."""
    try:
        return build(study.path, study.data, other_files(study, name), study.overrides, study.own_rules)
    except InputError as error:
        raise InputError(*(f"{study.path}, other_draws.{name}: {problem}" for problem in error.problems)) from None


def other_answers(study: Study, solved: Control, own: Sequence[Limit]) -> tuple[OtherAnswer, ...]:
    """Ask each of the other draws the very questions that the limits `own` answer."""
    risk = next(name for name, outcome in study.model.outcomes.items() if outcome is solved.outcome)
    targets, update = [Target(limit.accepted_risk, limit.added) for limit in own], own[0].updated
    answers = []
    for name in other_names(study):
        other = other_study(study, name)
        [found] = limits(other, control(other, update, risk), [{}], targets, update)
        answers.append(OtherAnswer(name, study.spec.other_draws[name].title or name, other.notice, tuple(found)))
    return tuple(answers)
