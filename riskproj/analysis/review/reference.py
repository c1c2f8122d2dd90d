"""What reference points rest on, and what is wrong with them, in words."""

from collections.abc import Iterator, Sequence
from itertools import islice

from riskproj.analysis import dates
from riskproj.analysis.engine.inputs import Variables
from riskproj.analysis.model.events.recruits import Recruits
from riskproj.analysis.model.recruitment import Recruitment
from riskproj.analysis.model.reference import Reference
from riskproj.analysis.model.reference.fishery import Use
from riskproj.analysis.questions.reference import Found
from riskproj.analysis.study.study import Study
from riskproj.errors import listing

_TIMING = {"pulse": "in a pulse", "monthly": "month by month", "continuous": "continuously"}


def f_words(reference: Reference) -> str:
    if ages := reference.stock.mean_f_ages:
        return f"the year's mean fishing mortality over {reference.stock.scope.ages_words(ages)}"
    patterns = [use.pattern for use in reference.fishery.uses] or [order.pattern for order in reference.basis.orders]
    if all(each.timing != "continuous" for each in patterns):
        return "the year's sum of -ln(1 - share taken) at the age that loses most"
    several = len({gear.name for each in patterns for gear in each.gears}) > 1
    return "the year's fishing mortality at a selectivity of 1" + ", summed over the fleets" * several


def assumed(study: Study) -> Iterator[str]:
    """For the results of an analysis whose values name reference points."""
    if any(each.derived for each in study.model.scope.quantities):
        yield from islice(basis_words(study.model.reference, {}), 2)


def basis_words(reference: Reference, variables: Variables) -> Iterator[str]:
    basis, spec, fishery = reference.basis, reference.spec, reference.fishery
    changed = [
        f"reference.{key}" for key in ("mortality", "spawners", "fleets", "recruit_shares") if getattr(spec, key)
    ]
    but = f", but for the values of {listing(changed)}" if changed else ""
    yield f"Reference points rest on the biology of {basis.year}{but}, repeated for ever without random error."
    counted = reference.biology.counts[0]
    month = dates.month_name(int(basis.month(counted.time))).split()[0]
    yield f"Their spawners are the {counted.measure.words()}, counted in {month}."
    if fishery.uses:
        catches = "; ".join(dict.fromkeys(_catch_words(reference, use) for use in fishery.uses))
        shares = f", with fixed shares of {'the catch' if fishery.is_by_catch else 'effort'}"
        several = sum(len(use.pattern.portions) for use in fishery.uses) > 1
        yield f"Their pattern of fishing is that of {catches}{shares * several}."
        yield f"Their yield is {'the landings' if spec.counts == 'landings' else 'all the dead catch'} of that pattern."
        yield _highest_words(reference)
    yield _recruits_words(reference, variables)
    if any(event.spec.stocked for _, event in basis.happening(Recruits, basis.year)):
        yield "They leave out stocked fish."


def _catch_words(reference: Reference, use: Use) -> str:
    pattern, first = use.pattern, int(reference.basis.month(use.start))
    fleets = listing(dict.fromkeys(gear.name for gear in pattern.gears))
    return f"{pattern.place} ({fleets}, {_TIMING[pattern.timing]}, {dates.period(first, first + pattern.months - 1)})"


def _recruits_words(reference: Reference, variables: Variables) -> str:
    recruits = reference.recruits
    if not recruits.is_known:
        return "The analysis has no recruits, so they hold for each recruit; give [reference] recruits for tonnes."
    models = dict.fromkeys(recruits.chances or (model for each in recruits.settlements for model in each.chances))
    source = listing(map(_model_words, models)) or "the numbers of the nearest year that has any"
    if recruits.billions:
        source = f"{recruits.billions.words(variables)} billion a year"
    if recruits.has_curve:
        return f"Their recruits follow {'the mean of ' * (len(models) > 1)}{source}."
    return f"Their recruits are held at {source}. Without a stock-recruit curve there is no MSY, only F_max."


def _model_words(model: Recruitment) -> str:
    what = {"constant": "constant", "stages": "stages"}.get(model.spec.kind, f"{model.spec.mean or 'arithmetic'} mean")
    is_median = model.spec.bias_correction is False and model.is_random
    caveat = " (the median of its recruits, which is below their mean)" * is_median
    return f"the {f'{model.curve.label} curve' if model.curve else what} of {model.place}{caveat}"


def about_points(points: Sequence[Found]) -> Iterator[str]:
    for each in points:
        beyond = "the yield has no maximum" if each.point.kind in ("msy", "max") else "it is not reached"
        troubles = {
            f"{beyond} up to the highest F": each.beyond_weight,
            "there is no such equilibrium": each.no_equilibrium_weight,
            "its F leaves no fish": each.collapse_weight,
        }
        parts = [f"in {_share(weight)} of the draws {cause}" for cause, weight in troubles.items() if weight]
        if each.summaries["f"] and (each.beyond_weight or each.no_equilibrium_weight):
            parts.append("the summaries leave out the draws that lack it")
        if parts:
            yield f"{each.label}: {'; '.join(parts)}"


def _highest_words(reference: Reference) -> str:
    limits = reference.stock.spec
    words = f"F is sought up to about {limits.max_fishing_mortality:g} at the age that is fished hardest"
    if all(use.pattern.timing == "continuous" for use in reference.fishery.uses):
        return f"{words} (stock.max_fishing_mortality)."
    return f"{words}, and no pulse takes more than {limits.max_harvest_rate:g} of an age (stock.max_harvest_rate)."


def _share(weight: float) -> str:
    if weight == 1:
        return "all"
    return "nearly all" if weight > 0.9995 else f"{100 * weight:.3g}%"
