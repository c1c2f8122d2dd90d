"""The working of OMP-14's January TAC, its west share, and the recommended initial TAC."""

from typing import Self

import numpy as np
from pydantic import model_validator

from riskproj.files.settings import Settings, problem
from riskproj.rules.parameters import Amount, Share
from riskproj.rules.pelagic import omp14
from riskproj.rules.pelagic.working.sardine import constraint_steps, cut_step
from riskproj.rules.working import (
    CURVE_POINTS,
    SURVEY_DOUBT_T,
    TAC_DOUBT_T,
    Curve,
    Method,
    Sheet,
    circumstances,
    step,
    tonnes,
)


class Inputs(Settings):
    sardine_survey_t: Amount | None = None
    previous_sardine_tac_t: Amount | None = None
    west_share: Share | None = None
    west_survey_t: Amount | None = None  # in place of west_share
    previous_west_share: Share | None = None
    west_limit_t: Amount | None = None
    percent_above_limit: Amount | None = None

    @model_validator(mode="after")
    def _check_west(self) -> Self:
        if self.west_survey_t is not None and self.west_share is not None:
            raise problem("give west_share or west_survey_t, but not both")
        total = self.sardine_survey_t
        if self.west_survey_t is not None and total is not None and (total == 0 or self.west_survey_t > total):
            raise problem("west_survey_t should be a part of sardine_survey_t, which should be above zero")
        return self


class Form(omp14.Omp14Parameters, Inputs):
    pass


def work(sheet: Sheet) -> None:
    f = sheet.form
    sheet.doubt_thousands(SURVEY_DOUBT_T, "sardine_survey_t")
    sheet.doubt_thousands(TAC_DOUBT_T, "previous_sardine_tac_t", "west_survey_t", "west_limit_t")
    if (f.sardine_survey_t or 0) > f.table_end_t:
        title = f"Sardine TAC, January, for a survey above the table's {tonnes(f.table_end_t)}"
        ready = sheet.ready(title, "beta", "previous_sardine_tac_t")
    else:
        ready = sheet.ready(title := "Sardine TAC, January", "sardine_survey_t")
        _warn_if_not_covered(sheet)
    if ready:
        tac_t = _january(sheet, title)
        _west(sheet, tac_t)
        _recommended(sheet, tac_t)


def _january(sheet: Sheet, title: str) -> float:
    f, survey = sheet.form, sheet.form.sardine_survey_t
    previous = f.previous_sardine_tac_t or 0.0
    tac = omp14.january(survey, previous, f)
    steps = [circumstances(tac.exceptional, "the survey", f.sardine_exceptional_t)]
    if tac.beyond_table is not None and survey > f.table_end_t:
        steps += constraint_steps(tac.beyond_table, survey, previous, f)
        why = "by OMP-08's constraints"
    else:
        steps += [step("Full TAC", f.sardine_minimum_t, "the minimum, as on every row of the published table")]
        if tac.exceptional:
            steps += [cut_step(float(tac.cut), "survey / threshold", f.sardine_zero_share)]
        why = f"{float(tac.january_share):.4f} of the full TAC"
    most = f"after the mid-year revision: {float(tac.maximum_share):.4f} of the full TAC"
    steps += [
        step("Initial sardine TAC", tac.tac_t, why, output="sardine_initial_tac_t"),
        step("Possible maximum TAC", tac.maximum_t, most, output="sardine_maximum_tac_t"),
    ]
    sheet.add(title, steps, tac.exceptional, inferred=True)

    end = f.table_end_t if sheet.lacking("beta", "previous_sardine_tac_t") else 1.3 * max(survey, f.table_end_t)
    surveys = np.linspace(0, end, CURVE_POINTS)
    curve = omp14.january(surveys, previous, f)
    lines = {"January TAC": curve.tac_t, "Possible maximum": curve.maximum_t}
    sheet.curves.append(Curve("Sardine TAC", "November survey (t)", surveys, lines, (survey, float(tac.tac_t))))
    return float(tac.tac_t)


def _warn_if_not_covered(sheet: Sheet) -> None:
    f = sheet.form
    floor = (1 - f.sardine_max_drop) * min(f.previous_sardine_tac_t or 0, f.sardine_tier_t)
    for name, raised in (
        ("previous_sardine_tac_t", floor),
        ("beta", (f.beta or 0) * (f.sardine_survey_t or 0)),
    ):
        if raised > f.sardine_minimum_t:
            sheet.warnings.append(
                f"{name} is high enough to raise the full TAC above the minimum, which the published table "
                "does not cover; this result keeps the minimum"
            )


def _west(sheet: Sheet, tac_t: float) -> None:
    f, title = sheet.form, "TAC west of Cape Agulhas"
    if not sheet.ready(title, "west_share" if f.west_survey_t is None else "west_survey_t", "previous_west_share"):
        return
    now = f.west_share if f.west_survey_t is None else f.west_survey_t / f.sardine_survey_t
    share = omp14.west_tac_share(now, f.previous_west_share)
    steps = [
        step("West share", share, f"the mean of {now:.4f} and last year's {f.previous_west_share:.4f}", ""),
        step("Initial west TAC", share * tac_t, output="west_initial_tac_t"),
    ]
    sheet.add(title, steps, inferred=True)


def _recommended(sheet: Sheet, tac_t: float) -> None:
    f, title = sheet.form, "Recommended initial TAC"
    if not sheet.ready(title, "west_limit_t", "percent_above_limit"):
        return
    ceiling = omp14.limit_ceiling(f.west_limit_t, f.percent_above_limit)
    recommended = omp14.recommended_tac(tac_t, f.west_limit_t, f.percent_above_limit)
    formula = f"the west limit of {tonnes(f.west_limit_t)} + {f.percent_above_limit:g}%"
    why = "the limit BINDS" if ceiling < tac_t else "OMP-14's TAC stands"
    steps = [
        step("Most that the limit allows", ceiling, formula, output="limit_ceiling_t"),
        step(title, recommended, why, output="recommended_initial_tac_t"),
    ]
    sheet.add(title, steps)


METHOD = Method("OMP-14: the January sardine TAC", Inputs, Form, work)
