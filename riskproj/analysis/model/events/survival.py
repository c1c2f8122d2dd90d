"""The event [[survival]]: a change in numbers beyond M and F, such as process error."""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from pydantic import model_validator

from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.at_age import schedule
from riskproj.analysis.model.events.event import Event
from riskproj.analysis.model.noise import WHOLE_STOCK, normal_by_age
from riskproj.analysis.model.quantity import Bounds, not_negative, variables_of
from riskproj.analysis.model.schedule import Schedule
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.events import EventSpec
from riskproj.analysis.spec.values import AtAgeByComponent, Flag, Month, key, only_with
from riskproj.files.settings import problem
from riskproj.recruitment.variation import lognormal_factor

_SD = Bounds("a standard deviation of logs must lie between 0 and 5", high=5)


class SurvivalSpec(EventSpec):
    """A factor on the numbers at age, known or random."""

    on: Month = key("On the first of this month, after ages advance and before recruits enter.")
    factor: AtAgeByComponent = key("Multiply the numbers by this.", 1.0)
    log_sd: AtAgeByComponent = key("And by a lognormal error, independent by age and year.", 0.0)
    bias_correction: Flag | None = key("True gives that error a mean of 1; false a median of 1.", None)
    shared: Flag = key("All components have the same error.", True)
    before_ageing: Flag = key("Act before ages advance, with the values of the year that ends.", False)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not {"factor", "log_sd"} & self.model_fields_set:
            raise problem("needs a factor, a log_sd or both")
        only_with(self, "log_sd" in self.model_fields_set, "applies only with a log_sd", "bias_correction", "shared")
        if self.log_sd != 0 and self.bias_correction is None:
            raise problem("choose bias_correction: true gives the error a mean of 1, false a median of 1")
        return self

    def resolve(self, stock: Stock, place: str) -> "Survival":
        scope, components = stock.scope, range(len(stock.scope.components))
        months = [(month, month) for month in scope.repeats(self.on, self.every_year_until, place)]
        if self.before_ageing and (stock.fraction(self.on) or self.on == stock.spec.start):
            scope.complain(f"{place}.before_ageing", "applies only on a date when ages advance")
        factors = [schedule(scope, self.factor, f"{place}.factor", not_negative("a factor"), c) for c in components]
        log_sds = [schedule(scope, self.log_sd, f"{place}.log_sd", _SD, c) for c in components]
        phase = Phase.BEFORE_AGEING if self.before_ageing else Phase.AFTER_AGEING
        return Survival(stock, place, months, components, phase, self, factors, log_sds)


@dataclass(frozen=True, eq=False)
class Survival(Event):
    spec: SurvivalSpec
    factors: list[Schedule]
    log_sds: list[Schedule]

    @property
    def steps(self) -> list[Step]:
        variables = variables_of(*self.factors, *self.log_sds)
        return [Step(month, self.phase, partial(self._apply, month), variables) for month, _ in self.months]

    def _apply(self, month: int, run: Run) -> None:
        """N'[a] = N[a] factor[a] exp(σ[a] z[a]), less σ² / 2 in the exponent with the bias correction."""
        scope, inputs = self.stock.scope, run.inputs
        when = scope.when(month - self.spec.before_ageing)
        for component, factor, log_sd in zip(self.components, self.factors, self.log_sds, strict=True):
            numbers, sigma = run.state.numbers[component] * factor.at(inputs, *when), log_sd.at(inputs, *when)
            if np.any(sigma):
                sharer = WHOLE_STOCK if self.spec.shared else scope.components[component]
                normal = normal_by_age(inputs, len(numbers), "survival", sharer, month, self.phase.name)
                numbers = numbers * lognormal_factor(sigma * normal, sigma, bool(self.spec.bias_correction))
            run.state = run.state.with_numbers(component, numbers)

    def words(self, variables: Variables) -> str:
        parts = ["a factor by age"] * (self.spec.factor != 1) + ["lognormal process error"] * (self.spec.log_sd != 0)
        return f"numbers are multiplied by {' and by '.join(parts) or 1}"

    def assumption(self) -> str | None:
        centre = "mean" if self.spec.bias_correction else "median"
        return f"Survival has lognormal process error, with a {centre} of 1." if self.spec.log_sd != 0 else None
