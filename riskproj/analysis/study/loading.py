"""Read an analysis file and its draws, and report all their problems at once."""

import hashlib
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from riskproj.analysis.engine.batch import Engine, local_cores
from riskproj.analysis.model.fits import Fitted
from riskproj.analysis.model.model import Model
from riskproj.analysis.model.quantity import ANY
from riskproj.analysis.model.schedule import Schedule
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.document import AnalysisSpec, changed, parse
from riskproj.analysis.study import names as references
from riskproj.analysis.study.ranges import RangeChecker
from riskproj.analysis.study.study import MOST_TRAJECTORIES, Setting, Study
from riskproj.arrays import Floats
from riskproj.draws.load import open_draws
from riskproj.draws.table import Draws
from riskproj.errors import InputError, suggest
from riskproj.files.settings import read_toml
from riskproj.rules.general import Rule


def load_analysis(
    path: str | PathLike[str],
    draws: object | None = None,
    variables: Mapping[str, float | str] | None = None,
    rules: Mapping[str, Rule] | None = None,
) -> Study:
    """Read an analysis. `draws` replaces its file of draws, and `variables` some of its variables' values."""
    return build(Path(path), read_toml(Path(path)), draws, variables or {}, rules or {})


def altered(study: Study, changes: Mapping[str, Any], source: str) -> Study:
    """The same analysis with other values at some places of its file."""
    data = changed(study.data, changes, source)
    try:
        return build(study.path, data, study.given_draws, study.overrides, study.own_rules)
    except InputError as error:
        raise InputError(*(f"{source}: with this change, {problem}" for problem in error.problems)) from None


def build(
    path: Path,
    data: Mapping[str, Any],
    given: object | None,
    changes: Mapping[str, Any],
    rules: Mapping[str, Rule],
    extend: Callable[[Model], None] | None = None,
) -> Study:
    """Check an analysis file's parsed contents, whose paths are relative to `path`, and read its draws.

    `extend` sees the model first, so that the columns which it names are read and checked with the rest.
    """
    spec = parse(data, path)
    variables = {**spec.variables, **_checked_changes(spec, changes, path)}
    scope = Scope(spec, str(path), None)
    try:
        scope.draws = open_draws(spec.source, path.parent, given, str(path))
    except InputError as error:
        scope.problems += error.problems
    model = Model(scope, rules)
    if extend:
        extend(model)
    references.check(model, rules)
    _note_columns_behind(variables, scope)

    draws = _read(scope)
    columns: dict[str, Floats] = {}
    if draws is not None:
        constants = {name: np.broadcast_to(value, draws.count) for name, value in scope.defaults_used.items()}
        columns = {**draws.columns, **constants}
    ranges = RangeChecker(str(path), scope.quantities, draws, columns)
    fixed = {name: v if isinstance(v, float | str) else float(v.scenarios()[0][0]) for name, v in variables.items()}
    problems = [*scope.problems, *ranges.of_file_and_draws(), *ranges.of_variables(fixed, "")]
    if problems or draws is None:
        raise InputError(*problems)

    repeats = spec.settings.trajectories_per_draw
    if draws.count * repeats > MOST_TRAJECTORIES:
        raise InputError(
            f"{path}, simulation.trajectories_per_draw: gives {draws.count * repeats:,} trajectories, "
            f"above the limit of {MOST_TRAJECTORIES:,}"
        )
    for fit in scope.made(Fitted):
        columns.update(fit.compute(columns))
    engine = Engine(
        model.steps,
        model.stock.mortality_from,
        columns,
        trajectories=draws.count * repeats,
        repeats=repeats,
        seed=spec.settings.seed,
        ages=len(scope.all_ages),
        has_process_error=any(each.error for each in scope.made(Schedule)),
        threads=min(local_cores(), 4),
    )
    study = Study(path, data, spec, model, draws, engine, variables, ranges, rules, given)
    wanted = spec.published.fingerprint if spec.published else ""
    return replace(study, is_published=wanted.startswith(f"{draws.count}-") and wanted == fingerprint(study))


def fingerprint(study: Study) -> str:
    """Identify the draws by the values that the analysis uses, whatever their file's format or row order."""
    point = study.spec.breakpoint
    used = {**study.draws.columns, "log_weight": study.draws.log_weight}
    digest = hashlib.sha256()
    for name, values in sorted(used.items()):
        if values is not None and not (point and name == point.compare_with):
            digest.update(name.encode() + np.sort(values.clip(-1e38, 1e38).astype("<f4") + 0).tobytes())
    return f"{study.draws.count}-{digest.hexdigest()[:16]}"


def _checked_changes(spec: AnalysisSpec, changes: Mapping[str, Any], path: Path) -> dict[str, Setting]:
    checked = dict(changes)
    for name, value in changes.items():
        if name not in spec.variables:
            raise InputError(f"{path}: cannot set '{name}': there is no such variable{suggest(name, spec.variables)}")
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            checked[name] = float(value)
        elif not isinstance(value, str):
            raise InputError(f"{path}: cannot set {name} to {value}: give a finite number or the name of a column")
    return checked


def _note_columns_behind(variables: Mapping[str, Setting], scope: Scope) -> None:
    """A variable may stand for a column, which must then be read too."""
    for name, value in variables.items():
        if not isinstance(value, str):
            continue
        place = f"variables.{name}"
        uses = [each for each in scope.quantities if name in each.variables]
        column = scope.quantity(value, place, ANY)
        if [term.name for term in column.terms if not term.is_variable] != [value]:
            scope.complain(place, f"must be a number without quotes, or the name of one column, but is '{value}'")
        elif any(each.bounds.tonnes for each in uses):
            scope.require_tonnes(value, place)


def _read(scope: Scope) -> Draws | None:
    if scope.draws is None:
        return None
    named = dict.fromkeys(term.name for each in scope.quantities for term in each.terms if not term.is_variable)
    try:
        return scope.draws.read([name for name in named if scope.has(name)])
    except InputError as error:
        scope.problems += error.problems
        return None
