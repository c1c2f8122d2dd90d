"""Answer many questions of all trajectories in one pass, a block at a time."""

import bisect
import threading
import time
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, cast

import numpy as np

from riskproj.analysis.engine.inputs import CHUNK, Inputs, Variables
from riskproj.analysis.engine.run import Mortality, Run
from riskproj.analysis.engine.timeline import OnRequest, Step, Timeline
from riskproj.arrays import Floats
from riskproj.progress import progress
from riskproj.threads import in_threads

_CELLS_IN_CACHE = 100_000  # ages × trajectories of an array that stays in a core's own cache
_CELLS_FOR_THREADS = 400_000  # on fewer, an array operation is so short that threads queue for the GIL
_KEPT_BYTES = 32_000_000
_REMEMBERED_BYTES = 100_000_000


class Probe(Protocol):
    """Something to work out for each trajectory. Equal probes are worked out once."""

    @property
    def keys(self) -> tuple[Hashable, ...]:
        """The records that it reads."""

    @property
    def variables(self) -> frozenset[str]:
        """The variables that it reads itself."""

    def __call__(self, run: Run) -> np.ndarray: ...


Request = tuple[Probe, Variables]


@dataclass(frozen=True, eq=False)
class Engine:
    steps: tuple[Step, ...]
    mortality: Mortality
    columns: Mapping[str, Floats]
    trajectories: int
    repeats: int
    seed: int
    ages: int
    has_process_error: bool
    """If so, a block keeps each year's errors at age, so it must be small; drawing them keeps threads busy anyway."""
    block: int | None = None
    threads: int = 1
    members: tuple[int, ...] = (0,)
    """The first draw of each member of an ensemble. Each gets the random numbers that it would have alone."""
    remembers: bool = False
    """Whether it keeps its costliest answers, for a report that asks many of them twice."""
    _answers: dict[object, tuple[np.ndarray, float]] = field(default_factory=dict, init=False)
    _memo: dict[Hashable, tuple[object, Floats]] = field(default_factory=dict, init=False)

    def timeline(self, probes: Sequence[Probe], more: Sequence[OnRequest] = ()) -> Timeline:
        wanted = [cast(OnRequest, key) for probe in probes for key in probe.keys if hasattr(key, "step")]
        return Timeline(self.steps, [*wanted, *more])

    def variables_behind(self, *probes: Probe) -> frozenset[str]:
        """The variables that can affect any of some probes."""
        keys = [key for probe in probes for key in probe.keys]
        return self.timeline(probes).variables_behind(keys).union(*(probe.variables for probe in probes))

    def blocks(self, cells: int = _CELLS_IN_CACHE) -> list[range]:
        size = CHUNK * max(1, (self.block or cells // self.ages) // CHUNK)
        starts = [first * self.repeats for first in self.members]
        spans = zip(starts, [*starts[1:], self.trajectories], strict=True)
        return [range(at, min(at + size, stop)) for start, stop in spans for at in range(start, stop, size)]

    def inputs(self, block: range) -> Inputs:
        member = bisect.bisect_right(self.members, block.start // self.repeats) - 1
        origin = self.members[member] * self.repeats
        return Inputs(self.columns, block, self.repeats, self.seed, member, origin, self._memo)

    def collect(self, requests: Sequence[Request]) -> list[np.ndarray]:
        """Return each request's array, with a last axis over all trajectories. Do not change them in place."""
        probes = list(dict.fromkeys(probe for probe, _ in requests))
        timeline = self.timeline(probes)
        behind = {probe: sorted(timeline.variables_behind(probe.keys) | probe.variables) for probe in probes}
        labels = [(probe, *(variables.get(name) for name in behind[probe])) for probe, variables in requests]
        answers: dict[object, np.ndarray] = {each: self._answers[each][0] for each in labels if each in self._answers}
        seconds: dict[object, float] = defaultdict(float)
        # Scenarios that part late in the timeline run one after another, and so share their early steps.
        distinct = sorted(
            {label: each for label, each in zip(labels, requests, strict=True) if label not in answers}.items(),
            key=lambda item: [str(item[1][1].get(name)) for name in timeline.first_use],
        )
        blocks = self.blocks(_CELLS_IN_CACHE if self.has_process_error else _CELLS_FOR_THREADS) if distinct else []
        lock = threading.Lock()

        def work(block: range) -> None:
            run = Run(timeline, self.mortality, self.inputs(block))
            for label, (probe, variables) in distinct:
                run.set(variables)
                started, part = time.thread_time(), probe(run)
                with lock:
                    seconds[label] += time.thread_time() - started
                    if label not in answers:
                        answers[label] = np.empty((*part.shape[:-1], self.trajectories), part.dtype)
                answers[label][..., block.start : block.stop] = part

        # Freeing one large array makes glibc keep freed memory, rather than fault it in afresh for every array.
        np.empty(_KEPT_BYTES, np.uint8)
        with progress("projecting trajectories") as report:
            for block, _ in zip(blocks, in_threads(work, blocks, self.threads), strict=True):
                report(block.stop, self.trajectories)
        if self.remembers:
            self._remember(answers, seconds)
        return [answers[label] for label in labels]

    def _remember(self, answers: Mapping[object, np.ndarray], seconds: Mapping[object, float]) -> None:
        """Forget first what is quickest to work out again, for its size."""
        kept = self._answers
        kept |= {label: (answers[label], each / max(answers[label].nbytes, 1)) for label, each in seconds.items()}
        size = sum(answer.nbytes for answer, _ in kept.values())
        for label in sorted(kept, key=lambda label: kept[label][1]):
            if size > _REMEMBERED_BYTES:
                size -= kept.pop(label)[0].nbytes
