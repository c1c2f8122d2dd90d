"""The results of each trajectory, from which the risks and limits can be worked out again."""

from collections.abc import Iterator

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.model.fishing import CATCH, FISHING_MORTALITY
from riskproj.analysis.model.measure import Measure
from riskproj.analysis.model.outcome import LowBiomass, Outcome
from riskproj.analysis.model.survey import Seen
from riskproj.analysis.questions import predictions
from riskproj.analysis.questions.limits import FIELDS, curves
from riskproj.analysis.questions.years import fishing_details
from riskproj.analysis.results.run import Findings
from riskproj.analysis.study.probes import Fails, Threshold, fished_by_year
from riskproj.analysis.study.study import Case, Study

Columns = Iterator[tuple[str, np.ndarray]]


def per_draw(found: Findings) -> dict[str, np.ndarray]:
    """One row for each trajectory of each draw, and for each value of any uncertain variable."""
    study = found.study
    case = study.case(found.projection.variables if found.projection else {})  # at the limit, if the risks are
    columns = dict(_names(study, case))
    for name, update in (("weight_before_surveys", False), ("weight", True)):
        weights, _ = study.answer_one(case, [], update)
        columns[name] = weights.values / weights.total
    for name, outcome in study.model.outcomes.items():
        columns |= {f"risks.{name}.{key}": values for key, values in _risk(study, case, outcome)}
    _, predicted = study.answer_one(case, [survey.predicted for survey in study.model.surveys])
    columns |= {f"survey.{number}.predicted_t": values for number, values in enumerate(predicted, 1)}
    for name, question in predictions.questions(study).items():
        field = _field("biomass_t", study.model.predictions[name].reading.measure)
        columns[f"predictions.{name}.{field}"] = study.answer_one(question.case, question.probes)[1][0]
    columns |= dict(_limit(found)) | dict(_years(found, case))
    # A question that fixes an uncertain variable has fewer trajectories, which match no row here.
    return {name: values for name, values in columns.items() if len(values) == len(columns["row"])}


def _names(study: Study, case: Case) -> Columns:
    draws, size = study.draws, len(case.scenarios) * study.engine.trajectories
    own: dict[str, np.ndarray | None] = {"row": np.arange(1, draws.count + 1), "chain": draws.chain, "draw": draws.draw}
    yield from ((name, study.layout.spread(values, size)) for name, values in own.items() if values is not None)
    if study.spec.members:
        names = np.repeat(list(study.spec.members), [len(rows) for rows in study.member_rows])
        yield "member", study.layout.spread(names, size)
    yield "trajectory", np.arange(size) % study.engine.repeats + 1
    for name in (name for name in case.scenarios[0] if name not in case.variables):
        yield f"variables.{name}", np.repeat([each[name] for each in case.scenarios], study.engine.trajectories)


def _by_row(name: str, outcome: Outcome, rows: np.ndarray) -> Columns:
    """A worst-year risk has a row for each year."""
    endings = [f".{year}" for year in outcome.years] if outcome.spec.when == "worst_year" else [""]
    return ((name + ending, row) for ending, row in zip(endings, rows, strict=False))


def _risk(study: Study, case: Case, outcome: Outcome) -> Columns:
    yield from _by_row("occurs", outcome, study.answer_one(case, [Fails(outcome)])[1][0])
    if isinstance(outcome, LowBiomass):
        _, (threshold, *tonnes) = study.answer_one(case, [Threshold(outcome.threshold), *map(Seen, outcome.readings)])
        field = _field("biomass_t", outcome.measure)
        yield "threshold_t" if outcome.measure.unit == "t" else "threshold", threshold
        yield from ((f"{field}.{dates.iso(r.month)}", t) for r, t in zip(outcome.readings, tonnes, strict=True))


def _limit(found: Findings) -> Columns:
    if found.answer:
        control = found.answer.control
        [curve] = curves(found.study, control, [{}], found.answer.limits[0].updated)
        name = f"critical_{FIELDS[control.kind][0]}"
        yield "limit.weight", curve.steps.weights.values / curve.steps.weights.total
        yield from _by_row(f"limit.{name}", control.outcome, curve.steps.critical)


def _years(found: Findings, case: Case) -> Columns:
    study, model = found.study, found.study.model
    if found.projection is None or model.spawners is None:
        return
    fished = fished_by_year(model, model.spawners.components)
    _, arrays = study.answer_one(case, [*map(Seen, model.yearly), *fished])
    for year, spawners, fishing in zip(model.whole_years, arrays, arrays[len(fished) :], strict=False):
        yield f"years.{year}.{_field('spawners_t', model.spawners)}", spawners
        yield f"years.{year}.catch_t", fishing[CATCH]
        yield f"years.{year}.fishing_mortality", fishing[FISHING_MORTALITY]
        yield from ((f"years.{year}.{name}", each) for name, each in fishing_details(model, fishing).items())


def _field(in_tonnes: str, measure: Measure) -> str:
    return in_tonnes if measure.unit == "t" else "spawning_output"
