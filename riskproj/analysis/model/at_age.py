"""Resolve a value by age: a number, a list, a stem of columns, an [at_age] table or a name in the at_age_file."""

from dataclasses import replace

import numpy as np

from riskproj.analysis.model.at_age_file import AtAgeFile
from riskproj.analysis.model.noise import ProcessError, RandomWalk
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative
from riskproj.analysis.model.row import FixedRow, MeanRow, Row
from riskproj.analysis.model.schedule import Rows, Schedule, in_force
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.spec.stock import AtAgeSpec, WalkSpec
from riskproj.analysis.spec.values import RawAtAge
from riskproj.errors import suggest

_ZERO = Quantity(0.0)
_MULTIPLE = not_negative("a multiple")
_STEP = Bounds("the sd of a step in logs must lie between 0 and 5", high=5)


def schedule(
    scope: Scope,
    given: RawAtAge | dict[str, RawAtAge],
    place: str,
    bounds: Bounds,
    component: int,
    ages: range | None = None,
) -> Schedule:
    """Build one component's values. Only the columns of `ages` are needed, and callers use no other rows."""
    raw, place = scope.entry(given, component, place, 0.0)
    if not (isinstance(raw, str) and scope.is_at_age(raw)):
        return Schedule(({(0, None): row(scope, raw, place, bounds, component, ages or scope.all_ages)},))
    scope.at_age_used.add(raw)
    spec = scope.spec.at_age.get(raw) or AtAgeSpec.model_validate({})
    named = scope.once(("at_age", raw, component), lambda: _named(scope, raw, spec, component))
    scope.once(("bounds", named, bounds), lambda: _hold_within(scope, raw, named, bounds))
    if (named.error or named.walk) and not spec.scale_to_one and (spec.max or np.inf) > bounds.high:
        cure = "it cannot take a random walk" if named.walk else f"its process error needs max = {bounds.high:g}"
        scope.complain(f"at_age.{raw}", f"{bounds.rule}, so {cure}")
    return named


def check_unused(scope: Scope) -> None:
    """A table without values adds to rows of the at_age_file, so a misspelt name would lose what it adds."""
    filed = dict.fromkeys(name for file in scope.at_age_files for name in file.lines)
    for name, spec in scope.spec.at_age.items():
        has_values = any(each is not None for each in (spec.values, spec.by_year, spec.by_season))
        if not (has_values or name in filed or name in scope.at_age_used):
            scope.complain(f"at_age.{name}", f"has no values, here or in an at_age_file{suggest(name, filed)}")


def row(scope: Scope, raw: RawAtAge, place: str, bounds: Bounds, component: int, ages: range) -> Row:
    name = scope.components[component]
    if not isinstance(raw, tuple):
        by_age = [[f".{name}.{age}" for age in ages], [f".{age}" for age in ages]]
        found = scope.quantities_by(raw, place, bounds, [*by_age, [f".{name}"] * len(ages), [""] * len(ages)], ages)
        _note_older(scope, found[-1], ages[-1], place)
    else:
        if len(raw) == len(scope.all_ages):
            ages = scope.all_ages
        elif len(raw) != len(ages):
            scope.complain(place, f"has {len(raw)} values, but ages {ages[0]} to {ages[-1]} need {len(ages)}")
        found = [scope.quantity(each, f"{place}[{i + 1}]", bounds, (f".{name}", "")) for i, each in enumerate(raw)]
    by_age_found = dict(zip(ages, found, strict=False))
    return Row(tuple(by_age_found.get(age, _ZERO) for age in scope.all_ages))


def _note_older(scope: Scope, last: Quantity, age: int, place: str) -> None:
    oldest = scope.all_ages[-1]
    for column in (name for name in last.columns if name.endswith(f".{age}") and name not in last.text):
        if scope.draws and scope.has(beyond := f"{column.rpartition('.')[0]}.{oldest + 1}"):
            cause = f"the stock's ages end at {oldest}, so '{beyond}' is passed over; are its columns off by one age?"
            scope.cautions += scope.doubt(place, f"{place}: {cause} (`offset` in [[draws.map]] shifts them)")


def _named(scope: Scope, name: str, spec: AtAgeSpec, component: int) -> Schedule:
    place, every = f"at_age.{name}", scope.all_ages
    given = _written(scope, name, spec, component)
    if in_files := [file for file in scope.at_age_files if name in file.lines]:
        if given:
            scope.complain(place, f"has values, and so has {in_files[0].lines[name][0].place}; keep one of the two")
        members = [(_filed(scope, file, name, component), file.last_year) for file in scope.at_age_files]
    else:
        if not given:
            scope.complain(
                place, f"needs exactly one of values, by_year, by_season, or rows of '{name}' in at_age_file"
            )
        members = [(given or _nothing(scope), max(spec.by_year or [0]))]
    times = None if spec.times is None else row(scope, spec.times, f"{place}.times", _MULTIPLE, component, every)
    error = None
    if spec.cv is not None:
        cv = row(scope, spec.cv, f"{place}.cv", not_negative("a CV"), component, every)
        yearly, correlation = spec.redraw == "year", spec.correlation or 0.0
        error = ProcessError(name, scope.components[component], cv, yearly, spec.max, correlation)
    walk = _walk(scope, name, spec.random_walk, component) if spec.random_walk else None
    means = tuple(_averaged(scope, rows, last, spec, place) for rows, last in members)
    made = Schedule(means, times, error, walk, spec.scale_to_one)
    if spec.max is not None:
        _hold_within(scope, name, made, Bounds(f"a mean must lie between 0 and its max, {spec.max:g}", high=spec.max))
    return made


def _written(scope: Scope, name: str, spec: AtAgeSpec, component: int) -> Rows:
    place, first_year = f"at_age.{name}", scope.year_of(scope.spec.stock.start)
    if spec.by_year and min(spec.by_year) > first_year:
        scope.complain(f"{place}.by_year", f"must start with the first year, {first_year}")
    if spec.by_season is not None and len(spec.by_season) != len(scope.seasons):
        scope.complain(f"{place}.by_season", f"has {len(spec.by_season)}, but stock.seasons has {len(scope.seasons)}")
    given: dict[tuple[int, int | None], tuple[RawAtAge, str]] = {
        **({} if spec.values is None else {(0, None): (spec.values, f"{place}.values")}),
        **{(year, None): (raw, f"{place}.by_year.{year}") for year, raw in (spec.by_year or {}).items()},
        **{(0, n): (raw, f"{place}.by_season[{n + 1}]") for n, raw in enumerate(spec.by_season or ())},
    }
    return {key: row(scope, *each, not_negative(name), component, scope.all_ages) for key, each in given.items()}


def _filed(scope: Scope, file: AtAgeFile, name: str, component: int) -> Rows:
    """A line of the component itself comes before one of every component."""
    mine, first_year = scope.components[component], scope.year_of(scope.spec.stock.start)
    lines = [line for owner in (None, mine) for line in file.lines.get(name, ()) if line.component == owner]
    rows: Rows = {
        (line.year or 0, line.season and line.season - 1): FixedRow((), line.values, line.place) for line in lines
    }
    for season in range(len(scope.seasons)):
        if in_force(rows, first_year, season) is None:
            which = f" of {mine}" * (len(scope.components) > 1) + f" in season {season + 1}" * (len(scope.seasons) > 1)
            scope.problems.append(f"{file.source}: has no {name}{which} for {first_year} or before")
            return _nothing(scope)
    return rows


def _nothing(scope: Scope) -> Rows:
    return {(0, None): Row((_ZERO,) * len(scope.all_ages))}


def _averaged(scope: Scope, rows: Rows, last_given: int, spec: AtAgeSpec, place: str) -> Rows:
    if spec.average is None:
        return rows
    years, is_seasonal = range(spec.average[0], spec.average[1] + 1), any(season is not None for _, season in rows)
    since = spec.average_from or max(years[-1], *(year for year, _ in rows)) + 1
    result = {key: each for key, each in rows.items() if key[0] < since}
    for season in range(len(scope.seasons)) if is_seasonal else [None]:
        found = [each for year in years if (each := in_force(rows, year, season))]
        if len(found) < len(years) or years[-1] > last_given:
            scope.complain(f"{place}.average", f"must lie within the years given, {min(rows)[0]} to {last_given}")
            return rows
        result[since, season] = MeanRow(tuple(q for each in found for q in each.quantities), found)
    return result


def _hold_within(scope: Scope, name: str, named: Schedule, bounds: Bounds) -> None:
    """Each use of a named quantity checks its values against the bounds of that use."""
    for each in named.rows:
        if named.times and not isinstance(each, MeanRow):
            own = [Quantity(value) for value in each.values] if isinstance(each, FixedRow) else each.quantities
            scope.quantities += [
                Quantity(mean.factor * times.factor, mean.terms + times.terms, bounds, times.place, f"{name} * times")
                for mean, times in zip(own, named.times.quantities, strict=True)
            ]
        elif isinstance(each, FixedRow):
            for at in np.flatnonzero(~bounds.hold(each.values))[:1]:
                value, age = each.values[at], scope.all_ages[at]
                scope.problems.append(f"{each.place}: {name} at age {age} is {value:g}; {bounds.broken_by(value)}")
        elif not isinstance(each, MeanRow):
            scope.quantities += [replace(quantity, bounds=bounds) for quantity in each.quantities]


def _walk(scope: Scope, name: str, spec: WalkSpec, component: int) -> RandomWalk | None:
    place, count = f"at_age.{name}.random_walk", len(scope.all_ages)
    covariance = np.where(np.eye(count), 1.0, spec.correlation)
    if spec.covariance is not None:
        if [len(each) for each in spec.covariance] != [count] * count:
            scope.complain(f"{place}.covariance", f"needs {count} rows of {count} values, one for each age")
            return None
        covariance = np.array(spec.covariance)
    sizes, directions = np.linalg.eigh(covariance)
    if not np.allclose(covariance, covariance.T) or sizes[0] < -1e-4 * sizes[-1] or sizes[-1] > 25 * count:
        cause = "must be symmetric, give no combination of ages a negative variance, and be on the log scale"
        scope.complain(f"{place}.covariance", cause)
    root = (
        directions * np.sqrt(np.where(sizes > 1e-12 * abs(sizes[-1]), sizes, 0))
    ) @ directions.T  # one root on any machine
    sd = row(scope, 1.0 if spec.sd is None else spec.sd, f"{place}.sd", _STEP, component, scope.all_ages)
    return RandomWalk(name, scope.year_of(scope.spec.stock.start), root, sd)
