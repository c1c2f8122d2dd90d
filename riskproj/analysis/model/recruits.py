"""The event [[recruits]]: observed numbers, or those of a model or a mixture of models."""

from functools import partial

import numpy as np

from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.event import Event
from riskproj.analysis.model.measure import Reading
from riskproj.analysis.model.quantity import Quantity, not_negative, positive, variables_of
from riskproj.analysis.model.recruitment import Recruitment, Spawners
from riskproj.analysis.model.stock import Stock
from riskproj.analysis.spec.events import RecruitsSpec
from riskproj.arrays import Floats
from riskproj.population.transitions import recruited


class Recruits(Event):
    """The record `("recruits", component, month)` holds the billions that entered."""

    def __init__(self, stock: Stock, spec: RecruitsSpec, place: str) -> None:
        scope = self.scope = stock.scope
        self.spec, self.place = spec, place
        first = scope.on_timeline(spec.on, f"{place}.on")
        self.months = [(first + shift,) * 2 for shift in scope.shifts(first, spec.every_year_until, place)]
        self.phase = Phase.OLDER_RECRUITS if scope.all_ages[0] else Phase.RECRUITS
        self.given: dict[int, tuple[Quantity, Quantity]] = {}
        self.models: dict[Recruitment, float] = {}
        if spec.billions is not None:
            for component, raw, where in scope.by_component(spec.billions, f"{place}.billions"):
                endings = f".{scope.components[component]}", ""
                bias, bias_place = scope.entry(1.0 if spec.bias is None else spec.bias, component, f"{place}.bias", 1.0)
                self.given[component] = (
                    scope.quantity(raw, where, not_negative("recruits"), endings),
                    scope.quantity(bias, bias_place, positive("a survey bias"), endings),
                )
            self.components = list(self.given)
            self.steps = [self._observed(c, month) for month, _ in self.months for c in self.given]
        else:
            self.components = [scope.component(spec.component, f"{place}.component")]
            self._find_models(stock)
            self.steps = [self._modelled(month) for month, _ in self.months]

    def words(self, variables: Variables) -> str:
        def into(component: int) -> str:
            return f" {self.scope.components[component]}" if len(self.scope.components) > 1 else ""

        entering = f"recruits enter at age {self.scope.all_ages[0]}"
        if self.given:
            parts = [
                f"{number.words(variables)} billion{into(c)}"
                + (f" / {bias.words(variables)}" if self.spec.bias else "")
                for c, (number, bias) in self.given.items()
            ]
            return f"{entering}: {', '.join(parts)}"
        parts = [model.words() + (f" ({chance:.0%})" if chance < 1 else "") for model, chance in self.models.items()]
        return f"{into(self.components[0])} {entering}, {' or '.join(parts)}".strip()

    def _find_models(self, stock: Stock) -> None:
        scope, spec, component = self.scope, self.spec, self.components[0]
        alike = [
            e for e in scope.spec.recruits if e.model and (e.component == spec.component or len(scope.components) == 1)
        ]
        first_year = scope.year_of(max(min(each.on for each in alike), stock.spec.start))
        for name, chance in ({spec.model: 1.0} if isinstance(spec.model, str) else spec.model or {}).items():
            if (found := scope.named("recruitment", name, f"{self.place}.model")) and chance > 0:
                make = partial(Recruitment, stock, name, found, component, first_year)
                self.models[scope.once(("recruitment", name, component), make)] = chance

    def _observed(self, component: int, month: int) -> Step:
        number, bias = self.given[component]

        def apply(run: Run) -> None:
            _enter(run, component, month, number.of(run.inputs) / bias.of(run.inputs))

        return Step(month, self.phase, apply, variables_of(number, bias), (("recruits", component, month),))

    def _modelled(self, month: int) -> Step:
        component, year = self.components[0], self.scope.year_of(month)
        spawners: list[Spawners] = [model.spawners_for(month, f"{self.place}.on") for model in self.models]
        chances = np.cumsum(list(self.models.values()))

        def apply(run: Run) -> None:
            each = [model.recruits(run, year, source) for model, source in zip(self.models, spawners, strict=True)]
            billions = each[-1]
            if len(each) > 1:
                when = year if self.spec.choose == "year" else "all years"
                uniform = run.inputs.uniform("mixture", self.scope.components[component], when) * chances[-1]
                billions = np.select([uniform < edge for edge in chances[:-1]], each[:-1], each[-1])
            _enter(run, component, month, billions)

        needs = tuple(source for source in spawners if isinstance(source, Reading))
        variables = variables_of(*self.models, *spawners)
        return Step(month, self.phase, apply, variables, (("recruits", component, month),), needs)


def _enter(run: Run, component: int, month: int, billions: Floats) -> None:
    run.state = run.state.with_numbers(component, recruited(run.state.numbers[component], billions))
    run.records["recruits", component, month] = billions
