"""What a study that loads must still be refused for."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, fields
from typing import Any

import numpy as np

from riskproj.analysis.model.fishing import MEAN_F
from riskproj.analysis.questions.estimate import Summary, Support
from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.questions.members import Member
from riskproj.analysis.questions.sensitivity.alternatives import Alternative
from riskproj.analysis.questions.sensitivity.survey_results import SurveyResult
from riskproj.analysis.questions.sensitivity.sweep import Point
from riskproj.analysis.questions.tables import Cell
from riskproj.analysis.questions.years import Year, fishing_details
from riskproj.analysis.review import weightless
from riskproj.analysis.study.study import Study
from riskproj.errors import InputError

_NESTED = {"variables", "support", "details", "limits", "kind", "name"}
"""Fields of the classes that are not themselves in a row."""
_FLATTENED = rf"(_(low|high|p\d+|{'|'.join(Summary.__dataclass_fields__)}))?"


def refuse(study: Study, swept: Iterable[str] = ()) -> None:
    """A variable stands in a row of results beside that row's own fields, so it cannot have the name of one."""
    for names, taken in _rows(study, swept):
        for name in (name for name in names if re.fullmatch(f"({'|'.join(taken)})", name)):
            cause = f"'{name}' is a word of the results, so give the variable another name"
            raise InputError(f"{study.path}, variables: {cause}")
    weightless.check(study, weightless.quotas(study.model.orders))
    _ = study.assessed


def _rows(study: Study, swept: Iterable[str]) -> Iterator[tuple[Iterable[str], list[str]]]:
    """Some variables, and patterns for the fields that they appear beside."""
    spec = study.spec
    in_any_limit = [each.name for each in fields(Limit) if each.default is MISSING and each.name not in _NESTED]
    yield spec.variables, [*in_any_limit, *_names(Cell, Support), "year"]
    limit = [name + _FLATTENED if name.startswith("interval") else name for name in _names(Limit)]
    if spec.limit:
        others = _names(Alternative, SurveyResult, *[Member] * bool(spec.members))
        yield spec.limit.scenarios, [*limit, *others, *Point.OWN, "member", "format", "notice", "warnings"]
    yield [*swept, *(spec.sensitivity.sweep if spec.sensitivity else ())], [*limit, *Point.OWN]
    if spec.years:
        shown = [*spec.years.scenarios, *([spec.limit.solve] if spec.limit and spec.years.at_limit else ())]
        names = [
            *_names(Year),
            *fishing_details(study.model, np.zeros((MEAN_F + 1, 1))),
            "spawning_output",
            "spawners_unit",
        ]
        yield shown, [*(name + _FLATTENED for name in names), "final", "final_(spawn|risk).*"]


def _names(*kinds: Any) -> list[str]:
    return [each.name for kind in kinds for each in fields(kind) if each.name not in _NESTED]
