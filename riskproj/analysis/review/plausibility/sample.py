"""A projection of a few draws, which is enough to see whether the sizes of things make sense."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.inputs import CHUNK, Inputs
from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.events.movement import Movement
from riskproj.analysis.model.events.recruits import Recruits
from riskproj.analysis.model.measure import Measure, Reading
from riskproj.analysis.model.model import Model
from riskproj.analysis.model.scope import Scope
from riskproj.analysis.study.study import Study
from riskproj.analysis.study.subsample import subsample
from riskproj.arrays import Floats


@dataclass(frozen=True)
class Sample:
    study: Study
    run: Run

    @classmethod
    def of(cls, study: Study) -> "Sample":
        model, engine, scenarios = study.model, subsample(study, CHUNK // 4).engine, study.case().scenarios
        timeline = engine.timeline([*model.surveys, *model.outcomes.values()], model.scope.made(Reading))
        run = Run(timeline, engine.mortality, engine.inputs(max(engine.blocks(), key=len)))
        run.set(scenarios[len(scenarios) // 2])
        return cls(study, run)

    @property
    def model(self) -> Model:
        return self.study.model

    @property
    def scope(self) -> Scope:
        return self.study.model.scope

    @property
    def inputs(self) -> Inputs:
        return self.run.inputs

    @property
    def recruits(self) -> list[Recruits]:
        return [event for event in self.model.events if isinstance(event, Recruits)]

    @property
    def movements(self) -> list[Movement]:
        return [event for event in self.model.events if isinstance(event, Movement)]

    def doubt(self, place: str, line: str) -> Iterator[str]:
        return self.scope.doubt(place, line)

    def start_numbers(self, component: int) -> Floats:
        """At the ages that have any."""
        stock, scope = self.model.stock, self.scope
        return stock.numbers[component].at(self.inputs, scope.year_of(stock.spec.start))[scope.rows(stock.start_ages)]

    def start_kt(self, measure: Measure) -> float:
        """A typical size of a biomass at the start."""
        start = Run(self.run.timeline, self.study.engine.mortality, self.inputs)
        self.run.timeline.steps[0].apply(start)
        return typical(measure.now(start, look_ahead=False))


def typical(values: Floats) -> float:
    return float(np.sort(values)[len(values) // 2])
