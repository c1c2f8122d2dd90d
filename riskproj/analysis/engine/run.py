"""One block of trajectories on its way through the timeline."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from riskproj.analysis.engine.inputs import Inputs, Variables
from riskproj.analysis.engine.timeline import Step, Timeline
from riskproj.arrays import Floats, Ints, take
from riskproj.population.state import State

Mortality = Callable[[Inputs, float], Sequence[Floats]]
"""Gives each component's natural mortality at age from a month on."""


class Run:
    """Steps forward only as far as a record is asked for, and goes back only as far as a variable matters."""

    def __init__(self, timeline: Timeline, mortality: Mortality, inputs: Inputs) -> None:
        self.timeline, self.inputs, self._mortality = timeline, inputs, mortality
        self.state = State(timeline.steps[0].month, (), ())
        self.records: dict[Hashable, Floats] = {}
        self._next = 0
        self._forks = set(timeline.first_use.values())
        self._saved: dict[int, State] = {}
        self._whole: tuple[Run, Ints, int] | None = None

    def __getitem__(self, key: Hashable) -> Floats:
        position = self.timeline.position[key]
        if self._whole is not None and position < self._whole[2]:
            whole, chosen, _ = self._whole
            return whole[key] if len(chosen) == whole.inputs.size else take(whole[key], chosen)
        self._run_to(position + 1)
        return self.records[key]

    def set(self, variables: Variables) -> None:
        """Switch to other values of the variables."""
        old = self.inputs.variables
        for name, position in self.timeline.first_use.items():  # in the order of first use
            if position < self._next and old.get(name) != variables.get(name):
                self.state, self._next = self._saved[position], position
        self.inputs.variables = variables

    def branch(self, name: str, values: Floats, chosen: Ints) -> "Run":
        """A separate run of the chosen trajectories, in which each has its own value of one variable."""
        position = self.timeline.first_use[name]
        self._run_to(position)
        if self._next == position:
            self._arrive()
        part = self._part(self._saved[position], position, chosen)
        part.inputs.variables = {**part.inputs.variables, name: values}
        return part

    def trial(self, key: Hashable, record: Floats, chosen: Ints | None = None) -> "Run":
        """Within the step that gives `key`: how the chosen trajectories would go on, if it gave `record`."""
        part = self._part(self.state, self._next - 1, np.arange(self.inputs.size) if chosen is None else chosen)
        part.records[key], part._next = record, self._next
        return part

    def _part(self, state: State, position: int, chosen: Ints) -> "Run":
        """It goes on from a step, and takes the records of earlier steps from this run."""
        part = Run(self.timeline, self._mortality, self.inputs.of(chosen))
        part.state = state if len(chosen) == self.inputs.size else state.of(chosen)
        part._next, part._whole = position, (self, chosen, position)
        return part

    def _run_to(self, stop: int) -> None:
        """Apply the steps before `stop`. Natural mortality acts between one step and the next."""
        while self._next < stop:
            step = self._arrive()
            self._next += 1
            step.apply(self)

    def _arrive(self) -> Step:
        step = self.timeline.steps[self._next]
        if step.month > self.state.month:
            self.state = self.state.advanced(step.month, self._mortality(self.inputs, self.state.month))
        if self._next in self._forks:
            self._saved[self._next] = self.state
        return step
