"""Check a [recruitment] table, and find the spawners that each year class comes from."""

from dataclasses import replace

from riskproj.analysis import dates
from riskproj.analysis.model.fits import Fitted, fitted
from riskproj.analysis.model.history import history
from riskproj.analysis.model.level import Level, level
from riskproj.analysis.model.measure import Reading, measure
from riskproj.analysis.model.quantity import ANY, Bounds, Quantity, not_negative, positive
from riskproj.analysis.model.recruitment.keys import RecruitsKeys
from riskproj.analysis.model.recruitment.models import Recruitment
from riskproj.analysis.model.recruitment.variation import Lognormal, Normal, Resampled, Stream
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.recruitment import FROM_HISTORY, HistorySpec, RecruitmentSpec

_CORRELATION = Bounds("an autocorrelation must lie strictly between -1 and 1", -1, 1, open=True)
_RESIDUAL = Bounds("a residual is on the log scale, and must lie between -30 and 30", -30, 30)
_SIGMA = Bounds("sigma must lie between 0 and 10", high=10)
_STEEPNESS = Bounds("the steepness of a Beverton-Holt curve must be above 0.2 and at most 1", 0.2 + 1e-12, 1)
_ANY_STEEPNESS = Bounds("a steepness must be above 0.2 and at most 100", 0.2 + 1e-12, 100)
_RECRUITS = not_negative("recruits")

Spawners = Reading | Level | None
"""Where a year's spawners come from: the timeline, the past, or (None) the very instant of recruitment."""


def recruitment(stock: Stock, name: str, spec: RecruitmentSpec, sharer: str, first_year: int) -> Recruitment:
    """The model `name`, with the random numbers of `sharer`, which are first needed in `first_year`."""
    return stock.scope.once(("recruitment", name, sharer), lambda: _resolve(stock, name, spec, sharer, first_year))


def _resolve(stock: Stock, name: str, spec: RecruitmentSpec, sharer: str, first_year: int) -> Recruitment:
    scope, place = stock.scope, f"recruitment.{name}"
    read = None if spec.spawners is None else measure(stock, spec.spawners, f"{place}.spawners")
    unit, height = read.unit if read else "t", ANY if spec.error == "normal" else _RECRUITS

    def value(key: str, bounds: Bounds) -> Quantity | None:
        return None if getattr(spec, key) is None else scope.quantity(getattr(spec, key), f"{place}.{key}", bounds)

    def biomass(key: str, above_zero: bool = True) -> Level | None:
        given = getattr(spec, key)
        return None if given is None else level(scope, given, f"{place}.{key}", None, above_zero, unit)

    b, fit = biomass("b") or biomass("b0"), None
    if spec.fit:
        if b and (b.variables or any(each.derived for each in filter(None, (b.tonnes, *b.parts)))):
            scope.complain(f"{place}.b", "with a fit, it must be a number or a column, since the fit is made once")
        tables = (each for each in scope.spec.events.values() if isinstance(each, RecruitsKeys) and name in each.models)
        age = min((each.age or 0 for each in tables), default=0)
        fit = fitted(scope, spec.kind, spec.fit, f"{place}.fit", unit, b.known if b else None, age)
    if spec.mean == "geometric" and spec.bias_correction and spec.sigma:
        cause = (
            "a geometric mean is a median, and bias_correction = true lowers it further; false keeps it as the median"
        )
        scope.cautions += scope.doubt(place, f"{place}: {cause}")
    past_bounds = positive("recruits") if spec.mean == "geometric" else _RECRUITS
    past = history(scope, spec.history, f"{place}.history", past_bounds) if spec.history else None
    model = Recruitment(
        name,
        spec,
        scope.origin,
        read,
        scope.by_year(spec.times, f"{place}.times", replace(not_negative("a multiple"), low=height.low), first_year),
        a=fit.quantity("a") if fit else value("a", height) or value("r0", _RECRUITS),
        b=Level("", (fit.quantity("b"),)) if fit else b,
        steepness=value("steepness", _STEEPNESS if spec.kind == "beverton_holt" else _ANY_STEEPNESS),
        shape=tuple(filter(None, [value("c", Bounds("c must lie between 0 and 50", high=50, open=True))])),
        cap=value("max_billions", _RECRUITS),
        added=biomass("spawners_added", above_zero=False),
        fit=fit,
        past=past,
        stages=tuple(_stages(stock, spec, place, sharer, first_year)),
        thresholds=tuple(
            level(scope, each, f"{place}.thresholds[{n}]", unit=unit) for n, each in enumerate(spec.thresholds or (), 1)
        ),
    )
    return replace(model, variation=_variation(scope, model, ("recruitment", name, sharer), first_year))


def _stages(stock: Stock, spec: RecruitmentSpec, place: str, sharer: str, first_year: int) -> list[Recruitment]:
    scope, stages = stock.scope, []
    edges = [each for each in spec.thresholds or () if isinstance(each, float)]
    if edges != sorted(edges):
        scope.complain(f"{place}.thresholds", "must rise")
    for name in spec.models or ():
        found = scope.named("recruitment", name, f"{place}.models")
        if found and (found.kind == "stages" or found.spawners not in (None, spec.spawners)):
            scope.complain(f"{place}.models", f"recruitment.{name} must have no stages, and read the same spawners")
        elif found:
            stages.append(recruitment(stock, name, found, sharer, first_year))
    return stages


def _variation(
    scope: Scope, model: Recruitment, stream: Stream, first_year: int
) -> Lognormal | Resampled | Normal | None:
    spec, place, fit = model.spec, model.place, model.fit
    if model.past and spec.kind in FROM_HISTORY:
        return Resampled(stream, model.past.of, spec.kind == "interpolate")
    if isinstance(spec.ratios, HistorySpec):
        ratios = history(scope, spec.ratios, f"{place}.ratios", not_negative("a ratio"))
        return Resampled(stream, ratios.of, spec.interpolate, ratios.variables)
    if fit and spec.ratios:
        return Resampled(stream, fit.ratios, spec.interpolate)
    if spec.sigma is None and fit is None:
        return None
    if spec.error == "normal":
        sigma = scope.quantity(spec.sigma or 0.0, f"{place}.sigma", not_negative("sigma"))
        return Normal(stream, sigma, scope.quantity(spec.min_billions, f"{place}.min_billions", _RECRUITS))
    return _lognormal(scope, spec, fit, place, stream, first_year)


def _lognormal(
    scope: Scope, spec: RecruitmentSpec, fit: Fitted | None, place: str, stream: Stream, first_year: int
) -> Lognormal:
    def parameter(key: str, bounds: Bounds) -> Quantity:
        if fit and getattr(spec, key) in (None, "fit"):
            return fit.quantity(key)
        return scope.quantity(getattr(spec, key) or 0.0, f"{place}.{key}", bounds)

    gap = first_year - scope.all_ages[0] - fit.years[-1] if fit and spec.last_residual == "fit" else 1
    if gap < 1:
        scope.complain(f"{place}.last_residual", "the fit must end before the first projected year class")
    years = range(first_year, scope.year_of(scope.spec.stock.end) + 1) if spec.deviations else ()
    columns = {year: column for year in years if scope.has(column := f"{spec.deviations}.{year}")}
    if spec.deviations and not columns:
        scope.complain(f"{place}.deviations", f"the draws have no {spec.deviations}.YEAR from {first_year} on")
    return Lognormal(
        stream,
        parameter("sigma", _SIGMA),
        parameter("autocorrelation", _CORRELATION),
        None if spec.last_residual is None else parameter("last_residual", _RESIDUAL),
        first_year,
        gap,
        known={year: scope.quantity(column, f"{place}.deviations", _RESIDUAL) for year, column in columns.items()},
        is_mean=bool(spec.bias_correction),
        fitted_sigma=fit.quantity("sigma") if fit and spec.bias_correction else None,
    )


def spawners_for(stock: Stock, model: Recruitment, month: int, age: int, place: str, early: bool) -> Spawners:
    """Recruits that enter at age A were spawned A years before. If `early`, that may be later in the same year."""
    scope, spec, read = stock.scope, model.spec, model.measure
    if read is None:
        return None
    year = scope.year_of(month) - age
    spawned = read.month_in(year)
    if spawned > month or (spawned == month and read.spec.looks_ahead):
        if not early:
            cause = f"recruits cannot enter on {dates.first_of(month)}, before that year's spawning"
            scope.complain(place, f"{cause}; if your model counts them from then, set before_spawning = true")
        return read.on(spawned, place)
    if spawned == month:
        stock.spawnings.setdefault(month, []).append(read.spec)
        return None
    if spawned >= stock.spec.start:
        return read.on(spawned, place)
    if year in spec.past_spawners_t:
        return level(scope, spec.past_spawners_t[year], f"{model.place}.past_spawners_t.{year}", unit=read.unit)
    stem = spec.past_spawners or (spec.fit.spawners if spec.fit else None)
    if stem and scope.has(f"{stem}.{year}"):
        return Level("", (scope.biomass_kt(f"{stem}.{year}", model.place, not_negative("spawners"), read.unit),))
    scope.complain(
        model.place,
        f"the history of spawners is too short: the recruits of {dates.month_name(month)} were spawned in "
        f"{year}, before the start; give past_spawners_t = {{ {year} = ... }}, or columns in past_spawners",
    )
    return None
