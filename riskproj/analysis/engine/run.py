"""One block of trajectories on its way through the timeline."""

from collections.abc import Callable, Hashable, Sequence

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
            return take(self._whole[0][key], self._whole[1])
        self._run_to(position + 1)
        return self.records[key]

    def set(self, variables: Variables) -> None:
        """Switch to other values of the variables."""
        old = self.inputs.variables
        for name, position in self.timeline.first_use.items():  # in the order of first use
            if position < self._next and old[name] != variables[name]:
                self.state, self._next = self._saved[position], position
        self.inputs.variables = variables

    def branch(self, name: str, values: Floats, chosen: Ints) -> "Run":
        """A separate run of the chosen trajectories, in which each has its own value of one variable."""
        position = self.timeline.first_use[name]
        self._run_to(position)
        if self._next == position:
            self._arrive()
        state = self._saved[position]
        everyone = len(chosen) == self.inputs.size
        part = Run(self.timeline, self._mortality, self.inputs.of(chosen))
        part.inputs.variables = {**self.inputs.variables, name: values}
        part.state, part._next, part._whole = (
            state if everyone else state.of(chosen),
            position,
            (self, chosen, position),
        )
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
