"""The answer in words that a fisheries manager can act on."""

import re
from collections.abc import Mapping, Sequence

from riskproj.analysis import dates
from riskproj.analysis.questions.control import Control
from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.results.reversal import reversal
from riskproj.analysis.results.run import Answer
from riskproj.analysis.study.study import Study
from riskproj.draws.sample import counted
from riskproj.report.common import numbers
from riskproj.report.run.other_draws import range_paragraphs

ADDED_RISK = (
    "Read a limit on added risk beside the risk with none: it can rise as the outlook worsens, because draws that "
    "fail anyway add nothing."
)
UNRELIABLE = "! marks a result that too few draws carry."
_UNITS = {
    "tonnes": (" t", "t"),
    "billions": (" billion fish", "billions"),
    "fishing_mortality": ("", "per year"),
    "mean_fishing_mortality": ("", "per year"),
}
_BREAKPOINT = "The breakpoint is the biomass of spawners below which recruitment starts to suffer."
_WORDS = {"numbers": "starting numbers", "f": "F", "m": "M", "t": "tonnes"}


def answer(study: Study, found: Answer) -> list[str]:
    """One paragraph for each leading limit, and one that says what the risk is."""
    lead = found.limits[0]
    conditions = [f"{study.label(name)} at {numbers.plain(value)}" for name, value in lead.variables.items()]
    conditions += [weighting(study, lead.updated)] if study.model.surveys else []
    meaning = f"Risk is the chance that {found.control.outcome.words(study.case().variables)}."
    if found.control.outcome.spec.provisional:
        meaning += " That level is provisional, and is still to be reviewed."
    if conditions:
        meaning += f" This is {'with ' * bool(lead.variables)}{', and '.join(conditions)}."
    if lead.effective_draws < study.draws.count - 0.5:
        k = "" if lead.pareto_k is None else f", Pareto k {lead.pareto_k:.2f}"
        meaning += f" It rests on {counted(round(lead.effective_draws), 'effective draw')} of {study.draws.count:,}{k}."
    doubt = [] if lead.reliable else ["Do not rely on this answer: too few draws carry the weight (see the warnings)."]
    return [
        *(limit_sentence(limit, found.control) for limit in found.limits),
        *doubt,
        *range_paragraphs(found, unit(found.control)),
        meaning,
    ]


def terms(study: Study, limits: Sequence[Limit]) -> str:
    """Explain once what the tables and figures then only name."""
    needed = {_BREAKPOINT: study.spec.breakpoint is not None, ADDED_RISK: any(limit.added for limit in limits)}
    return " ".join(words for words, is_used in needed.items() if is_used)


def unit(control: Control) -> str:
    """What follows a value of the control, with its space."""
    return _UNITS[control.kind][0]


def control_words(control: Control) -> str:
    """Its name with its unit, for a heading."""
    return f"{control.words} ({_UNITS[control.kind][1]})"


def limit_sentence(limit: Limit, solved: Control) -> str:
    level, control = f"{100 * limit.accepted_risk:.6g}", solved.words
    at_zero, reached = numbers.percent(limit.risk_at_zero), numbers.percent(limit.risk)
    if limit.status == "unreachable":
        return f"The risk cannot be kept within {level}%: even with no {control}, it is {at_zero}."
    if limit.value is None:
        goal = f"adds more than {level} points to the risk" if limit.added else f"takes the risk above {level}%"
        return f"No {control} {goal}, so this risk sets no limit: it is {at_zero} with none, and at most {reached}."
    goal = f"adds at most {level} points to the risk" if limit.added else f"keeps the risk within {level}%"
    return (
        f"The largest {control} that {goal} is {numbers.cut(limit.value)}{unit(solved)} (90% Monte Carlo interval: "
        f"{numbers.interval(limit)}). The risk is then {reached}, against {at_zero} with none."
    )


def reversal_words(study: Study, control: Control, grid: Mapping[str, Sequence[float]]) -> str:
    """Why the risk with no fishing goes the unexpected way along one variable, if it does."""
    if len(grid) != 1 or (found := reversal(study, control, *next(iter(grid.items())))) is None:
        return ""
    (first, second), (before, after) = map(numbers.plain, found.values), map(numbers.percent, found.risks)
    goes, would, draws = ("falls", "rise", "safer") if found.risks[1] < found.risks[0] else ("rises", "fall", "riskier")
    predict = "less" if found.predicts_less else "more"
    return (
        f"The risk with none {goes} from {before} to {after} as {study.label(found.variable)} goes from {first} to "
        f"{second} only because of the survey. At {second} the draws predict {predict} "
        f"for it, so the same result moves the weight to {draws} draws. With the weights left as at {first}, the risk "
        f"would {would} to {numbers.percent(found.risk_unshifted)}."
    )


def weighting(study: Study, updated: bool) -> str:
    """Such as 'after the November 2016 survey'."""
    surveys = study.model.surveys
    which = f"the {dates.month_name(surveys[0].spec.on)} survey" if len(surveys) == 1 else f"the {len(surveys)} surveys"
    return f"{'after' if updated else 'without'} {which}"


def held(study: Study, variables: Mapping[str, float | str]) -> str:
    """Such as 'movement in 2016 at 0.37'."""
    return ", ".join(f"{study.label(name)} at {numbers.plain(value)}" for name, value in variables.items())


def input_words(study: Study, name: str) -> str:
    """A column's label; or else its name in words, such as 'starting numbers at age 5 (west)' for numbers.west.5."""
    if name in study.spec.labels or name in study.variables:
        return study.label(name)
    stem, *parts = name.split(".")
    words = study.spec.labels.get(stem) or " ".join(_WORDS.get(each, each) for each in stem.split("_"))
    if len(components := study.spec.stock.components) == 1:
        parts = [each for each in parts if each != components[0]]
    if parts and parts[-1].isdecimal():
        number, siblings = int(parts[-1]), name.rpartition(".")[0]
        is_age = number in study.model.scope.all_ages and any(
            f"{siblings}.{number + step}" in study.draws.columns for step in (-1, 1)
        )
        if is_age or number >= 1000:
            words += f" {'at age' if is_age else 'in'} {parts.pop()}"
    return f"{words} ({', '.join(parts).replace('_', ' ')})" if parts else words


def columns_in_words(study: Study, text: str) -> str:
    """A text with each dotted name of a column put into words."""
    return re.sub(r"\w+(\.\w+)+", lambda m: input_words(study, m[0]) if m[0] in study.draws.columns else m[0], text)


def heading(study: Study, variable: str) -> str:
    """A variable's label, with its unit if it is in tonnes."""
    uses = [each for each in study.model.scope.quantities if variable in each.variables]
    return study.label(variable) + (" (t)" if uses and all(each.bounds.tonnes for each in uses) else "")
