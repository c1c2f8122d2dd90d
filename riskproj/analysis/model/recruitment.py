"""A [recruitment] table: how many recruits a year brings."""

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.fits import fitted
from riskproj.analysis.model.history import history
from riskproj.analysis.model.level import Level, level
from riskproj.analysis.model.measure import Reading, measure
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative, variables_of
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.recruitment import RecruitmentSpec
from riskproj.arrays import Floats
from riskproj.recruitment import variation
from riskproj.recruitment.curves import CURVES

_CORRELATION = Bounds("an autocorrelation must lie strictly between -1 and 1", -1, 1, open=True)
_RESIDUAL = Bounds("a residual is on the log scale, and must lie between -30 and 30", -30, 30)
_SIGMA = Bounds("sigma must lie between 0 and 10", high=10)

Spawners = Reading | Level | None
"""Where a year's spawners come from: the timeline, the past, or (None) the very instant of recruitment."""


class Recruitment:
    """One model for one component. `first_year` is the first year in which any model recruits to it."""

    def __init__(self, stock: Stock, name: str, spec: RecruitmentSpec, component: int, first_year: int) -> None:
        scope, place = stock.scope, f"recruitment.{name}"
        self.stock, self.name, self.spec, self.place, self.first_year = stock, name, spec, place, first_year
        self._stream = "recruitment", name, scope.components[component]
        self.curve = CURVES.get(spec.kind)
        self.fit = fitted(scope, spec.kind, spec.fit, f"{place}.fit") if spec.fit else None
        self.measure = None if spec.spawners is None else measure(stock, spec.spawners, f"{place}.spawners")
        self.past = spec.history and history(scope, spec.history, f"{place}.history", not_negative("recruits"))

        def parameter(key: str, bounds: Bounds) -> Quantity:
            if self.fit and getattr(spec, key) in (None, "fit"):
                return self.fit.quantity(key)
            return scope.quantity(getattr(spec, key) or 0.0, f"{place}.{key}", bounds)

        self.a, self.sigma = parameter("a", not_negative("recruits")), parameter("sigma", _SIGMA)
        self.autocorrelation = parameter("autocorrelation", _CORRELATION)
        self.last_residual = None if spec.last_residual is None else parameter("last_residual", _RESIDUAL)
        self.b = Level("", (self.fit.quantity("b"),)) if self.fit else None
        if spec.b is not None:
            self.b = level(scope, spec.b, f"{place}.b", above_zero=True)
        self._gap = 1
        if self.fit and spec.last_residual == "fit":
            self._gap = first_year - scope.all_ages[0] - self.fit.years[-1]
            if self._gap < 1:
                scope.complain(f"{place}.last_residual", "the fit must end before the first projected year class")
        self._noise = variables_of(self.sigma, self.autocorrelation, self.last_residual)
        self.variables = self._noise | variables_of(self.a, self.b, self.past, self.measure)

    def spawners_for(self, month: int, place: str) -> Spawners:
        """Recruits that enter at age A were spawned A years before."""
        scope, spec = self.stock.scope, self.spec
        if self.measure is None:
            return None
        year = scope.year_of(month) - scope.all_ages[0]
        spawned = self.measure.month_in(year)
        if spawned > month or (spawned == month and self.measure.spec.looks_ahead):
            scope.complain(place, f"recruits cannot enter on {dates.first_of(month)}, before that year's spawning")
        if spawned >= self.stock.spec.start:
            return None if spawned >= month else self.measure.on(spawned, place)
        if year in spec.past_spawners_t:
            return level(scope, spec.past_spawners_t[year], f"{self.place}.past_spawners_t.{year}")
        stem = spec.past_spawners or (spec.fit.spawners if spec.fit else None)
        if stem and scope.has(f"{stem}.{year}"):
            return Level("", (scope.biomass_kt(f"{stem}.{year}", self.place, not_negative("spawners")),))
        scope.complain(
            self.place,
            f"the history of spawners is too short: the recruits of {dates.month_name(month)} were spawned in "
            f"{year}, before the start; give past_spawners_t = {{ {year} = ... }}, or columns in past_spawners",
        )
        return None

    def recruits(self, run: Run, year: int, spawners: Spawners) -> Floats:
        """Billions of recruits in each trajectory."""
        inputs = run.inputs
        if self.past:
            pick = variation.resampled if self.spec.kind == "resample" else variation.interpolated
            return pick(self.past.of(inputs), inputs.uniform(*self._stream, year))
        expected = self.a.of(inputs)
        if self.curve and self.b and self.measure:
            if spawners is None:
                biomass = self.measure.now(run)
            else:
                biomass = run[spawners] if isinstance(spawners, Reading) else spawners.of(run)
            expected = self.curve.recruits(biomass, expected, self.b.of(run))
        for earlier in range(self.first_year, year):  # in order, so that no recursion runs deep
            self._deviation(inputs, earlier)
        correct = bool(self.spec.bias_correction)
        return expected * variation.lognormal_factor(self._deviation(inputs, year), self.sigma.of(inputs), correct)

    def words(self) -> str:
        if self.past:
            return f"{self.spec.kind}d from {len(self.past.years)} past values"
        what = f"a {self.curve.label} curve" if self.curve else "a constant"
        if self.fit:
            what += f" fitted to each draw's {self.fit.years[0]} to {self.fit.years[-1]}"
        if self.spec.sigma == 0:
            return f"from {what}, without error"
        return (
            f"from {what}, with lognormal error {'about its mean' if self.spec.bias_correction else 'about its median'}"
        )

    def _deviation(self, inputs: Inputs, year: int) -> Floats:
        def make(whole: Inputs) -> Floats:
            correlation = self.autocorrelation.of(whole)
            if year > self.first_year:
                previous = self._deviation(whole, year - 1)
            elif self.last_residual is None:
                previous, correlation = np.zeros(1), np.zeros(1)  # start from the long-run distribution
            else:
                previous, correlation = self.last_residual.of(whole), correlation**self._gap
            normal = whole.normal(*self._stream, year)
            return variation.next_deviation(previous, self.sigma.of(whole), correlation, normal)

        return inputs.cached((self, year), tuple(self._noise), make)
