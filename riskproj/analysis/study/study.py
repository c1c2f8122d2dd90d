"""An analysis with its draws read: the one place that turns questions into weighted trajectories."""

import itertools
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from riskproj.analysis.engine.batch import Engine, Probe
from riskproj.analysis.engine.inputs import UNSET, Variables
from riskproj.analysis.model.fishing.target import FIRST_GUESS, Target
from riskproj.analysis.model.model import Model
from riskproj.analysis.spec.document import AnalysisSpec
from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.spec.values import MOST_CELLS
from riskproj.analysis.study.assessed import LABELS, Assessed, read_assessed
from riskproj.analysis.study.ranges import RangeChecker
from riskproj.analysis.study.sources import Sources
from riskproj.arrays import Floats
from riskproj.draws.table import Draws
from riskproj.errors import InputError
from riskproj.risk.roots import critical_values
from riskproj.risk.weights import Layout, Weights
from riskproj.rules.general import Rule

Setting = float | str | UncertainSpec
MOST_TRAJECTORIES = 50_000_000
_VALUES_IN_A_BATCH = 60_000_000


@dataclass(frozen=True, eq=False)
class Case:
    """One setting of every variable. Uncertain variables make it several scenarios, each with a chance."""

    scenarios: tuple[Variables, ...]
    chances: Floats
    variables: Variables
    """Those that are the same in all its scenarios."""

    def with_defaults(self, values: Variables) -> "Case":
        return replace(self, scenarios=tuple({**values, **each} for each in self.scenarios))


@dataclass(frozen=True)
class Question:
    case: Case
    probes: Sequence[Probe]
    update: bool = False


@dataclass(frozen=True, eq=False)
class Study:
    path: Path
    data: Mapping[str, Any]
    """The file as parsed, from which alternative readings are made."""
    spec: AnalysisSpec
    model: Model
    draws: Draws
    engine: Engine
    variables: Mapping[str, Setting]
    ranges: RangeChecker
    file_variables: Mapping[str, Setting]
    """As the file has them. One that differs between members stands for a column."""
    sources: Sources
    given_draws: object | None = None
    is_published: bool = False
    """Whether these are the very draws that the file's published values belong to."""
    _medians: dict[Hashable, float] = field(default_factory=dict, init=False)

    @property
    def own_rules(self) -> Mapping[str, Rule]:
        return self.model.scope.own_rules

    @property
    def notice(self) -> str | None:
        own = self.spec.published.notice if self.is_published and self.spec.published else None
        stated = self.spec.assessment.uncertainty if self.spec.assessment and self.given_draws is None else None
        return " ".join(filter(None, [own or self.draws.notice, LABELS.get(stated or "")])) or None

    @cached_property
    def assessed(self) -> Assessed | None:
        return read_assessed(self.spec.assessment, self.path.parent) if self.spec.assessment else None

    @property
    def overrides(self) -> dict[str, Setting]:
        """The variables that were given other values than the file's."""
        return {name: value for name, value in self.variables.items() if value != self.file_variables[name]}

    @property
    def member_rows(self) -> list[range]:
        """The draws of each member. A plain analysis is one member."""
        return [range(*pair) for pair in itertools.pairwise([*self.engine.members, self.draws.count])]

    @property
    def updates_limit(self) -> bool:
        """Whether surveys reweight the draws for the file's [limit]."""
        return bool(self.spec.limit and self.spec.limit.update and self.model.surveys)

    @cached_property
    def layout(self) -> Layout:
        chain, draw = self.draws.chain, self.draws.draw
        order = None
        if draw is not None:
            order = np.argsort(draw, kind="stable") if chain is None else np.lexsort((draw, chain))
        longest, clusters = max(self.member_rows, key=len), None
        if len(longest) < self.draws.count:
            along = np.array(longest) if order is None else order[(longest.start <= order) & (order < longest.stop)]
            places = np.argsort(along)
            clusters = np.concatenate([places[: len(rows)] for rows in self.member_rows])
        return Layout(self.draws.count, self.engine.repeats, order, clusters)

    def label(self, variable: str) -> str:
        return self.spec.labels.get(variable, variable)

    def case(self, changes: Mapping[str, Setting] | None = None, source: str = "") -> Case:
        """The analysis's variables with some changed. `source` says where the changes came from."""
        settings = {**self.variables, **(changes or {})}
        fixed = {name: value for name, value in settings.items() if not isinstance(value, UncertainSpec)}
        open_ = {name: value.scenarios() for name, value in settings.items() if isinstance(value, UncertainSpec)}
        count = math.prod(len(values) for values, _ in open_.values())
        if count > MOST_CELLS or count * self.engine.trajectories > MOST_TRAJECTORIES:
            raise InputError(
                f"{self.path}, variables: {count:,} scenarios of {self.engine.trajectories:,} trajectories pass "
                f"the limit of {MOST_CELLS:,} scenarios or {MOST_TRAJECTORIES:,} trajectories in all"
            )
        grid = {name: values.tolist() for name, (values, _) in open_.items()}
        scenarios = tuple({**fixed, **values} for values in combinations(grid))
        chances = np.array([math.prod(each) for each in itertools.product(*(p for _, p in open_.values()))], float)
        for scenario in scenarios:
            if problems := self.ranges.of_variables(scenario, source):
                raise InputError(*problems)
        return Case(scenarios, chances, fixed)

    def answer(self, questions: Sequence[Question]) -> Iterator[tuple[Weights, list[np.ndarray]]]:
        """Yield each question's weights, and one array for each of its probes, over scenarios and trajectories."""
        batch: list[Question] = []
        size = 0
        for question in questions:
            rows = sum(getattr(probe, "rows", 1) for probe in question.probes) + question.update
            more = len(question.case.scenarios) * self.engine.trajectories * rows
            if batch and size + more > _VALUES_IN_A_BATCH:
                yield from self._answer_batch(batch)
                batch, size = [], 0
            batch.append(question)
            size += more
        yield from self._answer_batch(batch)

    def answer_one(self, case: Case, probes: Sequence[Probe], update: bool = False) -> tuple[Weights, list[np.ndarray]]:
        return next(self.answer([Question(case, probes, update)]))

    def _answer_batch(self, questions: Sequence[Question]) -> Iterator[tuple[Weights, list[np.ndarray]]]:
        def surveys(question: Question) -> Sequence[Probe]:
            return self.model.surveys if question.update else []

        cases = [self.settled(each.case, [*surveys(each), *each.probes]) for each in questions]
        asked = zip(questions, cases, strict=True)
        requests = [(p, each) for q, case in asked for p in (*surveys(q), *q.probes) for each in case.scenarios]
        collected = self.engine.collect(requests) if requests else []
        arrays = iter(collected)
        known: dict[tuple[object, ...], Weights] = {}
        for question in questions:
            fits = [[next(arrays) for _ in question.case.scenarios] for _ in surveys(question)]
            answers = [_joined([next(arrays) for _ in question.case.scenarios]) for _ in question.probes]
            key = (question.case.chances.tobytes(), *(id(part) for fit in fits for part in fit))
            if key not in known:
                if len(known) * self.engine.trajectories > _VALUES_IN_A_BATCH // 8:
                    known.clear()
                logs = self.log_weights(question.case, [_joined(fit) for fit in fits])
                known[key] = Weights.from_logs(logs, self.layout, self.spec.settings.smooth_weights)
            yield known[key], answers

    def settled(self, case: Case, probes: Sequence[Probe] | None = None) -> Case:
        """Add the one effort of each target that the median is to meet, as far as some probes depend on it."""
        targets = [each for each in self.model.targets if each.median and each.median not in case.scenarios[0]]
        if targets and probes is not None:
            behind = self.engine.variables_behind(*probes)
            targets = [each for each in targets if each.median in behind]
        for target in (each for each in targets if each.is_on(case.scenarios[0])):
            behind = self.engine.variables_behind(target, *self.surveys_before(target))
            key = (
                target,
                case.chances.tobytes(),
                *(each.get(name) for each in case.scenarios for name in sorted(behind)),
            )
            if key not in self._medians:
                beside = {each.median: UNSET for each in targets if each.month == target.month}
                self._medians[key] = self._median_effort(case.with_defaults(beside), target)
            case = case.with_defaults({target.median: self._medians[key]})
        return case

    def surveys_before(self, target: Target) -> list[Probe]:
        """Those that weight its median, so that the fishing is the same with and without an update."""
        return [each for each in self.model.surveys if target.median not in self.engine.variables_behind(each)]

    def _median_effort(self, case: Case, target: Target) -> float:
        earlier = self.surveys_before(target)

        def margin(efforts: Floats, chosen: object) -> Floats:
            trying = tuple({**each, target.median: float(efforts[0])} for each in case.scenarios)
            _, (margins, *fits) = self.answer_one(replace(case, scenarios=trying), [target, *earlier])
            return Weights.from_logs(self.log_weights(case, fits), self.layout).quantiles(margins, [0.5])

        return float(critical_values(margin, np.array([FIRST_GUESS]), target.largest)[0])

    def log_weights(self, case: Case, log_likelihoods: Sequence[Floats]) -> Floats:
        """Each trajectory's scenario's chance, times its draw's own weight, times some likelihoods, in logs."""
        logs = np.repeat(np.log(case.chances), self.engine.trajectories)
        if self.draws.log_weight is not None:
            logs += self.layout.spread(self.draws.log_weight, len(logs))
        for each in log_likelihoods:
            logs += each
        if not np.isfinite(logs.max()):
            raise InputError(f"{self.path}, survey: no draw has any fish for it to see, so none can be given weight")
        return logs


def combinations(grid: Mapping[str, Sequence[float]]) -> list[dict[str, float]]:
    """Every combination of some variables' values, the last variable changing fastest."""
    return [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]


def _joined(parts: list[np.ndarray]) -> np.ndarray:
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)
