"""Say all that a run would say against an analysis, with as many of its problems at once as can be found."""

from collections.abc import Callable, Iterator
from functools import partial

from riskproj.analysis.questions.advice import advice
from riskproj.analysis.questions.control import control
from riskproj.analysis.questions.sensitivity.alternatives import readings
from riskproj.analysis.results.run import find_all
from riskproj.analysis.review.refusals import refuse
from riskproj.analysis.study.loading import altered
from riskproj.analysis.study.study import Study, combinations
from riskproj.errors import InputError


def check_questions(study: Study) -> list[str]:
    """Raise one InputError with every problem, or return the warnings."""
    refuse(study)
    problems: list[str] = []
    for attempt in _attempts(study):
        try:
            attempt()
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))

    warnings = list(find_all(study).warnings)
    for _, changes, place in readings(study):
        try:
            altered(study, changes, place)
        except InputError as error:
            warnings.append(f"will not be run: {error.problems[0]}")
    return warnings


def _attempts(study: Study) -> Iterator[Callable[[], object]]:
    spec = study.spec
    yield study.case
    yield partial(advice, study, [])
    grids = {f"tables.{name}": (each.set, each.rows | each.columns) for name, each in spec.tables.items()}
    grids |= {f"predictions.{name}.set": (each.set, {}) for name, each in spec.predictions.items()}
    if spec.limit:
        yield partial(control, study, spec.limit.update)
        grids["limit.scenarios"] = {}, spec.limit.scenarios
    if spec.years:
        grids["years.scenarios"] = {}, spec.years.scenarios
    if spec.sensitivity:
        yield partial(study.case, spec.sensitivity.uncertain, "sensitivity.uncertain")
        grids["sensitivity.sweep"] = {}, spec.sensitivity.sweep
    for place, (held, grid) in grids.items():
        yield from (partial(study.case, held | cell, place) for cell in combinations(grid))
