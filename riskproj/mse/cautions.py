"""What a closed-loop test assumes, and what it cannot tell."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.questions.estimate import support
from riskproj.analysis.review import cautions as of_analysis
from riskproj.analysis.review import plausibility
from riskproj.mse.experiment import Experiment, Operating
from riskproj.mse.spec import ANCHOVY, NO_CATCH, RuleSpec
from riskproj.mse.statistics import Statistic
from riskproj.mse.trade_off import TradeOff
from riskproj.mse.tuning import Tuning

_NOTABLE_SHORTFALL = 0.01
_TINY = 1 / 300


def models(experiment: Experiment) -> dict[str, Operating]:
    return {**experiment.models, **({ANCHOVY: experiment.anchovy} if experiment.anchovy else {})}


def assumptions(experiment: Experiment) -> Iterator[str]:
    spec = experiment.spec
    for name, model in models(experiment).items():
        for risk, outcome in model.fishery.risks.items():
            yield f"Risk '{risk}' ({name}) is the chance that {outcome.words(model.study.case().variables)}."
        yield from model.study.spec.notes
    for rule in spec.rules.values():
        if rule.kind == "omp04":
            running = " Its mean recruitment stays at the value of 2006." if spec.anchovy else ""
            yield f"OMP-04's exceptional circumstances are not published, and are inferred.{running}"
        if rule.kind == "omp14":
            yield "OMP-14 is inferred from one published table, and only its January TAC is caught."


def warnings(
    experiment: Experiment, statistics: Sequence[Statistic], tuned: Sequence[Tuning], trade_off: TradeOff | None
) -> Iterator[str]:
    for name, model in models(experiment).items():
        weights = experiment.weights[name][experiment.spec.stock] if name in experiment.weights else model.weights
        lines = [
            *plausibility.warnings(model.study),
            *of_analysis.about_draws(model.study, model.study.model.outcomes[model.fishery.spec.risk]),
            *of_analysis.about_weights(model.study, [support(weights)]),
            *_about_dates(model),
            *_about_units(model, {} if model is experiment.anchovy else experiment.spec.rules),
        ]
        if not model.fishery.recruit_survey and any(r.kind == "omp08" for r in experiment.spec.rules.values()):
            lines.append("it has no recruit_survey, so OMP-08's June top-up is never given")
        yield from (f"{name}: {line}" for line in lines)
    yield from _about_statistics(experiment, statistics)
    yield from _about_searches(experiment, tuned, trade_off)


def _about_searches(experiment: Experiment, tuned: Sequence[Tuning], trade_off: TradeOff | None) -> Iterator[str]:
    widened = [each.added.accepted_risk for each in tuned if each.added]
    if trade_off and trade_off.added:
        widened += [trade_off.added.sardine_accepted_risk, trade_off.added.anchovy_accepted_risk]
    if 1 in widened:
        yield "the risk with no catch plus added_risk reaches 100%, which any catch meets; that does not make it safe"
    if trade_off and (corner := trade_off.offered.corner) and (grid := experiment.spec.trade_off):
        for control, value in ((grid.sardine, corner.sardine_value), (grid.anchovy, corner.anchovy_value)):
            if value == control.values[-1]:
                yield f"the corner lies at the highest {control.parameter} searched, and not at a risk; search higher"


def _about_dates(model: Operating) -> Iterator[str]:
    fishery = model.fishery
    if any(haul.start >= fishery.season[0] or haul.end > fishery.season[0] for haul in fishery.model.hauls):
        yield "its own [[catch]] tables reach into the loop's years; they are taken too, even in the run with no catch"
    for name, risk in fishery.risks.items():
        last = fishery.biomass[name][-1].month if name in fishery.biomass else fishery.end
        if risk.until >= last + 12:
            yield f"the risk '{name}' runs past {dates.month_name(last)}, into years in which the loop catches nothing"
        if name == fishery.spec.risk and int(risk.until) <= last - 12:
            yield f"the risk '{name}' ends before the loop does, so the later years do not count in it"


def _about_units(model: Operating, rules: Mapping[str, RuleSpec]) -> Iterator[str]:
    """Papers give masses in thousand tonnes, so a tonnage that is tiny beside the stock was probably typed so."""
    spec, first = model.fishery.spec, model.fishery.spec.survey.first_t
    run = model.fishery.start(model.inputs(model.study.engine.blocks()[0], model.scenarios[0]), ())
    stock_t = float(np.median(run.records["surveyed biomass", 0].sum(axis=0)))
    tonnes = {"survey.first_t": sum(first.values()) if isinstance(first, dict) else first}
    tonnes["previous_tac_t"] = spec.previous_tac_t
    for name, rule in rules.items():
        given = {key: value for key, value in rule.parameters.items() if key.endswith("_t") and key[:4] != "tab_"}
        tonnes |= {f"{key} of rules.{name}": value for key, value in given.items() if not isinstance(value, str)}
    for place, value in tonnes.items():
        if value and value < _TINY * stock_t:
            yield f"{place} is {value:,g} t beside a stock of about {stock_t:,.0f} t; was it typed in thousand tonnes?"


def _about_statistics(experiment: Experiment, statistics: Sequence[Statistic]) -> Iterator[str]:
    values = {(each.model, each.rule, each.stock, each.statistic, each.of): each.value for each in statistics}
    for (model, rule, stock, name, of), value in values.items():
        fishery, where = experiment.spec.fishery(model, stock), ANCHOVY if stock != experiment.spec.stock else model
        is_limited = (rule, name, of) == (NO_CATCH, "risk", fishery.risk)
        if is_limited and fishery.accepted_risk is not None and value > fishery.accepted_risk:
            yield (
                f"{where}: the accepted risk of {fishery.accepted_risk:g} is unreachable, since even with no catch "
                f"the risk '{of}' is {value:.3f}"
            )
        if name == "mean_shortfall_t":
            asked = value + values[model, rule, stock, "mean_catch_t", None]
            if value > _NOTABLE_SHORTFALL * asked:
                yield f"{where}: under {rule}, {value / asked:.1%} of what the fleet tries for is not there to catch"
