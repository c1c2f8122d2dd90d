"""The finished cells of a search, on disk, so that an interrupted run does none of them again."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path

from riskproj.errors import InputError
from riskproj.mse.experiment import Candidate, Experiment
from riskproj.mse.running import Score, further_keys
from riskproj.mse.statistics import Estimate

FORMAT = 1


class Checkpoint:
    """A file with one line of JSON for each cell, known by a hash of all that shapes its result.

    So a line from other settings, other draws or another version is never used. A line that was cut short
    or altered is passed over, and its cell is run again. Without a path, cells are remembered only during the run.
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

    def _has_function(self, candidate: Candidate) -> bool:
        stocks = self._experiment.models[candidate.model].values()
        return candidate.rule is not None and any(each.rules[candidate.rule].own for each in stocks)

    def _cell(self, candidate: Candidate) -> str:
        plan, fingerprint = self._experiment.plan, self._experiment.fingerprint
        rule = candidate.rule and repr(plan.rules[candidate.rule])
        name = candidate.rule if self._has_function(candidate) else None
        return _hash([fingerprint, candidate.model, rule, name, sorted(candidate.changes), further_keys(plan)])


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:32]
