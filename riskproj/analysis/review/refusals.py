"""What a study that loads must still be refused for."""

from collections.abc import Iterable
from dataclasses import fields

from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.study.study import Study
from riskproj.errors import InputError


def refuse(study: Study, swept: Iterable[str] = ()) -> None:
    for name in (field.name for field in fields(Limit) if field.name in study.variables):
        raise InputError(
            f"{study.path}, variables: '{name}' is a word of the results, so give the variable another name"
        )
