"""The bases of the catch options: the file's own and the usual ones, each as a number to aim at."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from riskproj.analysis.model.fishing import CATCH
from riskproj.analysis.model.level import Level
from riskproj.analysis.model.quantity import Quantity
from riskproj.analysis.questions.catch_options.marks import Mark, why_no_msy
from riskproj.analysis.questions.catch_options.refishing import under_rule
from riskproj.analysis.questions.catch_options.year import AdviceYear, median
from riskproj.analysis.questions.limits import Target, targets_of
from riskproj.analysis.spec.catch_options import ICES_RULE, Aim, OptionSpec
from riskproj.errors import InputError

NO_CATCH = "No catch"
_USUAL_CHANGES = (-15, 0, 15)
_USUAL_RISK = 0.05
_KEYS = {"last_tac": "last_tac_t", "last_advice": "last_advice_t"}
_EQUALS = {"f": "F = ", "catch_t": "Catch = ", "landings_t": "Landings = ", "spawners": "Spawners = "}
_PAST = {"last_f": "F", "last_catch": "catch", "unchanged": "spawners"}


@dataclass(frozen=True)
class Basis:
    label: str
    aim: Aim
    """A rule has become an F or a catch."""
    goal: float | None
    """None if it is not known."""
    of_before: bool = False
    """The goal is a multiple of the spawners a year earlier, which the catch may itself change."""
    trigger: float = 0.0
    """Where those spawners are below this, the goal falls in proportion."""
    added: bool = False
    note: str = ""


def bases(ahead: AdviceYear, marks: Mapping[str, Mark]) -> list[Basis]:
    given = ahead.study.model.supplied
    rows = enumerate(zip(given.spec.option, given.aims, strict=True), 1)
    own = [_basis(ahead, marks, option, aim, f"catch_options.option[{n}]") for n, (option, aim) in rows]
    usual = (_basis(ahead, marks, OptionSpec.model_validate(each)) for each in _usual(ahead, marks))
    return [*own, *(each for each in usual if each not in own)] if given.spec.defaults else own


def _usual(ahead: AdviceYear, marks: Mapping[str, Mark]) -> Iterator[dict[str, Any]]:
    counted = "landings_t" if ahead.counts_landings else "catch_t"
    if {"f_msy", "btrigger"} <= marks.keys() and ICES_RULE not in ahead.study.spec.rules:
        yield {"rule": ICES_RULE}
    yield {"catch_t": 0}
    yield {"f": "last_f"}
    if "f_msy" in marks:
        yield {"f": "f_msy"}
    changes = _USUAL_CHANGES if "last_catch" in marks and marks["last_catch"].value else [0]
    yield from ({"catch_t": "last_catch", "change_percent": each} for each in changes)
    yield from ({counted: "last_tac", "change_percent": each} for each in _USUAL_CHANGES if "last_tac" in marks)
    if "last_advice" in marks:
        yield {counted: "last_advice"}
    yield from ({"spawners": name} for name in ("btrigger", "blim") if name in marks)
    targets = targets_of(ahead.study) or [Target(_USUAL_RISK)]
    yield from ({"risk": each.risk, "added": each.added} for each in targets)


def _basis(
    ahead: AdviceYear,
    marks: Mapping[str, Mark],
    option: OptionSpec,
    value: Quantity | Level | None = None,
    place: str = "",
) -> Basis:
    def mark(name: str) -> float:
        if name not in marks:
            why = f"{why_no_msy(ahead)}, so " if name.endswith("msy") and why_no_msy(ahead) else ""
            key = _KEYS.get(name, name)
            raise InputError(f"{ahead.study.path}, {place}: needs {name}; {why}give it as catch_options.{key}")
        return marks[name].value

    aim, word = option.aim, option.word
    if option.risk is not None:
        risk = f"+{100 * option.risk:g} points of" if option.added else f"{100 * option.risk:g}%"
        return Basis(option.basis or f"Limit at {risk} risk", aim, option.risk, added=option.added)
    if option.rule in ahead.study.spec.rules:
        return Basis(option.basis or f"Rule {option.rule}", "catch_t", _rule_catch(ahead, option.rule, place))
    if option.rule is not None:
        label, goal, trigger = option.basis or "ICES advice rule", mark("f_msy"), mark("btrigger")
        return Basis(label, "f", goal, trigger=trigger) if "unchanged" in marks else _unknown(label, "f")
    if word is None:
        goal = ahead.median(value) if value else getattr(option, aim)
        unit = {"f": "", "spawners": f" {ahead.spawners.unit}"}.get(aim, " t")
        label = _label(option, f"{goal:,.0f}{unit}" if 1e4 <= goal < 1e9 else f"{goal:,.5g}{unit}", _EQUALS[aim])
        return Basis(option.basis or (NO_CATCH if goal == 0 else label), aim, goal * option.factor)
    if word in _PAST and word not in marks:
        return _unknown(option.basis or _label(option, f"Last year's {_PAST[word]}"), aim)
    if word == "unchanged":
        return Basis(option.basis or _label(option, "Spawners unchanged"), aim, option.factor, of_before=True)
    goal, is_plain = mark(word), aim == "catch_t" or word == "last_f" or (aim == "landings_t" and word != "last_catch")
    label = _label(option, marks[word].label, "" if is_plain else _EQUALS[aim])
    return Basis(option.basis or label, aim, goal * option.factor)


def _unknown(label: str, aim: Aim) -> Basis:
    return Basis(label, aim, None, note="neither the timeline nor an assessed history gives it")


def _label(option: OptionSpec, goal: str, lead: str = "") -> str:
    times = f" x {option.times:g}" if option.times != 1 else ""
    return f"{lead}{goal}{times}" + (f" {option.change_percent:+g}%" if option.change_percent else "")


def _rule_catch(ahead: AdviceYear, rule: str, place: str) -> float:
    """The median of the catches that it sets, each from its own trajectory's true biomass."""
    study = under_rule(ahead, rule, place)
    weights, (fishing,) = study.answer_one(study.case(), [ahead.fished(ahead.year, study.model)], ahead.update)
    return median(weights, fishing[CATCH])
