"""Work out everything that an analysis file asks."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from riskproj.analysis.questions.advice import Advice, advice
from riskproj.analysis.questions.breakdowns import Breakdown, breakdowns, parts
from riskproj.analysis.questions.control import Control, control
from riskproj.analysis.questions.estimate import Support, chance, support
from riskproj.analysis.questions.limits import Limit, Target, leading_targets, limits, targets_of
from riskproj.analysis.questions.members import Member, by_member
from riskproj.analysis.questions.other_draws import OtherAnswer, other_answers
from riskproj.analysis.questions.predictions import Prediction, predictions
from riskproj.analysis.questions.tables import RiskTable, risk_tables
from riskproj.analysis.questions.years import Projection, projection, yearly_question
from riskproj.analysis.review import cautions
from riskproj.analysis.review.describe import assumptions
from riskproj.analysis.review.refusals import refuse
from riskproj.analysis.study.probes import Fails, short_before
from riskproj.analysis.study.study import Question, Study, combinations

RESULTS_FORMAT = 1


@dataclass(frozen=True)
class Risk:
    """One of the file's risks after any surveys: at the variables' own values, or with years.at_limit at the limit."""

    outcome: str
    risk: float
    risk_se: float
    shortfall_weight: float
    support: Support


@dataclass(frozen=True)
class Answer:
    """The limits to lead with: at the variables' own values, for the headline risk and then the added risk."""

    control: Control
    limits: tuple[Limit, ...]
    warnings: tuple[str, ...] = ()
    members: tuple[Member, ...] = ()
    others: tuple[OtherAnswer, ...] = ()

    def with_others(self, study: Study) -> "Answer":
        """With the same limits from the file's [other_draws]."""
        return replace(self, others=other_answers(study, self.control, self.limits))

    def others_record(self) -> dict[str, Any]:
        return {"other_draws": [each.to_dict() for each in self.others]} if self.others else {}


@dataclass(frozen=True)
class Findings:
    study: Study
    answer: Answer | None
    limits: tuple[Limit, ...]
    risks: dict[str, Risk]
    tables: dict[str, RiskTable]
    predictions: dict[str, Prediction]
    projection: Projection | None
    decision_table: tuple[Projection, ...]
    advice: Advice | None
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    breakdowns: dict[str, tuple[Breakdown, ...]]
    """`fleets`, `recruits` and `numbers`."""
    members: tuple[Member, ...]

    def to_dict(self) -> dict[str, Any]:
        """The document of `riskproj run --json`. It does not depend on the format or the name of any file."""
        study, ahead = self.study, self.projection
        document = {
            "format": RESULTS_FORMAT,
            "title": study.spec.title,
            "draws": {"count": study.draws.count, "trajectories": study.engine.trajectories, "notice": study.notice},
            "headline": self.answer.limits[0].to_dict() if self.answer else None,
            **(self.answer.others_record() if self.answer else {}),
            "limits": [limit.to_dict() for limit in self.limits],
            "risks": {name: _flattened(asdict(risk), "support") for name, risk in self.risks.items()},
            "tables": {name: [cell.to_dict() for cell in table.cells] for name, table in self.tables.items()},
            "predictions": {name: each.to_dict() for name, each in self.predictions.items()},
            "years": ahead.records() if ahead else [],
            "final": ahead.final_record() if ahead else None,
            "decision_table": [
                {**record, "final": each.final_record()} for each in self.decision_table for record in each.records()
            ],
            **{name: [row.to_dict() for row in rows] for name, rows in self.breakdowns.items() if rows},
            **({"members": [record for each in self.members for record in each.records()]} if self.members else {}),
            "advice": self.advice.to_dict() if self.advice else None,
        }
        return {**document, "assumptions": self.assumptions, "warnings": self.warnings}


def find_all(study: Study) -> Findings:
    refuse(study)
    answer, every = _limits(study)
    changes, notes = _at_limit(study, answer)
    risks, projections, further = _risks_and_years(study, changes)
    tables = risk_tables(study, study.spec.tables)
    last_step = advice(study, answer.limits if answer else [])

    predicted = predictions(study)
    cells: list[Any] = [*(cell for table in tables.values() for cell in table.cells), *risks.values()]
    weighted = [*cells, *projections, *predicted.values()]
    years = [year for each in projections for year in each.years]
    solved, lead = (answer.control, answer.limits[0]) if answer else (None, None)
    warnings = [
        *cautions.about_results(study, solved, every, lead, [each.support for each in weighted]),
        *cautions.about_shortfalls([each.shortfall_weight for each in [*every, *cells, *years]]),
        *cautions.about_targets(
            study, [study.case(each) for each in (changes, *(p.variables for p in projections[1:]))]
        ),
        *notes,
        *(last_step.warnings if last_step else ()),
    ]
    return Findings(
        study=study,
        answer=answer,
        limits=tuple(every),
        risks=risks,
        tables=tables,
        predictions=predicted,
        projection=projections[0] if projections else None,
        decision_table=tuple(projections[1:]),
        advice=last_step,
        assumptions=tuple(assumptions(study)),
        warnings=tuple(warnings),
        breakdowns=further,
        members=answer.members if answer else by_member(study, None, [], update=True),
    )


def find_limit(study: Study, target: Target, update: bool = True, risk: str | None = None) -> Answer:
    """One limit at the variables' own values, with its warnings. The file, too, may leave the surveys out."""
    refuse(study)
    update = update and study.updates_limit
    solved = control(study, update, risk)
    [found] = limits(study, solved, [{}], [target], update)
    warnings = [
        *cautions.about_results(study, solved, found, found[0]),
        *cautions.about_limit_targets(study, solved, found[0]),
        *cautions.about_shortfalls([found[0].shortfall_weight]),
    ]
    return Answer(solved, tuple(found), tuple(warnings), by_member(study, solved, [target], update))


def _limits(study: Study) -> tuple[Answer | None, list[Limit]]:
    if (spec := study.spec.limit) is None or not (targets := targets_of(study)):
        return None, []
    solved, scenarios = control(study, spec.update), limit_scenarios(study)
    found = limits(study, solved, scenarios, targets, spec.update, "limit.scenarios")
    own = found[own_scenario(study, scenarios)]
    leading = leading_targets(study)
    members = by_member(study, solved, leading, spec.update)
    answer = Answer(solved, tuple(own[targets.index(target)] for target in leading), members=members)
    return answer.with_others(study), [limit for row in found for limit in row]


def limit_scenarios(study: Study) -> list[dict[str, float]]:
    """The scenarios of [limit]; and the variables' own values, as no changes, if they are not among them."""
    scenarios = combinations(study.spec.limit.scenarios if study.spec.limit else {})
    return scenarios if any(_is_own(study, each) for each in scenarios) else [*scenarios, {}]


def own_scenario(study: Study, scenarios: Sequence[dict[str, float]]) -> int:
    return next(index for index, each in enumerate(scenarios) if _is_own(study, each))


def _is_own(study: Study, scenario: dict[str, float]) -> bool:
    return all(study.variables[name] == value for name, value in scenario.items())


def _risks_and_years(
    study: Study, changes: dict[str, float]
) -> tuple[dict[str, Risk], list[Projection], dict[str, tuple[Breakdown, ...]]]:
    """The risks, the years, those of each scenario, and the further tables: all from one pass."""
    case, outcomes, spec = study.case(changes), study.model.outcomes, study.spec.years
    scenarios = [changes, *(changes | each for each in combinations(spec.scenarios) if each)] if spec else []
    further = parts(study.model)
    answers = study.answer(
        [
            *(Question(case, [Fails(o), short_before(study.model, o.until)], True) for o in outcomes.values()),
            *(yearly_question(study, each, "years.scenarios") for each in scenarios),
            *(Question(case, [each.probe], True) for each in further),
        ]
    )
    risks = {
        name: Risk(each.words(case.variables), *chance(weights, failing), weights.mean(short), support(weights))
        for (name, each), (weights, (failing, short)) in zip(outcomes.items(), answers, strict=False)
    }
    projections = [projection(study, each, *found) for each, found in zip(scenarios, answers, strict=False)]
    return risks, projections, breakdowns(further, answers)


def _at_limit(study: Study, answer: Answer | None) -> tuple[dict[str, float], list[str]]:
    """The solved variable at the headline limit, if [years] asks for that; and any warning about it."""
    if not (answer and study.spec.years and study.spec.years.at_limit):
        return {}, []
    lead, name = answer.limits[0], answer.control.name
    if lead.status == "unbounded":
        return {}, [f"the limit is unbounded, so the years have {name} at its own value"]
    notes = [f"the limit is unreachable, so the years have {name} at 0"] if lead.value is None else []
    if name in study.overrides:
        notes.append(f"setting {name} has no effect on the years, because years.at_limit is true")
    return {name: lead.value or 0.0}, notes


def _flattened(record: dict[str, Any], inner: str) -> dict[str, Any]:
    return {**{name: value for name, value in record.items() if name != inner}, **record[inner]}
