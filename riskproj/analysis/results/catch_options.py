"""Work out the tables of `riskproj advice`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from riskproj.analysis import dates
from riskproj.analysis.questions.catch_options.bases import bases
from riskproj.analysis.questions.catch_options.decision import DecisionTable, decision_table, usual_series
from riskproj.analysis.questions.catch_options.kobe import Kobe, kobe, usual_catches
from riskproj.analysis.questions.catch_options.marks import Mark, marks, own_msy
from riskproj.analysis.questions.catch_options.options import Scenario, scenarios
from riskproj.analysis.questions.catch_options.series import Future
from riskproj.analysis.questions.catch_options.year import AdviceYear, advice_year
from riskproj.analysis.questions.estimate import support
from riskproj.analysis.questions.frames import frame
from riskproj.analysis.questions.limits import Target, leading_targets
from riskproj.analysis.questions.reference import Found
from riskproj.analysis.results.run import RESULTS_FORMAT
from riskproj.analysis.review import cautions
from riskproj.analysis.review.catch_options import about_msy, about_rules, assumed, left_out
from riskproj.analysis.review.describe import assumptions
from riskproj.analysis.review.reference import f_words
from riskproj.analysis.review.refusals import refuse
from riskproj.analysis.study.study import Study
from riskproj.files.plain import json_ready
from riskproj.progress import progress

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class AdviceTables:
    """The catch options, the decision table and the Kobe matrix of an analysis."""

    ahead: AdviceYear
    marks: Mapping[str, Mark]
    scenarios: Sequence[Scenario]
    decision: DecisionTable
    kobe: Kobe | None
    left_out: str | None
    """Why the Kobe matrix, or a part of it, is missing."""
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<AdviceTables of {self.title!r}: {len(self.scenarios)} catch options for {self.ahead.year}>"

    @property
    def title(self) -> str:
        return self.ahead.study.spec.title

    @property
    def notice(self) -> str | None:
        return self.ahead.study.notice

    @property
    def f_words(self) -> str:
        return f_words(self.ahead.study.model.reference)

    @property
    def risk_words(self) -> str:
        """Completes 'the chance that ...'."""
        return self.ahead.control.outcome.words(self.ahead.case().variables)

    def records(self) -> dict[str, list[dict[str, Any]]]:
        return {
            "scenarios": [asdict(each) for each in self.scenarios],
            "interim": [asdict(each) for each in self.marks.values()],
            "states": [asdict(each) for each in self.decision.states],
            "decision_table": [asdict(each) for each in self.decision.rows],
            "kobe": [asdict(each) for each in self.kobe.cells] if self.kobe else [],
        }

    def to_dict(self) -> dict[str, Any]:
        """The document of `riskproj advice --json`."""
        ahead, study = self.ahead, self.ahead.study
        document = {
            "format": RESULTS_FORMAT,
            "title": self.title,
            "draws": {"count": study.draws.count, "trajectories": study.engine.trajectories, "notice": self.notice},
            "year": ahead.year,
            "variable": ahead.control.name,
            "f_measure": study.model.reference.f_key,
            "f_words": self.f_words,
            "spawners_unit": ahead.spawners.unit,
            "spawners_after_on": dates.iso(ahead.after.month),
            "risk_words": self.risk_words,
            **self.records(),
        }
        left = [self.left_out] if self.left_out else []
        return json_ready({**document, "assumptions": [*self.assumptions, *left], "warnings": self.warnings})

    def to_frame(self) -> "pd.DataFrame":
        """A row for each catch option."""
        return self._frame("scenarios")

    def decision_table(self) -> "pd.DataFrame":
        """A row for each series of catches, state of nature and year."""
        return self._frame("decision_table")

    def kobe_matrix(self) -> "pd.DataFrame":
        """A row for each constant catch and year. It is empty without an F_MSY."""
        return self._frame("kobe")

    def _frame(self, name: str) -> "pd.DataFrame":
        table = frame(self.records()[name])
        table.attrs["notice"] = self.notice
        return table


def find_advice(study: Study, supplied: Mapping[str, Any]) -> AdviceTables:
    """`supplied` replaces keys of [catch_options]."""
    refuse(study)
    ahead = advice_year(study, supplied)
    study, spec = ahead.study, ahead.study.model.supplied.spec
    with progress("finding the reference points"):
        msy = own_msy(ahead)
        known = marks(ahead, msy)
    with progress("solving the catch options"):
        rows, limits = scenarios(ahead, known, bases(ahead, known))
    future, typical_t = Future(ahead), _typical_catch(known, rows, msy)
    with progress("filling the decision table"):
        decision = decision_table(future, spec.series or usual_series(typical_t))
    with progress("filling the Kobe matrix"):
        catches = sorted(set(spec.kobe_catches_t)) or usual_catches(1.5 * max(typical_t, _msy_t(msy)))
        matrix = kobe(future, known, catches) if "f_msy" in known else None

    lead = next((each for each in limits if Target(each.accepted_risk, each.added) in leading_targets(study)), None)
    warnings = [
        *cautions.about_results(study, ahead.control, limits, lead, [] if limits else [support(ahead.weights)]),
        *cautions.about_shortfalls([each.shortfall_weight for each in rows]),
        *cautions.about_targets(study, [ahead.case()]),
        *about_msy(msy, known),
    ]
    warnings += [line for line in about_rules(ahead) if line not in warnings]
    if ahead.control.name in study.overrides:
        warnings.append(f"setting {ahead.control.name} has no effect, because each catch option gives it a value")
    lines = tuple(dict.fromkeys([*assumed(ahead, future, known), *assumptions(study)]))
    return AdviceTables(ahead, known, rows, decision, matrix, left_out(ahead, known), lines, tuple(warnings))


def _typical_catch(known: Mapping[str, Mark], rows: Sequence[Scenario], msy: Found | None) -> float:
    """What the usual series of catches lie around."""
    recent = [known[name].value for name in ("last_tac", "last_catch") if name in known]
    return next(filter(None, [*recent, _msy_t(msy), *(each.catch_t for each in rows)]), 1000.0)


def _msy_t(msy: Found | None) -> float:
    summary = msy.summaries["yield"] if msy else None
    return summary.median if summary else 0.0
