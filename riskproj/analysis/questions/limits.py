"""The largest catch, or fishing mortality, that keeps a risk acceptable."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from riskproj.analysis.questions.control import Control
from riskproj.analysis.questions.estimate import chance, support
from riskproj.analysis.questions.frames import frame
from riskproj.analysis.study.probes import Fails, short_before
from riskproj.analysis.study.study import Question, Setting, Study
from riskproj.errors import InputError
from riskproj.risk.limit import RiskCurve, Status

if TYPE_CHECKING:
    import pandas as pd

Interval = tuple[float, float | None]
FIELDS = {
    "tonnes": ("catch_t", "interval_t"),
    "billions": ("catch_billions", "interval_billions"),
    "fishing_mortality": ("fishing_mortality", "interval_fishing_mortality"),
    "mean_fishing_mortality": ("mean_fishing_mortality", "interval_mean_fishing_mortality"),
}
"""The fields that hold a limit of each kind, and its interval."""


@dataclass(frozen=True)
class Target:
    """An accepted risk, or with `added` an accepted rise over the risk with no fishing."""

    risk: float
    added: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.risk <= 1:
            hint = f"; for {self.risk:g}% write {self.risk / 100:g}" if 1 < self.risk <= 100 else ""
            raise InputError(f"the accepted risk must lie between 0 and 1, but is {self.risk:g}{hint}")


@dataclass(frozen=True)
class Limit:
    """One limit. It is a catch or a fishing mortality of one kind, and the fields of the other kinds are None."""

    status: Status
    """`met`; `unreachable` if no fishing at all is already too risky; `unbounded` if no amount is."""
    catch_t: float | None
    interval_t: Interval | None
    """90% Monte Carlo interval. It starts at 0 if the limit may be unreachable; None as its end is no bound."""
    fishing_mortality: float | None
    interval_fishing_mortality: Interval | None
    accepted_risk: float
    added: bool
    updated: bool
    """Whether surveys reweighted the draws."""
    risk: float
    """The risk reached: at the limit, at zero if unreachable, or the highest possible if unbounded."""
    risk_se: float
    risk_at_zero: float
    risk_at_zero_se: float
    effective_draws: float
    pareto_k: float | None
    reliable: bool
    """False if the weights are too uneven to trust."""
    shortfall_weight: float | None
    """The weight of the trajectories that cannot supply some catch, at the limit or else at zero."""
    recovering_weight: float
    """The weight of those that fail and then recover as fishing rises. Above 0, the limit errs low."""
    variables: dict[str, float | str] = field(default_factory=dict)
    catch_billions: float | None = None
    interval_billions: Interval | None = None
    mean_fishing_mortality: float | None = None
    interval_mean_fishing_mortality: Interval | None = None
    kind: str = "tonnes"
    """The key of [[catch]] that was solved for."""

    @property
    def value(self) -> float | None:
        """The catch or the fishing mortality, whichever was solved for."""
        return getattr(self, FIELDS[self.kind][0])

    @property
    def interval(self) -> Interval | None:
        return getattr(self, FIELDS[self.kind][1])

    def to_dict(self) -> dict[str, Any]:
        """The fields, with the variables among them, as the commands' JSON has them."""
        others = {name for kind in ("billions", "mean_fishing_mortality") if kind != self.kind for name in FIELDS[kind]}
        return {**self.variables, **{k: v for k, v in vars(self).items() if k not in {"variables", "kind", *others}}}

    def to_frame(self) -> "pd.DataFrame":
        return frame([self.to_dict()])


@dataclass(frozen=True)
class Curve:
    """Risk against the control, at one setting of the other variables."""

    control: Control
    changes: Mapping[str, Setting]
    steps: RiskCurve
    updated: bool
    shown: dict[str, float | str]
    recovering_weight: float = 0.0

    def limit(self, target: Target) -> Limit:
        found, kind = self.steps.limit(target.risk, target.added), self.control.kind
        amounts: dict[str, Any] = {name: None for pair in FIELDS.values() for name in pair}
        amounts.update(zip(FIELDS[kind], (found.value, found.interval), strict=True))
        return Limit(
            status=found.status,
            **amounts,
            kind=kind,
            accepted_risk=target.risk,
            added=target.added,
            updated=self.updated,
            risk=found.risk,
            risk_se=found.risk_se,
            risk_at_zero=found.risk_at_zero,
            risk_at_zero_se=found.risk_at_zero_se,
            **vars(support(self.steps.weights)),
            shortfall_weight=None,
            recovering_weight=self.recovering_weight,
            variables=self.shown,
        )


def curves(
    study: Study, control: Control, scenarios: Sequence[Mapping[str, Setting]], update: bool, source: str = ""
) -> Iterator[Curve]:
    """Yield the exact risk curve of each scenario."""
    cases = [study.case({**changes, control.name: 0.0}, source) for changes in scenarios]
    answers = study.answer([Question(case, [control], update) for case in cases])
    for changes, case, (weights, (critical,)) in zip(scenarios, cases, answers, strict=True):
        named = dict.fromkeys([*(study.spec.limit.scenarios if study.spec.limit else ()), *changes])
        shown = {name: case.variables[name] for name in named if name in case.variables}
        recovering = weights.mean(critical[-1]) if control.may_fall else 0.0
        steps = RiskCurve(critical[:-1] if control.may_fall else critical, weights)
        yield Curve(control, changes, steps, update and bool(study.model.surveys), shown, recovering)


def limits(
    study: Study,
    control: Control,
    scenarios: Sequence[Mapping[str, Setting]],
    targets: Sequence[Target],
    update: bool,
    source: str = "",
) -> list[list[Limit]]:
    """The limits of each scenario. Each is projected once more, to give the risk and shortfall that it reaches."""
    found = [[curve.limit(target) for target in targets] for curve in curves(study, control, scenarios, update, source)]
    probes = Fails(control.outcome), short_before(study.model, control.outcome.until)
    places = [(i, j) for i, row in enumerate(found) for j, limit in enumerate(row) if limit.status != "unbounded"]
    cases = [study.case({**scenarios[i], control.name: found[i][j].value or 0.0}) for i, j in places]
    answers = study.answer([Question(case, probes, update) for case in cases])
    for (i, j), (weights, (failing, short)) in zip(places, answers, strict=True):
        risk, risk_se = chance(weights, failing)
        found[i][j] = replace(found[i][j], risk=risk, risk_se=risk_se, shortfall_weight=weights.mean(short))
    return found


def targets_of(study: Study) -> list[Target]:
    """The accepted risks of the file's [limit], and then its added risks."""
    if (spec := study.spec.limit) is None:
        return []
    accepted = [*spec.accepted, *([] if spec.headline is None else [spec.headline])]
    return list(dict.fromkeys([*map(Target, accepted), *(Target(risk, True) for risk in spec.added)]))


def leading_targets(study: Study) -> list[Target]:
    """The headline risk, and the first added risk, which still has an answer when the headline is unreachable."""
    if (spec := study.spec.limit) is None:
        return []
    headline = spec.accepted[:1] if spec.headline is None else [spec.headline]
    return [*map(Target, headline), *(Target(risk, True) for risk in spec.added[:1])]
