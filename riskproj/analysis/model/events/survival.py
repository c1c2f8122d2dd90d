"""The event [[survival]]: a change in numbers beyond M and F, such as process error."""

from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Self

import numpy as np
from pydantic import model_validator

from riskproj.analysis.engine.inputs import Inputs, Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.at_age import schedule
from riskproj.analysis.model.events.event import Event
from riskproj.analysis.model.noise import WHOLE_STOCK, normal_by_age
from riskproj.analysis.model.quantity import Bounds, Quantity, not_negative, variables_of
from riskproj.analysis.model.schedule import Schedule
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.events import EventSpec
from riskproj.analysis.spec.values import AtAgeByComponent, Flag, Month, Value, key, only_with
from riskproj.arrays import Floats
from riskproj.files.settings import problem
from riskproj.recruitment.variation import lognormal_factor, next_deviation

_SD = Bounds("a standard deviation of logs must lie between 0 and 5", high=5)
_CORRELATION = Bounds("a correlation must lie strictly between -1 and 1", -1, 1, open=True)
_LOG = Bounds("a value on the log scale must lie between -30 and 30", -30, 30)


class SurvivalSpec(EventSpec):
    """A factor on the numbers at age, known or random."""

    on: Month = key("On the first of this month, after ages advance and before recruits enter.")
    factor: AtAgeByComponent = key("Multiply the numbers by this.", 1.0)
    log_sd: AtAgeByComponent = key("And by a lognormal error by age and year, of this long-run spread.", 0.0)
    bias_correction: Flag | None = key("True gives that error a mean of 1; false a median of 1.", None)
    log_mean: AtAgeByComponent = key("Added to its log. Unlike a factor, reference points leave it out.", 0.0)
    autocorrelation: Value = key("Of that error at one age, from each year to the next.", 0.0)
    age_correlation: Value = key("Between neighbouring ages; ages k apart have its k-th power.", 0.0)
    recruitment: str | None = key("That correlation starts from the deviation of this model's recruits.", None)
    last_residual: AtAgeByComponent | None = key("The log of that error in the year before the first.", None)
    shared: Flag = key("All components have the same error.", True)
    before_ageing: Flag = key("Act before ages advance, with the values of the year that ends.", False)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not {"factor", "log_sd"} & self.model_fields_set:
            raise problem("needs a factor, a log_sd or both")
        of_the_error = "bias_correction", "shared", "log_mean", "autocorrelation", "age_correlation", "last_residual"
        only_with(self, "log_sd" in self.model_fields_set, "applies only with a log_sd", *of_the_error)
        only_with(self, self.age_correlation != 0, "applies only with an age_correlation", "recruitment")
        if self.log_sd != 0 and self.bias_correction is None:
            raise problem("choose bias_correction: true gives the error a mean of 1, false a median of 1")
        return self

    def resolve(self, stock: Stock, place: str) -> "Survival":
        scope, components = stock.scope, range(len(stock.scope.components))
        months = [(month, month) for month in scope.repeats(self.on, self.every_year_until, place)]
        if self.before_ageing and (stock.fraction(self.on) or self.on == stock.spec.start):
            scope.complain(f"{place}.before_ageing", "applies only on a date when ages advance")
        if self.recruitment is not None:
            scope.named("recruitment", self.recruitment, f"{place}.recruitment")
            if len(components) > 1:
                scope.complain(f"{place}.recruitment", "applies only to a stock with one component")
        factors = [schedule(scope, self.factor, f"{place}.factor", not_negative("a factor"), c) for c in components]
        log_sds = [schedule(scope, self.log_sd, f"{place}.log_sd", _SD, c) for c in components]
        phase = Phase.BEFORE_AGEING if self.before_ageing else Phase.AFTER_AGEING
        by_year = scope.quantity(self.autocorrelation, f"{place}.autocorrelation", _CORRELATION)
        by_age = scope.quantity(self.age_correlation, f"{place}.age_correlation", _CORRELATION)

        def logs(name: str, given: AtAgeByComponent | None) -> list[Schedule]:
            return [] if given is None else [schedule(scope, given, f"{place}.{name}", _LOG, c) for c in components]

        means, lasts = logs("log_mean", self.log_mean or None), logs("last_residual", self.last_residual)
        return Survival(stock, place, months, components, phase, self, factors, log_sds, by_year, by_age, means, lasts)


@dataclass(frozen=True, eq=False)
class Survival(Event):
    spec: SurvivalSpec
    factors: list[Schedule]
    log_sds: list[Schedule]
    autocorrelation: Quantity
    age_correlation: Quantity
    log_means: list[Schedule]
    last_residuals: list[Schedule]
    """Like `log_means`, empty if there are none."""

    @property
    def _variables(self) -> frozenset[str]:
        correlations = self.autocorrelation, self.age_correlation
        return variables_of(*self.factors, *self.log_sds, *self.log_means, *self.last_residuals, *correlations)

    @property
    def steps(self) -> list[Step]:
        return [Step(month, self.phase, partial(self._apply, month), self._variables) for month, _ in self.months]

    def _apply(self, month: int, run: Run) -> None:
        """N'[a] = N[a] factor[a] exp(log_mean[a] + ε[a]), less σ² / 2 in the exponent with the bias correction."""
        scope, inputs = self.stock.scope, run.inputs
        when = scope.when(month - self.spec.before_ageing)
        for component, factor, log_sd in zip(self.components, self.factors, self.log_sds, strict=True):
            numbers, sigma = run.state.numbers[component] * factor.at(inputs, *when), log_sd.at(inputs, *when)
            if self.log_means:
                numbers = numbers * np.exp(self.log_means[component].at(inputs, *when))
            if np.any(sigma) or self.last_residuals:
                deviation = self._deviation(inputs, component, month, len(numbers))
                numbers = numbers * lognormal_factor(deviation, sigma, bool(self.spec.bias_correction))
            run.state = run.state.with_numbers(component, numbers)

    def _deviation(self, inputs: Inputs, component: int, month: int, ages: int) -> Floats:
        """ε[y] = ρ ε[y − 1] + σ sqrt(1 − ρ²) z[y]. With no last residual, the first is σ z."""
        if self.spec.autocorrelation == 0:
            return self._innovation(inputs, component, month, ages)
        first, correlation = self.months[0][0], self.autocorrelation

        def make(each: int, before: Floats | None, whole: Inputs) -> Floats:
            innovation = self._innovation(whole, component, each, ages)
            if before is None and self.last_residuals:
                before = self.last_residuals[component].at(whole, *self.stock.scope.when(first - 1))
            if before is None:
                return innovation
            return next_deviation(before, np.ones(1), correlation.of(whole), innovation)

        def until(whole: Inputs) -> Floats:
            deviation = None
            for each in range(first, month + 1, 12):
                deviation = whole.cached(
                    (self, component, each), tuple(self._variables), partial(make, each, deviation)
                )
            assert deviation is not None
            return deviation

        return inputs.cached((self, component, month, "taken"), tuple(self._variables), until)

    def _innovation(self, inputs: Inputs, component: int, month: int, ages: int) -> Floats:
        """σ z, where z is standard normal, and AR(1) from each age to the next."""
        scope = self.stock.scope
        sharer = WHOLE_STOCK if self.spec.shared else scope.components[component]
        normal = normal_by_age(inputs, ages, "survival", sharer, month, self.phase.name)
        if self.spec.age_correlation != 0:
            correlation = self.age_correlation.of(inputs)
            if name := self.spec.recruitment:  # the youngest age takes the random number of that year's recruits
                normal = np.vstack(
                    [inputs.normal("recruitment", name, *scope.components, scope.year_of(month)), normal[1:]]
                )
            normal = np.array([*accumulate(normal, lambda z, own: next_deviation(z, np.ones(1), correlation, own))])
        return self.log_sds[component].at(inputs, *scope.when(month - self.spec.before_ageing)) * normal

    def words(self, variables: Variables) -> str:
        parts = ["a factor by age"] * (self.spec.factor != 1) + ["lognormal process error"] * (self.spec.log_sd != 0)
        return f"numbers are multiplied by {' and by '.join(parts) or 1}"

    def assumption(self) -> str | None:
        if self.spec.log_sd != 0 and (self.log_means or self.last_residuals):
            return "Survival has lognormal process error, centred by its log_mean and last residual."
        centre = "mean" if self.spec.bias_correction else "median"
        return f"Survival has lognormal process error, with a {centre} of 1." if self.spec.log_sd != 0 else None
