"""All that a limit depends on, so that a page can work it out again for another risk, scenario or survey."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np

from riskproj.analysis.engine.run import Run
from riskproj.analysis.questions.control import Control
from riskproj.analysis.questions.limits import Curve, curves
from riskproj.analysis.questions.sensitivity.survey_results import BeforeSurvey, before_survey
from riskproj.analysis.results.rule_line import RuleLine, rule_lines
from riskproj.analysis.results.run import limit_scenarios, own_scenario
from riskproj.analysis.study.probes import Amount, Short, short_before
from riskproj.analysis.study.study import Setting, Study
from riskproj.analysis.study.subsample import subsample
from riskproj.arrays import Floats
from riskproj.risk.limit import JUST_UNDER

MOST_SCENARIOS = 12
_FEWEST_TRAJECTORIES = 1000


@dataclass(frozen=True)
class Scenario:
    """Arrays run over trajectories."""

    changes: Mapping[str, Setting]
    curve: Curve
    """With the weights that the file's [limit] uses."""
    log_weights: Floats
    """Before the last survey, and before any smoothing."""
    short_from: Floats | None
    """The least limit at which some catch cannot be supplied. None where that is not worked out."""
    before: BeforeSurvey | None = None
    """None where no survey reweights the limit."""
    result_t: Floats | None = None


@dataclass(frozen=True)
class WhatIf:
    study: Study
    """A subsample, if the whole would not fit."""
    control: Control
    scenarios: tuple[Scenario, ...]
    own: int
    """Which scenario has the variables' own values."""
    left_out: int
    """How many scenarios did not fit."""
    rules: tuple[RuleLine, ...]
    """One for each scenario, if the file has [advice]."""


@dataclass(frozen=True, eq=False)
class _ShortFrom:
    """A probe: the first of some rising values of the control at which a trajectory falls short, by bisection."""

    name: str
    short: Short
    values: Floats
    variables: frozenset[str] = frozenset()

    @property
    def keys(self) -> tuple[Hashable, ...]:
        return self.short.keys

    def __call__(self, run: Run) -> Floats:
        low, high = np.zeros(run.inputs.size, int), np.full(run.inputs.size, len(self.values))
        trial = high - 1  # most never fall short, and are settled at once
        while (chosen := np.flatnonzero(low < high)).size:
            is_short = self.short(run.branch(self.name, self.values[trial[chosen]], chosen))
            high[chosen[is_short]] = trial[chosen[is_short]]
            low[chosen[~is_short]] = trial[chosen[~is_short]] + 1
            trial = (low + high) // 2
        return np.append(self.values, np.inf)[low]


def what_if(study: Study, control: Control, most_values: int) -> WhatIf:
    """The scenarios of [limit], and one over the uncertain variables of [sensitivity], in `most_values` numbers."""
    listed = limit_scenarios(study)
    own = listed[own_scenario(study, listed)]
    unknown = study.spec.sensitivity.uncertain if study.spec.sensitivity else {}
    unknown = {name: value for name, value in unknown.items() if name != control.name}
    wanted: list[Mapping[str, Setting]] = [*listed, *([unknown] if unknown else [])]

    update = study.updates_limit
    rows = control.outcome.rows + bool(_short(study, control))
    kept = wanted if len(wanted) <= MOST_SCENARIOS else wanted[: MOST_SCENARIOS - 1]
    kept = kept if own in kept else [*kept, own]

    def room(scenarios: list[Mapping[str, Setting]]) -> int:
        return most_values // sum(_values_per_trajectory(study, each, rows, update) for each in scenarios)

    if room(kept) < min(study.engine.trajectories, _FEWEST_TRAJECTORIES):
        kept = [own]
    fewer = subsample(study, room(kept))
    scenarios = tuple(_scenario(fewer, control, changes, update) for changes in kept)
    rules = tuple(rule_lines(study, kept)) if study.spec.advice else ()
    return WhatIf(fewer, control, scenarios, kept.index(own), len(wanted) - len(kept), rules)


def reach(found: WhatIf, limits: list[float]) -> float:
    """Where an axis of the control should end: past every limit, and well up the risk curve."""
    steps = found.scenarios[found.own].curve.steps
    rise = steps.limit(0.4 * (steps.risk(np.inf)[0] - steps.at_zero[0]), added=True).value
    return max([rise or 0.0, *(1.15 * each for each in limits)]) or (1000.0 if found.control.is_catch else 1.0)


def _values_per_trajectory(study: Study, changes: Mapping[str, Setting], rows: int, update: bool) -> int:
    """At most: `rows` of critical values, a log weight, and the predicted survey with any result or CV that varies."""
    case = study.case(changes, "limit.scenarios")
    surveys = study.model.surveys if update else []
    varying = [sum(each.number(case.variables) is None for each in (s.observed, s.cv)) for s in surveys]
    return len(case.scenarios) * (rows + 1 + update + max(varying, default=0))


def _short(study: Study, control: Control) -> Short | None:
    """None if the control sets no catch that could fall short, or if a shortfall might end again as it rises."""
    short = short_before(study.model, control.outcome.until)
    return short if not control.may_fall and control.name in study.engine.variables_behind(short) else None


def _scenario(study: Study, control: Control, changes: Mapping[str, Setting], update: bool) -> Scenario:
    [curve] = curves(study, control, [changes], update)
    case = study.case({**changes, control.name: 0.0})
    short_from = None
    if short := _short(study, control):  # a limit is always just under a critical value, so only those need trying
        critical = curve.steps.critical
        values = np.union1d([0.0], JUST_UNDER * critical[np.isfinite(critical)])
        _, (short_from,) = study.answer_one(case, [_ShortFrom(control.name, short, values)])
    if not update:
        return Scenario(changes, curve, study.log_weights(case, []), short_from)
    before = before_survey(study, control, changes)
    _, (result_t,) = study.answer_one(case, [Amount(before.survey.observed)])
    return Scenario(changes, curve, before.log_weights, short_from, before, result_t)
