"""The working of the directed sardine TAC, for the whole stock or for one area."""

import numpy as np

from riskproj.rules.pelagic import sardine
from riskproj.rules.pelagic.sardine import SardineJanuary, SardineParameters
from riskproj.rules.working import (
    CURVE_POINTS,
    Curve,
    Sheet,
    Step,
    bounds,
    circumstances,
    step,
    tonnes,
)


def work_sardine(
    sheet: Sheet, who: str, inputs: tuple[str, str, str], p: SardineParameters, inferred_cut: bool = False
) -> None:
    """Work January and June. `inputs` names the survey, last year's TAC and the recruits."""
    title, prefix = f"{who.capitalize()} TAC", who.split()[0]
    if not sheet.ready(f"{title}, January", *inputs[:2]):
        return
    survey, previous, recruits = (getattr(sheet.form, name) for name in inputs)
    initial = sardine.january(survey, previous, p)
    inferred = inferred_cut and bool(initial.exceptional)
    steps = [
        circumstances(initial.exceptional, "the survey", p.sardine_exceptional_t),
        *(_cut_steps(initial, survey, p) if initial.exceptional else constraint_steps(initial, survey, previous, p)),
        step(f"Initial {who} TAC", initial.tac_t, output=f"{prefix}_initial_tac_t"),
    ]
    sheet.add(f"{title}, January", steps, initial.exceptional, inferred)
    surveys = np.linspace(0, max(3 * p.sardine_smooth_t, 1.3 * survey, 1), CURVE_POINTS)
    lines = {"January TAC": sardine.january(surveys, previous, p).tac_t}
    sheet.curves.append(Curve(title, "November survey (t)", surveys, lines, (survey, float(initial.tac_t))))

    if not (initial.exceptional and p.sardine_top_up):
        final, note = initial.tac_t, "January's TAC stands"
    elif sheet.ready(f"{title}, June", inputs[2]):
        final = sardine.june(initial.tac_t, survey, recruits, p)
        reached = f"min({recruits:g} / {p.sardine_critical_recruits_bn:g}, 1)"
        note = f"January's x (1 + {p.sardine_top_up:g} x {reached})"
    else:
        return
    steps = [step(f"Final {who} TAC", final, note, output=f"{prefix}_final_tac_t")]
    sheet.add(f"{title}, June", steps, initial.exceptional, inferred)


def constraint_steps(tac: SardineJanuary, survey_t: float, previous_t: float, p: SardineParameters) -> list[Step]:
    kept = f"(1 - {p.sardine_max_drop:g})"
    if tac.above_tier:
        why = f"{kept} x the tier of {tonnes(p.sardine_tier_t)}, which last year's TAC was above"
    elif tac.floor_t <= p.sardine_minimum_t:
        why = "the minimum"
    elif tac.smoothing < 1:
        u = float(tac.smoothing)
        why = f"smoothed: {u:.4f} x {kept} x last year's {tonnes(previous_t)} + {1 - u:.4f} x max(raw, minimum)"
    else:
        why = f"{kept} x last year's {tonnes(previous_t)}"
    return [
        _raw(tac, survey_t, p),
        *bounds(tac.raw_t, (tac.floor_t, why), (p.sardine_maximum_t, "the maximum")),
    ]


def cut_step(cut: float, ratio: str, zero_share: float) -> Step:
    return step("Share left by the cut", cut, f"(max({ratio} - {zero_share:g}, 0) / {1 - zero_share:g})^2", "")


def _cut_steps(tac: SardineJanuary, survey_t: float, p: SardineParameters) -> list[Step]:
    return [
        _raw(tac, survey_t, p),
        *bounds(tac.raw_t, (p.sardine_minimum_t, "the minimum"), (p.sardine_maximum_t, "the maximum")),
        step("TAC before the cut", tac.before_t),
        cut_step(float(tac.cut), "survey / threshold", p.sardine_zero_share),
        step("Share given in January", p.sardine_january_share, unit=""),
    ]


def _raw(tac: SardineJanuary, survey_t: float, p: SardineParameters) -> Step:
    return step("Raw TAC", tac.raw_t, f"beta {p.beta:g} x the survey of {tonnes(survey_t)}")
