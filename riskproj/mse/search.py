"""Score many candidates, and close in on the parameter value at which a risk is just met."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from riskproj.errors import InputError
from riskproj.mse.checkpoint import Checkpoint
from riskproj.mse.experiment import Candidate
from riskproj.mse.plan import Aim
from riskproj.mse.running import Key, Score, risk_key, scores
from riskproj.mse.workers import Workers

_MOST_IN_A_TASK = 10
_TRAJECTORIES_IN_A_TASK = 20_000


class Scorer:
    """Runs each candidate once. `tick(count)` hears of those that are done."""

    def __init__(self, workers: Workers, checkpoint: Checkpoint, tick: Callable[[int], None]) -> None:
        self.experiment, self._workers, self._checkpoint, self._tick = workers.experiment, workers, checkpoint, tick

    def __call__(self, candidates: Sequence[Candidate]) -> list[Score]:
        found = {each: score for each in candidates if (score := self._checkpoint.get(each)) is not None}
        tasks = self._tasks([each for each in dict.fromkeys(candidates) if each not in found])
        self._tick(len(found))
        for index, results in self._workers.map(scores, tasks):
            done = dict(zip(tasks[index], results, strict=True))
            self._checkpoint.save(done)
            found |= done
            self._tick(len(done))
        return [found[each] for each in candidates]

    def known(self, candidate: Candidate) -> Score:
        """One candidate's score, which is seldom new and so does not count as progress."""
        return self._checkpoint.get(candidate) or self([candidate])[0]

    def _tasks(self, candidates: Sequence[Candidate]) -> list[list[Candidate]]:
        """Candidates that treat a followed stock alike go together, since they can share its run."""
        alike: dict[object, list[Candidate]] = defaultdict(list)
        for each in candidates:
            followed = filter(None, (stock.member.follows for stock in self.experiment.models[each.model].values()))
            alike[each.model, *(self.experiment.alike(each, stock) for stock in followed)].append(each)
        largest = max(stock.weights.values.size for stock in self.experiment.stocks)
        size = max(1, min(_MOST_IN_A_TASK, _TRAJECTORIES_IN_A_TASK // largest))
        return [group[at : at + size] for group in alike.values() for at in range(0, len(group), size)]


@dataclass(frozen=True)
class Line:
    """Candidates that differ in one value, and the values to try first."""

    at: Callable[[float], Candidate]
    values: Sequence[float]


def accepted_risk(scorer: Scorer, aim: Aim) -> float:
    if aim.control.same_risk_as:
        return scorer.known(Candidate(aim.model, aim.control.same_risk_as))[risk_key(aim.stock, aim.risk)].value
    assert aim.accepted_risk is not None
    return aim.accepted_risk


def check_direction(scorer: Scorer, line: Line, risk: Key, catch: Key, place: str) -> None:
    """Refuse a parameter whose highest value gives both less catch and less risk than its lowest."""
    low, high = (scorer.known(line.at(line.values[end])) for end in (0, -1))
    if all(high[key].value < low[key].value for key in (risk, catch)):
        raise InputError(
            f"{scorer.experiment.recipe.path}, {place}.parameter: more of it must mean more fishing, but from "
            f"{line.values[0]:g} to {line.values[-1]:g} the catch falls, and so does the risk, from "
            f"{low[risk].value:.3f} to {high[risk].value:.3f}; compare such values as separate rules"
        )


def last_met(
    scorer: Scorer, lines: Sequence[Line], meets: Callable[[Score], bool], halvings: int
) -> list[float | None]:
    """For each line, the highest value before the first that fails, or None if its lowest fails.

    The step in which it first fails is halved again and again, for all lines at once. Every value returned
    was itself simulated, and met the risk.
    """
    found: list[float | None] = []
    failing: dict[int, float] = {}
    for index, line in enumerate(lines):
        first = next((i for i, value in enumerate(line.values) if not meets(scorer.known(line.at(value)))), None)
        found.append(line.values[-1] if first is None else line.values[first - 1] if first else None)
        if first:
            failing[index] = line.values[first]
    for _ in range(halvings):
        middles = {index: float(f"{((found[index] or 0) + high) / 2:.12g}") for index, high in failing.items()}
        results = scorer([lines[index].at(value) for index, value in middles.items()])
        for (index, value), score in zip(middles.items(), results, strict=True):
            if meets(score):
                found[index] = value
            else:
                failing[index] = value
    return found
