"""The numbers and words that the page's controls work from."""

import base64
from typing import Any

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.questions.estimate import fewest_effective, highest_k
from riskproj.analysis.questions.limits import targets_of
from riskproj.analysis.results.run import Answer
from riskproj.analysis.results.what_if import Scenario, WhatIf, reach
from riskproj.analysis.study.assessed import LABELS
from riskproj.analysis.study.study import Study
from riskproj.arrays import Floats
from riskproj.files.plain import json_ready
from riskproj.report.common.sheet import capital
from riskproj.report.run.figures.context import scenario_words, subsample_note
from riskproj.report.run.sentences import ADDED_RISK, control_words, unit
from riskproj.risk import limit
from riskproj.risk.weights import FEW_DRAWS, Layout

MOST_VALUES = 240_000
"""At 8 bytes each, and a third more as text, they take 2.6 MB."""


def live_values(study: Study, found: WhatIf, answer: Answer) -> dict[str, Any] | None:
    """What live.html shows, with what the script reads under `data`. None if not even one draw fits."""
    layout, own = found.study.layout, found.scenarios[found.own]
    if sum(each.curve.steps.critical.size for each in found.scenarios) > MOST_VALUES:
        return None
    lead = next((each for each in answer.limits if each.status == "met"), answer.limits[0])
    margins = study.spec.advice.margin_percent if study.spec.advice else ()
    data = {
        "draws": layout.draws,
        "repeats": layout.repeats,
        "members": found.study.engine.members,
        "alongChains": _along_chains(found.study),
        "futures": layout.repeats if LABELS["none"] in (study.notice or "") else 1,  # then only they are a sample
        "fewDraws": FEW_DRAWS,
        "ordered": layout.order is not None,
        "smooth": study.spec.settings.smooth_weights,
        "exactLogSd": bool(own.before and own.before.survey.spec.log_sd == "exact"),
        "fewestEffective": fewest_effective(layout.draws),
        "highestK": highest_k(layout.draws),
        "z90": limit.Z_90,
        "rounding": limit.ROUNDING,
        "justUnder": limit.JUST_UNDER,
        "unit": unit(found.control),
        "reach": reach(found, [each.value for each in answer.limits if each.value]),
        "start": {"scenario": found.own, "added": lead.added},
        "percent": {
            "total": _percent(answer, added=False, otherwise=10),
            "added": _percent(answer, added=True, otherwise=5),
        },
        "scenarios": [_numbers(each, layout) for each in found.scenarios],
        "rules": json_ready([{"results": each.results_t, "tacs": each.tacs_t} for each in found.rules]),
        "margins": margins,
    }
    return {
        "data": data,
        "control": found.control.words,
        "axis": capital(control_words(found.control)),
        "scenarios": [scenario_words(study, each.changes) for each in found.scenarios],
        "survey": f"{dates.month_name(own.before.survey.spec.on)} survey" if own.before else None,
        "other_surveys": len(study.model.surveys) > 1,
        "subsample": subsample_note(study, found.study),
        "left_out": found.left_out,
        "ordered": layout.order is not None,
        "added_risk": "" if any(each.added for each in targets_of(study)) else ADDED_RISK,  # or else the lead has it
        "margins": [f"{each:g}" for each in margins],
        "has_shortfall": own.short_from is not None,
        "rule_sees_survey": any(each.results_t for each in found.rules),
    }


def _along_chains(study: Study) -> list[int] | None:
    """An ensemble's draws keep the order of their rows. These are its longest member's rows along the chains."""
    clusters, rows = study.layout.clusters, max(study.member_rows, key=len)
    return None if clusters is None else np.argsort(clusters[rows.start : rows.stop]).tolist()


def _percent(answer: Answer, added: bool, otherwise: float) -> float:
    return next((round(100 * each.accepted_risk, 12) for each in answer.limits if each.added == added), otherwise)


def _numbers(scenario: Scenario, layout: Layout) -> dict[str, Any]:
    def packed(values: Floats) -> str | float:
        """One number if all are alike. Otherwise their bytes, with the draws in the order of their chains."""
        if values.min() == values.max() and np.isfinite(values[0]):
            return float(values[0])
        if layout.order is not None and layout.clusters is None:
            values = values.reshape(-1, layout.draws, layout.repeats)[:, layout.order]
        return base64.b64encode(values.astype("<f8").tobytes()).decode()

    record = {
        "size": len(scenario.log_weights),
        "critical": [packed(row) for row in scenario.curve.steps.critical],
        "logWeights": packed(scenario.log_weights),
        "shortFrom": None if scenario.short_from is None else packed(scenario.short_from),
    }
    if (before := scenario.before) is None or scenario.result_t is None:
        return record
    return record | {
        "predicted": packed(before.predicted_t),
        "result": packed(scenario.result_t),
        "cv": packed(before.cv),
    }
