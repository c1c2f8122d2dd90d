"""Invent surveys: I = bias × truth × exp(σ z), with σ² = ln(1 + CV²) + extra_sd² and z standard normal.

Each component has its own z, and the survey of the whole stock is the sum over components. So rules with one TAC
and with two are given the same surveys.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.measure import Measure, measure
from riskproj.analysis.model.quantity import Bounds, positive
from riskproj.analysis.model.stock import Stock
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.mse.loop.history import ByArea, Year, with_total
from riskproj.mse.spec import ErrorSpec, SurveySpec
from riskproj.recruitment.variation import resampled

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
        self.spec, self.components = spec, whole.components
        names = [scope.components[c] for c in self.components]
        self.areas = list(spec.split) or names
        self._measures = [
            Measure(stock, whole.spec.model_copy(update={"component": (name,)}), whole.place, None) for name in names
        ]
        self._observers = [Observer(stock, spec, c, place) for c in self.components]
        first = scope.on_timeline(spec.on, f"{place}.on")
        self.months = [first + 12 * year for year in range(years)]
        if whole.spec.looks_ahead:
            scope.complain(f"{place}.of", "counts deaths that are still to come, which no survey can see")
        if spec.split and len(scope.components) > 1:
            scope.complain(f"{place}.split", "is for a single stock; here each component has its own survey")
        given = set(spec.first_t) if isinstance(spec.first_t, dict) else set(self.areas[:1])
        if spec.first_t is not None and given != set(self.areas):
            scope.complain(f"{place}.first_t", f"needs one entry for each of {', '.join(self.areas)}")

    def steps(self, years: Sequence[Year]) -> Iterator[Step]:
        for number, month in enumerate(self.months):
            yield Step(month, Phase.MEASURE, partial(self._survey, years[number], number))

    def by_area(self, seen: list[Floats], run: Run, number: int) -> ByArea:
        """From what is seen of each component. A single stock is split as in one past year, drawn at random."""
        if self.spec.split:
            past = np.array(list(self.spec.split.values()))
            uniform = run.inputs.uniform("closed loop", "split", number)
            seen = [seen[0] * resampled(shares[:, None], uniform) for shares in past / past.sum(axis=0)]
        return with_total(dict(zip(self.areas, seen, strict=True)))

    def _survey(self, year: Year, number: int, run: Run) -> None:
        year.surveyed_t = np.array([each.now(run) * TONNES_PER_KT for each in self._measures])
        if number == 0 and (first := self.spec.first_t) is not None:
            real = first if isinstance(first, dict) else {self.areas[0]: first}
            year.survey_t = with_total({area: np.full(run.inputs.size, real[area]) for area in self.areas})
        else:
            seen = [each.sees(truth, run, number) for each, truth in zip(self._observers, year.surveyed_t, strict=True)]
            year.survey_t = self.by_area(seen, run, number)
