"""The finished cells of a search, on disk, so that an interrupted run does none of them again."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path

from riskproj.errors import InputError
from riskproj.mse.experiment import Candidate, Experiment
from riskproj.mse.running import Score, further_keys
from riskproj.mse.spec import RuleSpec
from riskproj.mse.statistics import Estimate
from riskproj.rules.settling import F_RAMP

FORMAT = 1


class Checkpoint:
    """A file with one line of JSON for each cell, known by a hash of all that shapes its result.

    So a line from other settings or other draws is never used. A line that was cut short or altered is passed
    over, and its cell is run again. Without a path, cells are only remembered for the length of the run.
    """

    def __init__(self, path: Path | None, experiment: Experiment) -> None:
        self._path, self._experiment = path, experiment
        self._scores: dict[str, Score] = {}
        try:
            lines = path.read_bytes().splitlines() if path and path.exists() else []
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        for line in lines:
            try:
                entry = json.loads(line)
                if entry["format"] == FORMAT and entry["check"] == _hash([entry["cell"], entry["score"]]):
                    self._scores[entry["cell"]] = {(a, b): Estimate(*rest) for a, b, *rest in entry["score"]}
            except (ValueError, KeyError, TypeError, RecursionError):
                continue

    def get(self, candidate: Candidate) -> Score | None:
        return self._scores.get(self._cell(candidate))

    def save(self, scores: Mapping[Candidate, Score]) -> None:
        lines = []
        for candidate, score in scores.items():
            cell, rows = self._cell(candidate), [[*key, *estimate] for key, estimate in score.items()]
            self._scores[cell] = score
            if not self._has_function(candidate):  # a function may change unseen
                lines.append(json.dumps({"format": FORMAT, "cell": cell, "score": rows, "check": _hash([cell, rows])}))
        if self._path is None or not lines:
            return
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="ascii", newline="\n") as file:
                file.write("".join(f"\n{line}" for line in lines))  # the break comes first, to end any torn line
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self._path}: cannot write there: {error.strerror}") from None

    def _rules(self, candidate: Candidate) -> list[RuleSpec]:
        plan, rule = self._experiment.plan, candidate.rule
        return [] if rule is None else [plan.rules[rule], *(plan.rules[rule].stocks[name] for name in plan.stocks)]

    def _has_function(self, candidate: Candidate) -> bool:
        return any(rule.kind == "python" for rule in self._rules(candidate))

    def _cell(self, candidate: Candidate) -> str:
        """A file that uses none of the later keys keeps its cells."""
        experiment, rules = self._experiment, self._rules(candidate)
        first = next(
            (f"RuleSpec(kind={r.kind!r}, parameters={r.parameters!r}, areas={r.areas!r})" for r in rules), "None"
        )
        later: list[object] = list(further_keys(experiment.plan))
        if rules[1:] or any(rule.kind == F_RAMP or rule.every > 1 for rule in rules):
            later += [repr(rules), *("timing" in each.member.spec.model_fields_set for each in experiment.stocks)]
        name = candidate.rule if self._has_function(candidate) else None
        return _hash([experiment.fingerprint, candidate.model, first, name, sorted(candidate.changes), *later])


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:32]
