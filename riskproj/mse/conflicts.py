"""Tables of a closed-loop file that are each fine alone, but cannot go together."""

from collections.abc import Collection, Iterator

from riskproj.errors import listing, suggest
from riskproj.mse.spec import ANCHOVY, NO_CATCH, LoopSpec, SearchSpec, unknown
from riskproj.rules.pelagic.anchovy import AnchovyParameters
from riskproj.rules.pelagic.bycatch import BycatchParameters
from riskproj.rules.pelagic.published import PELAGIC_RULES

Problem = tuple[str, str]
"""A place in the file, and what is wrong there."""

NOVEMBER = 10


def conflicts(spec: LoopSpec, own_rules: Collection[str]) -> Iterator[Problem]:
    yield from _of_rules(spec, own_rules)
    yield from _of_models(spec)
    yield from _of_tuning(spec)
    yield from _of_trade_off(spec)
    yield from _without_anchovy(spec)


def _of_rules(spec: LoopSpec, own_rules: Collection[str]) -> Iterator[Problem]:
    for name, rule in spec.rules.items():
        if name == NO_CATCH:
            yield f"rules.{name}", "is the name of the run with no catch, which is always made; choose another"
        if spec.anchovy and rule.kind not in PELAGIC_RULES:
            yield f"rules.{name}.kind", f"sets no anchovy TAC; with [anchovy] use {' or '.join(PELAGIC_RULES)}"
        elif rule.kind == "python" and name not in own_rules:
            yield f"rules.{name}", f"is a Python rule, so pass it as simulate(..., rules={{'{name}': function}})"
    for name in own_rules:
        if name not in spec.rules or spec.rules[name].kind != "python":
            yield "rules", f"a function was passed for '{name}', but no such rule has kind = \"python\""


def _of_models(spec: LoopSpec) -> Iterator[Problem]:
    if spec.anchovy and spec.stock == ANCHOVY:
        yield "stock", "names the stock of [models], so with an [anchovy] table it needs another name"
    for name, model in spec.models.items():
        place = f"models.{name}"
        if model.recruit_survey and model.survey.on % 12 != NOVEMBER:
            yield f"{place}.recruit_survey", "is the May survey of OMP-08, so survey.on must be a November"
        if model.recruit_survey and model.season and model.season[0] > model.survey.on + 5:
            yield f"{place}.season", "must start by April, since the May survey revises its TAC"
        if spec.anchovy is None:
            if model.bycatch:
                yield f"{place}.bycatch", "follows the anchovy catch, so it needs an [anchovy] table"
            continue
        if name == ANCHOVY:
            yield place, "is a model of sardine, so with an [anchovy] table it needs another name"
        for key in ("bycatch", "recruit_survey"):
            if getattr(model, key) is None:
                yield place, f"the table '{key}' is missing; it is needed beside [anchovy]"
        if model.survey.on != spec.anchovy.survey.on:
            yield f"{place}.survey.on", "must be the same as anchovy.survey.on"
        if model.recruit_survey and (
            model.recruit_survey.months_after_1_may != spec.anchovy.recruit_survey.months_after_1_may
        ):
            yield f"{place}.recruit_survey.months_after_1_may", "must be the same as anchovy's: it is one survey"


def _of_search(spec: LoopSpec, search: SearchSpec, place: str) -> Iterator[Problem]:
    for key, known in (("rule", spec.rules), ("model", spec.models)):
        if cause := unknown(getattr(search, key), known, key):
            yield f"{place}.{key}", cause


def _of_tuning(spec: LoopSpec) -> Iterator[Problem]:
    stocks = [spec.stock, *([ANCHOVY] if spec.anchovy else [])]
    for number, tune in enumerate(spec.tune, 1):
        place = f"tune[{number}]"
        if problems := list(_of_search(spec, tune, place)):
            yield from problems
        elif tune.stock not in (None, *stocks):
            yield f"{place}.stock", f"there is no stock '{tune.stock}'{suggest(str(tune.stock), stocks)}"
        elif tune.accepted_risk is None:
            fishery = spec.fishery(spec.subject(tune)[0], tune.stock or spec.stock)
            if fishery.accepted_risk is None or tune.risk not in (None, fishery.risk):
                yield place, "the key 'accepted_risk' is missing"


def _of_trade_off(spec: LoopSpec) -> Iterator[Problem]:
    if (search := spec.trade_off) is None:
        return
    if spec.anchovy is None:
        yield "trade_off", "is between two species, so it needs an [anchovy] table"
    elif problems := list(_of_search(spec, search, "trade_off")):
        yield from problems
    else:
        model = spec.subject(search)[0]
        for place, fishery in ((f"models.{model}", spec.models[model]), (ANCHOVY, spec.anchovy)):
            if fishery.accepted_risk is None:
                yield place, "the key 'accepted_risk' is missing; the trade-off needs it"
    if wrong := [name for name in search.sardine.changes(0) if name in AnchovyParameters.model_fields]:
        yield "trade_off.sardine", f"{listing(wrong)} belongs to the anchovy rule"
    if wrong := [name for name in search.anchovy.changes(0) if name not in AnchovyParameters.model_fields]:
        yield "trade_off.anchovy", f"the anchovy rule has no parameter {listing(wrong)}"


def _without_anchovy(spec: LoopSpec) -> Iterator[Problem]:
    named = {f"rules.{name}.parameters": rule.parameters.keys() for name, rule in spec.rules.items()}
    named |= {f"tune[{number}]": tune.changes(0).keys() for number, tune in enumerate(spec.tune, 1)}
    theirs = {*AnchovyParameters.model_fields, *BycatchParameters.model_fields}
    for place, names in named.items():
        if spec.anchovy is None and (idle := [name for name in names if name in theirs]):
            yield place, f"{listing(idle)} would have no effect without an [anchovy] table"
