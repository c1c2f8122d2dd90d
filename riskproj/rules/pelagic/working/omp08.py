"""The working of OMP-08 and OMP-04, from January to September."""

from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from riskproj.files.settings import Settings
from riskproj.rules.parameters import Amount, Positive
from riskproj.rules.pelagic import anchovy, bycatch
from riskproj.rules.pelagic.anchovy import AnchovyJanuary
from riskproj.rules.pelagic.published import OMP04, PelagicParameters
from riskproj.rules.pelagic.recruits import MaySurvey, MeanWeights
from riskproj.rules.pelagic.working.anchovy import floor_reason, index_steps, january_steps, revision_steps
from riskproj.rules.pelagic.working.sardine import work_sardine
from riskproj.rules.working import (
    CURVE_POINTS,
    SURVEY_DOUBT_T,
    TAC_DOUBT_T,
    Curve,
    Method,
    Sheet,
    step,
    tonnes,
)

_JANUARY = ("anchovy_survey_t", "previous_anchovy_tac_t")
_MAY = ("anchovy_recruits_bn", "anchovy_recruit_catch_bn", "survey_months_after_1_may")
_PROJECTION = (
    "anchovy_age1_catch_bn",
    "anchovy_catch_weight_g",
    "anchovy_age1_weight_g",
    "anchovy_age2_weight_g",
)
_RATIOS = ("ratio_survey", "ratio_catch")


class Inputs(Settings):
    sardine_survey_t: Amount | None = None
    previous_sardine_tac_t: Amount | None = None
    sardine_recruits_bn: Amount | None = None
    anchovy_survey_t: Amount | None = None
    previous_anchovy_tac_t: Amount | None = None
    allocated_anchovy_tac_t: Amount | None = None
    anchovy_recruits_bn: Amount | None = None
    anchovy_recruit_catch_bn: Amount | None = None
    anchovy_age1_catch_bn: Amount | None = None
    survey_months_after_1_may: Annotated[float, Field(ge=0, le=6, strict=True)] | None = None
    ratio_survey: Amount | None = None
    ratio_catch: Amount | None = None
    anchovy_catch_weight_g: Positive | None = None
    anchovy_age1_weight_g: Positive | None = None
    anchovy_age2_weight_g: Positive | None = None


class Form(PelagicParameters, Inputs):
    pass


def work(sheet: Sheet, omp04: bool) -> None:
    sheet.doubt_thousands(SURVEY_DOUBT_T, "sardine_survey_t", "anchovy_survey_t")
    sheet.doubt_thousands(TAC_DOUBT_T, "previous_sardine_tac_t", "previous_anchovy_tac_t", "allocated_anchovy_tac_t")
    sheet.doubt_above(5_000, "billions", "sardine_recruits_bn", *_MAY[:2], _PROJECTION[0])
    sheet.doubt_above(5, "tonnes of sardine per tonne of anchovy", *_RATIOS)
    sardine_inputs = ("sardine_survey_t", "previous_sardine_tac_t", "sardine_recruits_bn")
    work_sardine(sheet, "sardine", sardine_inputs, sheet.form, inferred_cut=omp04)
    if not sheet.ready("Anchovy TAC, January", *_JANUARY):
        return
    initial = _january(sheet, omp04)
    tacs = [float(initial.tac_t)]
    if sheet.ready("Anchovy TAC, June and September", *_MAY, *(() if omp04 else _PROJECTION)):
        tacs += _june_and_september(sheet, initial, omp04)
    _bycatch(sheet, tacs)


def _january(sheet: Sheet, omp04: bool) -> AnchovyJanuary:
    f = sheet.form
    initial = anchovy.january(f.anchovy_survey_t, f.previous_anchovy_tac_t, f)
    steps = january_steps(initial, f.previous_anchovy_tac_t, f)
    steps += [step("Initial anchovy TAC", initial.tac_t, output="anchovy_initial_tac_t")]
    sheet.add("Anchovy TAC, January", steps, initial.exceptional, omp04 and bool(initial.exceptional))
    surveys = np.linspace(0, max(2 * f.anchovy_mean_survey_t, 1.3 * f.anchovy_survey_t), CURVE_POINTS)
    lines = {"January TAC": anchovy.january(surveys, f.previous_anchovy_tac_t, f).tac_t}
    point = (f.anchovy_survey_t, float(initial.tac_t))
    sheet.curves.append(Curve("Anchovy TAC", "November survey (t)", surveys, lines, point))
    return initial


def _june_and_september(sheet: Sheet, initial: AnchovyJanuary, omp04: bool) -> list[float]:
    """Work both revisions, and return the rule's own TACs, on which the bycatch rests."""
    f, weights = sheet.form, None
    if lacking := sheet.lacking(*_PROJECTION):
        sheet.warnings.append(
            f"exceptional circumstances in June and September are not checked without {', '.join(lacking)}"
        )
    else:
        weights = MeanWeights(f.anchovy_catch_weight_g, f.anchovy_age1_weight_g, f.anchovy_age2_weight_g)
    if omp04 and "anchovy_mean_recruits_bn" not in sheet.given:
        sheet.warnings.append("OMP-04's anchovy_mean_recruits_bn holds for 2006 only; set it for any other year")
    may = MaySurvey(
        f.anchovy_recruits_bn,
        f.anchovy_recruit_catch_bn,
        f.survey_months_after_1_may,
        f.anchovy_age1_catch_bn or 0.0,
    )
    june = anchovy.june(initial, may, weights, f)
    september = anchovy.september(initial, june, may, weights, f)
    allocated = f.allocated_anchovy_tac_t or 0.0
    revised, final = anchovy.keep_allocated(june.tac_t, september.tac_t, allocated)

    why = "January's TAC" if initial.tac_t >= initial.floor_t else floor_reason(initial, f.previous_anchovy_tac_t, f)
    first = index_steps(june, f)
    first += revision_steps(june, f.alpha_ns, why, f"January's TAC + {tonnes(f.anchovy_rise_ns_t)}", f)
    why = "June's TAC" if june.tac_t >= f.anchovy_minimum_t else "the minimum"
    second = revision_steps(september, f.alpha_ads, why, f"June's TAC + {tonnes(f.anchovy_rise_ads_t)}", f)
    if allocated:
        binds = "; BINDS" if allocated > june.tac_t else ""
        first += [
            step("Revised TAC by the rule", june.tac_t, output="anchovy_revised_by_rule_t"),
            step("Already allocated", allocated, f"cannot be taken back{binds}"),
        ]
        second += [step("Final TAC by the rule", september.tac_t, output="anchovy_final_by_rule_t")]
    first += [step("Revised anchovy TAC", revised, "for the normal season", output="anchovy_revised_tac_t")]
    second += [
        step("Additional season TAC", september.tac_t - june.tac_t, output="anchovy_additional_tac_t"),
        step("Final anchovy TAC", final, "for the whole year", output="anchovy_final_tac_t"),
    ]
    for month, steps, tac in (("June", first, june), ("September", second, september)):
        exceptional = bool(tac.exceptional) if weights else None
        sheet.add(f"Anchovy TAC, {month}", steps, exceptional, omp04 and bool(exceptional))
    return [float(june.tac_t), float(september.tac_t)]


def _bycatch(sheet: Sheet, tacs: list[float]) -> None:
    f, later = sheet.form, "Sardine bycatch, June and September"
    if not sheet.ready("Sardine bycatch, January", "sardine_survey_t"):
        return
    gamma = bycatch.expected_ratio(f.sardine_survey_t)
    herring = f"{tonnes(f.tab_round_herring_t)} with round herring"
    tab1 = bycatch.january(gamma, tacs[0], f)
    steps = [
        step("Expected ratio, gamma", gamma, "juvenile sardine to anchovy, from the sardine survey", ""),
        step(
            "Initial sardine TAB",
            tab1,
            f"gamma x January's anchovy TAC + {herring}",
            output="sardine_initial_tab_t",
        ),
    ]
    sheet.add("Sardine bycatch, January", steps)
    if not sheet.ready(later, *_RATIOS, *sheet.waiting.get("Anchovy TAC, June and September", ())):
        return
    ratio = bycatch.observed_ratio(f.ratio_survey, f.ratio_catch)
    tab2 = bycatch.june(gamma, ratio, tacs[0], tacs[1], f)
    tab3 = bycatch.september(gamma, tab2, tacs[1], tacs[2], f)
    formula = f"max(gamma, r) x {tonnes(tacs[0])} + r x {tonnes(tacs[1] - tacs[0])} + {herring}"
    most = f"the lesser of {tonnes(f.tab_additional_t)} and gamma x {tonnes(tacs[2] - tacs[1])}"
    steps = [
        step("Observed ratio, r", ratio, "the mean of the May survey's and the May catch's", ""),
        step("Revised sardine TAB", tab2, formula, output="sardine_revised_tab_t"),
        step("Additional season TAB", tab3 - tab2, most, output="sardine_additional_tab_t"),
        step("Final sardine TAB", tab3, "for the whole year", output="sardine_final_tab_t"),
    ]
    sheet.add(later, steps)


OMP08_METHOD = Method("OMP-08: sardine and anchovy", Inputs, Form, partial(work, omp04=False))
OMP04_METHOD = Method("OMP-04: sardine and anchovy", Inputs, Form, partial(work, omp04=True), dict(OMP04))
