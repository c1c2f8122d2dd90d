"""The answer in words that a fisheries manager can act on."""

from collections.abc import Mapping

from riskproj.analysis import dates
from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.results.run import Answer
from riskproj.analysis.study.study import Study
from riskproj.draws.sample import counted
from riskproj.report.common import numbers

ADDED_RISK = (
    "Read a limit on added risk beside the risk with none: it can rise as the outlook worsens, because draws that "
    "fail anyway add nothing."
)


def answer(study: Study, found: Answer) -> list[str]:
    """One paragraph for each leading limit, and one that says what the risk is."""
    lead = found.limits[0]
    conditions = [f"{study.label(name)} at {numbers.plain(value)}" for name, value in lead.variables.items()]
    conditions += [weighting(study, lead.updated)] if study.model.surveys else []
    meaning = f"Risk is the chance that {found.control.outcome.words(study.case().variables)}."
    if conditions:
        meaning += f" This is {'with ' * bool(lead.variables)}{', and '.join(conditions)}."
    if lead.effective_draws < study.draws.count - 0.5:
        k = "" if lead.pareto_k is None else f", Pareto k {lead.pareto_k:.2f}"
        meaning += f" It rests on {counted(round(lead.effective_draws), 'effective draw')} of {study.draws.count:,}{k}."
    doubt = [] if lead.reliable else ["Do not rely on this answer: too few draws carry the weight (see the warnings)."]
    return [
        *(limit_sentence(limit, found.control.words, found.control.is_catch) for limit in found.limits),
        *doubt,
        meaning,
    ]


def limit_sentence(limit: Limit, control: str, is_catch: bool) -> str:
    level, unit = f"{100 * limit.accepted_risk:.6g}", " t" * is_catch
    at_zero, reached = numbers.percent(limit.risk_at_zero), numbers.percent(limit.risk)
    if limit.status == "unreachable":
        return f"The risk cannot be kept within {level}%: even with no {control}, it is {at_zero}."
    if limit.value is None:
        goal = f"adds more than {level} points to the risk" if limit.added else f"takes the risk above {level}%"
        return f"No {control} {goal}, so this risk sets no limit: it is {at_zero} with none, and at most {reached}."
    goal = f"adds at most {level} points to the risk" if limit.added else f"keeps the risk within {level}%"
    return (
        f"The largest {control} that {goal} is {numbers.cut(limit.value)}{unit} (90% Monte Carlo interval: "
        f"{numbers.interval(limit)}). The risk is then {reached}, against {at_zero} with none."
    )


def weighting(study: Study, updated: bool) -> str:
    """Such as 'after the November 2016 survey'."""
    surveys = study.model.surveys
    which = f"the {dates.month_name(surveys[0].spec.on)} survey" if len(surveys) == 1 else f"the {len(surveys)} surveys"
    return f"{'after' if updated else 'without'} {which}"


def held(study: Study, variables: Mapping[str, float | str]) -> str:
    """Such as 'movement in 2016 at 0.37'."""
    return ", ".join(f"{study.label(name)} at {numbers.plain(value)}" for name, value in variables.items())


def heading(study: Study, variable: str) -> str:
    """A variable's label, with its unit if it is in tonnes."""
    uses = [each for each in study.model.scope.quantities if variable in each.variables]
    return study.label(variable) + (" (t)" if uses and all(each.bounds.tonnes for each in uses) else "")
