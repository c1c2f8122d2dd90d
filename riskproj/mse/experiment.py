"""A closed-loop file with its operating models and their draws read."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from riskproj import __version__
from riskproj.analysis.engine.inputs import Inputs, Variables
from riskproj.analysis.model.model import Model
from riskproj.analysis.spec.document import changed
from riskproj.analysis.study.loading import build
from riskproj.analysis.study.study import Study
from riskproj.draws.table import Draws
from riskproj.errors import InputError
from riskproj.files.settings import read_toml
from riskproj.mse.conflicts import conflicts
from riskproj.mse.loop.anchovy import Anchovy
from riskproj.mse.loop.directed import Directed
from riskproj.mse.loop.fishery import Fishery
from riskproj.mse.procedure import Candidate, Procedure, procedure
from riskproj.mse.spec import ANCHOVY, ControlSpec, FisherySpec, LoopSpec, SearchSpec, parse, unknown
from riskproj.risk.weights import Weights
from riskproj.rules.general import Rule

F = TypeVar("F", bound=Fishery)
MOST_TRAJECTORY_YEARS = 20_000_000
_ANCHOVY_SEEDS = 2**32  # added to anchovy's seed, so that the species share no random numbers


@dataclass(frozen=True)
class Recipe:
    """All that it takes to make an experiment. With its `sources` it needs no file, and can go to a worker."""

    path: Path
    data: Mapping[str, Any]
    rules: Mapping[str, Rule]
    sources: Mapping[str, tuple[Mapping[str, Any], Draws]]
    """Each operating model's parsed file and draws, by its place in the closed-loop file."""
    seed_offset: int = 0


@dataclass(frozen=True, eq=False)
class Operating(Generic[F]):
    """An operating model with the loop attached."""

    study: Study
    fishery: F
    scenarios: tuple[Variables, ...]
    weights: Weights
    """Of the draws and the scenarios, after the model's own surveys."""

    def inputs(self, block: range, scenario: Variables) -> Inputs:
        inputs = self.study.engine.inputs(block)
        inputs.variables = scenario
        return inputs


@dataclass(frozen=True, eq=False)
class Experiment:
    recipe: Recipe
    spec: LoopSpec
    models: dict[str, Operating[Directed]]
    anchovy: Operating[Anchovy] | None

    def procedure(self, candidate: Candidate) -> Procedure | None:
        if (name := candidate.rule) is None:
            return None
        source = f"{self.recipe.path}, rules.{name}"
        return procedure(self.spec.rules[name], dict(candidate.changes), self.recipe.rules.get(name), source)

    def stocks(self, model: str) -> dict[str, Operating[Any]]:
        return {self.spec.stock: self.models[model], **({ANCHOVY: self.anchovy} if self.anchovy else {})}

    @cached_property
    def weights(self) -> dict[str, dict[str, Weights]]:
        """By model and stock. Sardine meets anchovy draw by draw, so its trajectories carry both weights."""
        found = {model: {name: each.weights for name, each in self.stocks(model).items()} for model in self.models}
        for model, by_stock in found.items():
            if self.anchovy and np.ptp(theirs := self.anchovy.weights.values):
                own = by_stock[self.spec.stock]
                if not (both := own.values * np.resize(theirs, own.values.size)).any():
                    raise InputError(f"{self.recipe.path}, models.{model}: no draw has weight for both species")
                by_stock[self.spec.stock] = Weights(both / both.max(), own.layout)
        return found

    @cached_property
    def fingerprint(self) -> str:
        """Changes whenever a candidate's result could, apart from its own rule."""
        shaping = self.spec.model_dump(exclude={"title", "notes", "rules", "tune", "trade_off"}, warnings=False)
        digest = hashlib.sha256(repr((__version__, shaping, self.recipe.seed_offset)).encode())
        for data, draws in self.recipe.sources.values():
            digest.update(repr((data, list(draws.columns))).encode())
            for values in (*draws.columns.values(), draws.log_weight, draws.chain, draws.draw):
                digest.update(b"none" if values is None else values.tobytes())
        return digest.hexdigest()


def load_experiment(path: Path, changes: Mapping[str, Any], rules: Mapping[str, Rule], source: str) -> Experiment:
    """Read a closed-loop file, with new values at some of its places. `source` says where those came from."""
    return assemble(Recipe(path, changed(read_toml(path), changes, f"{path}, {source}"), rules, {}))


def assemble(recipe: Recipe) -> Experiment:
    spec = parse(recipe.data, recipe.path)
    _refuse(recipe, conflicts(spec, recipe.rules))
    sources: dict[str, tuple[Mapping[str, Any], Draws]] = {}
    settings = {"seed": spec.seed, "trajectories_per_draw": spec.trajectories_per_draw}

    def operating(kind: Callable[[Model, Any, int, str], F], fishery: FisherySpec, place: str) -> Operating[F]:
        path = recipe.path.parent / fishery.analysis
        data, draws = recipe.sources.get(place) or _source(recipe.path, fishery, place)
        own = data.get("simulation") if isinstance(data.get("simulation"), dict) else {}
        for key, default in (("seed", 0), ("trajectories_per_draw", 1)):  # the first model's hold for all
            settings[key] = (own or {}).get(key, default) if settings[key] is None else settings[key]
        made: list[F] = []
        try:
            chosen = changed(data, {f"simulation.{key}": value for key, value in settings.items()}, str(path))
            study = build(path, chosen, draws, {}, {}, lambda m: made.append(kind(m, fishery, spec.years, place)))
        except InputError as error:
            raise InputError(*(_placed(each, path, recipe.path, place) for each in error.problems)) from None
        sources[place] = {**data, "draws": ""}, replace(study.draws, locate=None)
        seed = study.engine.seed + recipe.seed_offset + (_ANCHOVY_SEEDS if place == ANCHOVY else 0)
        study = replace(study, engine=replace(study.engine, seed=seed))
        case = study.case()
        if (size := study.engine.trajectories * len(case.scenarios)) * spec.years > MOST_TRAJECTORY_YEARS:
            cause = f"{size:,} trajectories of {spec.years} years pass the limit of {MOST_TRAJECTORY_YEARS:,} in all"
            raise InputError(f"{recipe.path}, {place}: {cause}")
        return Operating(study, made[0], case.scenarios, study.answer_one(case, [], update=True)[0])

    models = {name: operating(Directed, model, f"models.{name}") for name, model in spec.models.items()}
    anchovy = operating(Anchovy, spec.anchovy, ANCHOVY) if spec.anchovy else None
    experiment = Experiment(replace(recipe, sources=sources), spec, models, anchovy)
    _refuse(recipe, _mismatches(experiment))
    _check_rules(experiment)
    return experiment


def _source(origin: Path, fishery: FisherySpec, place: str) -> tuple[Mapping[str, Any], Any]:
    try:
        data = read_toml(origin.parent / fishery.analysis)
    except InputError as error:
        raise InputError(*(f"{origin}, {place}.analysis: {each}" for each in error.problems)) from None
    draws = None if fishery.draws is None else origin.parent / fishery.draws
    return changed(data, fishery.change, f"{origin}, {place}.change"), draws


def _placed(problem: str, model: Path, loop: Path, place: str) -> str:
    """A model names its own file in every problem, but the loop's keys stand in another."""
    if f", in {place}." in problem:
        return problem.replace(f" of {model}", f" of {loop}")
    return problem.replace(f"{model}, {place}", f"{loop}, {place}")


def _refuse(recipe: Recipe, problems: Iterator[tuple[str, str]]) -> None:
    if lines := [f"{recipe.path}, {place}: {cause}" for place, cause in problems]:
        raise InputError(*lines)


def _mismatches(experiment: Experiment) -> Iterator[tuple[str, str]]:
    spec, anchovy = experiment.spec, experiment.anchovy
    if anchovy and len(anchovy.scenarios) > 1:
        yield ANCHOVY, "its model has uncertain variables; give each of them one value under `change`"
    for name, model in experiment.models.items():
        if anchovy and (own := model.study.draws.count) != (theirs := anchovy.study.draws.count):
            cause = f"has {own:,} draws and anchovy {theirs:,}, but they are run in pairs"
            yield f"models.{name}", f"{cause}; set draws.subsample = {min(own, theirs)} for the one with more"
        for rule, entry in spec.rules.items():
            if entry.areas and set(entry.areas) != set(areas := model.fishery.survey.areas):
                how = "; give its survey a split" if len(areas) == 1 else ""
                yield f"rules.{rule}.areas", f"must be those that models.{name} surveys: {', '.join(areas)}{how}"
    for number, tune in enumerate(spec.tune, 1):
        risks = experiment.stocks(spec.subject(tune)[0])[tune.stock or spec.stock].fishery.risks
        if tune.risk and (cause := unknown(tune.risk, risks, "risk") or ""):
            yield f"tune[{number}].risk", cause


def _check_rules(experiment: Experiment) -> None:
    """Settle every rule, and both ends of every search, before any time is spent."""
    spec = experiment.spec
    for name in spec.rules:
        experiment.procedure(Candidate("", name))
    controls: list[tuple[str, SearchSpec, ControlSpec]] = [(f"tune[{n}]", t, t) for n, t in enumerate(spec.tune, 1)]
    if grid := spec.trade_off:
        controls += [("trade_off.sardine", grid, grid.sardine), ("trade_off.anchovy", grid, grid.anchovy)]
    for place, search, control in controls:
        for value in control.between:
            try:
                experiment.procedure(Candidate(*spec.subject(search), tuple(control.changes(value).items())))
            except InputError as error:
                lead = f"{experiment.recipe.path}, {place}: with {control.parameter} = {value:g}, "
                own = f"{experiment.recipe.path}, "
                raise InputError(*(lead + each.removeprefix(own) for each in error.problems)) from None
