"""What the tables of advice rest on, in words."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.model.fishing.words import NAMES
from riskproj.analysis.model.management import Decision
from riskproj.analysis.questions.catch_options.marks import OWN, Mark, why_no_msy
from riskproj.analysis.questions.catch_options.refishing import under_rule
from riskproj.analysis.questions.catch_options.series import Future
from riskproj.analysis.questions.catch_options.year import AdviceYear, median
from riskproj.analysis.questions.reference import Found
from riskproj.analysis.review import plausibility
from riskproj.arrays import Floats


def assumed(ahead: AdviceYear, future: Future, marks: Mapping[str, Mark]) -> Iterator[str]:
    study, control, name = ahead.study, ahead.control, ahead.name(ahead.year)
    yield f"The spawners are counted as {ahead.spawners.words()}."
    yield (
        f"Each catch option sets one {NAMES[control.kind]} for all draws, as the limit does, and the medians meet its "
        "basis. Its risk is therefore that of the decision, and not that of hitting an F or a biomass exactly."
    )
    if len(control.orders) > len(ahead.orders):
        yield f"An option's {NAMES[control.kind]} also holds in the later years that the limit covers."
    if study.model.supplied.blim and ahead.holds_spawners:
        yield "Blim replaces the level of the limit's risk here. `riskproj limit` keeps the level under [risks]."
    if len(future.years) > 1:
        yield f"In a series of catches, the fleets, shares and months of {name} hold in all later years."
    if not control.is_catch and (len(ahead.orders) > 1 or ahead.orders[0].pattern.split == "catch"):
        yield f"In a series of catches, the limit's shares of the {NAMES[control.kind]} become shares of the tonnes."
    if _has_other_catches(ahead):
        yield f"Other catches of {name} go on beside the limit's. They count in the catch and F, but not in a series."
    if ahead.counts_landings:
        yield "A TAC, an advice and a series of catches count the landings, as the limit does."
    if (used := future.ahead.study.engine.trajectories) < study.engine.trajectories:
        yield (
            f"The series of catches use {used:,} of the {study.engine.trajectories:,} trajectories "
            "(catch_options.most_trajectories)."
        )
    if study.spec.other_draws:
        yield "These tables use the analysis's own draws alone. `riskproj limit` gives the range over its other draws."
    if any(each.source == OWN for each in marks.values()):
        yield "Each draw's own MSY is an equilibrium without random error. `riskproj reference` says what it rests on."


def left_out(ahead: AdviceYear, marks: Mapping[str, Mark]) -> str | None:
    """Why the Kobe matrix, or a part of it, is missing."""
    why = why_no_msy(ahead) or "the draws have none of their own for these spawners"
    if "f_msy" not in marks:
        return f"There is no F_MSY and no Kobe matrix, as {why}. Supply F_MSY and B_MSY (--f-msy, --b-msy) for one."
    if "b_msy" not in marks:
        return f"There is no B_MSY and no Kobe plot, as {why}. Supply B_MSY (--b-msy) for the rest of the matrix."
    return None


def about_msy(msy: Found | None, marks: Mapping[str, Mark]) -> Iterator[str]:
    sources = {marks[name].source for name in ("f_msy", "b_msy") if name in marks}
    if msy is None or OWN not in sources:
        return
    if lacking := msy.beyond_weight + msy.no_equilibrium_weight:
        share = f"{lacking:.1%}" if lacking >= 0.0005 else "under 0.1%"
        yield (
            f"{share} of the draws have no MSY, as their yield has no maximum or they have no equilibrium; "
            "the reference points and the Kobe matrix leave them out"
        )
    if len(sources) > 1:
        yield "one of F_MSY and B_MSY is supplied and the other is each draw's own, so they may not belong together"


def about_rules(ahead: AdviceYear) -> Iterator[str]:
    """The file's own warnings pass over a rule that only an option names."""
    spec = ahead.study.model.supplied.spec
    for name in dict.fromkeys(each.rule for each in spec.option if each.rule and each.rule in ahead.study.spec.rules):
        study, place = under_rule(ahead, name, "catch_options.option"), f"rules.{name}"
        lines = [*study.model.scope.cautions, *plausibility.warnings(study)]
        yield from (line for line in lines if re.match(rf"(members\.\S+ )?{re.escape(place)}[.: ]", line))
        [decision] = (each for each in study.model.decisions if (each.rule.name, each.year) == (name, ahead.year))
        if spec.last_tac_t is not None and {"max_rise", "max_drop"} & decision.rule.parameters.keys():
            weights, (previous,) = study.answer_one(study.case(), [_PreviousTac((decision,))], ahead.update)
            tac_t = median(weights, np.nan_to_num(previous))
            if not np.isclose(tac_t, spec.last_tac_t, rtol=1e-3):
                start = "no TAC" if np.isnan(previous).all() else f"{tac_t:,.0f} t"
                yield (
                    f"{place}: its limits on change start from {start}, and not from the last TAC that was supplied; "
                    f"give {place}.previous_tac_t to start from that"
                )


@dataclass(frozen=True)
class _PreviousTac:
    """A probe."""

    keys: tuple[Decision]
    variables: frozenset[str] = frozenset()

    def __call__(self, run: Run) -> Floats:
        return self.keys[0].previous_t(run) + np.zeros(run.inputs.size)


def _has_other_catches(ahead: AdviceYear) -> bool:
    model, variables = ahead.study.model, ahead.case().scenarios[0]
    others = (each for each in model.orders if each not in ahead.orders and each.is_on(variables))
    beside = (each for each in others if model.scope.year_of(each.first) == ahead.year)
    return any(ahead.components.intersection(each.pattern.components) for each in beside)
