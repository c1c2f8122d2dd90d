"""A closed-loop file with its operating models and their draws read."""

import hashlib
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from riskproj import __version__
from riskproj.analysis.engine.inputs import Inputs, Variables
from riskproj.analysis.study.sources import Sources
from riskproj.analysis.study.study import Study
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.loop.rules import GivenRule
from riskproj.mse.plan import Member, Plan
from riskproj.risk.weights import Weights
from riskproj.rules.general import Rule


@dataclass(frozen=True)
class Recipe:
    """All that it takes to make an experiment. With its `sources` it needs no file, and can go to a worker."""

    path: Path
    data: Mapping[str, Any]
    rules: Mapping[str, Rule]
    sources: Mapping[str, tuple[Mapping[str, Any], Sources]]
    """Each operating model's parsed file and all that it reads, by its place in the closed-loop file."""
    seed_offset: int = 0


@dataclass(frozen=True)
class Candidate:
    """One rule, perhaps with some parameters changed, against one operating model."""

    model: str
    rule: str | None
    """None for the run with no catch."""
    changes: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True, eq=False)
class Operating:
    """One stock's operating model with the loop attached."""

    member: Member
    study: Study
    fishery: Fishery
    rules: Mapping[str, GivenRule]
    scenarios: tuple[Variables, ...]
    weights: Weights
    """Of the draws and the scenarios, after the model's own surveys, and times those of a stock that it follows."""

    def inputs(self, block: range, scenario: Variables) -> Inputs:
        inputs = self.study.engine.inputs(block)
        inputs.variables = scenario
        return inputs


@dataclass(frozen=True, eq=False)
class Experiment:
    recipe: Recipe
    plan: Plan
    models: dict[str, dict[str, Operating]]
    """By operating model and stock."""

    @property
    def stocks(self) -> list[Operating]:
        """Each operating model of each stock, once."""
        return list({each.member.place: each for model in self.models.values() for each in model.values()}.values())

    def rule(self, candidate: Candidate, stock: str) -> GivenRule | None:
        if candidate.rule is None:
            return None
        given = self.models[candidate.model][stock].rules[candidate.rule]
        return replace(given, changes=self.plan.changes_for(stock, dict(candidate.changes)))

    def alike(self, candidate: Candidate, stock: str) -> Hashable:
        """Equal for candidates that treat a stock alike."""
        return self.models[candidate.model][stock].fishery.alike(self.rule(candidate, stock))

    @cached_property
    def fingerprint(self) -> str:
        """Changes whenever a candidate's result could, apart from its own rule."""
        others = {"title", "notes", "rules", "tune", "trade_off"}
        shaping = self.plan.model_dump(exclude=others, exclude_unset=True, warnings=False)
        digest = hashlib.sha256(repr((__version__, shaping, self.recipe.seed_offset)).encode())
        for data, sources in self.recipe.sources.values():
            for draws in sources.draws:
                digest.update(repr((data, list(draws.columns))).encode())
                for values in (*draws.columns.values(), draws.log_weight, draws.chain, draws.draw):
                    digest.update(b"none" if values is None else values.tobytes())
            for name, line in (
                (n, each) for file in sources.at_age_files for n, lines in file.lines.items() for each in lines
            ):
                digest.update(repr((name, line.component, line.year, line.season)).encode() + line.values.tobytes())
        return digest.hexdigest()
