"""Know the fits of models that have no ages, only to say why they cannot be imported."""

import re
from pathlib import Path
from typing import NoReturn

from riskproj.errors import InputError
from riskproj.files.r import RValue, is_r_data
from riskproj.files.text import read_start, text_start
from riskproj.importers.options import Options
from riskproj.importers.r_fits import holds, objects_beside

OPTIONS = ()
NAMES = {name.casefold(): name for name in ("JABBA", "SPiCT", "CMSY", "BSM", "ASPIC")}
_BY_CLASS = {"spictcls": "SPiCT", "biodyn": "biodyn", "bdm": "bdm"}
_BY_ELEMENTS = {
    "JABBA": {"pars_posterior", "refpts"},
    "SPiCT": {"obsC", "timeC", "obsI"},
    "CMSY or BSM": {"ref_pts", "ref_ts", "method"},
}
_BY_FIRST_LINE = {"CMSY": r"\b(r|MSY)_(CMSY|BSM)\b", "ASPIC": r"^\W*ASPIC\b"}


def recognises(source: Path) -> bool:
    return _model(source) is not None


def read(source: Path, options: Options) -> NoReturn:
    raise refusal(f"{source}: comes from {_model(source)},")


def refusal(opening: str) -> InputError:
    return InputError(
        f"{opening} a model of biomass with no ages, which cannot be imported. riskproj projects numbers at age, and "
        "made-up ages would give a wrong risk; use that program's own projections (see docs/scope.md)"
    )


def _model(source: Path) -> str | None:
    if source.is_file() and not is_r_data(start := read_start(source, 4096)):
        line = text_start(start).lstrip().partition("\n")[0]
        return next((model for model, mark in _BY_FIRST_LINE.items() if re.search(mark, line)), None)
    if not holds(source, _is_fit):
        return None
    try:
        return next(filter(None, map(_model_of, objects_beside(source, _is_fit, "a fit"))))
    except InputError:  # several files of a folder hold one
        return "a surplus-production program"


def _is_fit(value: RValue) -> bool:
    return _model_of(value) is not None


def _model_of(value: RValue) -> str | None:
    names = set(value.names) if value.kind == "list" else set()
    by_elements = (model for model, elements in _BY_ELEMENTS.items() if elements <= names)
    return next((_BY_CLASS[each] for each in value.classes if each in _BY_CLASS), next(by_elements, None))
