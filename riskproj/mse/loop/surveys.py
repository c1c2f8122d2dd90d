"""Invent surveys: I = bias × truth × exp(σ z), with σ² = ln(1 + CV²) + extra_sd² and z standard normal.

Each component has its own z, and the survey of the whole stock is the sum over components. So rules with one TAC
and with two are given the same surveys.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.measure import Measure, measure
from riskproj.analysis.model.quantity import Bounds, positive
from riskproj.analysis.model.stock import Stock
from riskproj.arrays import TONNES_PER_KT, Floats
from riskproj.mse.spec import ErrorSpec, RecruitSurveySpec, SurveySpec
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
    """Records `survey_t`, and `survey_t.AREA` for each of its components or else each area of its split."""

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
        self.steps = [Step(first + 12 * year, Phase.MEASURE, partial(self._survey, year)) for year in range(years)]
        if whole.spec.looks_ahead:
            scope.complain(f"{place}.of", "counts deaths that are still to come, which no survey can see")
        if spec.split and len(scope.components) > 1:
            scope.complain(f"{place}.split", "is for a single stock; here each component has its own survey")
        given = set(spec.first_t) if isinstance(spec.first_t, dict) else set(self.areas[:1])
        if spec.first_t is not None and given != set(self.areas):
            scope.complain(f"{place}.first_t", f"needs one entry for each of {', '.join(self.areas)}")

    def shares(self, run: Run, year: int) -> Floats:
        """Each area's share of a single stock, from one past year drawn at random."""
        past = np.array(list(self.spec.split.values()))
        uniform = run.inputs.uniform("closed loop", "split", year)
        return np.array([resampled(row[:, None], uniform) for row in past / past.sum(axis=0)])

    def _survey(self, year: int, run: Run) -> None:
        truth = [each.now(run) * TONNES_PER_KT for each in self._measures]
        seen = [observer.sees(each, run, year) for observer, each in zip(self._observers, truth, strict=True)]
        if self.spec.split:
            seen = list(seen[0] * self.shares(run, year))
        if year == 0 and (first := self.spec.first_t) is not None:
            seen = [np.full(run.inputs.size, first[a] if isinstance(first, dict) else first) for a in self.areas]
        run.records["surveyed biomass", year] = np.array(truth)
        _record(run, "survey_t", year, self.areas, seen)


class RecruitSurvey:
    """Records `recruits_bn` and `recruits_bn.AREA`: the fish of age 0 that are seen in May."""

    def __init__(self, stock: Stock, spec: RecruitSurveySpec, november: BiomassSurvey, place: str) -> None:
        self._november = november
        self._observers = {c: Observer(stock, spec, c, place) for c in november.components}
        self.months = [step.month + 6 + spec.months_after_1_may for step in november.steps]
        self.steps = [Step(month, Phase.MEASURE, partial(self._survey, y)) for y, month in enumerate(self.months)]
        if stock.scope.all_ages[0] != 0:
            stock.scope.complain(place, "counts fish of age 0, which the stock does not have")

    def _survey(self, year: int, run: Run) -> None:
        seen = [observer.sees(run.state.numbers[c][0], run, year) for c, observer in self._observers.items()]
        run.records["recruits by component", year] = np.array(seen)
        if self._november.spec.split:
            seen = list(seen[0] * self._november.shares(run, year))
        _record(run, "recruits_bn", year, self._november.areas, seen)


def _record(run: Run, name: str, year: int, areas: Sequence[str], seen: Sequence[Floats]) -> None:
    run.records[name, year] = sum(seen[1:], seen[0])
    run.records.update({(f"{name}.{area}", year): each for area, each in zip(areas, seen, strict=True)})
