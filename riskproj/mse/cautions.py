"""What a closed-loop test assumes, and what it cannot tell."""

from collections.abc import Iterator, Sequence

import numpy as np

from riskproj.analysis import dates
from riskproj.analysis.questions.estimate import support
from riskproj.analysis.review import cautions as of_analysis
from riskproj.analysis.review import plausibility, weightless
from riskproj.errors import InputError
from riskproj.mse.experiment import Experiment, Operating
from riskproj.mse.loading import placed
from riskproj.mse.spec import NO_CATCH
from riskproj.mse.statistics import Statistic
from riskproj.mse.trade_off import TradeOff
from riskproj.mse.tuning import Tuning

_NOTABLE_SHORTFALL = 0.01
_TINY = 1 / 300


def assumptions(experiment: Experiment) -> Iterator[str]:
    for stock in experiment.stocks:
        for risk, outcome in stock.fishery.risks.items():
            words = outcome.words(stock.study.case().variables)
            yield f"Risk '{risk}' ({stock.member.label}) is the chance that {words}."
        yield from (f"{line[:-1]} ({stock.member.label})." for line in stock.fishery.assumptions())
        yield from stock.study.spec.notes
    yield from experiment.plan.assumptions()


def about_inputs(experiment: Experiment) -> Iterator[str]:
    """Ask for these before the work starts, since some doubts are refusals."""
    for stock in experiment.stocks:
        lines = [
            *plausibility.warnings(stock.study),
            *of_analysis.about_draws(stock.study, stock.study.model.outcomes[stock.member.spec.risk]),
            *of_analysis.about_weights(stock.study, [support(stock.weights)]),
            *_about_dates(stock),
            *_about_units(stock),
            *_about_weightless_fish(experiment, stock),
            *(line for rule in stock.rules.values() for line in stock.fishery.warnings(rule)),
        ]
        yield from (f"{stock.member.label}: {line}" for line in lines)


def about_results(
    experiment: Experiment, statistics: Sequence[Statistic], tuned: Sequence[Tuning], trade_off: TradeOff | None
) -> Iterator[str]:
    yield from _about_statistics(experiment, statistics)
    yield from _about_searches(experiment, tuned, trade_off)


def _about_searches(experiment: Experiment, tuned: Sequence[Tuning], trade_off: TradeOff | None) -> Iterator[str]:
    widened = [each.added.accepted_risk for each in tuned if each.added]
    if trade_off and trade_off.added:
        widened += trade_off.added.accepted_risks
    if 1 in widened:
        yield "the risk with no catch plus added_risk reaches 100%, which any catch meets; that does not make it safe"
    if trade_off and (corner := trade_off.offered.corner) and (grid := experiment.plan.trade_off):
        for axis, side in zip(trade_off.axes, corner, strict=True):
            if side.value == grid.axes[axis.name].values[-1]:
                yield f"the corner lies at the highest {axis.parameter} searched, and not at a risk; search higher"


def _about_dates(model: Operating) -> Iterator[str]:
    fishery = model.fishery
    hauls = (haul for order in fishery.own_orders for haul in order.hauls)
    if any(haul.start >= fishery.season[0] or haul.end > fishery.season[0] for haul in hauls):
        cause = (
            "its own [[catch]] tables reach into the loop's years; they are taken too, even in the run with no catch"
        )
        yield cause + ". Set replaces = true to leave them out" * (not fishery.spec.replaces)
    for name, risk in fishery.risks.items():
        last = fishery.biomass[name][-1].month if name in fishery.biomass else fishery.end
        if risk.until >= last + 12:
            yield f"the risk '{name}' runs past {dates.month_name(last)}, into years in which the loop catches nothing"
        if name == fishery.spec.risk and int(risk.until) <= last - 12:
            yield f"the risk '{name}' ends before the loop does, so the later years do not count in it"


def _about_weightless_fish(experiment: Experiment, stock: Operating) -> list[str]:
    orders = (order for rule in stock.rules.values() for order in stock.fishery.prepare(rule).orders)
    try:
        return weightless.check(stock.study, weightless.quotas(orders))
    except InputError as error:
        raise InputError(
            *(placed(each, stock.study.path, experiment.recipe.path, [stock.member.place]) for each in error.problems)
        ) from None


def _about_units(model: Operating) -> Iterator[str]:
    """Papers give masses in thousand tonnes, so a tonnage that is tiny beside the stock was probably typed so."""
    fishery, first = model.fishery, model.member.spec.survey.first_t
    if fishery.survey.unit != "t":
        return
    history = fishery.prepare(None).play(model.inputs(model.study.engine.blocks()[0], model.scenarios[0]))
    stock_t = float(np.median(fishery.survey.truth(0, history.run).sum(axis=0)))
    tonnes = {"survey.first_t": sum(first.values()) if isinstance(first, dict) else first}
    tonnes["previous_tac_t"] = fishery.spec.previous_tac_t
    for rule in model.rules.values():
        tonnes |= {f"{key} of rules.{rule.name}": t for key, t in fishery.tonnages(rule, history.run.inputs).items()}
    for place, value in tonnes.items():
        found = f"{place} is {value or 0:,g} t beside a stock of about {stock_t:,.0f} t"
        if value and value < _TINY * stock_t:
            yield f"{found}; was it typed in thousand tonnes?"
        elif value and 0 < stock_t < _TINY * value and not place.startswith("maximum_t"):
            yield f"{found}; was it typed in kg?"


def _about_statistics(experiment: Experiment, statistics: Sequence[Statistic]) -> Iterator[str]:
    values = {(each.model, each.rule, each.stock, each.statistic, each.of): each.value for each in statistics}
    for (model, rule, stock, name, of), value in values.items():
        member = experiment.models[model][stock].member
        fishery, where = member.spec, member.label
        is_limited = (rule, name, of) == (NO_CATCH, "risk", fishery.risk)
        if is_limited and fishery.accepted_risk is not None and value > fishery.accepted_risk:
            yield (
                f"{where}: the accepted risk of {fishery.accepted_risk:.1%} is unreachable, since even with no catch "
                f"the risk '{of}' is {value:.1%}"
            )
        if name == "mean_shortfall_t":
            asked = value + values[model, rule, stock, "mean_catch_t", None]
            if value > _NOTABLE_SHORTFALL * asked:
                yield f"{where}: under {rule}, {value / asked:.1%} of what the fleet tries for is not there to catch"
