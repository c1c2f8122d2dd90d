"""The steps of the three anchovy TACs."""

from riskproj.rules.pelagic.anchovy import AnchovyJanuary, AnchovyParameters, AnchovyRevision
from riskproj.rules.pelagic.working.sardine import cut_step
from riskproj.rules.working import Step, bounds, circumstances, remark, step, tonnes


def january_steps(tac: AnchovyJanuary, previous_t: float, p: AnchovyParameters) -> list[Step]:
    formula = (
        f"{p.alpha_ns:g} x {p.delta:g} x {tonnes(p.anchovy_scale_t)} x "
        f"({p.recruit_weight:g} + {1 - p.recruit_weight:g} x survey / {tonnes(p.anchovy_mean_survey_t)})"
    )
    steps = [
        circumstances(tac.exceptional, "the survey", p.anchovy_exceptional_t),
        step("Raw TAC", tac.raw_t, formula),
    ]
    maximum = (p.anchovy_maximum_t, "the maximum")
    if tac.exceptional:
        steps += bounds(tac.raw_t, (p.anchovy_minimum_t, "the minimum"), maximum)
        steps += [step("TAC before the cut", tac.before_t)]
        return [*steps, cut_step(float(tac.cut), "survey / threshold", p.anchovy_zero_share)]
    steps += bounds(tac.raw_t, (tac.floor_t, floor_reason(tac, previous_t, p)), maximum)
    if tac.blending < 1:
        steps += [
            step("Constrained TAC", tac.constrained_t),
            step("TAC with no limit on the drop", tac.before_t),
            step("Weight of the constrained TAC", tac.blending, "the survey is just above the threshold", ""),
        ]
    return steps


def floor_reason(tac: AnchovyJanuary, previous_t: float, p: AnchovyParameters) -> str:
    kept = f"(1 - {p.anchovy_max_drop:g})"
    if tac.above_tier:
        return f"{kept} x the tier of {tonnes(p.anchovy_tier_t)}, which last year's TAC was above"
    return "the minimum" if tac.floor_t <= p.anchovy_minimum_t else f"{kept} x last year's {tonnes(previous_t)}"


def index_steps(tac: AnchovyRevision, p: AnchovyParameters) -> list[Step]:
    formula = (
        f"{p.recruit_weight:g} x recruits / {p.anchovy_mean_recruits_bn:g} + "
        f"{1 - p.recruit_weight:g} x survey / {tonnes(p.anchovy_mean_survey_t)}"
    )
    caught = f"with mortality and the catch since 1 {p.recruit_catch_from.capitalize()}"
    return [
        step("Recruits taken back to November", tac.november_recruits_bn, caught, "bn"),
        step("Abundance index", tac.index, formula, ""),
    ]


def revision_steps(
    tac: AnchovyRevision, alpha: float, floor_why: str, rise_why: str, p: AnchovyParameters
) -> list[Step]:
    """The steps that June and September share, up to but not including the TAC."""
    ceiling_why = "the maximum" if tac.ceiling_t >= p.anchovy_maximum_t else rise_why
    steps = [step("Raw TAC", tac.raw_t, f"{alpha:g} x {tonnes(p.anchovy_scale_t)} x index")]
    if not tac.exceptional:  # the cut takes the place of these constraints
        steps += bounds(tac.raw_t, (tac.floor_t, floor_why), (tac.ceiling_t, ceiling_why))
        steps += [step("Constrained TAC", tac.constrained_t)]
    if (ahead := tac.projection) is None:
        return [*steps, remark("Exceptional circumstances", "NOT CHECKED: the projection lacks its inputs")]
    steps += [
        step(
            "TAC assumed in the projection",
            tac.before_t,
            "the raw TAC, held to the minimum, the maximum and the earlier TAC",
        ),
        step(
            "Projected November biomass",
            ahead.biomass_t,
            f"{tonnes(ahead.from_recruits_t)} of it from recruits",
        ),
        circumstances(tac.exceptional, "the projected biomass", p.anchovy_exceptional_t),
    ]
    if tac.exceptional:
        return [
            *steps,
            step("May recruits that would just do", ahead.enough_recruits_bn, "theta", "bn"),
            step("Index with those recruits", tac.enough_index, unit=""),
            cut_step(float(tac.cut), "ratio of the indices", p.anchovy_zero_share),
            step(
                "TAC after the cut",
                tac.before_t * tac.cut,
                "of the assumed TAC; the earlier TAC is the least",
            ),
        ]
    if tac.boost > 0:
        steps += [step("TAC raised for a high biomass", tac.boosted_t, f"{tac.boost:.1%} of the way to {rise_why}")]
    if tac.blending < 1:
        steps += [step("Weight of the constrained TAC", tac.blending, "the assumed TAC has the rest", "")]
    return steps
