"""Read a closed-loop file, its operating models and their draws, and check them against one another."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from riskproj.analysis.model.model import Model
from riskproj.analysis.model.reference import check_names
from riskproj.analysis.spec.document import changed
from riskproj.analysis.study.loading import build
from riskproj.analysis.study.sources import Sources
from riskproj.errors import InputError
from riskproj.files.settings import check, read_toml, refuse_newer
from riskproj.mse.conflicts import conflicts, unknown
from riskproj.mse.experiment import Candidate, Experiment, Operating, Recipe
from riskproj.mse.loop.rules import GivenRule
from riskproj.mse.plan import Member, Plan, Problem
from riskproj.mse.procedures import LoopFile
from riskproj.risk.weights import Weights
from riskproj.rules.general import Rule

FORMAT = 1
MOST_TRAJECTORY_YEARS = 20_000_000


def load_experiment(path: Path, changes: Mapping[str, Any], rules: Mapping[str, Rule], source: str) -> Experiment:
    """Read a closed-loop file, with new values at some of its places. `source` says where those came from."""
    return assemble(Recipe(path, changed(read_toml(path), changes, f"{path}, {source}"), rules, {}))


def assemble(recipe: Recipe) -> Experiment:
    plan = _parse(recipe.data, recipe.path)
    _refuse(recipe, conflicts(plan, recipe.rules))
    loader = _Loader(recipe, plan)
    models: dict[str, dict[str, Operating]] = {}
    for model in plan.model_names:
        alone = {stock: loader.operating(stock, member) for stock, member in plan.members(model).items()}
        models[model] = {stock: _paired(recipe, each, alone) for stock, each in alone.items()}
    experiment = Experiment(replace(recipe, sources=loader.sources), plan, models)
    _refuse(recipe, _problems_of_searches(experiment))
    return experiment


def _parse(data: Mapping[str, Any], path: Path) -> Plan:
    refuse_newer(data, FORMAT, path)
    if isinstance(data.get("stock"), dict) and "models" not in data and "stocks" not in data:
        raise InputError(
            f"{path}: describes a stock but no closed loop; name it as `analysis` under [models.NAME] "
            "in a file like analyses/omp08-mse.toml"
        )
    return check(LoopFile, data, path)


class _Loader:
    """Reads each operating model once. The seed and the trajectories of the first hold for all."""

    def __init__(self, recipe: Recipe, plan: Plan) -> None:
        self.recipe, self.plan = recipe, plan
        self.sources: dict[str, tuple[Mapping[str, Any], Sources]] = {}
        self._made: dict[str, Operating] = {}
        self._settings: dict[str, int] = {}

    def operating(self, stock: str, member: Member) -> Operating:
        if member.place not in self._made:
            self._made[member.place] = self._load(stock, member)
        return self._made[member.place]

    def _load(self, stock: str, member: Member) -> Operating:
        recipe, plan, place = self.recipe, self.plan, member.place
        path, made = recipe.path.parent / member.spec.analysis, []
        rules = {rule: self._given(rule, stock) for rule in plan.rules}

        def attach(model: Model) -> None:
            made.append(fishery := member.fishery(model, member.spec, plan.years, place))
            for rule in rules.values() if fishery.end <= model.stock.spec.end else ():
                fishery.check(rule)
            if any(each.derived for each in model.scope.quantities):
                check_names(model.reference, model.scope)

        data, draws = recipe.sources.get(place) or self._source(member)
        try:
            study = build(path, self._with_settings(data, path), draws, {}, {}, attach)
        except InputError as error:
            ours = [place, *(f"rules.{rule}" for rule in rules)]
            raise InputError(*dict.fromkeys(placed(each, path, recipe.path, ours) for each in error.problems)) from None
        self.sources[place] = data if study.spec.members else {**data, "draws": ""}, study.sources.portable
        seed = study.engine.seed + recipe.seed_offset + member.seed_offset
        study = replace(study, engine=replace(study.engine, seed=seed))
        case = study.settled(study.case())
        if (size := study.engine.trajectories * len(case.scenarios)) * plan.years > MOST_TRAJECTORY_YEARS:
            cause = f"{size:,} trajectories of {plan.years} years pass the limit of {MOST_TRAJECTORY_YEARS:,} in all"
            raise InputError(f"{recipe.path}, {place}: {cause}")
        return Operating(member, study, made[0], rules, case.scenarios, study.answer_one(case, [], update=True)[0])

    def _given(self, rule: str, stock: str) -> GivenRule:
        spec, place, name = self.plan.rule_for(rule, stock)
        return GivenRule(spec, place, str(self.recipe.path), self.recipe.rules.get(name))

    def _source(self, member: Member) -> tuple[Mapping[str, Any], Any]:
        origin, spec = self.recipe.path, member.spec
        try:
            data = read_toml(origin.parent / spec.analysis)
        except InputError as error:
            raise InputError(*(f"{origin}, {member.place}.analysis: {each}" for each in error.problems)) from None
        draws = None if spec.draws is None else origin.parent / spec.draws
        return changed(data, spec.change, f"{origin}, {member.place}.change"), draws

    def _with_settings(self, data: Mapping[str, Any], path: Path) -> dict[str, Any]:
        own = data["simulation"] if isinstance(data.get("simulation"), dict) else {}
        for key, default in (("seed", 0), ("trajectories_per_draw", 1)):
            given = getattr(self.plan, key)
            self._settings.setdefault(f"simulation.{key}", own.get(key, default) if given is None else given)
        return changed(data, self._settings, str(path))


def placed(problem: str, model: Path, loop: Path, places: Sequence[str]) -> str:
    """A model names its own file in every problem, but the loop's keys stand in another, at these places."""
    problem = problem.replace(f"{places[0]}.months", f"{places[0]}.season")
    for place in places:
        if f", in {place}." in problem:
            return problem.replace(f" of {model}", f" of {loop}")
        problem = problem.replace(f"{model}, {place}", f"{loop}, {place}")
    return problem


def _paired(recipe: Recipe, own: Operating, stocks: Mapping[str, Operating]) -> Operating:
    """A stock meets the one that it follows draw by draw, so its trajectories carry both weights."""
    if (name := own.member.follows) is None:
        return own
    other, place = stocks[name], own.member.place
    if len(other.scenarios) > 1:
        cause = "its model has uncertain variables; give each of them one value under `change`"
        _refuse(recipe, [(other.member.place, cause)])
    if (mine := own.study.draws.count) != (theirs := other.study.draws.count):
        cause = f"has {mine:,} draws and {name} {theirs:,}, but they are run in pairs"
        _refuse(recipe, [(place, f"{cause}; set draws.subsample = {min(mine, theirs)} for the one with more")])
    if other.study.engine.members != own.study.engine.members:
        _refuse(recipe, [(place, f"is run in pairs with {name}, so their members need the same numbers of draws")])
    if np.ptp(other.weights.values) == 0:
        return own
    if not (both := own.weights.values * np.resize(other.weights.values, own.weights.values.size)).any():
        _refuse(recipe, [(place, "no draw has weight for both stocks")])
    return replace(own, weights=Weights(both / both.max(), own.weights.layout))


def _refuse(recipe: Recipe, problems: Iterable[Problem]) -> None:
    if lines := [f"{recipe.path}, {place}: {cause}" for place, cause in dict.fromkeys(problems)]:
        raise InputError(*lines)


def _problems_of_searches(experiment: Experiment) -> Iterator[Problem]:
    """Settle both ends of every search, before any time is spent."""
    for place, aim in experiment.plan.aims().items():
        control, stocks = aim.control, experiment.models[aim.model]
        fishery = stocks[aim.stock].fishery
        is_biomass = getattr(control, "same_depletion_as", None)
        yield from unknown(f"{place}.risk", control.risk, fishery.low_biomass if is_biomass else fishery.risks, "risk")
        yield from unknown(f"{place}.yield", getattr(control, "yield_", None), fishery.yields, "yield")
        for value in control.between:
            candidate = Candidate(aim.model, aim.rule, tuple(control.changes(value).items()))
            for stock, each in stocks.items():
                each.fishery.check(experiment.rule(candidate, stock))
                causes = (text.removeprefix(f"{experiment.recipe.path}, ") for text in each.fishery.scope.problems)
                yield from ((place, f"with {control.parameter} = {value:g}, {cause}") for cause in causes)
                each.fishery.scope.problems.clear()
