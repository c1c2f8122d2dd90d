"""Warnings about what the draws cannot tell."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from riskproj.analysis.model.fishing.words import NAMES
from riskproj.analysis.model.fits import Fitted
from riskproj.analysis.model.outcome import Outcome
from riskproj.analysis.questions.control import Control
from riskproj.analysis.questions.estimate import FEWEST_EFFECTIVE_DRAWS, Support, support
from riskproj.analysis.questions.limits import Limit
from riskproj.analysis.review import plausibility
from riskproj.analysis.study.probes import Missed
from riskproj.analysis.study.study import Case, Question, Study
from riskproj.analysis.study.subsample import members
from riskproj.arrays import Floats
from riskproj.draws.sample import counted
from riskproj.recruitment.curves import CURVES
from riskproj.risk.convergence import convergence
from riskproj.risk.limit import Z_90
from riskproj.risk.weights import Layout, Weights

_HIGHEST_R_HAT, _FEWEST_INDEPENDENT = 1.05, 100
_SHORTEST_CHAIN = 8


def about_results(
    study: Study, control: Control | None, limits: Sequence[Limit], lead: Limit | None, others: Sequence[Support] = ()
) -> Iterator[str]:
    """The warnings that go with any set of limits, and with the `others` that are shown beside them."""
    yield from plausibility.warnings(study)
    yield from about_draws(study, deciding_outcome(study, control))
    yield from about_weights(study, [*limits, *others])
    yield from _about_control(control)
    yield from _about_limits(study, limits, lead)


def deciding_outcome(study: Study, control: Control | None) -> Outcome | None:
    """The outcome that the limit holds, or else the file's first."""
    return control.outcome if control else next(iter(study.model.outcomes.values()), None)


def about_draws(study: Study, deciding: Outcome | None) -> Iterator[str]:
    yield from study.spec.assessment.warnings if study.spec.assessment else ()
    yield from dict.fromkeys(study.model.scope.cautions)
    yield from study.draws.warnings
    if _independent(study, study.draws.count) < FEWEST_EFFECTIVE_DRAWS:
        yield f"with only {study.draws.count} draw(s), risks are coarse and their Monte Carlo errors may be too small"
    if study.draws.count > 1 and all(each.min() == each.max() for each in study.draws.columns.values()):
        yield "the draws are all alike in what this analysis uses, so results show none of the assessment's uncertainty"
    for fit in study.model.scope.made(Fitted):
        if (share := fit.result(study.engine.columns).at_edge.mean()) > 0.2:
            what = "breakpoint" if fit.kind == "hockey_stick" else f"{CURVES[fit.kind].label} curve's bend"
            yield f"in {share:.0%} of draws the {what} lies at an end of its range, so the data do not locate it"
    if deciding is not None and deciding.spec.provisional:
        level = deciding.words(study.case().variables)
        yield f"the risk that {level} has a provisional level: review it under [risks], and remove `provisional`"
    for name, alone in (members(study) or {"": study}).items():
        if deciding is not None and alone.layout.order is not None:
            yield from (f"members.{name}: " * bool(name) + line for line in _unconverged(alone, deciding))


def _independent(study: Study, draws: float) -> float:
    """Where the notice says that the assessment's uncertainty is missing, only the futures are a sample."""
    is_point = study.spec.assessment and study.spec.assessment.uncertainty == "none" and study.given_draws is None
    return draws * study.engine.repeats if is_point else draws


def about_targets(study: Study, cases: Sequence[Case], until: float = math.inf) -> Iterator[str]:
    """A catch that cannot be taken is a shortfall. Any other target that no effort meets is told here."""
    targets = [each for order in study.model.orders if not order.is_catch for each in order.targets]
    probes = [Missed((each,)) for each in targets if each.month < until]
    worst: dict[str, float] = {}
    for weights, missed in study.answer([Question(case, probes, True) for case in cases] if probes else []):
        for probe, flags in zip(probes, missed, strict=True):
            place = probe.keys[0].place
            worst[place] = max(weights.mean(flags), worst.get(place, 0))
    for place, share in worst.items():
        if share:
            yield f"{place}: in up to {share:.1%} of the draws no F meets its target, so the nearest is used"


def about_limit_targets(study: Study, control: Control, limit: Limit) -> Iterator[str]:
    """Those that come before the risk, with the limit taken."""
    return about_targets(study, [study.case({control.name: limit.value or 0.0})], control.outcome.until)


def about_weights(study: Study, supports: Sequence[Support | Limit]) -> Iterator[str]:
    if poor := [each for each in supports if not each.reliable]:
        worst = min(poor, key=lambda each: each.effective_draws)
        k = "" if worst.pareto_k is None else f", Pareto k {worst.pareto_k:.2f}"
        where = f"{len(poor)} of the {len(supports)} results" if len(supports) > 1 else "this result"
        own = study.draws.log_weight
        if study.model.surveys and (own is None or support(Weights.from_logs(own, Layout(len(own)))).reliable):
            cause = "the survey lies outside what the draws can represent, or is"
        else:
            cause = "the weights are" if own is None else "the draws' own weights (log_weight) are"
        yield (
            f"a few draws carry {where} (as few as {counted(round(worst.effective_draws), 'effective draw')} of "
            f"{study.draws.count:,}{k}): {cause} too sharp for so few of them. Do not rely on such a result; "
            "use more draws, or refit the assessment with the new data"
        )


def _about_control(control: Control | None) -> Iterator[str]:
    if control is not None and not control.is_amount:
        what = "tonnes caught" if control.is_catch else NAMES[control.kind]
        yield (
            f"the limit is a value of {control.name}, and not the {what}: the file multiplies {control.name}, "
            "or uses it more than once in a year"
        )


def _about_limits(study: Study, limits: Sequence[Limit], lead: Limit | None) -> Iterator[str]:
    if recovering := max((limit.recovering_weight for limit in limits), default=0):
        yield (
            f"risk does not rise steadily with fishing: in up to {recovering:.1%} of trajectories, more fishing undoes "
            "a failure. Each counts as failing from its first failure on, so limits err on the low side"
        )
    if any(each.added and each.risk_at_zero + each.accepted_risk >= 1 > each.accepted_risk for each in limits):
        yield (
            "a limit on added risk is unbounded only because the risk with no fishing is already too near 100% to rise "
            "by that much. It does not mean that fishing is safe"
        )
    if lead is None:
        return
    if lead.status == "unreachable" and lead.risk_at_zero - Z_90 * lead.risk_at_zero_se <= lead.accepted_risk:
        yield "the risk with no fishing is within Monte Carlo error of the accepted risk: more draws may give a limit"
    if lead.status == "met" and 0 < lead.accepted_risk * _independent(study, lead.effective_draws) < 5:
        yield "the limit rests on fewer than 5 draws in the tail, so it and its interval are rough"
    if lead.status == "met" and lead.accepted_risk == 0:
        yield "a risk of 0 holds for these draws only; more draws would lower the limit"


def about_shortfalls(weights: Sequence[float | None], worst: str = "in the worst of the cases shown") -> Iterator[str]:
    if highest := max((weight or 0 for weight in weights), default=0):
        share = f"{highest:.1%}" if highest >= 0.001 else "under 0.1%"
        where = f"{worst}, " * (len(weights) > 1)
        yield (
            f"{where}{share} of the draws (by weight) cannot supply a catch in full; "
            "they give what they can and stay in the risk"
        )


def margin_chains(study: Study, outcome: Outcome) -> list[Floats]:
    """Each draw's margin from the outcome, summed over its trajectories, in order along each chain."""
    _, (margins,) = study.answer_one(study.case(), [outcome])
    order, chain = study.layout.order, study.draws.chain
    by_draw = study.layout.sum_by_draw(margins.min(axis=0))[order]
    return [by_draw] if chain is None else np.split(by_draw, np.flatnonzero(np.diff(chain[order])) + 1)


def _unconverged(study: Study, outcome: Outcome) -> Iterator[str]:
    chains = margin_chains(study, outcome)
    chains = [each for each in chains if 10 * len(each) >= np.median([len(each) for each in chains])]
    chains = [each for each in chains if len(each) >= _SHORTEST_CHAIN] or chains
    shortest = min(map(len, chains))
    found = convergence(np.array([each[-shortest:] for each in chains]))
    enough = min(_FEWEST_INDEPENDENT, shortest * len(chains) / 4)
    # Chains of a few draws each, such as thinned walkers, put R-hat above 1 by chance alone.
    if found and (found.r_hat > max(_HIGHEST_R_HAT, 1 + 2 / shortest) or found.ess_bulk < enough):
        yield (
            f"the chains have not converged on the quantity that decides the risk (R-hat {found.r_hat:.2f}, effective "
            f"sample size {found.ess_bulk:,.0f}; wanted are at most {_HIGHEST_R_HAT} and at least "
            f"{_FEWEST_INDEPENDENT}). Run them longer, or set draws.burn_in"
        )
