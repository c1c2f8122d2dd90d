"""Read an analysis file and its draws, and report all their problems at once."""

import hashlib
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from riskproj.analysis.engine.batch import Engine
from riskproj.analysis.engine.inputs import UNSET
from riskproj.analysis.model.events import AnalysisFile
from riskproj.analysis.model.fits import Fitted
from riskproj.analysis.model.model import Model
from riskproj.analysis.model.quantity import ANY
from riskproj.analysis.model.schedule import Schedule
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.document import AnalysisSpec, UnsetSpec, changed, parse
from riskproj.analysis.study import names, sources
from riskproj.analysis.study.ranges import RangeChecker
from riskproj.analysis.study.study import MOST_TRAJECTORIES, Setting, Study
from riskproj.arrays import Floats
from riskproj.draws.table import Draws
from riskproj.errors import InputError, suggest
from riskproj.files.settings import read_toml
from riskproj.progress import progress
from riskproj.rules.general import Rule
from riskproj.threads import in_threads, usual_threads


def load_analysis(
    path: str | PathLike[str],
    draws: object | None = None,
    variables: Mapping[str, float | str] | None = None,
    rules: Mapping[str, Rule] | None = None,
) -> Study:
    """Read an analysis. `draws` replaces its file of draws, and `variables` some of its variables' values."""
    if os.path.isfile(inside := Path(path) / "analysis.toml"):  # noqa: PTH113 (it never raises)
        raise InputError(f"{path}: is a folder; name its analysis file, {inside}")
    with progress("reading the analysis and its draws"):
        return build(Path(path), read_toml(Path(path)), draws, variables or {}, rules or {})


def remembering(study: Study) -> Study:
    """The same analysis, with an engine that keeps its costliest answers."""
    return study if study.engine.remembers else replace(study, engine=replace(study.engine, remembers=True))


def altered(study: Study, changes: Mapping[str, Any], source: str, same_points: bool = False) -> Study:
    """The same analysis with other values at some places of its file. They outrank the variables that were set."""
    data = changed(study.data, changes, source)
    kept = {
        name: value
        for name, value in study.overrides.items()
        if not any(f".variables.{name}." in f".{where}." for where in changes)
    }
    try:
        return build(study.path, data, study.given_draws, kept, study.own_rules, None, study, same_points)
    except InputError as error:
        raise InputError(*(f"{source}: with this change, {problem}" for problem in error.problems)) from None


def build(
    path: Path,
    data: Mapping[str, Any],
    given: object | None,
    changes: Mapping[str, Any],
    rules: Mapping[str, Rule],
    extend: Callable[[Model], None] | None = None,
    like: Study | None = None,
    same_points: bool = False,
) -> Study:
    """Check an analysis file's parsed contents, whose paths are relative to `path`, and read its draws.

    `extend` sees the model first, so that the columns which it names are read and checked with the rest.
    The columns and the fits of a study `like` this one are used again where they are the same.
    With `same_points` its reference points hold too, whatever has become of the catches that they rest on.
    """
    spec = parse(AnalysisFile, data, path)
    scope, opened = Scope(spec, str(path), None, sources.at_age_files(spec, path, given), rules), None
    try:
        opened = (
            sources.reopened(spec, path, given, like.spec, like.sources) if like else sources.opened(spec, path, given)
        )
        scope.draws = opened
    except InputError as error:
        scope.problems += error.problems
    kept = like if same_points else None
    model = Model(scope, kept.model.reference if kept else None)
    scope.defaults_used |= kept.model.scope.defaults_used if kept else {}
    if extend:
        extend(model)
    names.check(model, rules)
    by_member = _by_member(scope)
    own: dict[str, Setting] = {n: UNSET if isinstance(v, UnsetSpec) else v for n, v in spec.variables.items()}
    own |= {name: f"{name} by member" for name in by_member}
    variables = {**own, **_checked_changes(spec, changes, path)}
    _note_columns_behind({n: v for n, v in variables.items() if v != own[n] or v == spec.variables[n]}, scope)

    members = _read(scope, opened, kept.draws.columns if kept else ())
    draws, columns = sources.stacked(spec, members) if members else None, dict[str, Floats]()
    if draws is not None:
        counts = [each.count for each in members]
        columns = {
            **draws.columns,
            **{name: np.broadcast_to(v, draws.count) for name, v in scope.defaults_used.items()},
        }
        columns |= {str(own[name]): np.repeat(values, counts) for name, values in by_member.items()}
    ranges = RangeChecker(str(path), scope.quantities, draws, columns)
    fixed = {name: v if isinstance(v, float | str) else float(v.scenarios()[0][0]) for name, v in variables.items()}
    problems = [*scope.problems, *ranges.of_file_and_draws(), *ranges.of_variables(fixed, "")]
    if problems or draws is None:
        raise InputError(*dict.fromkeys(problems))

    columns = _fits(scope, columns, like)
    read = sources.Sources(members, tuple(scope.at_age_files))
    study = Study(path, data, spec, model, draws, _engine(model, members, columns), variables, ranges, own, read, given)
    wanted = spec.published.fingerprint if spec.published else ""
    return replace(study, is_published=wanted.startswith(f"{draws.count}-") and wanted == fingerprint(study))


def _fits(scope: Scope, columns: Mapping[str, Floats], like: Study | None) -> dict[str, Floats]:
    found, known = dict(columns), like.engine.columns if like else {}
    for fit in scope.made(Fitted):
        is_same = all(columns[name] is known.get(name) for name in (*fit.spawner_columns, *fit.recruit_columns))
        if is_same and fit.fixed_b is None and fit.column("a") in known:
            found |= {name: each for name, each in known.items() if name.startswith(fit.column(""))}
        else:
            found |= fit.compute(found)
    return found


def _engine(model: Model, members: Sequence[Draws], columns: dict[str, Floats]) -> Engine:
    scope, starts = model.scope, list(accumulate((each.count for each in members), initial=0))
    repeats = scope.spec.settings.trajectories_per_draw
    if starts[-1] * repeats > MOST_TRAJECTORIES:
        raise InputError(
            f"{scope.origin}, simulation.trajectories_per_draw: gives {starts[-1] * repeats:,} trajectories, "
            f"above the limit of {MOST_TRAJECTORIES:,}"
        )
    return Engine(
        model.steps,
        model.stock.mortality_from,
        columns,
        trajectories=starts[-1] * repeats,
        repeats=repeats,
        seed=scope.spec.settings.seed,
        ages=len(scope.all_ages),
        has_process_error=any(each.error or each.walk for each in scope.made(Schedule)),
        threads=usual_threads(),
        members=tuple(starts[:-1]),
    )


def fingerprint(study: Study) -> str:
    """Identify the draws by the values that the analysis uses, whatever their file's format or row order."""
    point = study.spec.breakpoint
    used = {**study.draws.columns, "log_weight": study.draws.log_weight}
    columns = {n: v for n, v in sorted(used.items()) if v is not None and not (point and n == point.compare_with)}

    def in_order(name: str) -> bytes:
        return name.encode() + np.sort(columns[name].clip(-1e38, 1e38).astype("<f4") + 0).tobytes()

    digest = hashlib.sha256()
    for each in in_threads(in_order, columns):
        digest.update(each)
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


def _by_member(scope: Scope) -> dict[str, list[float]]:
    """The variables to which some member gives its own value. The other members have the file's."""
    members, values = scope.spec.members, {}
    for member, name in ((member, name) for member, each in members.items() for name in each.variables):
        shared = scope.named("variables", name, f"members.{member}.variables")
        found = [each.variables.get(name, shared) for each in members.values()]
        if shared is not None and all(isinstance(each, float) for each in found):
            values[name] = found
        elif shared is not None:
            scope.complain(
                f"members.{member}.variables.{name}", f"must be in every member, or variables.{name} a number"
            )
    return values


def _note_columns_behind(variables: Mapping[str, Setting], scope: Scope) -> None:
    """A variable may stand for a column, which must then be read too."""
    for name, value in variables.items():
        if not isinstance(value, str) or (value == UNSET and isinstance(scope.spec.variables[name], UnsetSpec)):
            continue
        place = f"variables.{name}"
        uses = [each for each in scope.quantities if name in each.variables]
        column = scope.quantity(value, place, ANY)
        if column.columns != [value]:
            scope.complain(place, f"must be a number without quotes, or the name of one column, but is '{value}'")
        elif any(each.bounds.tonnes for each in uses):
            scope.require_tonnes(value, place)


def _read(scope: Scope, opened: sources.Opened | None, more: Iterable[str]) -> tuple[Draws, ...]:
    named = dict.fromkeys([*(name for each in scope.quantities for name in each.columns), *more])
    try:
        return opened.read([name for name in named if scope.has(name)]) if opened else ()
    except InputError as error:
        scope.problems += error.problems
        return ()
