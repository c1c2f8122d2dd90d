"""Find the effort that meets a goal, by trying efforts on the rest of the timeline."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field

import numpy as np

from riskproj.analysis.engine.inputs import is_set
from riskproj.analysis.engine.run import Run
from riskproj.analysis.engine.timeline import Phase, Step
from riskproj.analysis.model.fishing.haul import FISHING_MORTALITY, MEAN_F, Haul
from riskproj.analysis.model.fishing.tally import total_of
from riskproj.analysis.model.measure import Reading
from riskproj.arrays import Floats, Ints, take
from riskproj.population.fleet import NO_FISH_KT
from riskproj.risk.roots import critical_values

EFFORT, MISSED = range(2)
"""The rows of a target's record: the effort of the whole period, and by how much it misses the goal."""
FIRST_GUESS = 0.1
_LEAST_EFFORT = 1e-30


@dataclass(eq=False)
class Target:
    """It is also the key of its own record, and a probe."""

    place: str
    month: float
    goal: Callable[[Run], Floats]
    is_on: Callable[[Mapping[str, object]], bool]
    variables: frozenset[str]
    largest: float
    row: int
    """The row of its hauls' records that is to reach the goal."""
    reading: Reading | None
    """Or the biomass that is to be left at it."""
    median: str
    """Where the median is to meet the goal, the hidden variable that holds the one effort of all trajectories.

    `Study` sets it. Until then each trajectory meets the goal itself.
    """
    hauls: list[Haul] = field(default_factory=list)

    @property
    def keys(self) -> tuple[Hashable, ...]:
        return (self.reading,) if self.reading else tuple(self.hauls)

    @property
    def until(self) -> float:
        """The last instant that it looks at."""
        return self.reading.month + self.reading.looks_ahead / 4 if self.reading else max(h.start for h in self.hauls)

    def as_step(self, needs: tuple[Reading, ...]) -> Step:
        variables, counts = self.variables | {self.median} - {""}, (*needs, *filter(None, [self.reading]))
        return Step(self.month, Phase.TARGET, self._solve, variables, (self,), counts, self.keys)

    def effort(self, run: Run) -> Floats:
        return run[self][EFFORT]

    def shortfall(self, run: Run) -> Floats:
        return run[self][MISSED]

    def reached(self, run: Run) -> Floats:
        return run[self.reading] if self.reading else total_of(run, self.hauls, self.row)

    def __call__(self, run: Run) -> Floats:
        """As a probe, its margin."""
        return self.margin(self.goal(run), self.reached(run))

    def margin(self, goal: Floats, reached: Floats) -> Floats:
        """It falls as the effort rises, and is 0 where the goal is met."""
        return reached - goal if self.reading else goal - reached

    def _solve(self, run: Run) -> None:
        goal, size = self.goal(run), run.inputs.size
        if not self.is_on(run.inputs.variables) or not (self.reading or goal.any()):
            run.records[self] = np.zeros((2, 1))
            return

        def reached(efforts: Floats, chosen: Ints) -> Floats:
            trial = run.trial(self, np.array([efforts, np.zeros_like(efforts)]), chosen)
            return np.broadcast_to(self.reached(trial), len(chosen))

        def margin(efforts: Floats, chosen: Ints) -> Floats:
            return self.margin(take(goal, chosen), reached(efforts, chosen))

        def straightened(efforts: Floats, chosen: Ints) -> Floats:
            """E (goal / C − 1) has the margin's sign, and is nearly linear in the effort E, since E / C is."""
            efforts = np.maximum(efforts, _LEAST_EFFORT)
            return efforts * (take(goal, chosen) / np.maximum(reached(efforts, chosen), NO_FISH_KT) - 1)

        if self.median and is_set(run.inputs.variables, self.median):
            root = np.broadcast_to(run.inputs.variable(self.median), size)
        elif self._is_linear:
            per_effort = reached(np.ones(size), np.arange(size))
            root = np.divide(goal, per_effort, out=np.full(size, np.inf), where=per_effort > 0)
        else:
            is_catch = self.reading is None and self.row not in (FISHING_MORTALITY, MEAN_F)
            root = critical_values(straightened if is_catch else margin, np.full(size, FIRST_GUESS), self.largest)
        effort, missed = np.clip(np.where((goal == 0) & (self.reading is None), 0, root), 0, None), np.zeros(size)
        effort[np.isinf(effort)] = self.largest
        if (unmet := np.flatnonzero(np.isinf(root))).size:
            missed[unmet] = np.abs(margin(effort[unmet], unmet))
        run.records[self] = np.array([effort, missed])

    @property
    def _is_linear(self) -> bool:
        return self.reading is None and self.row in (FISHING_MORTALITY, MEAN_F) and self.hauls[0].years > 0
