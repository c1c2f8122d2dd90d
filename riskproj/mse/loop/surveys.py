"""Invent surveys: I = bias × truth × exp(σ z), with σ² = ln(1 + CV²) + extra_sd² and z standard normal.

Each component has its own z, and the survey of the whole stock is the sum over components. So rules with one TAC
and with two are given the same surveys.
"""

from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.measure import Measure, measure
from riskproj.analysis.model.quantity import Bounds, Quantity, positive
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.stock import BiomassSpec
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.mse.loop.rules import WHOLE
from riskproj.mse.spec import ErrorSpec, SurveySpec
from riskproj.recruitment.variation import log_sd, lognormal_factor, resampled

CV = Bounds("a CV is a fraction such as 0.35, not a percentage, and cannot be negative", high=5)
_SD = Bounds("a standard deviation of logs must lie between 0 and 5", high=5)


class Observer:
    """A survey's bias and error in one component."""

    def __init__(self, stock: Stock, spec: ErrorSpec, component: int, place: str) -> None:
        scope, name = stock.scope, stock.scope.components[component]
        self._stream = "closed loop", place.rpartition(".")[2], name
        self.bias, self.cv, self.extra_sd = (
            scope.quantity(getattr(spec, key), f"{place}.{key}", bounds, (f".{name}", ""))
            for key, bounds in (("bias", positive("a survey bias")), ("cv", CV), ("extra_sd", _SD))
        )

    def sees(self, truth: Floats, run: Run, year: int) -> Floats:
        inputs = run.inputs
        sigma = np.sqrt(np.log1p(self.cv.of(inputs) ** 2) + self.extra_sd.of(inputs) ** 2)
        return self.bias.of(inputs) * truth * np.exp(sigma * inputs.normal(*self._stream, year))


class BiomassSurvey:
    """Its areas are its components, or else those of its split."""

    def __init__(self, stock: Stock, spec: SurveySpec, years: int, place: str) -> None:
        scope, whole = stock.scope, measure(stock, spec.of, f"{place}.of")
        self.spec, self.components, self.unit, self._whole = spec, whole.components, whole.unit, whole.spec
        names = [scope.components[c] for c in self.components]
        self.areas = list(spec.split) or names
        self._measures = [
            Measure(stock, whole.spec.model_copy(update={"component": (name,)}), whole.place, None) for name in names
        ]
        for each in self._measures:  # the parts leave out a new year class just when the whole does
            each.spawnings = whole.spawnings
        self._observers = [Observer(stock, spec, c, place) for c in self.components]
        first = scope.on_timeline(spec.on, f"{place}.on")
        self.months = [first + 12 * year for year in range(years)]
        self.steps = [_Sighting(self, number).step() for number in range(years)]
        if spec.split and len(scope.components) > 1:
            scope.complain(f"{place}.split", "is for a single stock; here each component has its own survey")
        given = set(spec.first_t) if isinstance(spec.first_t, dict) else set(self.areas[:1])
        if spec.first_t is not None and given != set(self.areas):
            scope.complain(f"{place}.first_t", f"needs one entry for each of {', '.join(self.areas)}")

    def counted_in(self, area: str) -> BiomassSpec:
        return self._whole if area == WHOLE or self.spec.split else self._measures[self.areas.index(area)].spec

    def truth(self, number: int, run: Run) -> Floats:
        """The tonnes that were there to be seen, by component."""
        return run[_Sighting(self, number)][: len(self.components)]

    def seen(self, area: str, number: int, run: Run) -> Floats:
        rows = run[_Sighting(self, number)][len(self.components) :]
        return rows.sum(axis=0) if area == WHOLE else rows[self.areas.index(area)].copy()

    def observe(self, area: str, number: int, run: Run, count_t: Floats | None) -> Floats:
        """What a rule is given: the survey, or for one that looks ahead, the coming count with the survey's error."""
        seen = self.seen(area, number, run)
        if count_t is None:
            return seen
        truth = self.truth(number, run)
        there = truth.sum(axis=0) if area == WHOLE or self.spec.split else truth[self.areas.index(area)]
        return np.divide(count_t * seen, there, out=np.zeros_like(seen), where=there > 0)

    def split(self, seen: list[Floats], number: int, run: Run) -> list[Floats]:
        """From components to areas. A single stock is split as in one past year, drawn at random."""
        if not self.spec.split:
            return seen
        past, uniform = np.array(list(self.spec.split.values())), run.inputs.uniform("closed loop", "split", number)
        return [seen[0] * resampled(shares[:, None], uniform) for shares in past / past.sum(axis=0)]

    def sight(self, number: int, run: Run) -> Floats:
        truth = [each.now(run, look_ahead=False) * TONNES_PER_KT for each in self._measures]
        if number == 0 and (first := self.spec.first_t) is not None:
            real = first if isinstance(first, dict) else {self.areas[0]: first}
            return np.array([*truth, *(np.full(run.inputs.size, real[area]) for area in self.areas)])
        seen = [observer.sees(each, run, number) for observer, each in zip(self._observers, truth, strict=True)]
        return np.array([*truth, *self.split(seen, number, run)])


@dataclass(frozen=True)
class _Sighting:
    """The key of one survey's record: the truth in each component, and then the result in each area."""

    survey: BiomassSurvey
    number: int

    def step(self) -> Step:
        def apply(run: Run) -> None:
            run.records[self] = self.survey.sight(self.number, run)

        return Step(self.survey.months[self.number], Phase.MEASURE, apply, gives=(self,))


def noise(cv: Quantity, run: Run, stream: str, year: int) -> Floats:
    """A lognormal factor with a mean of 1."""
    sigma = log_sd(cv.of(run.inputs))
    if not sigma.any():
        return np.ones(1)
    return lognormal_factor(sigma * run.inputs.normal("closed loop", stream, year), sigma, bias_correction=True)
