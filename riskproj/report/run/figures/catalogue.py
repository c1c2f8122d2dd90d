"""Which figures a report has. A new one is one function and one line here."""

from collections.abc import Callable, Iterable
from functools import partial

from riskproj.analysis.results.run import Findings
from riskproj.analysis.results.sensitivity import Sensitivity
from riskproj.analysis.results.what_if import WhatIf
from riskproj.report.common.plot import Plot
from riskproj.report.run.figures import (
    diagnostics,
    distributions,
    inputs,
    months,
    recruitment,
    risk,
    sensitivity,
    timeline,
    years,
)

Maker = Callable[[], Iterable[Plot]]

_OF_A_RUN = (
    risk.table_lines,
    years.with_history,
    years.by_year,
    years.decision_table,
    months.by_month,
    distributions.on_dates,
    distributions.predicted,
    inputs.at_age,
    inputs.replay,
    recruitment.models,
    recruitment.breakpoints,
    recruitment.stock_recruit,
    distributions.survey_biases,
    diagnostics.survey_update,
    diagnostics.chains,
    timeline.timeline_chart,
)
_OF_SENSITIVITY = (sensitivity.sweep, sensitivity.survey_results, sensitivity.drivers, sensitivity.alternatives)


def run_makers(found: Findings, what_if: WhatIf | None) -> list[Maker]:
    curves: list[Maker] = [partial(risk.risk_curves, found, what_if)] if what_if else []
    return [*curves, *(partial(make, found) for make in _OF_A_RUN)]


def sensitivity_makers(found: Sensitivity) -> list[Maker]:
    return [partial(make, found) for make in _OF_SENSITIVITY]
